"""What the structure of a sentence says about a PP and one of its possible heads.

Only function words are named. A feature that starts with `=` is a code, not a quantity. Stored
rankers ask for features by name, so a name keeps its meaning for ever.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import owners
from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES, CLOSED_CATEGORIES
from ppharvest.languages.rules import RELATION_NAMES
from ppharvest.parser.chunking import LOOSE, Chunks
from ppharvest.parser.linking import Analysis
from ppharvest.records import Flags, Ints, Word

Features = Iterator[tuple[str, NDArray[Any]]]

_FUNCTIONS = (
    *("pred", "subj", "obj", "conj", "appos", "bare", "obl", "root", "rel", "sub", "xcomp"),
    *("acl", "pp", "post", "mod", "adv", "cop"),
)


def structural_features(
    analysis: Analysis, pack: Pack, pp: Ints, head: Ints
) -> dict[str, NDArray[Any]]:
    """`pp` holds chunks and `head` tokens, a pair a row."""
    phrases = _Phrases(analysis.chunks, pack)
    host = phrases.chunk_of[head]
    return {
        **dict(phrases.of_pp(pp)),
        **dict(phrases.of_head(head, host)),
        **dict(phrases.of_pair(pp, head, host)),
        **dict(phrases.between(pp, host)),
        **dict(_of_rules(analysis, pp, head, host)),
    }


def _last_before(flags: Flags) -> Ints:
    """For each unit, the nearest earlier one that is flagged."""
    return np.roll(np.maximum.accumulate(np.where(flags, np.arange(len(flags)), 0)), 1)


def _first_after(flags: Flags) -> Ints:
    return len(flags) - 1 - _last_before(flags[::-1])[::-1]


class _Phrases:
    """Facts about each chunk of a batch."""

    def __init__(self, chunks: Chunks, pack: Pack) -> None:
        self.chunks, self.tagged = chunks, chunks.tagged
        tagged, vocabulary = self.tagged, self.tagged.vocabulary
        self.chunk_of = owners(chunks.end - chunks.start)
        code = {word: number for number, word in enumerate(pack.function_words, 1)}
        lemma_code = np.zeros(len(vocabulary.lemmas) + 2, np.int64)
        for lemma in code.keys() & vocabulary.lemmas.keys():
            lemma_code[vocabulary.lemmas[lemma]] = code[lemma]
        self.function_word = lemma_code[tagged.lemma] * tagged.is_category(*CLOSED_CATEGORIES)
        links = vocabulary.links.listed
        self.preposition = np.array([*(code.get(link, 0) for link in links), -1])[chunks.link]
        self.function = np.select(
            [tagged.has_role(one) for one in _FUNCTIONS], range(len(_FUNCTIONS)), -1
        )
        self.is_edge = tagged.is_edge[chunks.head]
        self.is_pp, self.is_of = chunks.link >= 0, chunks.holds(f"<{pack.rules.frames.of}>")
        self.is_verb = chunks.is_kind("FV", "IV", "PV")
        self.is_comma = chunks.holds('","')
        self.determiner = self._last_inside(tagged.has_role("det"))
        loose = np.where(self.function_word > 0, 32 + self.function_word, 8 + tagged.category)
        self.symbol = np.where(chunks.kind == LOOSE, loose[chunks.head], chunks.kind)
        self.symbol[self.is_of], self.symbol[self.is_edge] = 30, 31
        year = tagged.word == vocabulary.words.get(Word("<year>", "NUM"), -1)
        self.category = np.where(year, len(CATEGORIES), tagged.category)

    def _last_inside(self, flags: Flags) -> Ints:
        """The function word of each chunk's last flagged token before its head, or 0."""
        found = _last_before(flags)[self.chunks.head]
        codes: Ints = np.where(found >= self.chunks.start, 1 + self.function_word[found], 0)
        return codes * (found < self.chunks.head)

    def of_pp(self, pp: Ints) -> Features:
        chunks, tagged = self.chunks, self.tagged
        noun, last = chunks.head[pp], len(chunks.kind) - 1
        yield "=preposition", self.preposition[pp]
        yield "=noun category", self.category[noun]
        yield "=noun function", self.function[noun]
        yield "=noun case", tagged.case[chunks.marker[pp]]
        yield "=noun determiner", self.determiner[pp]
        yield "noun has number", chunks.holds("^NUM")[pp]
        yield "noun modifiers", noun - chunks.marker_end[pp]
        yield "noun margin", tagged.margin[noun]
        yield "preposition margin", tagged.margin[chunks.marker[pp]]
        yield "adverbial", chunks.adverbial[pp]
        yield "=before", self.symbol[pp - 1]
        yield "=before function", self.function[chunks.head[pp - 1]]
        yield "=second before", self.symbol[np.maximum(pp - 2, 0)]
        yield "=after", self.symbol[pp + 1]
        yield "=second after", self.symbol[np.minimum(pp + 2, last)]
        extends = self.is_of | chunks.is_kind("AP") | chunks.holds(".bare")
        following = _first_after(~extends)[pp]
        yield "=after phrase", self.symbol[following]
        yield "=function after phrase", self.function[chunks.head[following]]
        yield "same preposition follows", chunks.link[following] == chunks.link[pp]
        yield "from start", pp - _last_before(self.is_edge)[pp]
        stops = self.is_edge | chunks.opens_clause
        opening = _last_before(stops)[pp]
        yield "from clause", pp - opening
        yield "verb before in clause", _last_before(chunks.is_kind("FV"))[pp] > opening
        yield "verb after in clause", _first_after(self.is_verb)[pp] < _first_after(stops)[pp]
        yield "auxiliary before in clause", _last_before(chunks.holds("AUX"))[pp] > opening

    def of_head(self, head: Ints, host: Ints) -> Features:
        chunks, tagged = self.chunks, self.tagged
        yield "=head kind", chunks.kind[host]
        yield "=head category", self.category[head]
        yield "=head function", self.function[head]
        yield "=head word", self.function_word[head]
        yield "=head preposition", self.preposition[host]
        yield "=head determiner", self.determiner[host]
        yield "=head auxiliary", self._last_inside(tagged.is_category("AUX"))[host]
        yield "=head clitic", self._last_inside(tagged.is_category("PRON"))[host]
        yield "head is passive", chunks.holds("^.pass")[host]
        yield "head has number", chunks.holds("^NUM")[host]
        yield "head modifiers", head - chunks.start[host]
        yield "head margin", tagged.margin[head]
        yield "=before head", self.symbol[host - 1]
        yield "=after head", self.symbol[host + 1]
        yield "=function after head", self.function[chunks.head[host + 1]]
        yield (
            "=preposition after head",
            self.preposition[_first_after(~chunks.is_kind("AP", "AD"))[host]],
        )

    def of_pair(self, pp: Ints, head: Ints, host: Ints) -> Features:
        chunks, tagged = self.chunks, self.tagged
        yield "head follows", host > pp
        yield (
            "tokens apart",
            np.where(host > pp, head + 1 - chunks.end[pp], chunks.start[pp] - head),
        )
        yield "chunks apart", abs(pp - host)
        yield "same preposition", chunks.link[pp] == chunks.link[host]
        yield "same noun", tagged.word[head] == tagged.word[chunks.head[pp]]
        depth = np.cumsum(chunks.holds('"("').astype(int) - chunks.holds('")"'))
        yield "brackets deeper", depth[pp] - depth[host]
        quotes = np.cumsum(np.logical_or.reduce([chunks.holds(f'"{mark}"') for mark in '"«»“”„']))
        yield "across quotation", (quotes[pp] - quotes[host]) % 2
        # The previous PP with this preposition is often its first conjunct.
        order = np.argsort(chunks.link, kind="stable")
        earlier, later = np.zeros_like(order), np.full_like(order, len(order))
        same = chunks.link[order[1:]] == chunks.link[order[:-1]]
        earlier[order[1:][same]], later[order[:-1][same]] = order[:-1][same], order[1:][same]
        yield "same preposition between", np.where(host > pp, later[pp] < host, earlier[pp] > host)
        yield "head before twin", np.clip(earlier[pp] - host, 0, 9)

    def between(self, pp: Ints, host: Ints) -> Features:
        chunks = self.chunks
        low, high = np.minimum(pp, host), np.maximum(np.maximum(pp, host) - 1, np.minimum(pp, host))
        kinds = {
            **{kind: chunks.is_kind(kind) for kind in ("NP", "AP", "AD", "FV", "IV", "PV")},
            "nouns": chunks.is_kind("NP", "PP"),
            "common nouns": chunks.holds("NOUN"),
            "verbs": self.is_verb,
            "of-PPs": self.is_of,
            "other PPs": self.is_pp & ~self.is_of,
            "commas": self.is_comma,
            "punctuation": chunks.holds("PUNCT") & ~self.is_comma,
            "conjunctions": chunks.holds(".cc"),
            "clauses": chunks.opens_clause,
            "auxiliaries": chunks.holds("AUX"),
            **{
                role: chunks.holds(f".{role}")
                for role in ("subj", "obj", "pred", "conj", "root", "rel")
            },
        }
        for name, flags in kinds.items():
            total = np.cumsum(flags)
            yield f"{name} between", total[high] - total[low]
        # Zero when every clause that opens between the two also has its verb there.
        total = np.cumsum(chunks.opens_clause.astype(int) - chunks.is_kind("FV"))
        yield "clauses left open", total[high] - total[low]


def _of_rules(analysis: Analysis, pp: Ints, head: Ints, host: Ints) -> Features:
    chunks, proposals = analysis.chunks, analysis.proposals
    size = len(chunks.kind)
    keys = np.append(proposals.pp * size + proposals.head, size * size)
    row = np.searchsorted(keys, pp * size + host)
    proposed = (keys[row] == pp * size + host) & (chunks.head[host] == head)
    yield "rule precision", np.append(proposals.chance, 0)[row] * proposed
    yield "rules proposed", np.bincount(proposals.pp, minlength=size)[pp]
    relations = analysis.relations
    with_object = relations.head[relations.name == RELATION_NAMES.index("OBJ")]
    yield "head has object", np.isin(head, with_object)
