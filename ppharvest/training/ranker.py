"""Train the ranker on parsed text and on hard cases, with lexicons of many sizes."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppharvest.attachment.candidates import lay_out
from ppharvest.attachment.ranker.fragments import order_features, vector_features
from ppharvest.attachment.ranker.lexical import LexicalFeatures
from ppharvest.attachment.ranker.method import only, survives_pruning
from ppharvest.attachment.ranker.rows import Phrases, Rows, laid_out
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.parser.parser import analyse_chunks
from ppharvest.parser.sentences import parse_of
from ppharvest.records import Flags, Floats, Ints
from ppharvest.training.held_out import HeldOut
from ppharvest.training.ranker_fitting import Hyperparameters, TrainingSet, fit_network

_PRUNER = Hyperparameters(members=1, width=32, pps_shown=50_000)
_SENTENCE = Hyperparameters(members=5, width=96, pps_shown=200_000, input_dropout=0.3)
_BESIDE_ENCODER = Hyperparameters(members=5, width=40, pps_shown=200_000, input_dropout=0.15)
_FRAGMENT = Hyperparameters(members=2, width=96, pps_shown=300_000)
_TOWARDS_REAL, _HEAVIEST = 0.6, 3.0


class Origin(IntEnum):
    """Where a sentence comes from."""

    # The encoder has learnt it, so only the network for fragments may.
    LEARNT = 0
    UNSEEN = 1
    HARD_CASE = 2


class TrainedRanker(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    accuracies: dict[str, float]


class Examples(NamedTuple):
    """The rows of the PPs whose heads are known, with what the sentence says of them."""

    rows: Rows
    features: dict[str, Floats]
    right: Floats
    weight: Floats
    origin: Ints

    def only(self, kept: Flags) -> "Examples":
        rows, features = only(self.rows, self.features, kept)
        return Examples(rows, features, self.right[kept], self.weight[kept], self.origin[kept])


def gather_examples(text: HeldOut, origins: Ints, pack: Pack) -> Examples:
    parse = parse_of(analyse_chunks(text.chunks, pack), text.tokens, text.paragraphs, pack)
    sentences = lay_out(parse, pack)
    rows, features = laid_out(sentences, Phrases.gather(sentences))
    phrases, tokens = rows.phrases, np.flatnonzero(~text.chunks.tagged.is_edge)
    # A contraction is one token to the tagger, and several words in the sentences.
    words = phrases.sentence_starts[parse.owner[tokens]] + parse.place[tokens]
    heads, pps = tokens[words.searchsorted(rows.head, "right") - 1], parse.pps[rows.pp]
    right = text.chance(pps, heads) * text.has_right_noun[pps]
    origin, after_object = origins[phrases.sentence[rows.pp]], _after_object(rows)
    is_hard, judged = origin == Origin.HARD_CASE, text.judged[pps]
    # A hard case that was not parsed as it was meant teaches nothing.
    judged &= ~is_hard | (rows.total(right * after_object) > 0)
    weight = _weights(rows, right * after_object * judged, is_hard)
    return Examples(rows, features, right, weight, origin).only(judged)


def train_ranker(
    examples: Examples,
    pack: Pack,
    lexical: LexicalFeatures,
    lexicons: Sequence[tuple[Evidence, float]],
) -> TrainedRanker:
    """`lexicons` come with their weights in training, the largest first and the empty one last."""

    def training_set(some: Examples, counts: bool = True) -> TrainingSet:
        views = [some.features | lexical.of(some.rows, one) for one, _ in lexicons if counts]
        weights = [weight for _, weight in lexicons] if counts else [1]
        unseen = some.origin == Origin.UNSEEN
        return TrainingSet(
            some.rows, some.right, some.weight, unseen, views or [some.features], weights
        )

    arrays: dict[str, NDArray[Any]] = {}
    likely = examples.only(examples.origin != Origin.LEARNT)
    if not pack.has_encoder:
        pruner, _ = fit_network(training_set(likely, counts=False), _PRUNER)
        arrays |= pruner.to_arrays("sieve")
        survivors = survives_pruning(pruner, likely.rows, likely.features)
        likely = likely.only(survivors | (likely.features["rule precision"] > 0))
    settings = _BESIDE_ENCODER if pack.has_encoder else _SENTENCE
    in_sentences, accuracies = fit_network(training_set(likely), settings)
    listed = examples.only(_as_listed(examples))
    rows = listed.rows.without_ties()
    known = order_features(rows, pack.function_words) | vector_features(rows, pack.words)
    in_fragments, _ = fit_network(
        training_set(listed._replace(rows=rows, features=known)), _FRAGMENT
    )
    arrays |= in_sentences.to_arrays("sentence") | in_fragments.to_arrays("fragment")
    measured = {"ranker right, with no lexicon": accuracies[-1]}
    if len(lexicons) > 1:
        measured["ranker right, with the corpus counted"] = accuracies[0]
    return TrainedRanker(arrays, measured)


def _after_object(rows: Rows) -> Flags:
    """The two rows of each PP that follows a verb's object: the verb's and the object's."""
    slots = rows.phrases.slots
    is_verb = (slots.rival[rows.head] >= 0) & (
        slots.next_pp[rows.head] == rows.phrases.noun[rows.pp]
    )
    rival = rows.best(np.where(is_verb, slots.rival[rows.head], -1).astype(np.float64))
    both: Flags = is_verb | (rows.head == rival)
    return both


def _weights(rows: Rows, right: Floats, is_hard: Flags) -> Floats:
    """Hard cases are weighed so that the verb wins a share between its real one and a half.

    Otherwise they would teach how they were made, or that `de` always goes to the noun.
    """
    link = rows.phrases.link[rows.pp]
    is_verb = rows.phrases.slots.state[rows.head] >= 0

    def share_of_verbs(among: Flags) -> Floats:
        won, all_won = (np.bincount(link, right * among * one) for one in (is_verb, True))
        return ((won + 1) / (all_won + 2)).astype(np.float32)[link]

    made = share_of_verbs(is_hard)
    wanted = 0.5 + _TOWARDS_REAL * (share_of_verbs(~is_hard) - 0.5)
    weight = np.where(rows.total(right * is_verb) > 0, wanted / made, (1 - wanted) / (1 - made))
    return np.where(is_hard, weight.clip(max=_HEAVIEST), 1).astype(np.float32)


def _as_listed(examples: Examples) -> Flags:
    """Candidates as another parser would list them, for the PPs where one of them is right."""
    rows, features, right, _, _ = examples
    proposed, after_object = features["rule precision"] > 0, _after_object(rows)
    before = features["head follows"] == 0
    in_phrase = before & (features["verbs between"] == 0) & (features["clauses between"] == 0)
    near = in_phrase & (features["commas between"] == 0) & (features["nouns between"] < 3)
    # A quadruple lists just the verb and its object.
    listed = np.where(rows.total(right * after_object) > 0.5, after_object, proposed | near)
    useful: Flags = listed & (rows.total(listed * right) > 0.5)
    return useful
