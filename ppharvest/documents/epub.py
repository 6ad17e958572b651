"""Take the paragraphs out of an EPUB book, chapter by chapter in reading order."""

import posixpath
from collections.abc import Iterator
from itertools import chain
from urllib.parse import unquote

from ppharvest.documents.html import decode_html, document_paragraphs
from ppharvest.documents.packages import Package
from ppharvest.documents.streams import Unreadable
from ppharvest.documents.xml_events import Start

MAX_CHAPTER_BYTES = 50_000_000


def epub_paragraphs(package: Package, name: str) -> Iterator[str]:
    chapters = _chapters(package)
    locked = {unquote(tag.get("URI")) for tag in _tags(package, "META-INF/encryption.xml")}
    if not locked.isdisjoint(chapters):
        raise Unreadable(name, "an EPUB locked with DRM", "Get a copy that is not locked.")
    if not chapters or not package.names.issuperset(chapters):
        raise Unreadable(name, "an EPUB with chapters missing", "Get a whole copy.")
    package.check_size(*chapters)
    for chapter in chapters:
        markup = decode_html(package.read(chapter, MAX_CHAPTER_BYTES), name, None)
        yield from document_paragraphs(markup, name)


def _tags(package: Package, part: str) -> Iterator[Start]:
    return (tag for tag in chain.from_iterable(package.events(part)) if isinstance(tag, Start))


def _chapters(package: Package) -> list[str]:
    roots = (tag.get("full-path") for tag in _tags(package, "META-INF/container.xml"))
    root = next(filter(None, roots), "")
    files, order = {}, {}
    for tag in _tags(package, root):
        if tag.name == "item" and "html" in tag.get("media-type"):
            path = posixpath.join(posixpath.dirname(root), unquote(tag.get("href")))
            if "nav" not in tag.get("properties").split():
                files[tag.get("id")] = posixpath.normpath(path)
        elif tag.name == "itemref":
            order[tag.get("idref")] = True
    return [files[one] for one in order if one in files]
