"""A heading or a list item may open with a PP that has no head in it: `On the origin of life`."""

from dataclasses import replace

import numpy as np

from ppharvest.parser.chunking import Chunks
from ppharvest.parser.linking import Analysis, Proposals
from ppharvest.records import Flags, Ints


def may_attach(chunks: Chunks, pp: Ints, head: Ints) -> Flags:
    """Whether each of these tokens could be the head of each of these chunks.

    A PP never hangs from a word inside itself: from the noun of a later PP or, if it opens its
    segment, from what else extends a noun phrase.
    """
    tagged = chunks.tagged
    noun = chunks.noun[pp]
    in_later_pp = tagged.has_role("pp") & ~tagged.has_role("pred")
    is_verb = tagged.is_category("VERB", "AUX") | tagged.has_role("pred")
    extends = tagged.has_role("post", "bare", "appos", "flat", "acl", "rel")
    extends |= tagged.has_role("conj") & ~is_verb
    words = np.cumsum(~tagged.is_category("PUNCT", "SYM", "NUM", "CCONJ", "X"))
    edge = tagged.edges[np.searchsorted(tagged.edges, noun) - 1]
    opens = words[chunks.start[pp] - 1] == words[edge]
    inside = (head > noun) & (in_later_pp[head] | (opens & extends[head]))
    inside &= chunks.marker[pp] <= noun
    if tagged.arcs is not None:
        is_top = (tagged.arcs.chance(noun, noun) > 0.5) & ~tagged.has_role("pred")[noun]
        inside |= opens & is_top
    allowed: Flags = (
        ~inside & (head != noun) & ~(tagged.has_role("post") & tagged.is_category("ADP"))[head]
    )
    return allowed


def without_inner_heads(analysis: Analysis) -> Analysis:
    chunks, proposals = analysis.chunks, analysis.proposals
    kept = may_attach(chunks, proposals.pp, chunks.head[proposals.head])
    return replace(analysis, proposals=Proposals._make(column[kept] for column in proposals))
