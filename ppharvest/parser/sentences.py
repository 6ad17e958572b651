"""Turn an analysis into Sentence records, with contractions spelt out as their words."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ppharvest.arrays import distinct, offsets
from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES, CHUNK_KINDS
from ppharvest.languages.rules import RELATION_NAMES
from ppharvest.parser.chunking import LOOSE
from ppharvest.parser.cues import add_cues, find_cues
from ppharvest.parser.linking import Analysis
from ppharvest.parser.syntax import add_syntax
from ppharvest.parser.tagged import Tagged
from ppharvest.parser.tokeniser import Tokens
from ppharvest.records import (
    PP,
    Candidate,
    Chunk,
    Contraction,
    Ints,
    Paragraph,
    Relation,
    Sentence,
)


class Parse(NamedTuple):
    """All that the first pass knows of a batch: its sentences, and the arrays behind them."""

    sentences: list[Sentence]
    analysis: Analysis
    # For each token of the analysis, its sentence and its place there.
    owner: Ints
    place: Ints
    # For each PP of the sentences, its chunk, or -1 if the analysis has no such PP.
    pps: Ints
    # Whether the PPs and their candidates are an outside parser's.
    outside: bool


def parse_of(
    analysis: Analysis, tokens: Tokens, paragraphs: Sequence[Paragraph], pack: Pack
) -> Parse:
    tagged = analysis.chunks.tagged
    parts = _contractions(tagged, pack)
    sizes = (~tagged.is_edge).astype(np.int64)
    sizes[list(parts)] = list(map(len, parts.values()))
    starts = offsets(sizes)
    sentences = _with_words(tagged, tokens, paragraphs, sizes)
    # Each token's sentence, and its place there once contractions are spelt out.
    owner = np.cumsum(tagged.is_edge) - 1
    place = starts[:-1] - starts[tagged.edges][owner]
    for token, words in parts.items():
        _spell_out(sentences[owner[token]], int(place[token]), words, pack)
    pps = add_analysis(sentences, analysis, pack, owner, place)
    add_cues(sentences, find_cues(analysis, pack), owner, place)
    return Parse(sentences, analysis, owner, place, pps, outside=False)


def add_analysis(
    sentences: list[Sentence], analysis: Analysis, pack: Pack, owner: Ints, place: Ints
) -> Ints:
    """Give sentences their chunks, relations and PPs. Returns the chunks that are PPs."""
    _add_phrases(sentences, analysis, owner, place)
    add_syntax(sentences, analysis.chunks.tagged, owner, place)
    return _add_pps(sentences, analysis, pack, owner, place)


def _contractions(tagged: Tagged, pack: Pack) -> dict[int, list[tuple[str, str]]]:
    verbs = ("VERB", "AUX") if pack.rules.spelling.enclitics else ()
    tokens = np.flatnonzero(tagged.is_category("ADP", "PRON", *verbs))
    keys = tagged.types[tokens] * len(CATEGORIES) + tagged.category[tokens]
    forms = tagged.vocabulary.forms
    parts = {
        key: pack.parts(forms[key // len(CATEGORIES)], CATEGORIES[key % len(CATEGORIES)])
        for key in distinct(keys).tolist()
    }
    found = zip(tokens.tolist(), map(parts.__getitem__, keys.tolist()), strict=True)
    return {token: words for token, words in found if len(words) > 1}


def _with_words(
    tagged: Tagged, tokens: Tokens, paragraphs: Sequence[Paragraph], sizes: Ints
) -> list[Sentence]:
    """A contraction's token stands once for each of its words."""
    assert tokens.spans is not None
    vocabulary = tagged.vocabulary

    def named(names: Sequence[Any], numbers: Ints) -> list[Any]:
        return list(map(names.__getitem__, np.repeat(numbers, sizes).tolist()))

    lemmas = named(vocabulary.lemmas.listed, tagged.lemma)
    tags, words = named(CATEGORIES, tagged.category), named(vocabulary.words.listed, tagged.word)
    spans = list(
        zip(*np.repeat(tokens.spans, sizes[~tagged.is_edge], axis=0).T.tolist(), strict=True)
    )
    homes = np.searchsorted(tokens.paragraph_starts, tokens.sentence_starts[:-1], side="right") - 1
    bounds = pairwise(offsets(sizes)[tagged.edges].tolist())
    sentences = []
    for home, (start, end) in zip(homes.tolist(), bounds, strict=True):
        text, own = paragraphs[home].text, slice(start, end)
        sentences.append(
            Sentence(
                [text[first:last] for first, last in spans[own]],
                lemmas[own],
                tags[own],
                words=words[own],
                spans=spans[own],
                paragraph=paragraphs[home],
            )
        )
    return sentences


def _spell_out(sentence: Sentence, first: int, words: list[tuple[str, str]], pack: Pack) -> None:
    sentence.contractions.append(Contraction(first, first + len(words) - 1, sentence.forms[first]))
    sentence.forms[first] = words[0][0]
    for place, (form, tag) in enumerate(words, first):
        # The first word keeps the token's reading, unless that is a pronoun's, as for `auquel`.
        if place == first and tag == sentence.tags[first]:
            continue
        lemma = pack.lemma(form, tag)
        sentence.forms[place], sentence.lemmas[place], sentence.tags[place] = form, lemma, tag
        sentence.words[place] = pack.word(lemma, tag)


def _rows(*columns: Any) -> "zip[tuple[Any, ...]]":
    return zip(*(column.tolist() for column in columns), strict=True)


def _add_phrases(sentences: list[Sentence], analysis: Analysis, owner: Ints, place: Ints) -> None:
    chunks, relations = analysis.chunks, analysis.relations
    real = chunks.kind != LOOSE
    start, end = chunks.start[real], chunks.end[real]
    sizes = np.array([len(sentence.forms) for sentence in sentences])
    ends = np.where(chunks.tagged.is_edge[end], sizes[owner[start]], place[end])
    for number, kind, *bounds in _rows(
        owner[start], chunks.kind[real], place[start], ends, place[chunks.head[real]]
    ):
        sentences[number].chunks.append(Chunk(CHUNK_KINDS[kind], *bounds))
    for number, name, head, dependent in _rows(
        owner[relations.head], relations.name, place[relations.head], place[relations.dependent]
    ):
        sentences[number].relations.append(Relation(RELATION_NAMES[name], head, dependent))
    openers = chunks.start[chunks.opens_clause]
    for number, first in _rows(owner[openers], place[openers]):
        if first:
            sentences[number].clauses.append(first)


def _add_pps(
    sentences: list[Sentence], analysis: Analysis, pack: Pack, owner: Ints, place: Ints
) -> Ints:
    """Returns the chunks that are PPs."""
    chunks, proposals = analysis.chunks, analysis.proposals
    pps = np.flatnonzero(chunks.link >= 0)
    names = [rule.name for rule in pack.rules.attachments]
    candidates = [
        Candidate(head, names[rule])
        for head, rule in _rows(place[chunks.head[proposals.head]], proposals.rule)
    ]
    links, noun = chunks.tagged.vocabulary.links.listed, chunks.noun[pps]
    nominal = set(map(pack.preposition, pack.rules.frames.nominal_prepositions))
    for number, link, start, last, dependent, first, end, reliable, adverbial in _rows(
        owner[noun],
        chunks.link[pps],
        place[chunks.marker[pps]],
        place[chunks.marker_end[pps] - 1],
        place[noun] + (chunks.marker_end[pps] == noun + 1),
        np.searchsorted(proposals.pp, pps),
        np.searchsorted(proposals.pp, pps, side="right"),
        np.isin(pps, proposals.pp[proposals.reliable]),
        chunks.adverbial[pps],
    ):
        marker, heads = range(start, last + 1), candidates[first:end]
        inner = last - 1 if links[link] in nominal else None
        pp = PP(links[link], marker, dependent, heads, reliable, adverbial, inner)
        sentences[number].pps.append(pp)
    return pps
