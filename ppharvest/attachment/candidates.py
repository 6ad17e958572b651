"""List every head within reach of each PP, for the ranker to choose among."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ppharvest.arrays import distinct, offsets, owners, ranges
from ppharvest.attachment.ranker.context import Context
from ppharvest.attachment.ranker.structure import structural_features
from ppharvest.languages.pack import Pack
from ppharvest.parser.chunking import LOOSE, Chunks
from ppharvest.parser.linking import Analysis
from ppharvest.parser.segments import may_attach
from ppharvest.parser.sentences import Parse
from ppharvest.records import Flags, Ints, Layout, Sentence

_LEAST_CHANCE, _LEAST_FOR_VERB = 0.004, 0.0005


def lay_out(parse: Parse, pack: Pack) -> list[Sentence]:
    """Give each sentence its `layout`. An outside parser's own candidates are always listed."""
    sentences, analysis, owner, place, pps, given = parse
    chunks, size = analysis.chunks, len(owner)
    listed = _proposed(analysis, pps)
    if given:
        listed = np.append(listed, _given(sentences, chunks, owner, place, pps))
    context = chunks.tagged.arcs and Context(chunks, chunks.tagged.arcs)
    others = np.concatenate(_within_reach(chunks, pps))
    if context:
        others = _likely(context, chunks, pps, others)
    others = others[may_attach(chunks, pps[others // size], others % size)]
    pp, head = np.divmod(distinct(np.append(listed, others)), size)
    features = structural_features(analysis, pack, pps[pp], head)
    if context:
        features |= context.features(pps[pp], head)
    matrix = np.empty((len(features), len(pp)), np.float32)
    for row, column in zip(matrix, features.values(), strict=True):
        row[:] = column
    names, first_pp = tuple(features), offsets(np.array([len(one.pps) for one in sentences]))
    pp_in_sentence, head_place = pp - first_pp[owner[head]], place[head]
    bounds = pairwise(np.searchsorted(pp, first_pp).tolist())
    for sentence, (start, end) in zip(sentences, bounds, strict=True):
        rows = slice(start, end)
        sentence.layout = Layout(
            pp_in_sentence[rows], head_place[rows], matrix.T[rows], names, given
        )
    return sentences


def _within_reach(chunks: Chunks, pps: Ints) -> list[Ints]:
    """Keys of the form PP × number of tokens + head."""
    tagged = chunks.tagged
    size, known = len(tagged.types), np.flatnonzero(pps >= 0)
    is_head = np.zeros(size, dtype=bool)
    is_head[chunks.head[chunks.kind != LOOSE]] = True
    # An auxiliary that no verb claims may be a main verb after all: `il a une idée`.
    is_head |= tagged.is_category("AUX") & np.repeat(
        chunks.kind == LOOSE, chunks.end - chunks.start
    )
    verbal = is_head & (tagged.is_category("VERB", "AUX") | tagged.has_role("pred"))
    adverb = is_head & tagged.has_role("adv")
    pronoun = tagged.is_category("PRON") & tagged.has_role("clitic", "rel")
    nominal = is_head & ~(verbal | adverb | pronoun)
    modifier = tagged.has_role("mod") & tagged.is_category("ADJ", "VERB")
    root = verbal & tagged.has_role("root", "pred") & ~tagged.has_role("sub")
    start, end = chunks.start[pps[known]], chunks.end[pps[known]]
    sentence = np.searchsorted(tagged.edges, start)
    left, right = tagged.edges[sentence - 1], tagged.edges[sentence]

    def nearest(wanted: Flags, count: int, first: Ints, last: Ints, *, before: bool) -> Ints:
        tokens = np.flatnonzero(wanted)
        low, high = np.searchsorted(tokens, first), np.searchsorted(tokens, last)
        found = np.minimum(high - low, count)
        keys: Ints = (
            known[owners(found)] * size + tokens[ranges(high - found if before else low, found)]
        )
        return keys

    return [
        nearest(nominal, 8, np.maximum(left, start - 45), start, before=True),
        nearest(verbal, 3, left, start, before=True),
        nearest(root, 1, left, start, before=True),
        nearest(adverb, 1, np.maximum(left, start - 3), start, before=True),
        nearest(verbal, 2, end, right, before=False),
        nearest(root, 1, end, right, before=False),
        nearest(nominal, 1, end, np.minimum(right, end + 6), before=False),
        nearest(modifier, 1, end, np.minimum(right, end + 4), before=False),
    ]


def _likely(context: Context, chunks: Chunks, pps: Ints, keys: Ints) -> Ints:
    """The heads that the encoder does not rule out, and its own choice, wherever that is."""
    size, known = len(chunks.tagged.types), np.flatnonzero(pps >= 0)
    pp, head = np.divmod(keys, size)
    # The lexicon can prove the encoder wrong, above all about a verb.
    least = np.where(chunks.tagged.is_category("VERB")[head], _LEAST_FOR_VERB, _LEAST_CHANCE)
    best = context.best(pps[known])
    outside = (best < chunks.start[pps[known]]) | (best >= chunks.end[pps[known]])
    return np.append(keys[context.chance(pps[pp], head) > least], (known * size + best)[outside])


def _proposed(analysis: Analysis, pps: Ints) -> Ints:
    chunks, proposals = analysis.chunks, analysis.proposals
    low = np.searchsorted(proposals.pp, pps)
    found = np.searchsorted(proposals.pp, pps, side="right") - low
    heads = chunks.head[proposals.head[ranges(low, found)]]
    keys: Ints = owners(found) * len(chunks.tagged.types) + heads
    return keys


def _given(
    sentences: Sequence[Sentence], chunks: Chunks, owner: Ints, place: Ints, pps: Ints
) -> Ints:
    listed = [pp for sentence in sentences for pp in sentence.pps]
    pairs = [(at, one.head) for at in np.flatnonzero(pps >= 0) for one in listed[at].candidates]
    pp, head = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    tokens, span = np.flatnonzero(~chunks.tagged.is_edge), place.max() + 2
    wanted = owner[chunks.head[pps[pp]]] * span + head
    found = tokens[np.searchsorted(owner[tokens] * span + place[tokens], wanted, "right") - 1]
    keys: Ints = pp * len(owner) + found
    return keys
