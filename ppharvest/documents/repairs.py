"""Mend what other programs left in a text: garbled UTF-8, HTML, loose accents, broken words.

Every corpus passes through here, so each repair first looks for a character that betrays it.
"""

import html
import re
import unicodedata
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from html.entities import html5
from itertools import accumulate, pairwise

from ppharvest.documents.excerpts import Edit, Excerpt
from ppharvest.documents.lines import CONJUNCTIONS, Knows, is_known
from ppharvest.documents.note_marks import raised_text

# How UTF-8 begins when it is read as Windows-1252, Latin-1, Latin-2, Mac Roman or DOS 850.
_GARBLED = re.compile("[ÃÂĂ√├][^A-Za-z]|â[€\x80]|Å“|‚Ä")
# One character of each, and its place there.
_TELLING = {**dict.fromkeys("ÃÂĂ√├Å‚", 0), "€": 1, "\x80": 1}
_GARBLED_LINE = re.compile(r"[^\r\n]{1,2000}(?![^\s])|[^\r\n]{1,2000}")
_BETWEEN_ASCII = re.compile(r"[^!-~]+")

_ENTITY = re.compile(r"&(?:amp;)*(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|[A-Za-z][A-Za-z0-9]{1,30};)")
_BLOCK_TAGS = """article aside blockquote body caption center dd div dl dt figcaption figure footer
    h1 h2 h3 h4 h5 h6 header hr html li main ol p pre section table tbody td th thead tr ul"""
_INLINE_TAGS = """a abbr b big cite code del em font i img ins kbd mark meta o:p q s small span
    strike strong sub sup time tt u wbr"""
_STANDS_FOR = {
    "br": "\n",
    **dict.fromkeys(_BLOCK_TAGS.split(), "\u2029"),
    **dict.fromkeys(_INLINE_TAGS.split(), ""),
}
_SURELY_HTML = re.compile(r"<(?:/[a-z][a-z0-9]*>|(?:br|hr|p|li) ?/?>|img\s|!--)", re.I)
_TAG = re.compile(
    r"</?([a-z][a-z0-9:]*)(?:\s+[\w:-]+\s*=[^<>]{0,5000}|\s*/?)>|<!(--|doctype)", re.I
)
_RAISED = re.compile(r"(?:<a\s[^<>]*>)?([^<>]{1,20})(?:</a>)?</sup>", re.I)
_UNSEEN = {
    **{name: re.compile(f"</{name}>", re.I) for name in ("script", "style", "head", "nav")},
    "--": re.compile("-->"),
    "doctype": re.compile(">"),
}

_LINK = re.compile(r"(!?)\[([^\[\]]{0,300})\]\(https?://(?:[^()\s]|\([^()\s]{0,99}\)){1,2000}\)")

COMBINING = dict(
    zip(
        "´`ˆ¨˜¸ˇ˘˚˝¯˙˛",
        "\u0301\u0300\u0302\u0308\u0303\u0327\u030c\u0306\u030a\u030b\u0304\u0307\u0328",
        strict=True,
    )
)
_LOOSE_ACCENT = re.compile(r"[´`ˆ¨˜] ?[aeiounıAEIOU]|¸ ?[cC]|[cC]¸")
_WORD_WITH_ACCENTS = re.compile(rf"(?:{_LOOSE_ACCENT.pattern}|[^\W\d_]){{1,40}}")

_BREAK_IN_A_LINE = re.compile(r"- (?<=[^\W\d_]{2}- )([^\W\d_A-Z]{2,30})")
_SIGN_IN_A_LINE = re.compile(r"[¬\u00ad⸗](?<=[^\W\d_].)(?: |(?<!\u00ad))(?=[^\W\d_A-Z])")
_LAST_WORD = re.compile(r"[^\W\d_]+$")


def repairs_of(text: str, offset: int, knows: Knows) -> tuple[str, list[Excerpt]]:
    """The mended text, and the steps that lead to it from the text at `offset`."""
    steps: list[Excerpt] = []
    for edits in (_garbled, _html, _links, _loose_accents, _broken_words):
        if found := list(edits(text, knows)):
            steps.append(Excerpt.edited(text, found, 0 if steps else offset))
            text = steps[-1].text
    return text, steps


def decoded(text: str) -> str:
    """Text taken out of markup, with any UTF-8 that was encoded twice made right."""
    found = list(_garbled(text))
    return Excerpt.edited(text, found).text if found else text


def _garbled(text: str, _: Knows | None = None) -> Iterator[Edit]:
    if not _is_garbled(text):
        return
    for line in _GARBLED_LINE.finditer(text):
        if not _is_garbled(line[0]):
            continue
        import ftfy

        fixed = ftfy.fix_encoding(line[0])
        # ASCII survives, so the stretches between its characters pair off.
        before, after = list(_BETWEEN_ASCII.finditer(line[0])), _BETWEEN_ASCII.findall(fixed)
        if len(before) != len(after):
            yield *line.span(), fixed
            continue
        for old, new in zip(before, after, strict=True):
            if old[0] != new:
                at = line.start() + old.start()
                yield from ((at + start, at + end, one) for start, end, one in _paired(old[0], new))


def _is_garbled(text: str) -> bool:
    """Looking for single characters is many times quicker than searching with the pattern."""
    for sign, rank in _TELLING.items():
        place = -1
        while (place := text.find(sign, place + 1)) >= 0:
            if _GARBLED.match(text, place - rank):
                return True
    return False


@lru_cache(maxsize=4096)
def _paired(old: str, new: str) -> list[Edit]:
    """Each new character with the old ones that spelt its bytes."""
    changes = SequenceMatcher(None, old, new).get_opcodes() if " " in old else []
    edits: list[Edit] = []
    for kind, start, end, first, last in changes or [("replace", 0, len(old), 0, len(new))]:
        if kind == "delete":
            edits.append((start, end, ""))
        elif kind != "equal":
            sizes = [0, *accumulate(len(one.encode(errors="replace")) for one in new[first:last])]
            edges = [start + size * (end - start) // sizes[-1] for size in sizes]
            if len(set(edges)) < len(edges):
                return [(0, len(old), new)]
            edits += [(*span, one) for span, one in zip(pairwise(edges), new[first:], strict=False)]
    return edits


def _html(text: str, _: Knows) -> Iterator[Edit]:
    if "&" in text:
        for entity in _ENTITY.finditer(text):
            if entity[1][0] == "#" or entity[1] in html5:
                yield *entity.span(), html.unescape(f"&{entity[1]}")
    if "<" in text and _SURELY_HTML.search(text):
        yield from _tags(text)


def _tags(text: str) -> Iterator[Edit]:
    place, never_closed = 0, set()
    while tag := _TAG.search(text, place):
        name, place = (tag[1] or tag[2]).lower(), tag.end()
        opens = tag[0][1] != "/"
        if opens and name in _UNSEEN and name not in never_closed:
            if closer := _UNSEEN[name].search(text, place):
                place = closer.end()
                yield tag.start(), place, ""
            else:
                never_closed.add(name)
        elif opens and name == "sup" and (raised := _RAISED.match(text, place)):
            before = text[max(tag.start() - 8, 0) : tag.start()]
            place = raised.end()
            yield tag.start(), place, raised_text(html.unescape(raised[1]), before)
        elif name in _STANDS_FOR:
            # The line end that follows a `<br>` in the source is no second one.
            place += name == "br" and text[place : place + 1] == "\n"
            yield tag.start(), place, _STANDS_FOR[name]


def _links(text: str, _: Knows) -> Iterator[Edit]:
    """Forums and chats write their links in Markdown, whatever they are saved as."""
    if "]" in text and "](http" in text:
        for link in _LINK.finditer(text):
            yield link.start(), link.start(2), ""
            yield link.start(2) if link[1] else link.end(2), link.end(), ""


def accented(letter: str, accent: str) -> str:
    """TeX puts its accents on an i with no dot."""
    return unicodedata.normalize("NFC", letter.replace("ı", "i") + COMBINING[accent])


def _loose_accents(text: str, knows: Knows) -> Iterator[Edit]:
    """Text copied from a PDF that TeX made: `d´el´egu´e`."""
    if not any(accent in text for accent in "´ˆ¨˜¸"):
        return
    edits, lone = [], []
    for word in _WORD_WITH_ACCENTS.finditer(text):
        if found := list(_LOOSE_ACCENT.finditer(text, *word.span())):
            # The same signs serve as apostrophes, so the word must be a known one.
            whole = _LOOSE_ACCENT.sub(_composed, word[0])
            own = [(*one.span(), _composed(one)) for one in found]
            if len(whole) == 1:
                lone += own
            elif is_known(whole, knows) and len(whole) > 2:
                edits += own
    if edits:
        yield from edits + lone


def _composed(loose: re.Match[str]) -> str:
    first, last = loose[0][0], loose[0][-1]
    return accented(last, first) if first in COMBINING else accented(first, last)


def _broken_words(text: str, knows: Knows) -> Iterator[Edit]:
    """Hyphens that ended a line before the lines were joined: `Regie- rung`, `Regie¬ rung`."""
    if "¬" in text or "⸗" in text or ("\u00ad" in text and "\u00ad " in text):
        yield from ((*sign.span(), "") for sign in _SIGN_IN_A_LINE.finditer(text))
    start = -1
    while (start := text.find("- ", start + 1)) >= 0:
        if not (found := _BREAK_IN_A_LINE.match(text, start)):
            continue
        right = found[1]
        left = _LAST_WORD.search(text[max(start - 30, 0) : start])
        if left and right not in CONJUNCTIONS and is_known(left[0] + right, knows):
            are_words = all(len(one) > 3 and is_known(one, knows) for one in (left[0], right))
            if not are_words:
                yield start, start + 2, ""
