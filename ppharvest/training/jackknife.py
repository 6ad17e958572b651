"""All the taggers of a training run: one without each fold, and the one that ships."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import offsets, ranges
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger import BiGRUTagger
from ppharvest.records import Ints
from ppharvest.summary import Progress
from ppharvest.training.held_out import folds_of
from ppharvest.training.tagger import TaggerTrainer, Text
from ppharvest.training.texts import Annotated

FOLDS = 4
_PRETRAINING_TOKENS, _SELF_TAUGHT_TOKENS = 3_500_000, 1_500_000
# A tagger makes as many passes over the treebank as show it this many tokens, within limits.
_TOKENS_SHOWN, _PASSES = 800_000, (7, 30)
_LEAST_FINAL_PASSES = 14
_STAGE = "Taggers"


@dataclass(frozen=True, slots=True)
class Taggers:
    arrays: dict[str, NDArray[Any]]
    held_out: list[BiGRUTagger]


def train_taggers(
    treebank: Annotated, raw: Text, forms: list[str], words: WordTable, progress: Progress
) -> Taggers:
    """The last tagger also learns from raw text, tagged by a vote of the others."""
    progress.start(_STAGE, FOLDS + 2)
    text, random = treebank.text, np.random.default_rng(0)
    usage = 3 * np.bincount(text.types, minlength=len(forms))
    usage += np.bincount(raw.types, minlength=len(forms)) // (1 + len(raw.types) // 1_500_000)
    trainer = TaggerTrainer(forms, usage, words, treebank.tags, treebank.cases)
    if len(raw.types):
        trainer.pretrain(_sample(raw, _PRETRAINING_TOKENS, random))
    progress.advance(_STAGE)
    passes = int(np.clip(_TOKENS_SHOWN // len(text.types), *_PASSES))
    folds, held_out = folds_of(len(text.starts), FOLDS), []
    for fold in range(FOLDS):
        held_out.append(BiGRUTagger(trainer.train([text.only(folds != fold)] * passes), words))
        progress.advance(_STAGE)
    passes = max(passes, _LEAST_FINAL_PASSES)
    lessons = [text] * passes
    if len(raw.types) > len(text.types):
        voted = _vote(held_out, _sample(raw, _SELF_TAUGHT_TOKENS, random), forms)
        parts = np.array_split(np.arange(len(voted.starts)), max(passes * 2 // 3, 1))
        lessons = [*(one for part in parts for one in (voted.only(part), text)), text, text]
    arrays = trainer.train(lessons, noise=0.12 if len(lessons) > passes else 0.2)
    progress.advance(_STAGE)
    return Taggers(arrays, held_out)


def _sample(raw: Text, tokens: int, random: np.random.Generator) -> Text:
    order = random.permutation(len(raw.starts))
    return raw.only(order[: np.searchsorted(np.cumsum(raw.lengths[order]), tokens) + 1])


def _vote(taggers: list[BiGRUTagger], raw: Text, forms: list[str]) -> Text:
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
