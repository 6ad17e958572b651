"""The built-in parser: it parses text, observes it for counting, and completes others' parses."""

from collections.abc import Sequence

from ppharvest.languages.pack import Pack
from ppharvest.observations import Observations
from ppharvest.parser_bridge.builtin.chunking import find_chunks
from ppharvest.parser_bridge.builtin.completing import Outside, complete_fragment
from ppharvest.parser_bridge.builtin.linking import Analysis, link_chunks
from ppharvest.parser_bridge.builtin.observing import observations_of
from ppharvest.parser_bridge.builtin.sentences import sentences_of
from ppharvest.parser_bridge.builtin.tagged import Tagged
from ppharvest.parser_bridge.builtin.tagger import Tagger
from ppharvest.parser_bridge.builtin.vocabulary import Vocabulary
from ppharvest.records import Ints, Paragraph, Sentence

# The vocabulary is only a cache. Past this many pieces or types it starts again.
_MOST_REMEMBERED = 400_000


class BuiltinParser:
    name = "builtin"

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        with pack.arrays("tagger") as arrays:
            self._tagger = Tagger(arrays, pack.words)
            self._vocabulary = Vocabulary(pack, self._tagger)

    def parse(self, paragraphs: Sequence[Paragraph], layout: bool = True) -> list[Sentence]:
        """The first pass. Only the ranker needs the `layout`."""
        tokeniser = self._fresh_vocabulary().tokeniser
        tokens = tokeniser.tokenise([one.text for one in paragraphs], spans=True)
        if not len(tokens.types):
            return []
        analysis = self._analyse(tokens.types, tokens.sentence_starts, margins=layout)
        return sentences_of(analysis, tokens, paragraphs, self._pack, layout=layout)

    def observe(self, paragraphs: Sequence[Paragraph]) -> Observations:
        """The first pass with no record for each token, for counting."""
        tokens = self._fresh_vocabulary().tokeniser.tokenise([one.text for one in paragraphs])
        analysis = self._analyse(tokens.types, tokens.sentence_starts, margins=False)
        return observations_of(analysis, tokens, paragraphs)

    def complete(self, sentences: Sequence[Sentence], layout: bool = True) -> None:
        """Give an outside parser's sentences what the second pass needs and they lack."""
        whole = [one for one in sentences if one.whole and one.forms]
        if whole:
            outside = Outside(whole, self._fresh_vocabulary(), self._pack)
            analysis = self._analyse(outside.types, outside.starts, margins=layout)
            outside.complete(analysis, layout=layout)
        for sentence in sentences:
            if not sentence.whole:
                complete_fragment(sentence, self._pack)

    def _fresh_vocabulary(self) -> Vocabulary:
        if max(len(self._vocabulary.tokeniser), len(self._vocabulary.forms)) > _MOST_REMEMBERED:
            self._vocabulary = Vocabulary(self._pack, self._tagger)
        return self._vocabulary

    def _analyse(self, types: Ints, starts: Ints, *, margins: bool) -> Analysis:
        self._vocabulary.catch_up()
        tagging = self._tagger.tag(self._vocabulary.inputs, types, starts, margins=margins)
        tagged = Tagged.of(self._vocabulary, self._tagger, types, starts, tagging)
        return link_chunks(find_chunks(tagged, self._pack), self._pack)
