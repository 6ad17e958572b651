"""The numbers that a lexicon file gives to words and links."""

import json
from collections.abc import Sequence

import numpy as np

from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.database import Database, storable
from ppharvest.lexicon.tables import check_room
from ppharvest.records import Ints, Word

ABSENT = -1
CACHED_WORDS = 500_000
# Old SQLite versions allow 999 parameters in a statement.
_AT_ONCE = 900


class Vocabulary:
    """Reads and writes within the caller's transaction, and reads only the words asked for."""

    def __init__(self, database: Database) -> None:
        self._sql, self._path = database.sql, database.path
        self._numbers: dict[tuple[str, str], int] = {}
        self._words: dict[int, Word] = {}
        self._links: list[str] = []

    def forget(self) -> None:
        """Drop what was read, as the file has changed."""
        self._numbers, self._words, self._links = {}, {}, []

    def links(self) -> list[str]:
        """Every link, at the place of its number."""
        if not self._links:
            found = self._sql.execute("SELECT id, name FROM links ORDER BY id").fetchall()
            if any(row[0] != place or type(row[1]) is not str for place, row in enumerate(found)):
                raise DamageError("its list of prepositions is unreadable")
            self._links = [name for _, name in found]
        return self._links

    def link_numbers(self, links: Sequence[str], *, create: bool = False) -> Ints:
        numbers = {name: place for place, name in enumerate(self.links())}
        links = [storable(name) for name in links]
        for name in links if create else ():
            if name not in numbers:
                numbers[name] = len(numbers)
                check_room(0, len(numbers), str(self._path))
                self._sql.execute("INSERT INTO links VALUES (?, ?)", (numbers[name], name))
                self._links.append(name)
        return np.array([numbers.get(name, ABSENT) for name in links], dtype=np.int64)

    def word_numbers(self, words: Sequence[tuple[str, str]], *, create: bool = False) -> Ints:
        if len(self._numbers) > CACHED_WORDS:
            self._numbers = {}
        numbers = self._numbers
        unread = {
            word: (storable(word[0]), storable(word[1]))
            for word in words
            if word not in numbers or (create and numbers[word] == ABSENT)
        }
        lemmas = sorted({lemma for lemma, _ in unread.values()})
        found = {}
        for start in range(0, len(lemmas), _AT_ONCE):
            some = lemmas[start : start + _AT_ONCE]
            marks = ",".join("?" * len(some))
            query = f"SELECT id, lemma, category FROM words WHERE lemma IN ({marks})"
            found.update({row[1:]: row[0] for row in self._sql.execute(query, some)})
        if create:
            new = dict.fromkeys(word for word in unread.values() if word not in found)
            rows = [(place, *word) for place, word in enumerate(new, self.size())]
            check_room(self.size() + len(rows), 0, str(self._path))
            self._sql.executemany("INSERT INTO words VALUES (?, ?, ?)", rows)
            found.update({row[1:]: row[0] for row in rows})
        numbers.update({word: found.get(stored, ABSENT) for word, stored in unread.items()})
        return np.array([numbers[word] for word in words], dtype=np.int64)

    def words(self, numbers: list[int]) -> list[Word]:
        if len(self._words) > CACHED_WORDS:
            self._words = {}
        known = self._words
        for place, lemma, category in self._sql.execute(
            "SELECT words.id, lemma, category FROM json_each(?) JOIN words ON words.id = value",
            (json.dumps([place for place in numbers if place not in known]),),
        ):
            if type(lemma) is str and type(category) is str:
                known[place] = Word(lemma, category)
        try:
            return [known[place] for place in numbers]
        except KeyError as error:
            raise DamageError("it counts a word that it does not list") from error

    def size(self) -> int:
        """The first number that no word has yet."""
        return int(self._sql.execute("SELECT coalesce(max(id) + 1, 0) FROM words").fetchone()[0])
