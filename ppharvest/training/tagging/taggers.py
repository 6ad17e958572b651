"""The two ways to a pack's tagger: from a treebank and raw text, or from a teacher's tags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ppharvest.arrays import offsets, ranges
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger import Tagger, load_tagger
from ppharvest.records import Ints
from ppharvest.summary import Progress
from ppharvest.training.held_out import folds_of
from ppharvest.training.parses import Inventory
from ppharvest.training.tagging.cascade import CascadeFitter
from ppharvest.training.tagging.designs import FOR_SILVER, FOR_TREEBANK
from ppharvest.training.tagging.embedding import Arrays
from ppharvest.training.tagging.text import TaggedText, Text

FOLDS = 4
# Less raw text than the first number teaches nothing; more than the second only takes time.
_LEAST_RAW_TOKENS, _MOST_RAW_TOKENS = 200_000, 800_000
# Beside the raw text, the treebank is repeated until it has this share of its size.
_TREEBANK_SHARE = 0.2
_STAGE = "Taggers"


@dataclass(frozen=True, slots=True)
class Taggers:
    arrays: Arrays
    # Tagger `n` never saw fold `n`.
    held_out: list[Tagger]


def fit_tagger(
    text: Text | Sequence[Text],
    forms: list[str],
    words: WordTable,
    tags: list[str],
    cases: list[str],
) -> Arrays:
    """The arrays of tagger.npz, from some hundreds of thousands of tagged tokens."""
    joined = TaggedText.of([text] if isinstance(text, Text) else text)
    return CascadeFitter(joined, forms, words, tags, cases, FOR_SILVER).fit()[-1]


def train_taggers(
    text: Text, raw: Text, forms: list[str], words: WordTable, names: Inventory, progress: Progress
) -> Taggers:
    """Given enough raw text, the pack's tagger learns from it too, tagged by a vote of the rest."""
    progress.start(_STAGE, 3)
    tags, cases = names.tags, names.cases
    folds = folds_of(len(text.starts), FOLDS)
    fitter = CascadeFitter(TaggedText.of([text]), forms, words, tags, cases, FOR_TREEBANK, folds)
    progress.advance(_STAGE)
    fitted = fitter.fit()
    voters, arrays = [load_tagger(one, words) for one in fitted], fitted[-1]
    progress.advance(_STAGE)
    if len(raw.types) >= _LEAST_RAW_TOKENS:
        voted = _vote(voters, _sample(raw, _MOST_RAW_TOKENS), forms)
        # The voters give case 0 to the words that have none.
        assert voted.tags is not None and voted.cases is not None
        voted.cases[~arrays["has_case"][voted.tags]] = -1
        repeats = max(1, round(_TREEBANK_SHARE * len(voted.types) / len(text.types)))
        arrays = fit_tagger([voted, *[text] * repeats], forms, words, tags, cases)
    progress.advance(_STAGE)
    return Taggers(arrays, voters[:FOLDS])


def _sample(raw: Text, tokens: int) -> Text:
    order = np.random.default_rng(0).permutation(len(raw.starts))
    return raw.only(order[: np.searchsorted(np.cumsum(raw.lengths[order]), tokens) + 1])


def _vote(taggers: list[Tagger], raw: Text, forms: list[str]) -> Text:
    types, starts = raw.types[ranges(raw.starts, raw.lengths)], offsets(raw.lengths)
    used, places = np.unique(types, return_inverse=True)
    spelt = [forms[one] for one in used.tolist()]
    found = [one.tag(one.embed(spelt), places, starts, margins=True) for one in taggers]
    weights = np.array([0.3 + np.tanh(one.margins / 2) for one in found])

    def winners(votes: Ints) -> Ints:
        support = [((votes == own) * weights).sum(axis=0) for own in votes]
        chosen: Ints = votes[np.argmax(support, axis=0), np.arange(len(types))]
        return chosen

    tags, cases = np.array([one.tags for one in found]), np.array([one.cases for one in found])
    return Text(types, starts[:-1], raw.lengths, winners(tags), winners(cases))
