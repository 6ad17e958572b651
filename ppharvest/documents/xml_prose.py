"""Take the paragraphs out of TEI, and out of XML whose vocabulary is unknown."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from ppharvest.documents.lines import Knows
from ppharvest.documents.note_marks import is_note_mark, raised_text
from ppharvest.documents.plain import plain_paragraphs
from ppharvest.documents.streams import Unreadable
from ppharvest.documents.xml_events import End, Event, Paragraphs, Start, xml_events


def _names(text: str) -> frozenset[str]:
    return frozenset(text.lower().split())


# The names are those of TEI, JATS, DocBook, ALTO and XHTML. Within a paragraph, an element of any
# other name is taken to be part of the sentence.
_PARAGRAPHS = _names(
    """p para simpara ab head u item li listitem cell td th entry speaker dateline salute signed
    trailer byline lg h1 h2 h3 h4 h5 h6 TextBlock"""
)
_CONTAINERS = _names("list ul ol itemizedlist orderedlist table row tr div sec section body")
_INLINE = _names(
    """a b i em strong span hi emph emphasis italic bold foreign name persName placeName orgName rs
    w pc c choice corr reg expan add supplied unclear lem app sub sup TextLine"""
)
_ASIDES = _names("note fn footnote figure fig stage")
_UNSEEN = _names(
    """teiHeader facsimile standOff fw del rdg formula math figDesc desc ref-list journal-meta
    contrib-group programlisting screen script style indexterm binaryObject listBibl"""
)
# Where a <choice> gives two readings, the editor's is taken.
_SUPERSEDED = _names("sic orig abbr am")
_BREAKS = _names("lb br pb cb")
_NOTE_KINDS = ("fn", "bibr", "note", "noteanchor", "footnote")
_REFUSED_ROOTS = {
    "mediawiki": ("a MediaWiki dump", "Give it to `learn`, or name it as a --source."),
    "xipresult": ("the output of XIP, not text", "Give it to `attach`."),
    "svg": ("a drawing", "Give documents of running text."),
}
_SPACE = re.compile(r"[ \t\r\n]+")
_PROLOGUE = re.compile(r"<\?xml|<!DOCTYPE")


@dataclass(slots=True)
class _Element:
    name: str
    # Whether its text and its children's make one paragraph.
    is_running: bool
    # Text that is held back until it is known whether it is a note mark.
    raised: list[str] | None = None
    is_note_mark: bool = False
    # Outside a known paragraph, text may be laid out in lines as a plain file is.
    keeps_lines: bool = True
    joins_next: bool = False


def xml_paragraphs(chunks: Iterable[str], name: str, knows: Knows) -> Iterator[str]:
    chunks = iter(chunks)
    first = next(chunks, "").lstrip()
    # Corpora often come as a row of elements with no root.
    wrapper = ("", "") if _PROLOGUE.search(first, 0, 2_000) else ("<_>", "</_>")
    walker = _Walker(name)
    for events in xml_events(chain([wrapper[0] + first], chunks, wrapper[1:]), name):
        for event in events:
            walker.read(event)
        for text in walker.paragraphs.take():
            yield from plain_paragraphs(re.sub(" +", " ", text), knows)


class _Walker:
    def __init__(self, name: str) -> None:
        self.paragraphs = Paragraphs(name)
        self._name = name
        self._open = [_Element("", False)]
        self._unseen = 0
        # An element has ended, and its paragraph with it unless more text follows directly.
        self._may_end = False
        self._joins = False

    def read(self, event: Event) -> None:
        if self._unseen:
            self._unseen += isinstance(event, Start) - isinstance(event, End)
        elif isinstance(event, Start):
            self._start(event.name.lower(), event)
        elif isinstance(event, End):
            self._end(self._open.pop())
        elif event.strip() or not self._joins:
            self._add(event if self._open[-1].keeps_lines else _SPACE.sub(" ", event))

    def _add(self, text: str) -> None:
        element = self._open[-1]
        if text.strip():
            element.is_running, self._may_end = True, False
            text, self._joins = text.lstrip() if self._joins else text, False
        if element.raised is None:
            self.paragraphs.add(text)
        else:
            element.raised.append(text)

    def _start(self, name: str, tag: Start) -> None:
        parent = self._open[-1]
        if len(self._open) < 3 and name in _REFUSED_ROOTS:
            raise Unreadable(self._name, *_REFUSED_ROOTS[name])
        if name in _UNSEEN or (name in _SUPERSEDED and parent.name == "choice"):
            self._unseen = 1
            return
        is_block = name in _PARAGRAPHS or name in _CONTAINERS
        is_inline = not is_block and (parent.is_running or name in _INLINE or name in _BREAKS)
        element = _Element(name, is_inline or name in _PARAGRAPHS, parent.raised)
        element.keeps_lines = parent.keeps_lines and name not in _PARAGRAPHS and name != "s"
        self._open.append(element)
        if name in _ASIDES:
            element.is_running, element.raised = False, None
            self.paragraphs.start_aside()
        elif name in _BREAKS:
            self._break(name, tag)
        elif name == "string" and tag.get("CONTENT"):
            self._add(tag.get("CONTENT") + " ")
        elif name == "hyp":
            self.paragraphs.trim(" ")
            self._add("-")
        elif not is_inline or (self._may_end and not parent.is_running):
            self._end_paragraph()
        elif name in ("w", "pc"):
            if tag.get("join") in ("left", "both") or name == "pc":
                self.paragraphs.trim(" ")
            element.joins_next = tag.get("join") in ("right", "both")
        elif parent.raised is None:
            element.is_note_mark = tag.get("ref-type", tag.get("type")).lower() in _NOTE_KINDS
            is_raised = name in ("sup", "superscript") or "sup" in tag.get(
                "rend", tag.get("rendition")
            )
            element.raised = [] if is_raised or element.is_note_mark else None

    def _break(self, name: str, tag: Start) -> None:
        if tag.get("break") == "no":
            self.paragraphs.trim(" -¬⸗\u00ad")
            self._joins = True
        elif not self._joins:
            self.paragraphs.trim(" \n")
            # A line of the printed page ends no paragraph, though it may break a word.
            is_hyphenated = self.paragraphs.ending()[-1:] in tuple("-¬⸗=")
            self._add("\n" if name == "br" or is_hyphenated else " ")
            self._joins = True

    def _end(self, element: _Element) -> None:
        parent = self._open[-1]
        if element.name in _ASIDES:
            self.paragraphs.end_aside()
            self._may_end = False
        elif element.raised is not None and parent.raised is None:
            text = "".join(element.raised)
            if text and not (element.is_note_mark and is_note_mark(text)):
                self.paragraphs.add(raised_text(text, self.paragraphs.ending()))
        elif element.name in _PARAGRAPHS or element.name in _CONTAINERS or len(self._open) == 1:
            self._end_paragraph()
        elif element.name == "textline":
            self._break("lb", Start("lb", {}))
        elif element.name in ("w", "pc", "l", "s", "seg") and parent.is_running:
            self._joins = element.joins_next
            self.paragraphs.add("" if element.joins_next or element.name == "seg" else " ")
        elif element.name in ("w", "pc"):
            self.paragraphs.add(" ")
        elif not parent.is_running and element.name not in _INLINE | _BREAKS:
            self._may_end = True

    def _end_paragraph(self) -> None:
        self.paragraphs.end_paragraph()
        self._may_end = self._joins = False
