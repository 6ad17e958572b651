"""All that the ranker asks of the lexicon."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.attachment.ranker.association import association_features
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.attachment.ranker.similarity import SimilarNouns
from ppharvest.attachment.ranker.slots import slot_features
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import Floats


class LexicalFeatures:
    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self._profiled = unpack_strings(arrays["profiled"])
        # A pack of format 1 knows of neither slots nor similar nouns.
        self.similar = SimilarNouns(arrays) if "nouns" in arrays else None

    def of(self, rows: Rows, evidence: Evidence) -> dict[str, Floats]:
        features = association_features(rows, evidence, self._profiled)
        if self.similar:
            features |= slot_features(rows, evidence) | self.similar.features(rows, evidence)
        return features
