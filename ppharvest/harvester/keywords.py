"""The words that set the documents apart from the lexicon, and how rich a text is in them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import Sentence, Word
from ppharvest.spelling import fold

_CONTENT = frozenset({"NOUN", "VERB", "ADJ"})
# Not an identifier such as `Bmp2`, which other texts of the domain would hardly have.
_PLAIN_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|[-\u0300-\u036f]){2,}")
# A keyword is this many times commoner in the documents than in the lexicon.
_LEAST_RATIO = 5
_MOST_KEYWORDS = 400
# An empty lexicon is taken for a text of this many tokens that has none of the words.
_PRIOR_TOKENS = 100_000
# Added to a text's length, so that a few words cannot pass for a rich page.
_PRIOR_LENGTH = 300
_SEPARATORS = str.maketrans(dict.fromkeys("'’.,;:!?()[]\"«»“”", " "))


class Vocabulary:
    """The documents' content words, with the forms in which they are written."""

    def __init__(self) -> None:
        self._tokens = 0
        self._forms: dict[Word, Counter[str]] = defaultdict(Counter)

    def add(self, sentences: Iterable[Sentence]) -> None:
        for sentence in sentences:
            self._tokens += len(sentence.forms)
            for word, form in zip(sentence.words, sentence.forms, strict=True):
                if word.category in _CONTENT and _PLAIN_WORD.fullmatch(form):
                    self._forms[word][form.lower()] += 1

    def forms(self, word: Word) -> list[str]:
        """Commonest first. None for a word that is no use as a search term."""
        return [fold(form) for form, _ in self._forms.get(word, Counter()).most_common()]

    def keywords(self, evidence: Evidence, common: Collection[str] = ()) -> dict[Word, float]:
        """Each keyword's term of the log-likelihood ratio, highest first.

        Against an empty lexicon every frequent word would pass, so `common` forms are left out.
        """
        words = [word for word, forms in self._forms.items() if forms.keys().isdisjoint(common)]
        size = self._tokens / (evidence.totals.tokens + _PRIOR_TOKENS)
        scores = {}
        for word, seen in zip(words, evidence.word_counts(words).tolist(), strict=True):
            count = self._forms[word].total()
            if (ratio := count / ((seen + 1) * size)) >= _LEAST_RATIO:
                scores[word] = count * math.log(ratio)
        return dict(sorted(scores.items(), key=lambda item: -item[1])[:_MOST_KEYWORDS])

    def weights(self, keywords: Mapping[Word, float]) -> dict[str, float]:
        """By written form, damped so that no single keyword decides how rich a text is."""
        return {
            form: round(math.sqrt(score), 2)
            for word, score in reversed(list(keywords.items()))
            for form in self.forms(word)
        }


def terms_of(text: str) -> list[str]:
    return text.lower().translate(_SEPARATORS).split()


def richness(text: str, weights: Mapping[str, float]) -> float:
    """The keywords' weight for each word of the text. Repeats count for less and less."""
    terms = terms_of(text)
    counts = Counter(filter(weights.__contains__, terms))
    found = sum(weights[term] * math.sqrt(count) for term, count in counts.items())
    return found / math.pow(len(terms) + _PRIOR_LENGTH, 0.75)
