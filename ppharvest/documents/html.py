"""Take the paragraphs out of HTML: all of a user's document, or the prose of a web page."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser, LexborNode

from ppharvest.documents.decoding import declared_charset, decode
from ppharvest.documents.note_marks import is_note_mark, raised_text
from ppharvest.documents.plain import one_line, unwrapped
from ppharvest.documents.streams import Unreadable

# An HTML parser takes time in the square of the depth.
MAX_NESTING = 5_000

_TAG = re.compile(r"<(/?)([a-z][a-z0-9-]*)(?:[^<>]*(/)>)?", re.I)
# Elements whose end tag is forbidden or may be left out.
_UNCLOSED = frozenset(
    """area base br col embed hr img input link meta option p param source tbody td th tr
    track wbr""".split()
)
# A list item ends the one before it, if that is of its kind.
_ITEMS = {"li": "li", "dd": "dd", "dt": "dd"}
_BLOCKS = frozenset(
    """address article aside blockquote body caption center dd details div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main ol p
    pre section summary table td th tr ul""".split()
)
_NEVER_TEXT = frozenset(
    """audio button canvas head iframe math nav noscript object rt script select style
    svg template textarea video""".split()
)
_AROUND_TEXT = frozenset(("aside", "dialog", "footer", "menu", "pre"))
_FURNITURE = re.compile(
    r"(?:^|[\s_-])(?:nav|navbar|navbox|navigation|navheader|navfooter|menu|sidebar|footer|toc"
    r"|breadcrumbs?|cookies?|consent|banner|bandeau|share|social|related|newsletter|advert|ads"
    r"|infobox|catlinks|references|printfooter|noprint|contentinfo|complementary)(?:$|[\s_-])",
    re.I,
)
_MARKS = (
    "sup.reference, .mw-editsection, a.headerlink, [hidden], "
    "[style*='display:none' i], [style*='display: none' i]"
)
# What the `class`, `role` or `epub:type` of an inline element may say of it.
_NOTE_MARK = re.compile(
    r"noteref|backlink|pagebreak|pagenum|(?:foot|end|side)note[_-]?(?:ref|back|number|anchor|mark)"
    r"|fnanchor|spip_note|margin-toggle",
    re.I,
)
_INLINE_NOTE = re.compile(r"(?:^|[\s-])(?:foot|side|margin)note(?:$|\s)", re.I)
_MAY_BE_NOTE = frozenset(("a", "span", "sup", "label", "small"))
# XHTML may close any element in its start tag, which an HTML parser would leave open.
_SELF_CLOSED = re.compile(r"<(title|script|style|textarea|iframe|a|span|sup)\b([^<>]*)/>", re.I)
_FOOTNOTE = re.compile(r"\[\d{1,3}\]")
_SENTENCE_END = re.compile(r"[.!?…:;。][\s\"'’”»)]*$")
# With less prose than this, the page may be laid out in a way that only trafilatura can see.
_LITTLE = 200


class _Block(NamedTuple):
    text: str
    linked: int


def decode_html(content: bytes, name: str, encoding: str | None, header: str | None = None) -> str:
    """`header` is the charset that a server sent, which goes before the page's own."""
    return decode(content, name, encoding, declared=header or declared_charset(content))


def document_paragraphs(markup: str, name: str) -> list[str]:
    """Everything that a reader of the page would see, but its menus."""
    return [block.text for block in _blocks(_parse(markup, name), prose_only=False)]


def page_prose(markup: str, name: str) -> tuple[str, list[str]]:
    """A page's title and its running text, with no menus, link lists, labels or code."""
    tree = _parse(markup, name)
    title = tree.css_first("title")
    blocks = [
        _FOOTNOTE.sub("", block.text)
        for block in _blocks(tree, prose_only=True)
        if _is_prose(block)
    ]
    found = sum(map(len, blocks))
    if found < _LITTLE and len(markup) > 10 * _LITTLE:
        blocks = max(blocks, _extract_thoroughly(markup), key=lambda texts: sum(map(len, texts)))
    return one_line(title.text()) if title else "", blocks


def _extract_thoroughly(markup: str) -> list[str]:
    import trafilatura

    text = trafilatura.extract(markup, fast=True, include_tables=False)
    lines = (one_line(line.removeprefix("- ")) for line in (text or "").splitlines())
    # As a last resort trafilatura gives the menus too, so only whole sentences are trusted.
    return [line for line in lines if line.count(" ") > 5 and _SENTENCE_END.search(line[-8:])]


def _is_prose(block: _Block) -> bool:
    spaces = block.text.count(" ")
    if _SENTENCE_END.search(block.text[-8:]):
        return spaces >= 2 and block.linked < 0.8 * len(block.text)
    return spaces >= 7 and block.linked < 0.5 * len(block.text)


def _parse(markup: str, name: str) -> LexborHTMLParser:
    if markup.count("<") > MAX_NESTING:
        _check_nesting(markup, name)
    if "xmlns" in markup[:2_000]:
        markup = _SELF_CLOSED.sub(r"<\1\2></\1>", markup)
    tree = LexborHTMLParser(markup)
    for mark in reversed(tree.css(_MARKS)):
        if mark.tag not in ("html", "body"):
            mark.decompose()
    return tree


def _check_nesting(markup: str, name: str) -> None:
    open_elements: list[str] = []
    for tag in _TAG.finditer(markup):
        element = tag[2].lower()
        if tag[1]:
            # An end tag also closes whatever was left open inside its element.
            if element in open_elements[-50:]:
                while open_elements.pop() != element:
                    pass
        elif (
            element in _ITEMS and open_elements and _ITEMS[element] == _ITEMS.get(open_elements[-1])
        ):
            open_elements[-1] = element
        elif element not in _UNCLOSED and (not tag[3] or element in _BLOCKS):
            open_elements.append(element)
            if len(open_elements) > MAX_NESTING:
                reason = f"HTML nested more than {MAX_NESTING:,} deep"
                raise Unreadable(name, reason, "Save it as text.")


def _blocks(tree: LexborHTMLParser, *, prose_only: bool) -> Iterator[_Block]:
    """Walk the tree with a stack, since a page may nest deeper than Python can recurse."""
    if tree.body is None:
        return
    page_size = len(tree.body.text()) if prose_only else 0
    pieces: list[str] = []
    notes: list[str] = []
    linked = 0
    # A node still to visit and whether it is within a link; None is the edge of a block.
    stack: list[tuple[LexborNode | None, bool]] = [(None, False), (tree.body, False)]
    while stack:
        node, in_link = stack.pop()
        if node is None:
            for text in _split_at_breaks("".join(pieces)):
                yield _Block(text, linked)
            yield from (_Block(text, 0) for text in map(one_line, notes) if text)
            pieces, notes, linked = [], [], 0
        elif node.is_text_node:
            pieces.append(node.text_content or "")
            linked += len(pieces[-1]) if in_link else 0
        elif (tag := node.tag) == "br":
            pieces.append("\0")
        elif not node.is_element_node or tag in _NEVER_TEXT:
            continue
        elif prose_only and tag in _BLOCKS and _is_furniture(node, page_size):
            stack.append((None, False))
        elif tag == "pre":
            pieces.append("\0\0" + node.text().replace("\n", "\0") + "\0\0")
        elif tag in _MAY_BE_NOTE and (read := _read_note(node, pieces, notes)) is not None:
            pieces.append(read)
        else:
            in_link = in_link or (tag == "a" and "href" in node.attrs)
            edge = [(None, False)] if tag in _BLOCKS else []
            children = [(child, in_link) for child in node.iter(include_text=True)]
            stack += [*edge, *reversed(children), *edge]


def _read_note(node: LexborNode, pieces: list[str], notes: list[str]) -> str | None:
    """What stands in the sentence for a note, its mark or raised text; None if it is no such."""
    attributes = node.attributes
    names = " ".join(attributes.get(key) or "" for key in ("class", "role", "epub:type"))
    is_raised = node.tag == "sup" or "super" in (attributes.get("style") or "")
    points_within = "#" in (attributes.get("href") or "")
    is_named = len(names) > 2 and _NOTE_MARK.search(names)
    if not (is_raised or points_within or is_named or "note" in names):
        return None
    text, before = node.text(), "".join(pieces[-3:])[-8:]
    if _INLINE_NOTE.search(names) and text.count(" ") > 1:
        notes.append(text)
        return ""
    if len(text) > 40:
        return None
    if is_named or text.startswith("↩"):
        return ""
    # `see section <a>3</a>` is no note, and `grain<a>3</a>` is one.
    clings = before[-1:].strip() or text.startswith("[") or node.css_first("sup")
    if is_note_mark(text) and (node.css_first("a") if is_raised else points_within and clings):
        return ""
    return raised_text(text, before) if is_raised else None


def _is_furniture(node: LexborNode, page_size: int) -> bool:
    if node.tag in _AROUND_TEXT:
        return True
    attributes = node.attributes
    names = " ".join(attributes.get(key) or "" for key in ("class", "id", "role"))
    # A wrapper of the whole page may well be called `with-sidebar`.
    return bool(_FURNITURE.search(names)) and len(node.text()) < page_size / 2


def _split_at_breaks(text: str) -> list[str]:
    """A `<br>` may end a paragraph or only wrap it, like a line end in plain text."""
    if "\0" in text:
        return unwrapped("\n".join(map(one_line, text.split("\0"))))
    return [line] if (line := one_line(text)) else []
