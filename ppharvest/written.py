"""A sentence as its reader sees it: `du` is one word, though it is two tokens."""

from dataclasses import dataclass

from ppharvest.records import Sentence


@dataclass(frozen=True, slots=True)
class Written:
    # Each word as it was spelt, with a space in front if one stood there.
    words: list[str]
    # For each token, its place in `words`.
    places: list[int]

    @classmethod
    def of(cls, sentence: Sentence) -> "Written":
        contractions = {contraction.first: contraction for contraction in sentence.contractions}
        spans = sentence.spans
        words: list[str] = []
        places: list[int] = []
        while (token := len(places)) < len(sentence.forms):
            _, last, form = contractions.get(token) or (token, token, sentence.forms[token])
            spaced = token > 0 and (not spans or spans[token][0] > spans[token - 1][1])
            places += [len(words)] * (last - token + 1)
            words.append(" " + form if spaced else form)
        return cls(words, places)

    def between(self, first: int, last: int) -> str:
        """The text from one token to another, both included."""
        return "".join(self.words[self.places[first] : self.places[last] + 1]).strip()
