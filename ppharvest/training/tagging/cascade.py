"""Fit a tagger, stage after stage, each on the mistakes of the one before."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings, unpack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger.context import Context, landmark_tags
from ppharvest.parser.tagger.network import UNIT_SCALE, Network
from ppharvest.records import Flags, Ints
from ppharvest.training.tagging.designs import Design
from ppharvest.training.tagging.embedding import Arrays, EmbeddingFitter
from ppharvest.training.tagging.network import Hyperparameters, fit_network
from ppharvest.training.tagging.text import TaggedText, tag_parts

_CODE_WIDTH = 24
# A tag has a case if the text gives one to this share of its tokens.
_CASED_SHARE = 0.2


class CascadeFitter:
    """With `folds`, a token's embedding and earlier tags come from models that never saw its fold.

    The networks then learn how far to trust these in a new text. A large text needs no folds.
    """

    def __init__(
        self,
        text: TaggedText,
        forms: list[str],
        words: WordTable,
        tags: list[str],
        cases: list[str],
        design: Design,
        folds: Ints | None = None,
    ) -> None:
        used, types = np.unique(text.types, return_inverse=True)
        self._text, self._design = replace(text, types=types), design
        fitter = EmbeddingFitter(self._text, [forms[one] for one in used.tolist()], words, tags)
        self._fold = np.zeros_like(types) if folds is None else np.repeat(folds, text.lengths)
        self._shared: Arrays = {
            "tags": pack_strings(tags),
            "cases": pack_strings(cases),
            "tag_codes": _tag_codes(tags, text.tags),
            "has_case": _has_case(text, tags) & (len(cases) > 1),
            "thresholds": np.array([one.threshold for one in design.stages], np.float32),
        }
        # The arrays of each tagger, by the fold that it does not see.
        self._taggers: dict[int | None, Arrays] = {None: fitter.arrays}
        for fold in range(0 if folds is None else folds.max() + 1):
            self._taggers[fold] = fitter.fit_on(self._fold != fold)
        # The taggers that stand for new text, one for each value of `_fold`.
        self._folds = list(self._taggers)[1:] or [None]
        embedded = [fitter.embed(self._taggers[fold]) for fold in self._folds]
        self._embedded = np.vstack([*embedded, fitter.arrays["edge"]])
        rows, edge = self._fold * len(used) + types, len(self._embedded) - 1
        self._context = Context(rows, text.lengths, edge, landmark_tags(tags))

    def fit(self) -> list[Arrays]:
        """The tagger that saw all but each fold in turn, and then the one that saw everything."""
        text, size = self._text, len(self._text.types)
        tags, margins = np.zeros(size, np.int64), np.zeros(size, np.float32)
        for number, settings in enumerate(self._design.stages):
            doubtful, earlier = margins < settings.threshold, tags.copy()
            # A few sure tokens too, so that a stage has examples even if nothing is in doubt.
            taught = doubtful | (np.arange(size) % 20 == 0)
            networks = self._add(f"stage{number}_", settings, taught, earlier, text.tags, "tags")
            for place, fold in enumerate(self._folds):
                own = np.flatnonzero(doubtful & (self._fold == place))
                network = Network(networks[fold], self._shared["tag_codes"])
                held = self._context.read(network.slots, own, earlier)
                tags[own], margins[own] = network.classify(self._embedded, held)
        if self._shared["has_case"].any():
            taught = self._shared["has_case"][text.tags] & (text.cases >= 0)
            self._add("case_", self._design.cases, taught, tags, text.cases, "cases")
        return [self._shared | self._taggers[fold] for fold in dict.fromkeys([*self._folds, None])]

    def _add(
        self, name: str, settings: Hyperparameters, taught: Flags, tags: Ints, labels: Ints, of: str
    ) -> dict[int | None, Arrays]:
        """Give every tagger one more network, which reads `tags` and learns `labels`."""
        codes, classes = self._shared["tag_codes"], len(unpack_strings(self._shared[of]))
        tables = [
            np.ascontiguousarray(self._embedded[:, : slot.width]) if slot.width else codes
            for slot in settings.slots
        ]
        networks = {}
        for seed, (fold, arrays) in enumerate(self._taggers.items()):
            tokens = np.flatnonzero(taught if fold is None else taught & (self._fold != fold))
            held = self._context.read(settings.slots, tokens, tags)
            inputs = list(zip(tables, held, strict=True))
            networks[fold] = fit_network(settings, inputs, labels[tokens], classes, seed)
            arrays.update({name + part: one for part, one in networks[fold].items()})
        return networks


def _tag_codes(tags: list[str], tagged: Ints) -> NDArray[np.int8]:
    """A short vector for each tag and for the edge, so that rare tags resemble common ones."""
    parts = np.pad(tag_parts(tags), (0, 1))
    parts[-1, -1] = 1.4
    weights = np.sqrt(np.append(np.bincount(tagged, minlength=len(tags)), len(tagged) / 16))
    parts -= np.average(parts, axis=0, weights=weights)
    axes = np.linalg.svd(parts * np.sqrt(weights)[:, None], full_matrices=False)[2][:_CODE_WIDTH]
    codes: NDArray[np.int8] = np.rint(1.5 * UNIT_SCALE * parts @ axes.T).astype(np.int8)
    return codes


def _has_case(text: TaggedText, tags: list[str]) -> Flags:
    known = np.bincount(text.tags[text.cases >= 0], minlength=len(tags))
    could = [bool({"NOUN", "PROPN", "case"} & set(tag.split("."))) for tag in tags]
    found: Flags = (known > _CASED_SHARE * np.bincount(text.tags, minlength=len(tags))) & could
    return found
