"""A user's answers: attachments that were corrected or confirmed, kept apart from the counts.

An answer holds its words as text, so pruning and renumbering the counts never touch it.
"""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.database import storable
from ppharvest.records import Word

if TYPE_CHECKING:
    from ppharvest.lexicon.storage.lexicon import Lexicon


class Option(NamedTuple):
    """A head that a PP could take, and the probability that it had before any answer."""

    word: Word
    # The preposition's token minus the head's: negative for a later head, and 0 if unknown.
    distance: int
    chance: float


class Answer(NamedTuple):
    """The head that the user chose for one PP, over its rivals."""

    # Names the PP, so that a later answer to it replaces this one.
    digest: int
    head: Option
    preposition: str
    noun: Word
    rivals: tuple[Option, ...]
    # The kinds of word between the head and the PP, as `confirmed.method.path_to` spells them.
    path: str
    # Empty in a lexicon that keeps no examples.
    sentence: str

    def __str__(self) -> str:
        return f"{self.head.word.lemma} | {self.preposition} | {self.noun.lemma}"


def read_answers(lexicons: Iterable["Lexicon"]) -> list[Answer]:
    """Of two answers to one PP, the first lexicon's holds."""
    found: dict[int, Answer] = {}
    for lexicon in lexicons:
        with lexicon.database.transaction():
            sql = lexicon.database.sql
            if lexicon.database.format() > 1:
                for row in sql.execute("SELECT digest, answer, sentence FROM answers ORDER BY 1"):
                    found.setdefault(row[0], _decoded(*row))
    return list(found.values())


def add_answers(lexicon: "Lexicon", answers: Iterable[Answer]) -> None:
    """Each replaces any earlier answer to the same PP."""
    rows = [(one.digest, json.dumps(one[1:-1]), storable(one.sentence)) for one in answers]
    with lexicon.database.transaction(write=True):
        lexicon.database.upgrade()
        lexicon.database.sql.executemany("INSERT OR REPLACE INTO answers VALUES (?, ?, ?)", rows)


def remove_answers(lexicon: "Lexicon", digests: Iterable[int]) -> int:
    """Gives the number removed. Their sentences leave no trace in the file."""
    with lexicon.database.transaction(write=True):
        sql = lexicon.database.sql
        if lexicon.database.format() == 1:
            return 0
        sql.execute("PRAGMA secure_delete = ON")
        rows = [(digest,) for digest in digests]
        return max(sql.executemany("DELETE FROM answers WHERE digest = ?", rows).rowcount, 0)


def listing(answer: Answer) -> dict[str, object]:
    """What a user may want to know of an answer, for JSON."""
    return {
        "head": answer.head.word._asdict(),
        "preposition": answer.preposition,
        "noun": answer.noun._asdict(),
        "rivals": [one.word._asdict() for one in answer.rivals],
        "sentence": answer.sentence,
    }


def _decoded(digest: int, stored: object, sentence: object) -> Answer:
    try:
        content = json.loads(stored) if isinstance(stored, str) else None
    except (ValueError, RecursionError):
        content = None
    match content:
        case [head, str(preposition), [str(lemma), str(category)], list(rivals), str(path)]:
            noun, rejected = Word(lemma, category), tuple(map(_option, rivals))
            quoted = sentence if isinstance(sentence, str) else ""
            return Answer(digest, _option(head), preposition, noun, rejected, path, quoted)
    raise DamageError("one of its answers cannot be read")


def _option(content: object) -> Option:
    match content:
        case [[str(lemma), str(category)], int(distance), float(chance)] if 0 <= chance <= 1:
            return Option(Word(lemma, category), distance, chance)
    raise DamageError("one of its answers cannot be read")
