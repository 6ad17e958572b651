"""A Universal Dependencies treebank, seen as the PP attachments that it holds."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ppharvest.errors import InputError

_GLUE = {"flat", "fixed", "goeswith", "compound"}


@lru_cache(maxsize=1 << 16)
def letters(form: str) -> str:
    """What two tokenisations of one text have in common: no spaces, accents or punctuation."""
    decomposed = unicodedata.normalize("NFKD", form).lower()
    return "".join(sign for sign in decomposed if sign.isalnum() or sign in "%€$£°§")


@dataclass(eq=False, slots=True)
class GoldWord:
    """A word of the treebank. `span` counts letters from the start of the file."""

    form: str
    tag: str
    relation: str
    sentence: int
    span: range
    head: "GoldWord | None" = None
    preposition: "GoldWord | None" = None

    @property
    def unit(self) -> "GoldWord":
        """The word that stands for the whole name or fixed expression around this one."""
        word = self
        while word.relation in _GLUE and word.head:
            word = word.head
        return word

    @property
    def pp_head(self) -> "GoldWord | None":
        """What this noun's PP attaches to. A conjunct or a predicate attaches to nothing."""
        return self.head if self.preposition and self.relation in ("nmod", "obl") else None


@dataclass(frozen=True, slots=True)
class GoldSentence:
    name: str
    text: str
    letters: str
    words: list[GoldWord]


def read_gold(path: Path) -> list[GoldSentence]:
    sentences: list[GoldSentence] = []
    start = 0
    for block in path.read_text(encoding="utf-8-sig").split("\n\n"):
        lines = block.strip("\n").split("\n")
        comments = dict(line[2:].partition(" = ")[::2] for line in lines if line.startswith("#"))
        rows = [line.split("\t") for line in lines if line and not line.startswith("#")]
        if rows:
            sentences.append(_sentence(rows, comments, len(sentences), start))
            start += len(sentences[-1].letters)
    if not any(word.pp_head for sentence in sentences for word in sentence.words):
        raise InputError(f"{path} holds no PP attachment: give a Universal Dependencies treebank")
    return sentences


def _sentence(
    rows: Sequence[Sequence[str]], comments: dict[str, str], number: int, start: int
) -> GoldSentence:
    words: dict[str, GoldWord] = {}
    written = ""
    for token, parts in _written_tokens(rows):
        span = range(start, start + len(letters(token[1])))
        start = span.stop
        written += token[1] + ("" if "SpaceAfter=No" in token[9] else " ")
        for row in parts:
            words[row[0]] = GoldWord(row[1], row[3], row[7].partition(":")[0], number, span)
    for row in rows:
        word, head = words.get(row[0]), words.get(row[6])
        if word is None or head is None:
            continue
        if word.relation not in _GLUE or head.unit is not word:
            word.head = head
        if word.relation == "case" and word.tag == "ADP" and head.preposition is None:
            head.preposition = word
    spelt = "".join(letters(token[1]) for token, _ in _written_tokens(rows))
    text = comments.get("text", "")
    # A text line that is missing, or that the tokens contradict, could not be aligned.
    if not text or letters(text) != spelt:
        text = written.strip()
    name = comments.get("sent_id", str(number + 1))
    return GoldSentence(name, text, spelt, list(words.values()))


def _written_tokens(
    rows: Sequence[Sequence[str]],
) -> Iterator[tuple[Sequence[str], list[Sequence[str]]]]:
    """Each token as written, with the rows of the words that it stands for."""
    remaining = (row for row in rows if "." not in row[0])
    for row in remaining:
        first, _, last = row[0].partition("-")
        if last:
            places = range(int(first), int(last) + 1)
            yield row, [part for _, part in zip(places, remaining, strict=False)]
        else:
            yield row, [row]
