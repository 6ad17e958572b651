"""Draw `id verb noun1 preposition noun2 V|N` lines from a treebank, for `ppharvest evaluate`.

python -m benchmarks.quadruples TREEBANK.conllu > quadruples.txt
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from ppharvest.evaluation.gold import GoldWord
from ppharvest.evaluation.scoring import Gold

# What may stand between an object and the preposition, within the object's own chunk.
_IN_CHUNK = {"amod", "flat", "nummod", "compound"}


def extract_quadruples(gold: Gold) -> Iterator[str]:
    """Each PP that comes straight after a verb's object, and attaches to one or the other."""
    for number, sentence in enumerate(gold.sentences, 1):
        words = sentence.words
        for noun in words:
            if not (noun.pp_head and noun.preposition):
                continue
            place = words.index(noun.preposition)
            first = _object_ending(words[:place])
            if not (first and first.head and first.head.tag == "VERB"):
                continue
            four = (first.head, first, noun.preposition, noun)
            places = [words.index(word) for word in four]
            if places == sorted(places) and noun.pp_head in four[:2]:
                forms = " ".join("_".join(word.form.split()) for word in four)
                yield f"{number} {forms} {'N' if noun.pp_head is first else 'V'}"


def _object_ending(words: list[GoldWord]) -> GoldWord | None:
    last = words[-1] if words else None
    while last and last.relation in _IN_CHUNK:
        last = last.head
    return last if last and last.relation == "obj" else None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path)
    lines = extract_quadruples(Gold.read(parser.parse_args().treebank))
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())
