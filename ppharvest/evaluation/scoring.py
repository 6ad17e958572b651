"""Line parsed sentences up with a treebank, letter by letter, and judge their attachments.

A PP is scored when its preposition's first token is tagged ADP, as in the CoNLL-U output.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.evaluation.gold import GoldWord, letters, read_gold
from ppharvest.evaluation.outcomes import Cause, Figures, Outcome, errors, figures
from ppharvest.records import PP, Candidate, Paragraph, Sentence
from ppharvest.written import Written

# Confusions within a family leave the chunks as they were.
_FAMILY = {"PROPN": "NOUN", "NUM": "NOUN", "SYM": "NOUN", "X": "NOUN", "PRON": "NOUN"}


class Gold:
    """A treebank to score against."""

    def __init__(self, conllu: str, source: str) -> None:
        self.sentences = sentences = read_gold(conllu, source)
        self.source = source
        self.letters = "".join(sentence.letters for sentence in sentences)
        self.words_at: list[list[GoldWord]] = [[] for _ in self.letters]
        for sentence in sentences:
            for word in sentence.words:
                for position in word.span:
                    self.words_at[position].append(word)

    @classmethod
    def read(cls, path: Path) -> "Gold":
        with open_text(path) as stream:
            return cls(stream.read(), str(path))

    def paragraphs(self) -> list[Paragraph]:
        """The raw text, a sentence a paragraph."""
        return [Paragraph(sentence.text, self.source) for sentence in self.sentences]

    def align(self, sentences: Sequence[Sentence]) -> "Alignment":
        """`sentences` must spell the treebank's text; their tokens and breaks may differ."""
        return Alignment(self, sentences)


class Alignment:
    """Keeps the sentences themselves, so it sees what a later second pass does to their PPs."""

    def __init__(self, gold: Gold, sentences: Sequence[Sentence]) -> None:
        self.gold = gold
        self.sentences = sentences
        self._spans = _spans(sentences, gold)
        self._covered = [[self._words_in(span) for span in spans] for spans in self._spans]
        self._units = [
            [{word.unit for word in words} for words in tokens] for tokens in self._covered
        ]
        self._nouns = [[_introduced(words) for words in tokens] for tokens in self._covered]

    def verdict(self, sentence_number: int, pp: PP, head: int) -> bool | None:
        """Whether `head` is right. None: the head is not scored, as of a conjunct or predicate."""
        if pp.inner_noun is not None:
            return self.verdict(sentence_number, _as_in_treebanks(pp)[0], head)
        if pp.adverbial or self.sentences[sentence_number].tags[pp.marker.start] != "ADP":
            return None
        noun = self._nouns[sentence_number][pp.noun]
        if noun is None:
            return False
        wanted = noun.pp_head
        return wanted.unit in self._units[sentence_number][head] if wanted else None

    def words(self, sentence_number: int, token: int) -> list[GoldWord]:
        """The treebank's words that share letters with a token."""
        return self._covered[sentence_number][token]

    def score(self) -> dict[str, Figures]:
        """Precision, recall and F of the kept candidates: of all PPs, and without de/of/von."""
        return figures(self.outcomes())

    def errors(self) -> list[Outcome]:
        """The PPs that are not simply right, by cause and then in the order of the text."""
        return errors(self.outcomes())

    def outcomes(self) -> list[Outcome]:
        """What became of each PP of the treebank, and of each that only the parser saw."""
        found: dict[GoldWord, list[tuple[int, PP]]] = {}
        outcomes = []
        for number, sentence in enumerate(self.sentences):
            for pp in (part for whole in sentence.pps for part in _as_in_treebanks(whole)):
                if self.verdict(number, pp, pp.noun) is None:
                    continue
                if noun := self._nouns[number][pp.noun]:
                    found.setdefault(noun, []).append((number, pp))
                elif pp.kept:
                    outcomes.append(self._spurious(number, pp))
        tags = self._tags()
        for gold_sentence in self.gold.sentences:
            for word in gold_sentence.words:
                if word.pp_head:
                    outcomes.append(self._wanted(word, found.get(word, []), tags))
        return sorted(outcomes, key=lambda outcome: outcome.sentence)

    def _words_in(self, span: range) -> list[GoldWord]:
        return list(dict.fromkeys(word for at in span for word in self.gold.words_at[at]))

    def _tags(self) -> dict[GoldWord, set[str]]:
        """The families of the tags that the parser gave to each word of the treebank."""
        tags: dict[GoldWord, set[str]] = {}
        for sentence, tokens in zip(self.sentences, self._covered, strict=True):
            for tag, words in zip(sentence.tags, tokens, strict=True):
                for word in words:
                    tags.setdefault(word, set()).add(_FAMILY.get(tag, tag))
        return tags

    def _reachable(self, number: int, pp: PP) -> Iterator[int]:
        """Every head that the second pass could have chosen."""
        yield from (candidate.head for candidate in pp.candidates)
        sentence = self.sentences[number]
        for place, other in enumerate(sentence.pps):
            if other.candidates is pp.candidates and sentence.layout is not None:
                yield from sentence.layout.head[sentence.layout.pp == place].tolist()

    def _spurious(self, number: int, pp: PP) -> Outcome:
        sentence = self.sentences[number]
        is_preposition = any(word.tag == "ADP" for word in self.words(number, pp.marker.start))
        position = min(self._spans[number][pp.noun].start, len(self.gold.letters) - 1)
        return Outcome(
            sentence=self.gold.words_at[position][0].sentence,
            preposition=sentence.forms[pp.marker.start],
            noun=sentence.forms[pp.noun],
            wanted=None,
            chosen=tuple(sentence.forms[candidate.head] for candidate in pp.kept),
            right=False,
            confidence=_confidence(pp),
            candidates=_proposed(pp),
            cause=Cause.SPURIOUS if is_preposition else Cause.TAG,
        )

    def _wanted(
        self, noun: GoldWord, found: list[tuple[int, PP]], tags: dict[GoldWord, set[str]]
    ) -> Outcome:
        assert noun.preposition and noun.head
        kept = [(number, pp, one.head) for number, pp in found for one in pp.kept]
        right = any(self.verdict(*choice) for choice in kept)

        def mistagged(*words: GoldWord) -> bool:
            return any(_FAMILY.get(word.tag, word.tag) not in tags.get(word, ()) for word in words)

        cause: Cause | None
        if right:
            cause = None if len(kept) == 1 else Cause.OPEN
        elif not found:
            cause = Cause.TAG if mistagged(noun.preposition, noun) else Cause.MISSED
        elif any(self.verdict(n, pp, head) for n, pp in found for head in self._reachable(n, pp)):
            cause = Cause.WRONG_CHOICE
        else:
            cause = Cause.TAG if mistagged(noun.head) else Cause.NOT_CANDIDATE
        return Outcome(
            sentence=noun.sentence,
            preposition=noun.preposition.form,
            noun=noun.form,
            wanted=noun.head.form,
            chosen=tuple(self.sentences[number].forms[head] for number, _, head in kept),
            right=right,
            confidence=_confidence(found[0][1]) if len(kept) == len(found) == 1 else None,
            candidates=_proposed(found[0][1]) if found else 0,
            cause=cause,
        )


def _as_in_treebanks(pp: PP) -> list[PP]:
    """A treebank hangs `la visite` from `lors` or `raison`, and has `en raison` as a PP too."""
    if not pp.adverbial:
        return [pp]
    lower = PP(pp.preposition, pp.marker[-1:], pp.noun, [Candidate(pp.upper)])
    if pp.inner_noun is None:
        return [lower]
    return [PP(pp.preposition, pp.marker[:1], pp.inner_noun, pp.candidates, pp.reliable), lower]


def _confidence(pp: PP) -> float | None:
    return pp.winner.confidence if pp.winner else None


def _proposed(pp: PP) -> int:
    """The number of first-pass candidates, which is the same whatever the method."""
    return max(1, sum(candidate.proposed for candidate in pp.candidates))


def _introduced(words: list[GoldWord]) -> GoldWord | None:
    """Among the words under a token, or the names that they belong to, one with a preposition."""
    return next((one for word in words for one in (word, word.unit) if one.preposition), None)


def _spans(sentences: Sequence[Sentence], gold: Gold) -> list[list[range]]:
    """Each token's letters. The tokens of a contraction share those of its written form."""
    pieces: list[str] = []
    spans: list[list[range]] = []
    end = 0
    for sentence in sentences:
        written = Written.of(sentence)
        words = []
        for word in written.words:
            pieces.append(letters(word))
            words.append(range(end, end + len(pieces[-1])))
            end = words[-1].stop
        spans.append([words[place] for place in written.places])
    parsed = "".join(pieces)
    if parsed != gold.letters:
        at = next(at for at, (a, b) in enumerate(zip_longest(parsed, gold.letters)) if a != b)
        near = slice(max(at - 20, 0), at + 20)
        raise InputError(
            f"{gold.source} cannot be scored: it has {gold.letters[near]!r} where the parser "
            f"returned {parsed[near]!r}. Use a parser that keeps every word of the text."
        )
    return spans
