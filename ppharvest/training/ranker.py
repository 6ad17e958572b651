"""Train the ranker on the held-out parse of a treebank, with lexicons of many sizes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.ranker.association import association_signals
from ppharvest.lexicon.ranker.fragments import order_signals
from ppharvest.lexicon.ranker.method import only, sift
from ppharvest.lexicon.ranker.model import Signals
from ppharvest.lexicon.ranker.rows import Phrases, Rows, laid_out
from ppharvest.parser_bridge.builtin.linking import link_chunks
from ppharvest.parser_bridge.builtin.sentences import sentences_of
from ppharvest.records import Flags, Ints, Sentence
from ppharvest.training.held_out import HeldOut
from ppharvest.training.networks import Effort, Lesson, fit_network

_PROFILED_PREPOSITIONS = 10
_SIEVE = Effort(members=1, ranking_width=32, classifier_width=8, examples=50_000)
_SENTENCE = Effort(members=5, ranking_width=112, classifier_width=32, examples=270_000)
_FRAGMENT = Effort(members=2, ranking_width=64, classifier_width=16, examples=100_000)


class TrainedRanker(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    accuracies: dict[str, float]


def train_ranker(
    text: HeldOut, pack: Pack, lexicons: Sequence[tuple[Evidence, float]]
) -> TrainedRanker:
    """`lexicons` come with their weights in training, the largest first and the empty one last."""
    analysis = link_chunks(text.chunks, pack)
    sentences = sentences_of(analysis, text.tokens, text.paragraphs, pack, layout=True)
    rows, signals = laid_out(sentences, Phrases.gather(sentences))
    pps = np.flatnonzero(text.chunks.link >= 0)[rows.pp]
    right = text.right(pps, _tagged_tokens(sentences, text)[rows.head]) & text.has_right_noun[pps]
    common = text.prepositions().most_common(_PROFILED_PREPOSITIONS)
    profiled = [preposition for preposition, _ in common]

    def lesson(rows: Rows, signals: Signals, right: Flags) -> Lesson:
        views = [{**signals, **association_signals(rows, one, profiled)} for one, _ in lexicons]
        return Lesson(rows, right, views, [weight for _, weight in lexicons])

    judged = text.judged[pps]
    judged_rows, judged_signals = only(rows, signals, judged)
    sieve, _ = fit_network(Lesson(judged_rows, right[judged], [judged_signals], [1]), _SIEVE)
    proposed = signals["rule precision"] > 0
    sifted = judged & (sift(sieve, rows, signals) | proposed)
    in_sentences, accuracies = fit_network(
        lesson(*only(rows, signals, sifted), right[sifted]), _SENTENCE
    )
    listed = _as_listed(rows, right, signals, proposed)
    fragments = rows.where(listed)
    order = order_signals(fragments, pack.function_words)
    in_fragments, _ = fit_network(lesson(fragments.without_ties(), order, right[listed]), _FRAGMENT)
    arrays = {
        **sieve.to_arrays("sieve"),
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


def _as_listed(rows: Rows, right: Flags, signals: Signals, proposed: Flags) -> Flags:
    """Candidates as another parser would list them, for the PPs where one of them is right."""
    before = signals["head follows"] == 0
    in_phrase = before & (signals["verbs between"] == 0) & (signals["clauses between"] == 0)
    near = in_phrase & (signals["commas between"] == 0) & (signals["nouns between"] < 3)
    listed = proposed | near
    useful: Flags = listed & (rows.total((listed & right).astype(np.float32)) > 0)
    return useful
