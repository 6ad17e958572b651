"""Read the articles of a MediaWiki XML dump or export, such as Wikipedia's pages-articles."""

import re
from collections.abc import Iterator
from urllib.parse import quote
from xml.parsers import expat

from ppharvest.corpus.cleaning import WIKITEXT, RawPage, Unusable
from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import ByteStream, Unreadable, damaged

# MediaWiki itself stops a page at 2 MB.
MAX_PAGE_CHARACTERS = 5_000_000
NOT_AN_ARTICLE = "not an article"

_START = re.compile(r"(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!DOCTYPE )?mediawiki[\s>]", re.S)
_FIELDS = frozenset({"base", "namespace", "title", "ns", "model", "text"})
_REDIRECT = re.compile(r"\s*#\w+\s*:?\s*\[\[")
_DEEPEST = 20


def is_wiki_dump(beginning: str) -> bool:
    return bool(_START.match(beginning))


def read_wiki_dump(stream: ByteStream) -> Iterator[RawPage | Unusable]:
    """The last revision of each article. Its wikitext is left for a worker to clean."""
    dump = _Dump(stream.name)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = dump.open
    parser.EndElementHandler = dump.close
    parser.CharacterDataHandler = dump.add_text
    parser.StartDoctypeDeclHandler = dump.refuse_doctype
    while True:
        block = stream.read()
        try:
            parser.Parse(block, not block)
        except (expat.ExpatError, LookupError, ValueError) as error:
            yield from dump.pages
            raise damaged(stream.name, error) from error
        yield from dump.pages
        dump.pages.clear()
        if not block:
            return
        # The parser holds a tag or a comment whole until it ends.
        if stream.tell() - parser.CurrentByteIndex > 4 * MAX_PAGE_CHARACTERS:
            raise Unreadable(stream.name, "a tag that never ends", "Get a whole copy.")


class _Dump:
    """Keeps a few fields of the page that is being read, and nothing of the ones before."""

    def __init__(self, name: str) -> None:
        self.pages: list[RawPage | Unusable] = []
        self._name = name
        self._site = f"{name}:"
        self._namespaces: set[str] = set()
        self._fields: dict[str, str] = {}
        self._pieces: list[str] | None = None
        self._size = self._depth = 0

    def open(self, tag: str, _: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise Unreadable(self._name, "not a MediaWiki dump", "Its elements nest too deep.")
        self._pieces, self._size = [] if tag in _FIELDS else None, 0
        if tag == "page":
            self._fields = {}
        elif tag == "redirect":
            self._fields[tag] = ""

    def add_text(self, text: str) -> None:
        if self._pieces is not None and self._size <= MAX_PAGE_CHARACTERS:
            self._pieces.append(text)
            self._size += len(text)

    def close(self, tag: str) -> None:
        text, self._pieces = "".join(self._pieces or ()), None
        if tag == "page":
            self.pages.append(self._page())
        elif tag == "base" and re.fullmatch(r"https?://[^/?]+/[^?]+", text):
            self._site = text[: text.rindex("/") + 1]
        elif tag == "namespace":
            self._namespaces.add(text)
        # Any deeper text belongs to another slot of the revision than its main one.
        elif tag in _FIELDS and self._depth <= 4:
            self._fields[tag] = text
        self._depth -= 1

    def refuse_doctype(self, *_: object) -> None:
        remedy = "MediaWiki writes none, and its entities could fill the memory. Remove it."
        raise Unreadable(self._name, "a dump with a DOCTYPE", remedy)

    def _page(self) -> RawPage | Unusable:
        title, text = (self._fields.get(name, "") for name in ("title", "text"))
        prefix, colon, _ = title.partition(":")
        # Dumps from before 2012 give the namespace only in the title.
        namespace = self._fields.get("ns") or (
            prefix if colon and prefix in self._namespaces else "0"
        )
        if namespace.strip() != "0" or self._fields.get("model", "wikitext") != "wikitext":
            return Unusable(NOT_AN_ARTICLE)
        if "redirect" in self._fields or _REDIRECT.match(text):
            return Unusable("a redirect")
        if len(text) > MAX_PAGE_CHARACTERS:
            return Unusable("too large")
        # Spelt as the wiki spells it, so that a harvest knows that the page has been counted.
        name = quote(one_line(title).replace(" ", "_"), safe=";@$!*(),/~:")
        return RawPage(self._site + name, text.encode(), WIKITEXT)
