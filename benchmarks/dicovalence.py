"""Acquired French verb frames, against the Dicovalence dictionary.

python -m benchmarks.dicovalence [LEXICON] [--half tuning]     (default: the French starter)

The verbs are split in two by a hash of their lemma. The acquisition's constants were chosen on
one half, and the other is the one to publish.
"""

import argparse
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from zlib import crc32

from ppharvest.documents.decoding import open_text
from ppharvest.evaluation.outcomes import percent
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.frames import MIN_COUNT, AcquiredFrames, is_prepositional
from ppharvest.lexicon.significance import TESTS
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.observations import Cue
from ppharvest.records import Word

DICTIONARY = Path(__file__).resolve().parents[2] / "shared/data/dictionaries/dicovalence-2.0.txt.xz"
HALVES = ("tuning", "held-out")
LEAST_USES = 50
# A slot written `loc<>` takes any preposition of place. These are then allowed, and not required.
PLACE = {"à", "dans", "en", "sur", "sous", "chez", "vers", "devant", "derrière", "entre"}


@dataclass
class Entry:
    prepositions: set[str] = field(default_factory=set)
    is_locative: bool = False
    is_transitive: bool = False


def read_dictionary(path: Path) -> dict[Word, Entry]:
    entries: dict[Word, Entry] = defaultdict(Entry)
    verb = ""
    with open_text(path) as lines:
        for line in lines:
            name, _, value = line.strip().partition("$\t")
            if name == "VERB":
                verb = value.partition("/")[2]
            elif name == "FRAME":
                entry = entries[Word(verb, "VERB")]
                entry.prepositions.update(re.findall(r"obj(à|de):", value))
                for listed in re.findall(r"<([^>]+)>", value):
                    entry.prepositions.update(re.sub(r"\(.*?\)", "", listed).split(","))
                entry.is_locative |= bool(re.search(r"\bloc<>", value))
                entry.is_transitive |= bool(re.search(r"\bobj:", value))
    return dict(entries)


def seen_often(frames: AcquiredFrames, verb: Word) -> set[str]:
    counts: Counter[str] = Counter()
    for members, uses in frames.observed.of(verb).items():
        counts.update(dict.fromkeys(members, uses))
    # Passives and doubtful sightings are marked with capitals or a sign.
    plain = {one for one in counts if one == Cue.OBJECT or re.fullmatch(r"[^A-Z?]+", one)}
    return {member for member in plain if counts[member] >= MIN_COUNT}


def prepositions_of(members: set[str]) -> set[str]:
    """The dictionary's `objà` and `objde` also stand for infinitives: `aider à faire`."""
    marked = (member.removesuffix(f" {Cue.INFINITIVE}") for member in members)
    return set(filter(is_prepositional, marked))


def score(found: dict[Word, set[str]], entries: dict[Word, Entry]) -> str:
    right = proposed = gold = 0
    objects: Counter[tuple[bool, bool]] = Counter()
    for verb, members in found.items():
        entry, prepositions = entries[verb], prepositions_of(members)
        allowed = PLACE - entry.prepositions if entry.is_locative else set()
        proposed += len(prepositions - allowed)
        right += len(prepositions & entry.prepositions)
        gold += len(entry.prepositions)
        objects[entry.is_transitive, Cue.OBJECT in members] += 1
    agreed = objects[True, True] + objects[False, False]
    return (
        f"precision {percent(right, proposed):5.1f}  recall {percent(right, gold):5.1f}  "
        f"F {percent(2 * right, proposed + gold):5.1f}   "
        f"object or none {percent(agreed, len(found)):5.1f}  (on intransitives "
        f"{percent(objects[False, False], objects[False, False] + objects[False, True]):5.1f})"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lexicon", type=Path, nargs="?")
    parser.add_argument("--half", choices=HALVES, default="held-out")
    arguments, entries = parser.parse_args(), read_dictionary(DICTIONARY)
    half = [verb for verb in entries if HALVES[crc32(verb.lemma.encode()) % 2] == arguments.half]
    with Lexicon.open(arguments.lexicon or load_pack("fr").starter) as lexicon:
        evidence = Evidence([lexicon])
        acquired = {test: AcquiredFrames(evidence, test) for test in TESTS}
        uses = dict(zip(half, evidence.word_counts(half), strict=True))
    verbs = [verb for verb in half if uses[verb] >= LEAST_USES]
    gold = sum(len(entries[verb].prepositions) for verb in verbs)
    transitive = percent(sum(entries[verb].is_transitive for verb in verbs), len(verbs))
    print(
        f"{len(verbs):,} {arguments.half} verbs seen {LEAST_USES} times or more, with {gold:,} "
        f"prepositions; {transitive:.1f}% take an object"
    )
    found = {"no test": {verb: seen_often(acquired["binomial"], verb) for verb in verbs}}
    found |= {test: {verb: one.arguments(verb) for verb in verbs} for test, one in acquired.items()}
    for name, by_verb in found.items():
        print(f"{name:<10}{score(by_verb, entries)}")


if __name__ == "__main__":
    main()
