"""The built-in parser: it parses text, observes it for counting, and completes others' parses."""

from collections.abc import Sequence
from functools import cached_property

from ppharvest.languages.pack import Pack
from ppharvest.observations import Observations
from ppharvest.parser.chunking import Chunks, find_chunks
from ppharvest.parser.completing import Outside, Reviser, complete_fragment
from ppharvest.parser.encoder import Encoder
from ppharvest.parser.linking import Analysis, link_chunks
from ppharvest.parser.observing import observations_of
from ppharvest.parser.segments import without_inner_heads
from ppharvest.parser.sentences import Parse, parse_of
from ppharvest.parser.tagged import Tagged
from ppharvest.parser.tagger import Tagger, load_tagger
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.records import Ints, Paragraph, Sentence

# The vocabulary is only a cache. Past this many pieces or types it starts again.
_MOST_REMEMBERED = 400_000


def load_encoder(pack: Pack) -> Encoder | None:
    if not pack.has_encoder:
        return None
    with pack.arrays("encoder") as arrays:
        return Encoder(arrays)


def analyse_chunks(chunks: Chunks, pack: Pack) -> Analysis:
    return without_inner_heads(link_chunks(chunks, pack))


class _Analyser:
    """A tagger, with all that has been worked out for the word types that it has met."""

    def __init__(self, pack: Pack, tagger: Tagger) -> None:
        self._pack, self._tagger, self._vocabulary = pack, tagger, Vocabulary(pack, tagger)

    def fresh_vocabulary(self) -> Vocabulary:
        if max(len(self._vocabulary.tokeniser), len(self._vocabulary.forms)) > _MOST_REMEMBERED:
            self._vocabulary = Vocabulary(self._pack, self._tagger)
        return self._vocabulary

    def analyse(self, types: Ints, starts: Ints, *, margins: bool) -> Analysis:
        self._vocabulary.catch_up()
        tagging = self._tagger.tag(self._vocabulary.inputs, types, starts, margins=margins)
        tagged = Tagged.of(self._vocabulary, self._tagger, types, starts, tagging)
        return analyse_chunks(find_chunks(tagged, self._pack), self._pack)


class BuiltinParser:
    """Counting uses the small tagger. All else uses the encoder, if the pack has one."""

    name = "builtin"

    def __init__(self, pack: Pack) -> None:
        self._pack = pack

    @cached_property
    def _quick(self) -> _Analyser:
        with self._pack.arrays("tagger") as arrays:
            return _Analyser(self._pack, load_tagger(arrays, self._pack.words))

    @cached_property
    def _accurate(self) -> _Analyser:
        encoder = load_encoder(self._pack)
        return _Analyser(self._pack, encoder) if encoder else self._quick

    def parse(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        parse = self.analyse(paragraphs, margins=False)
        return parse.sentences if parse else []

    def analyse(self, paragraphs: Sequence[Paragraph], *, margins: bool = True) -> Parse | None:
        """The first pass, or None if there is no token. `margins` tell how sure each tag is."""
        tokeniser = self._accurate.fresh_vocabulary().tokeniser
        tokens = tokeniser.tokenise([one.text for one in paragraphs], spans=True)
        if not len(tokens.types):
            return None
        analysis = self._accurate.analyse(tokens.types, tokens.sentence_starts, margins=margins)
        return parse_of(analysis, tokens, paragraphs, self._pack)

    def observe(self, paragraphs: Sequence[Paragraph]) -> Observations:
        """The first pass with no record for each token, for counting."""
        tokens = self._quick.fresh_vocabulary().tokeniser.tokenise([one.text for one in paragraphs])
        analysis = self._quick.analyse(tokens.types, tokens.sentence_starts, margins=False)
        return observations_of(analysis, tokens, paragraphs, self._pack)

    def complete(
        self, sentences: Sequence[Sentence], *, margins: bool = True, revise: Reviser | None = None
    ) -> Parse | None:
        """Fill in what an outside parser's sentences lack. Gives the parse of the whole ones."""
        for sentence in sentences:
            if not sentence.whole:
                complete_fragment(sentence, self._pack)
        whole = [one for one in sentences if one.whole and one.forms]
        if not whole:
            return None
        outside = Outside(whole, self._accurate.fresh_vocabulary(), self._pack)
        analysis = self._accurate.analyse(outside.types, outside.starts, margins=margins)
        return outside.complete(analysis, revise)
