"""Fill in an outside parser's sentences, by analysing their tokens again."""

from collections.abc import Callable

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser.cues import lend_cues
from ppharvest.parser.linking import Analysis
from ppharvest.parser.sentences import Parse, add_analysis
from ppharvest.parser.tokeniser import cut_long_sentences
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.records import Ints, Sentence, Word
from ppharvest.spelling import fold

_NOMINAL = ("NOUN", "PROPN", "PRON")

# Is shown an outside parser's sentence, which it may change, and our own analysis of its tokens.
Reviser = Callable[[Sentence, Sentence], None]


class Outside:
    """The written words of some sentences, as the tagger expects them: `du`, not `de le`."""

    def __init__(self, sentences: list[Sentence], vocabulary: Vocabulary, pack: Pack) -> None:
        self._sentences, self._pack = sentences, pack
        forms: list[str] = []
        places: list[int] = []
        starts = [0]
        for sentence in sentences:
            written = dict(enumerate(sentence.forms))
            for first, last, form in sentence.contractions:
                if form.lower() in pack.rules.spelling.contractions:
                    written[first] = form
                    for place in range(first + 1, last + 1):
                        written.pop(place, None)
            forms += written.values()
            places += written
            starts.append(len(forms))
        numbers = vocabulary.tokeniser.types
        types = {
            form: numbers[" ".join(fold(form).split()) or "_"] for form in dict.fromkeys(forms)
        }
        self.types = np.fromiter(map(types.__getitem__, forms), np.int64, len(forms))
        self.starts = cut_long_sentences(np.array(starts))
        self._place = np.insert(np.array(places), self.starts, 0)
        owner = np.repeat(np.arange(len(sentences) + 1), [*np.diff(starts), 1])
        self._owner = np.insert(owner[:-1], self.starts, owner[self.starts])

    def complete(self, analysis: Analysis, revise: Reviser | None = None) -> Parse:
        tagged, pack = analysis.chunks.tagged, self._pack
        tokens = np.flatnonzero(~tagged.is_edge)
        bounds = np.searchsorted(self._owner[tokens], np.arange(len(self._sentences) + 1))
        entries: dict[tuple[str, str], Word] = {}
        for sentence, own in zip(self._sentences, np.split(tokens, bounds[1:-1]), strict=True):
            if "" in sentence.tags or "" in sentence.lemmas:
                for place, category in zip(self._place[own], tagged.category[own], strict=True):
                    sentence.tags[place] = sentence.tags[place] or CATEGORIES[category]
                _fill_lemmas(sentence, pack)
        if revise:
            for sentence, ours in zip(self._sentences, self._own(analysis), strict=True):
                revise(sentence, ours)
        for sentence in self._sentences:
            if "" in sentence.lemmas:
                _fill_lemmas(sentence, pack)
            readings = list(zip(sentence.lemmas, sentence.tags, strict=True))
            entries.update({one: pack.word(*one) for one in readings if one not in entries})
            sentence.words = list(map(entries.__getitem__, readings))
        lend_cues(self._sentences, analysis, pack, self._owner, self._place)
        pps = self._name_prepositions(analysis)
        return Parse(self._sentences, analysis, self._owner, self._place, pps, outside=True)

    def _own(self, analysis: Analysis) -> list[Sentence]:
        """The same tokens with our tags, chunks and PPs."""
        tagged = analysis.chunks.tagged
        ours = [Sentence(one.forms, one.lemmas, list(one.tags)) for one in self._sentences]
        tokens = np.flatnonzero(~tagged.is_edge)
        columns = (one[tokens].tolist() for one in (self._owner, self._place, tagged.category))
        for owner, place, category in zip(*columns, strict=True):
            ours[owner].tags[place] = CATEGORIES[category]
        add_analysis(ours, analysis, self._pack, self._owner, self._place)
        return ours

    def _name_prepositions(self, analysis: Analysis) -> Ints:
        """Returns, for each of the outside PPs, our chunk with the same preposition, or -1."""
        chunks, pack = analysis.chunks, self._pack
        ours = np.flatnonzero(chunks.link >= 0)
        by_marker: dict[tuple[int, int], int] = {}
        for markers in (chunks.marker_end[ours] - 1, chunks.marker[ours]):
            keys = zip(self._owner[markers].tolist(), self._place[markers].tolist(), strict=True)
            by_marker.update(zip(keys, ours.tolist(), strict=True))
        links, found = chunks.tagged.vocabulary.links.listed, []
        names: dict[str, str] = {}
        for number, sentence in enumerate(self._sentences):
            for pp in sentence.pps:
                if pp.preposition not in names:
                    names[pp.preposition] = pack.preposition(pp.preposition)
                pp.preposition = names[pp.preposition]
                chunk = by_marker.get((number, pp.marker.start), -1)
                link = links[chunks.link[chunk]] if chunk >= 0 else ""
                if link.partition("+")[0] == pp.preposition:
                    pp.preposition = link
                elif chunk >= 0 and chunks.adverbial[chunk]:
                    # A PP that hangs from `lors` or `raison` leaves nothing to choose, but
                    # `en raison` attaches where the whole phrase does.
                    opens = pp.marker.start == self._place[chunks.marker[chunk]]
                    if not (opens and link in pack.rules.frames.nominal_prepositions):
                        chunk = -1
                found.append(chunk)
        return np.array(found, dtype=np.int64)


def complete_fragment(sentence: Sentence, pack: Pack) -> None:
    """With no sentence to tag, each word gets the category that it most often has."""
    nouns = {pp.noun for pp in sentence.pps}
    markers = {token for pp in sentence.pps for token in pp.marker}
    for place, (form, lemma) in enumerate(zip(sentence.forms, sentence.lemmas, strict=True)):
        tag = sentence.tags[place]
        if not tag and place in markers:
            sentence.tags[place] = "ADP"
        # A quadruple calls its two nouns NOUN, though they may be names or pronouns.
        elif not tag or (tag == "NOUN" and not lemma):
            allowed = _NOMINAL if tag or place in nouns else (*_NOMINAL, "VERB", "ADJ")
            known = (one.category for one in pack.lemmas(lemma or form) if one.category in allowed)
            sentence.tags[place] = next(known, "PROPN" if form[:1].isupper() else "NOUN")
    _fill_lemmas(sentence, pack)
    sentence.words = list(map(pack.word, sentence.lemmas, sentence.tags))
    for pp in sentence.pps:
        pp.preposition = pack.preposition(pp.preposition)


def _fill_lemmas(sentence: Sentence, pack: Pack) -> None:
    for place, form in enumerate(sentence.forms):
        # Only the article inside a contraction can still lack a tag.
        sentence.tags[place] = tag = sentence.tags[place] or "DET"
        sentence.lemmas[place] = sentence.lemmas[place] or pack.lemma(fold(form) or "_", tag)
