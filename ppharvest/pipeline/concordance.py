"""The kept sentences that show a frame or a triple, each cut at its match."""

import re
from collections.abc import Iterator
from itertools import islice

from ppharvest.errors import LexiconError
from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.lexicon.matches import Example, Span, locate, stem
from ppharvest.lexicon.profile import find_entries
from ppharvest.lexicon.strengths import frame_strengths
from ppharvest.records import Paragraph, Word
from ppharvest.workspace.workspace import Workspace

# The most sentences that are parsed again for one concordance.
_MOST_PARSED = 1_000

Quote = tuple[str, str]


def concordance(
    workspace: Workspace, word: str, preposition: str, noun: str | None, limit: int
) -> list[Example]:
    """The frame's own examples, then other kept sentences in which both passes find it."""
    evidence, pack = workspace.evidence(), workspace.pack
    heads = find_entries(word, evidence, pack)
    nouns = find_entries(noun, evidence, pack) if noun else None
    links = _links(evidence, heads, word, pack.preposition(preposition))
    frames = [(head, link) for head in heads for link in links]
    own = {quote: frame for frame in frames for quote in evidence.examples(*frame)}
    others = evidence.quotes()
    for words in (heads, nouns) if nouns else (heads,):
        others = _mentioning(workspace, others, words)
    quotes = list(dict.fromkeys([*own, *islice(others, _MOST_PARSED)]))
    found = dict(_parsed_matches(workspace, quotes, heads, links, nouns))
    if not nouns:
        # Another parser may have counted the example, or the second pass may now disagree.
        located = ((quote, locate(quote[0], *frame, pack)) for quote, frame in own.items())
        found = {quote: spans for quote, spans in located if spans} | found
    if not found:
        raise LexiconError(
            f"No kept sentence shows '{' '.join(filter(None, (word, preposition, noun)))}'. The "
            "starter lexicons keep none: count some text with `learn` or `harvest`."
        )
    lines = [_line(*quote, spans) for quote, spans in islice(found.items(), limit)]
    return sorted(lines, key=lambda line: line["text"][line["match"][0][1] :].lower())


def _links(evidence: Evidence, heads: list[Word], word: str, preposition: str) -> list[str]:
    """`auf` stands for `auf+acc` and `auf+dat`."""
    frames = frame_strengths(evidence, heads)
    commonest = frames.link[(-frames.counts[:, CANDIDATE]).argsort(kind="stable")]
    seen = list(dict.fromkeys(frames.links[place] for place in commonest))
    links = [name for name in seen if preposition in (name, name.partition("+")[0])]
    if not links:
        advice = f"Try {', '.join(seen[:5])}." if seen else "It heads no PP in this lexicon."
        raise LexiconError(f"'{word}' was never seen with '{preposition}'. {advice}")
    return links


def _mentioning(
    workspace: Workspace, quotes: Iterator[Quote], words: list[Word]
) -> Iterator[Quote]:
    forms = {re.escape(stem(word)) for word in words}
    for word in words:
        plain = Word(word.lemma.partition(" ")[0], word.category)
        forms.update(re.escape(form.lower()) + r"\b" for form in workspace.pack.inflections(plain))
    pattern = re.compile(rf"\b(?:{'|'.join(sorted(forms))})")
    return (quote for quote in quotes if pattern.search(quote[0].lower()))


def _parsed_matches(
    workspace: Workspace,
    quotes: list[Quote],
    heads: list[Word],
    links: list[str],
    nouns: list[Word] | None,
) -> Iterator[tuple[Quote, list[Span]]]:
    sentences = workspace.first_pass([Paragraph(*quote) for quote in quotes])
    sentences = [one for one in sentences if any(word in one.words for word in heads)]
    workspace.method().settle(sentences)
    for sentence in sentences:
        words, spans = sentence.words, sentence.spans
        for pp in sentence.pps:
            if pp.preposition in links and (nouns is None or words[pp.noun] in nouns):
                marker = spans[pp.marker[0]][0], spans[pp.marker[-1]][1]
                for head in (one.head for one in pp.kept if words[one.head] in heads):
                    quote = sentence.paragraph.text, sentence.paragraph.source
                    yield quote, [spans[head], marker, spans[pp.noun]]


def _line(text: str, source: str, spans: list[Span]) -> Example:
    return Example(text=text, source=source, match=[list(span) for span in sorted(set(spans))])
