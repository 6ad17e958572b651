"""`--method ranker`: weigh every head within reach by structure and by the lexicon."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import batches_of
from ppharvest.attachment.interface import Edges, MethodOptions
from ppharvest.attachment.ranker import decoder
from ppharvest.attachment.ranker.constraints import Constraints
from ppharvest.attachment.ranker.fragments import listed_rows, order_features, vector_features
from ppharvest.attachment.ranker.lexical import LexicalFeatures
from ppharvest.attachment.ranker.model import Features, Network
from ppharvest.attachment.ranker.reasons import (
    ANSWERS,
    NEIGHBOURS,
    OUTSIDE,
    Reasons,
    best_rivals,
    find_reasons,
)
from ppharvest.attachment.ranker.rows import Phrases, Rows, laid_out
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import PP, Candidate, Flags, Floats, Sentence

# Heads that structure alone makes less likely than this are not looked up in the lexicon.
PRUNING_THRESHOLD = 0.003
# A head that no rule proposed is listed among the candidates from this confidence on.
_WORTH_LISTING = 0.05
_OUT_OF_THE_RACE = 60
_PPS_AT_ONCE = 10_000


class _Trust(NamedTuple):
    """How far an outside parser is believed."""

    # In log odds: what its one choice gains, and what a head loses by crossing its other edges.
    head: float
    tree: float
    # A rival replaces its choice only with this much confidence.
    least_to_move: float


# An encoder reads a sentence better than most outside parsers do.
_TRUST, _TRUST_BESIDE_ENCODER = _Trust(0.5, 0.9, 0.45), _Trust(0.3, 0.1, 0.2)


def only(rows: Rows, features: dict[str, Floats], kept: Flags) -> tuple[Rows, dict[str, Floats]]:
    """These rows with their features, which are not copied if all stay."""
    if kept.all():
        return rows, features
    return rows.where(kept), {name: one[kept] for name, one in features.items()}


def survives_pruning(pruner: Network, rows: Rows, features: Features) -> Flags:
    return (
        rows.shares(pruner.scores(pruner.inputs.matrix(rows, features))[:, 0]) > PRUNING_THRESHOLD
    )


class Ranker:
    def __init__(self, evidence: Evidence, pack: Pack, options: MethodOptions) -> None:
        self._evidence, self._pack, self._options = evidence, pack, options
        self._trust = _TRUST_BESIDE_ENCODER if pack.has_encoder else _TRUST
        with pack.arrays("ranker") as arrays:
            # A pack with an encoder needs no pruner: only likely heads are laid out.
            self._pruner = None if pack.has_encoder else Network.from_arrays(arrays, "sieve")
            self._in_sentences = Network.from_arrays(arrays, "sentence")
            self._in_fragments = Network.from_arrays(arrays, "fragment")
            self._lexical = LexicalFeatures(arrays)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        with_pps = (one for one in sentences if one.pps)
        for batch in batches_of(with_pps, _PPS_AT_ONCE, lambda one: len(one.pps)):
            self._settle(batch)

    def _settle(self, sentences: Sequence[Sentence]) -> None:
        phrases = Phrases.gather(sentences)
        constraints = Constraints(sentences, phrases, prune_only=self._options.prune_only)
        rows, features = laid_out(sentences, phrases)
        if len(rows.pp):
            rows, features = only(rows, features, constraints.allows(rows))
        if len(rows.pp) and self._pruner:
            kept = survives_pruning(self._pruner, rows, features) | constraints.lists(rows)
            rows, features = only(rows, features, kept)
        if len(rows.pp):
            self._decide(self._in_sentences, rows, features, constraints, sentences)
        left = np.bincount(rows.pp, minlength=len(phrases.pps)) == 0
        rows = listed_rows(phrases, left).without_ties()
        rows = rows.where(constraints.lists(rows) | ~constraints.has_one_head[rows.pp])
        if len(rows.pp):
            features = order_features(rows, self._pack.function_words)
            features |= vector_features(rows, self._pack.words)
            self._decide(self._in_fragments, rows, features, constraints, sentences)
        for pp in phrases.pps:
            for one in pp.candidates:
                # Rivals that were added for the harvest and never weighed.
                one.kept &= one.proposed or one.confidence is not None

    def _decide(
        self,
        network: Network,
        rows: Rows,
        features: Features,
        constraints: Constraints,
        sentences: Sequence[Sentence],
    ) -> None:
        lexical = self._lexical.of(rows, self._evidence)
        matrix = network.inputs.matrix(rows, {**features, **lexical})
        scores = network.scores(matrix)
        given = constraints.lists(rows) & constraints.has_one_head[rows.pp]
        trees = [one.tree for one in sentences]
        added, trust = {}, self._trust
        if self._options.bonus:
            added[ANSWERS] = self._options.bonus(_edges(rows, sentences))
            scores[:, 0] += added[ANSWERS]
        outside = trust.head * given - trust.tree * decoder.crosses_tree(rows, trees)
        added[OUTSIDE] = outside.astype(np.float32)
        alone = rows.shares(scores[:, 0] + added[OUTSIDE])
        shares = decoder.weigh_crossings(rows, alone)
        # Rounding hides the last bits, which depend on the size of the batch.
        confidence = np.round((shares * network.presence(rows, scores)).astype(float), 4)
        too_weak = constraints.has_one_head[rows.pp] & ~given & (confidence < trust.least_to_move)
        merit = np.log(shares + 1e-12) - np.float32(_OUT_OF_THE_RACE) * too_weak
        unordered = np.array([not one.whole for one in sentences])[rows.phrases.sentence[rows.pp]]
        chosen = decoder.choose(rows, merit, trees, given | unordered)
        self._record(rows, scores[:, 0], confidence, np.isin(np.arange(len(shares)), chosen), given)
        if self._options.reasons:
            added[NEIGHBOURS] = np.log((shares + 1e-12) / (alone + 1e-12))
            # With no counts, the lexicon's features only tell a verb from a noun.
            counted = lexical if self._evidence.totals.tokens else {}
            rivals = best_rivals(rows, shares)
            _record_reasons(rows, find_reasons(network, matrix, rivals, counted, added))

    def _record(
        self, rows: Rows, scores: Floats, confidence: np.ndarray, won: Flags, given: Flags
    ) -> None:
        phrases = rows.phrases
        doubtful = rows.total(confidence * won) < self._options.min_confidence
        # A doubtful PP keeps its plausible heads, or the one head that an outside parser gave.
        plausible = won | (confidence >= rows.best(confidence) * _WORTH_LISTING)
        runner_up = rows.best(np.where(won, -1, confidence)) == confidence
        # With no rival, keeping its one head would pass for a decision. That is right only if
        # an override took the rivals away.
        narrowed = np.array([not all(one.kept for one in pp.candidates) for pp in phrases.pps])
        alone = rows.total(np.ones(len(won), np.float32)) == 1
        plausible = (plausible | runner_up) & (~alone | narrowed[rows.pp])
        left_open = np.where(rows.total(given.astype(np.float32)) > 0, given, plausible)
        kept = np.where(doubtful, left_open, won)
        heads = rows.head - phrases.sentence_starts[phrases.sentence[rows.pp]]
        rounded = np.round((scores - rows.best(scores)).astype(float), 2)
        weighed = list(
            zip(*(one.tolist() for one in (heads, kept, rounded, confidence)), strict=True)
        )
        bounds = [*rows.starts.tolist(), len(weighed)]
        for pp, start, end in zip(rows.pp[rows.starts].tolist(), bounds, bounds[1:], strict=False):
            _update(phrases.pps[pp], weighed[start:end])


def _record_reasons(rows: Rows, reasons: list[Reasons]) -> None:
    phrases = rows.phrases
    heads = rows.head - phrases.sentence_starts[phrases.sentence[rows.pp]]
    for pp, head, own in zip(rows.pp.tolist(), heads.tolist(), reasons, strict=True):
        for candidate in phrases.pps[pp].candidates:
            if candidate.head == head:
                candidate.reasons = own


def _edges(rows: Rows, sentences: Sequence[Sentence]) -> Edges:
    phrases, sentence = rows.phrases, rows.phrases.sentence[rows.pp]
    markers = np.array([pp.marker.start for pp in phrases.pps])[rows.pp]
    whole = np.array([one.whole for one in sentences])[sentence]
    distance = (phrases.sentence_starts[sentence] + markers - rows.head) * whole
    head, noun = phrases.word[rows.head], phrases.word[phrases.noun[rows.pp]]
    return Edges(phrases.words, phrases.links, head, phrases.link[rows.pp], noun, distance)


def _update(pp: PP, weighed: list[tuple[int, bool, float, float]]) -> None:
    listed = {}
    for candidate in pp.candidates:
        candidate.kept, listed[candidate.head] = False, candidate
    for head, kept, score, confidence in weighed:
        if one := listed.get(head):
            one.kept, one.score, one.confidence = kept, score, confidence
        elif kept or confidence >= _WORTH_LISTING:
            pp.candidates.append(Candidate(head, "", kept, score, confidence))
