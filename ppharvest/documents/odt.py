"""Take the paragraphs out of an OpenDocument text, with tracked changes accepted."""

from collections.abc import Iterable, Iterator

from ppharvest.documents.note_marks import raised_text
from ppharvest.documents.xml_events import End, Event, Paragraphs, Start

_CHARACTERS = {"s": " ", "tab": " ", "line-break": "\n"}
_ASIDES = ("note-body", "text-box", "custom-shape")
# Deleted text, comments, note numbers, the list of contents, and what describes a picture.
_UNSEEN = frozenset(
    """tracked-changes annotation note-citation table-of-content ruby-text title desc binary-data
    master-styles meta settings scripts object hidden-text hidden-paragraph""".split()
)


def odt_paragraphs(batches: Iterable[list[Event]], name: str) -> Iterator[str]:
    """`batches` are the events of the styles and then of the content."""
    walker = _Walker(name)
    for events in batches:
        for event in events:
            walker.read(event)
        yield from walker.paragraphs.take()


class _Walker:
    def __init__(self, name: str) -> None:
        self.paragraphs = Paragraphs(name)
        self._hidden: set[str] = set()
        self._raised: set[str] = set()
        self._style = ""
        self._unseen = self._paragraphs_open = 0
        self._is_raised = [False]

    def read(self, event: Event) -> None:
        if self._unseen:
            self._unseen += isinstance(event, Start) - isinstance(event, End)
        elif isinstance(event, Start):
            self._start(event)
        elif isinstance(event, End):
            self._is_raised.pop()
            if event.name in ("p", "h"):
                self._paragraphs_open -= 1
                self.paragraphs.end_paragraph()
            elif event.name in _ASIDES:
                self.paragraphs.end_aside()
        elif self._paragraphs_open:
            text = event.replace("\n", " ")
            is_raised = self._is_raised[-1]
            self.paragraphs.add(raised_text(text, self.paragraphs.ending()) if is_raised else text)

    def _start(self, tag: Start) -> None:
        name, style = tag.name, tag.get("style-name")
        is_hidden = style in self._hidden or (name == "section" and tag.get("display") == "none")
        if is_hidden or name in _UNSEEN:
            self._unseen = 1
            return
        self._is_raised.append(style in self._raised or (self._is_raised[-1] and name != "note"))
        if name in ("p", "h"):
            self._paragraphs_open += 1
        elif name in _ASIDES:
            self.paragraphs.start_aside()
        elif name in _CHARACTERS:
            self.paragraphs.add(_CHARACTERS[name])
        elif name in ("style", "text-properties"):
            self._define(tag)

    def _define(self, tag: Start) -> None:
        if tag.name == "style":
            self._style = tag.get("name") or "?"
            for styles in (self._hidden, self._raised):
                styles.discard(self._style)
                if tag.get("parent-style-name") in styles:
                    styles.add(self._style)
        elif self._style:
            if tag.get("display") == "none":
                self._hidden.add(self._style)
            if tag.get("text-position").startswith(("super", *"123456789")):
                self._raised.add(self._style)
