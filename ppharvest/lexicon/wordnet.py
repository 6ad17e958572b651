"""Open Multilingual Wordnet files, and the hypernyms that they give a word."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from ppharvest.arrays import offsets
from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError, UsageError
from ppharvest.lexicon.evidence import Counts
from ppharvest.records import Ints, Word
from ppharvest.spelling import fold

_SYNSET = re.compile(r"[0-9]{8}-[nvars]")
_PARTS_OF_SPEECH = {"NOUN": "n", "PROPN": "n", "VERB": "v", "ADJ": "a", "ADV": "r"}


class Wordnet:
    """Read from lines of `synset, lemma, word` and of `synset, its hypernym`, parted by tabs.

    If no file has hypernyms, they are sought beside the first, in a file named `*hypernyms*`.
    """

    def __init__(self, paths: Sequence[Path]) -> None:
        if not paths:
            raise UsageError("This method needs a wordnet. Name its .tab file with --wordnet.")
        self._synsets: dict[str, int] = {}
        self._names: list[str] = []
        self._senses: dict[tuple[str, str], set[int]] = {}
        self._parents: dict[int, list[int]] = {}
        for path in paths:
            self._read(path)
        if not self._parents:
            for path in sorted(Path(paths[0]).parent.glob("*hypernyms*")):
                self._read(path)
        if not self._senses or not self._parents:
            lacking = "hypernyms" if self._senses else "words"
            raise InputError(
                f"{paths[0]} has no {lacking}. Give --wordnet twice: for the language's .tab "
                "file, and for a table of each synset and its hypernym."
            )

    def ancestry(self, words: Sequence[Word]) -> tuple[csr_array, Ints]:
        """Words by synsets: the part of a word's count that reaches each, and each cell's level.

        The part is 1/N × (1 − (m − 1)/M) for each of N senses, M levels deep, at its m-th level.
        A word's own synsets have level 0, and one that several paths reach has the lowest.
        """
        found = [sorted(self._ancestors(word).items()) for word in words]
        cells = np.array([(synset, *cell) for row in found for synset, cell in row]).reshape(-1, 3)
        synset, level = cells.T[:2].astype(np.int64)
        starts = offsets(np.array([len(row) for row in found]))
        return csr_array((cells[:, 2], synset, starts), (len(words), len(self._synsets))), level

    def name(self, synset: int) -> str:
        """A synset's first word in braces, or its number if the language has no word for it."""
        return f"{{{self._names[synset]}}}"

    def _ancestors(self, word: Word) -> dict[int, tuple[int, float]]:
        key = word.lemma.lower(), _PARTS_OF_SPEECH.get(word.category, "")
        senses = sorted(self._senses.get(key, ()))
        found: dict[int, tuple[int, float]] = {}
        for sense in senses:
            layers = self._layers(sense)
            for level, layer in enumerate(layers):
                for synset in layer:
                    lowest, part = found.get(synset, (level, 0.0))
                    part += (1 - level / len(layers)) / len(senses)
                    found[synset] = min(lowest, level), part
        return found

    def _layers(self, synset: int) -> list[list[int]]:
        layers, met = [[synset]], {synset}
        while above := {up for one in layers[-1] for up in self._parents.get(one, ())} - met:
            layers.append(sorted(above))
            met |= above
        return layers

    def _read(self, path: Path) -> None:
        with open_text(path) as lines:
            for number, line in enumerate(lines, 1):
                name, *fields = [field.strip() for field in line.strip().split("\t")]
                if not name or name.startswith("#"):
                    continue
                if not _SYNSET.fullmatch(name) or not fields:
                    raise InputError(
                        f"{path}, line {number}: expected a synset such as 00001740-n, then a "
                        "tab. Give --wordnet an Open Multilingual Wordnet .tab file."
                    )
                synset = self._number(name)
                if _SYNSET.fullmatch(fields[0]):
                    self._parents.setdefault(synset, []).append(self._number(fields[0]))
                elif fields[0].endswith("lemma") and len(fields) > 1:
                    lemma = fold(fields[1]).replace("_", " ")
                    key = lemma.lower(), name[-1].replace("s", "a")
                    self._senses.setdefault(key, set()).add(synset)
                    if _SYNSET.fullmatch(self._names[synset]):
                        self._names[synset] = lemma

    def _number(self, name: str) -> int:
        if name not in self._synsets:
            self._synsets[name] = len(self._names)
            self._names.append(name)
        return self._synsets[name]


def cells_of(matrix: csr_array, rows: Ints, columns: Ints) -> Counts:
    """One cell for each row and column. SciPy's own indexing gives no array for none."""
    return np.asarray(matrix[rows, columns], float) if len(rows) else np.zeros(0)
