"""Walk XML of any length in bounded memory, for the readers of TEI, DOCX, ODT and EPUB."""

from collections.abc import Iterable, Iterator
from html.entities import html5
from typing import NamedTuple
from xml.parsers import expat

from ppharvest.documents.streams import Unreadable

MAX_NESTING = 1_000
# For one tag or comment, and for the text of one paragraph.
MAX_RUN_CHARACTERS = 20_000_000
_LONGEST_ENTITY = 1_000


class Start(NamedTuple):
    """Names have no prefix."""

    name: str
    attributes: dict[str, str]

    def get(self, name: str, default: str = "") -> str:
        own = (value for key, value in self.attributes.items() if key.rpartition(":")[2] == name)
        return next(own, default)


class End(NamedTuple):
    name: str


Event = Start | End | str


class Paragraphs:
    """The paragraphs being read. One within another, such as a note, comes out after it."""

    def __init__(self, name: str) -> None:
        self.finished: list[str] = []
        self._name = name
        self._open: list[list[str]] = [[]]
        self._waiting: list[str] = []
        self._size = 0

    def add(self, text: str) -> None:
        if text:
            self._open[-1].append(text)
        self._size += len(text) + 1
        if self._size > MAX_RUN_CHARACTERS:
            reason = f"a paragraph of over {MAX_RUN_CHARACTERS:,} characters"
            raise Unreadable(self._name, reason, "Save it as text.")

    def ending(self) -> str:
        """The last few characters of the current paragraph."""
        return "".join(self._open[-1][-8:])[-8:]

    def trim(self, characters: str) -> None:
        pieces = self._open[-1]
        while pieces and not pieces[-1].rstrip(characters):
            pieces.pop()
        if pieces:
            pieces[-1] = pieces[-1].rstrip(characters)

    def end_paragraph(self) -> None:
        if text := "".join(self._open[-1]):
            (self._waiting if len(self._open) > 1 else self.finished).append(text)
            self._open[-1] = []
        if len(self._open) == 1:
            self.finished += self._waiting
            self._waiting, self._size = [], 0

    def start_aside(self) -> None:
        self._open.append([])

    def end_aside(self) -> None:
        self.end_paragraph()
        self._open.pop()

    def take(self) -> list[str]:
        taken, self.finished = self.finished, []
        return taken


def xml_events(chunks: Iterable[str] | Iterable[bytes], name: str) -> Iterator[list[Event]]:
    """The events of each chunk. Nothing outside the document is ever fetched."""
    events: list[Event] = []
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_NESTING:
            raise Unreadable(name, f"XML nested more than {MAX_NESTING:,} deep", "Save it as text.")
        events.append(Start(tag.rpartition(":")[2], attributes))

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        events.append(End(tag.rpartition(":")[2]))

    def declare(entity: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value and ("&" in value[:-1] or len(value) > _LONGEST_ENTITY):
            remedy = "Expand them, with `xmllint --noent` say, if you trust the file."
            raise Unreadable(name, "XML with long or nested entities", remedy)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = events.append, declare
    # Old files rely on a DTD for `&eacute;` and the like, which are those of HTML.
    parser.UseForeignDTD(True)
    parser.SkippedEntityHandler = lambda entity, _: events.append(html5.get(f"{entity};", " "))
    silent = 0
    try:
        for chunk in chunks:
            parser.Parse(chunk)
            silent = 0 if events else silent + len(chunk)
            if silent > MAX_RUN_CHARACTERS:
                reason = f"an XML tag of over {MAX_RUN_CHARACTERS:,} characters"
                raise Unreadable(name, reason, "Save it as text.")
            yield events.copy()
            events.clear()
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise Unreadable(name, "not well-formed XML", f"Correct it ({error}).") from error
    yield events
