"""spaCy as the first-pass parser, and spaCy's sentences as ours."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from ppharvest.errors import LanguageError, ParserError
from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.alignment import PlainText
from ppharvest.parser_bridge.trees import TreeSentence, find_pps
from ppharvest.records import Paragraph, Sentence

if TYPE_CHECKING:
    from spacy.tokens import Doc, Span, Token

# spaCy's parser needs about 10 kB for each character that it holds at once.
_LONGEST_PIECE = 10_000
_PIECES_AT_ONCE = 32
_SENTENCE_ENDS = ".!?…:;"


class SpacyParser:
    def __init__(self, model: str, pack: Pack) -> None:
        try:
            import spacy
        except ImportError as error:
            raise ParserError("spaCy is not installed: pip install 'ppharvest[spacy]'.") from error
        try:
            self._nlp = spacy.load(model, exclude=["ner"])
        except (OSError, ValueError, ImportError, AttributeError) as error:
            raise ParserError(
                f"The spaCy model '{model}' could not be loaded. Install it, or give its folder."
            ) from error
        if self._nlp.lang not in (pack.code, "xx"):
            raise LanguageError(
                f"The spaCy model '{model}' is for '{self._nlp.lang}', not '{pack.code}'. "
                "Choose another model, or another --lang."
            )
        self.name = f"spacy:{Path(model).name}"

    def parse(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        pieces = [piece for one in paragraphs for piece in _pieces(PlainText(one))]
        sentences: list[Sentence] = []
        # Outside a memory zone, which spaCy has from 3.8, its vocabulary grows without end.
        with getattr(self._nlp, "memory_zone", nullcontext)():
            tokenised = (self._tokenised(text) for text, _, _ in pieces)
            docs = self._nlp.pipe(tokenised, batch_size=_PIECES_AT_ONCE)
            for doc, (_, plain, base) in zip(docs, pieces, strict=True):
                if not doc.has_annotation("DEP"):
                    raise ParserError(f"{self.name} has no dependency parser. Choose one that has.")
                for span in doc.sents:
                    sentence, tokens = read_span(span)
                    if tokens:
                        spans = [(base + one.idx, base + one.idx + len(one)) for one in tokens]
                        plain.place(sentence, spans)
                        sentences.append(sentence)
        return sentences

    def _tokenised(self, text: str) -> "Doc":
        """Left alone, spaCy ends sentences at commas and names, parting PPs from their heads."""
        doc, may_end = self._nlp.make_doc(text), True
        for token in doc:
            if not may_end:
                token.is_sent_start = False
            closes = token.is_space or token.is_quote or token.is_right_punct
            may_end = token.text[-1] in _SENTENCE_ENDS or (may_end and closes)
        return doc


def read_span(span: "Span") -> tuple[TreeSentence, list["Token"]]:
    """The sentence, and spaCy's token for each of ours. White space is no token to us."""
    tokens = [token for token in span if not token.is_space]
    places = {token.i: place for place, token in enumerate(tokens)}
    tree = [next((places[up.i] for up in one.ancestors if up.i in places), -1) for one in tokens]
    sentence = TreeSentence(
        [token.text for token in tokens],
        [token.lemma_ for token in tokens],
        [token.pos_ for token in tokens],
        tree=tree,
        labels=["root" if head < 0 else one.dep_ for one, head in zip(tokens, tree, strict=True)],
    )
    find_pps(sentence)
    return sentence, tokens


def _pieces(plain: PlainText) -> Iterator[tuple[str, PlainText, int]]:
    """A long paragraph is cut after a full stop, else at a space."""
    text, start = plain.text, 0
    while start < len(text):
        end = start + _LONGEST_PIECE
        if end < len(text):
            end = text.rfind(". ", start, end) + 1 or text.rfind(" ", start + 1, end) + 1 or end
        yield text[start:end], plain, start
        start = end
