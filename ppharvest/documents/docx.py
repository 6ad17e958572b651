"""Take the paragraphs out of a Word file, as they read with tracked changes accepted."""

from collections.abc import Iterator
from itertools import chain

from ppharvest.documents.note_marks import raised_text
from ppharvest.documents.packages import Package
from ppharvest.documents.xml_events import End, Event, Paragraphs, Start

_PARTS = ("document", "document2", "footnotes", "endnotes")
_CHARACTERS = {
    **dict.fromkeys(("tab", "ptab"), " "),
    **dict.fromkeys(("br", "cr"), "\n"),
    "noBreakHyphen": "-",
    "softHyphen": "\u00ad",
}
# Text that was deleted or moved away, the second copy of each text box, former formatting,
# pronunciation guides and formulas.
_UNSEEN = ("del", "moveFrom", "Fallback", "rPrChange", "pPrChange", "rt", "oMath", "tabs")
_OFF = ("0", "false", "off")

# What matters of a run's formatting: `vanish` and `vertAlign`, each if it is set.
_Format = dict[str, bool]


def docx_paragraphs(package: Package, name: str) -> Iterator[str]:
    styles = _styles(package)
    for part in _PARTS:
        walker = _Walker(name, styles)
        for events in package.events(f"word/{part}.xml"):
            for event in events:
                walker.read(event)
            yield from walker.paragraphs.take()
        walker.paragraphs.end_paragraph()
        yield from walker.paragraphs.take()


def _setting(tag: Start) -> _Format:
    if tag.name == "vanish":
        return {"hidden": tag.get("val") not in _OFF}
    return {"raised": tag.get("val") == "superscript"} if tag.name == "vertAlign" else {}


def _styles(package: Package) -> dict[str, _Format]:
    own: dict[str, _Format] = {}
    bases: dict[str, str] = {}
    style = ""
    for tag in chain.from_iterable(package.events("word/styles.xml")):
        if isinstance(tag, Start):
            if tag.name == "style":
                style = tag.get("styleId")
            elif tag.name == "basedOn":
                bases[style] = tag.get("val")
            elif style:
                own.setdefault(style, {}).update(_setting(tag))
    # A few rounds reach the end of any real chain of styles, and no cycle can hold them up.
    for _ in range(5):
        own |= {style: own.get(base, {}) | own.get(style, {}) for style, base in bases.items()}
    return own


class _Walker:
    def __init__(self, name: str, styles: dict[str, _Format]) -> None:
        self.paragraphs = Paragraphs(name)
        self._styles = styles
        self._path = [""]
        self._unseen = 0
        self._run: _Format = {}
        # For each open paragraph: its style, and whether it runs on into the next.
        self._paragraph_styles: list[_Format] = [{}]
        self._runs_on = [False]
        self._raised = ""
        self._custom_mark_follows = False

    def read(self, event: Event) -> None:
        if self._unseen:
            self._unseen += isinstance(event, Start) - isinstance(event, End)
        elif isinstance(event, Start):
            self._start(event)
        elif isinstance(event, End):
            self._end(self._path.pop())
        elif self._path[-1] == "t":
            if not self._custom_mark_follows:
                self._add(event.replace("\n", " "))
            self._custom_mark_follows = False

    def _start(self, tag: Start) -> None:
        name = tag.name
        if self._path[-2:] == ["pPr", "rPr"]:
            # The paragraph's own mark is deleted or hidden.
            self._runs_on[-1] |= name in ("del", "moveFrom") or _setting(tag).get("hidden", False)
        elif name in _UNSEEN:
            self._unseen = 1
            return
        elif name == "p":
            self._paragraph_styles.append({})
            self._runs_on.append(False)
        elif name == "txbxContent":
            self._add_raised()
            self.paragraphs.start_aside()
        elif name == "r":
            self._run = dict(self._paragraph_styles[-1])
        elif name == "pStyle":
            self._paragraph_styles[-1] = self._styles.get(tag.get("val"), {})
        elif name == "rStyle":
            self._run |= self._styles.get(tag.get("val"), {})
        elif name == "framePr":
            # A drop capital is a paragraph of its own.
            self._runs_on[-1] |= tag.get("dropCap") in ("drop", "margin")
        elif name in ("footnoteReference", "endnoteReference"):
            self._custom_mark_follows = tag.get("customMarkFollows", "0") not in _OFF
        elif name in _CHARACTERS:
            self._add(_CHARACTERS[name])
        elif self._path[-1] == "rPr":
            self._run |= _setting(tag)
        self._path.append(name)

    def _end(self, name: str) -> None:
        if name == "p" and len(self._runs_on) > 1:
            self._add_raised()
            self._paragraph_styles.pop()
            if not self._runs_on.pop():
                self.paragraphs.end_paragraph()
        elif name == "tc":
            self.paragraphs.end_paragraph()
        elif name == "txbxContent" and self._path[-2:] != ["pPr", "rPr"]:
            self.paragraphs.end_aside()

    def _add(self, text: str) -> None:
        if self._run.get("hidden"):
            return
        # Word may cut one raised number into several runs.
        if self._run.get("raised") and len(self._raised) < 100:
            self._raised += text
        else:
            self._add_raised()
            self.paragraphs.add(text)

    def _add_raised(self) -> None:
        if self._raised:
            self.paragraphs.add(raised_text(self._raised, self.paragraphs.ending()))
            self._raised = ""
