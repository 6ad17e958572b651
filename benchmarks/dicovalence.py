"""The prepositions of acquired French verb frames, against the Dicovalence dictionary.

python -m benchmarks.dicovalence [LEXICON]     (default: the French starter)
"""

import argparse
import re
from collections import Counter, defaultdict
from pathlib import Path

from ppharvest.documents.decoding import open_text
from ppharvest.evaluation.outcomes import percent
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.frames import MIN_COUNT, TESTS, VerbFrames
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Word

DICTIONARY = Path(__file__).resolve().parents[2] / "shared/data/dictionaries/dicovalence-2.0.txt.xz"
LEAST_USES = 50
# A slot written `loc<>` takes any preposition of place. These are then allowed, and not required.
PLACE = {"à", "dans", "en", "sur", "sous", "chez", "vers", "devant", "derrière", "entre"}


def read_dictionary(path: Path) -> tuple[dict[str, set[str]], set[str]]:
    """Each verb's prepositions, and the verbs that have an open slot of place."""
    prepositions: dict[str, set[str]] = defaultdict(set)
    locative, verb = set(), ""
    with open_text(path) as lines:
        for line in lines:
            field, _, value = line.strip().partition("$\t")
            if field == "VERB":
                verb = value.partition("/")[2]
            elif field == "FRAME":
                prepositions[verb].update(re.findall(r"obj(à|de):", value))
                for listed in re.findall(r"<([^>]+)>", value):
                    prepositions[verb].update(re.sub(r"\(.*?\)", "", listed).split(","))
                if re.search(r"\bloc<>", value):
                    locative.add(verb)
    return prepositions, locative


def seen_often(frames: VerbFrames, verb: Word) -> set[str]:
    counts: Counter[str] = Counter()
    for members, uses in frames.observed(verb).items():
        counts.update(dict.fromkeys(members, uses))
    return {member for member, uses in counts.items() if uses >= MIN_COUNT}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lexicon", type=Path, nargs="?")
    wanted, locative = read_dictionary(DICTIONARY)
    with Lexicon.open(parser.parse_args().lexicon or load_pack("fr").starter) as lexicon:
        acquired = {test: VerbFrames(Evidence([lexicon]), test) for test in TESTS}
    frames = acquired["binomial"]
    verbs = [Word(verb, "VERB") for verb in wanted]
    verbs = [verb for verb in verbs if frames.observed(verb).total() >= LEAST_USES]
    found = {"no test": {verb: seen_often(frames, verb) for verb in verbs}}
    found |= {test: {verb: one.arguments(verb) for verb in verbs} for test, one in acquired.items()}
    gold = sum(len(wanted[verb.lemma]) for verb in verbs)
    print(f"{len(verbs):,} verbs seen {LEAST_USES} times or more, with {gold:,} prepositions")
    for name, by_verb in found.items():
        right = proposed = 0
        for verb, members in by_verb.items():
            allowed = PLACE - wanted[verb.lemma] if verb.lemma in locative else set()
            proposed += len(members - allowed - {"OBJ"})
            right += len(members & wanted[verb.lemma])
        print(
            f"{name:<10} precision {percent(right, proposed):5.1f}  "
            f"recall {percent(right, gold):5.1f}  F {percent(2 * right, proposed + gold):5.1f}"
        )


if __name__ == "__main__":
    main()
