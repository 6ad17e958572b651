"""One of the many texts of a file: a JSON object, a table's row or a message."""

from typing import NamedTuple

# The keys and columns that hold the text, when the user names none. The first found is taken.
TEXT_NAMES = (
    *("text", "content", "body", "raw_content", "sentence"),
    *("texte", "texto", "contenu", "contenido", "inhalt", "full_text"),
)


class Record(NamedTuple):
    # Its line, its row or its rank in the file, counted from 1.
    line: int
    text: str
    title: str = ""
    url: str = ""
    # Its rank among the texts of one line, if that has several.
    part: int = 0

    def source(self, name: str) -> str:
        return f"{name}:{self.line}.{self.part}" if self.part else f"{name}:{self.line}"
