"""Train the ranker on the held-out parse of a treebank, with lexicons of many sizes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings
from ppharvest.attachment.candidates import lay_out
from ppharvest.attachment.ranker.association import association_features
from ppharvest.attachment.ranker.fragments import order_features
from ppharvest.attachment.ranker.method import only, survives_pruning
from ppharvest.attachment.ranker.model import Features
from ppharvest.attachment.ranker.rows import Phrases, Rows, laid_out
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.parser.linking import link_chunks
from ppharvest.parser.sentences import parse_of
from ppharvest.records import Flags, Ints, Sentence
from ppharvest.training.held_out import HeldOut
from ppharvest.training.ranker_fitting import Hyperparameters, TrainingSet, fit_network

_PROFILED_PREPOSITIONS = 10
_PRUNER = Hyperparameters(members=1, ranking_width=32, classifier_width=8, examples=50_000)
_SENTENCE = Hyperparameters(members=5, ranking_width=112, classifier_width=32, examples=270_000)
_FRAGMENT = Hyperparameters(members=2, ranking_width=64, classifier_width=16, examples=100_000)


class TrainedRanker(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    accuracies: dict[str, float]


def train_ranker(
    text: HeldOut, pack: Pack, lexicons: Sequence[tuple[Evidence, float]]
) -> TrainedRanker:
    """`lexicons` come with their weights in training, the largest first and the empty one last."""
    analysis = link_chunks(text.chunks, pack)
    sentences = lay_out(parse_of(analysis, text.tokens, text.paragraphs, pack), pack)
    rows, features = laid_out(sentences, Phrases.gather(sentences))
    pps = np.flatnonzero(text.chunks.link >= 0)[rows.pp]
    right = text.right(pps, _tagged_tokens(sentences, text)[rows.head]) & text.has_right_noun[pps]
    common = text.prepositions().most_common(_PROFILED_PREPOSITIONS)
    profiled = [preposition for preposition, _ in common]

    def training_set(rows: Rows, features: Features, right: Flags) -> TrainingSet:
        views = [{**features, **association_features(rows, one, profiled)} for one, _ in lexicons]
        return TrainingSet(rows, right, views, [weight for _, weight in lexicons])

    judged = text.judged[pps]
    judged_rows, judged_features = only(rows, features, judged)
    pruner, _ = fit_network(
        TrainingSet(judged_rows, right[judged], [judged_features], [1]), _PRUNER
    )
    proposed = features["rule precision"] > 0
    survivors = judged & (survives_pruning(pruner, rows, features) | proposed)
    in_sentences, accuracies = fit_network(
        training_set(*only(rows, features, survivors), right[survivors]), _SENTENCE
    )
    listed = _as_listed(rows, right, features, proposed)
    fragments = rows.where(listed)
    order = order_features(fragments, pack.function_words)
    in_fragments, _ = fit_network(
        training_set(fragments.without_ties(), order, right[listed]), _FRAGMENT
    )
    arrays = {
        **pruner.to_arrays("sieve"),
        **in_sentences.to_arrays("sentence"),
        **in_fragments.to_arrays("fragment"),
        "profiled": pack_strings(profiled),
    }
    measured = {"ranker right, with no lexicon": accuracies[-1]}
    if len(lexicons) > 1:
        measured["ranker right, with the corpus counted"] = accuracies[0]
    return TrainedRanker(arrays, measured)


def _tagged_tokens(sentences: list[Sentence], text: HeldOut) -> Ints:
    """For each word of the sentences, its token in the tagger's text. A contraction is one."""
    is_new = [
        place == 0 or span != sentence.spans[place - 1]
        for sentence in sentences
        for place, span in enumerate(sentence.spans)
    ]
    tokens: Ints = np.flatnonzero(~text.chunks.tagged.is_edge)[np.cumsum(is_new) - 1]
    return tokens


def _as_listed(rows: Rows, right: Flags, features: Features, proposed: Flags) -> Flags:
    """Candidates as another parser would list them, for the PPs where one of them is right."""
    before = features["head follows"] == 0
    in_phrase = before & (features["verbs between"] == 0) & (features["clauses between"] == 0)
    near = in_phrase & (features["commas between"] == 0) & (features["nouns between"] < 3)
    listed = proposed | near
    useful: Flags = listed & (rows.total((listed & right).astype(np.float32)) > 0)
    return useful
