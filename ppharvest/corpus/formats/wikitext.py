"""The running text of a page written in MediaWiki's markup."""

import re
from collections.abc import Iterator

import mwparserfromhell
from mwparserfromhell import nodes
from mwparserfromhell.wikicode import Wikicode

from ppharvest.corpus.formats.wiki_prose import GAP, prose

# Notes are most of an article's markup, so they are cut before it is parsed.
_NOTE = re.compile(r"<!--.*?(?:-->|\Z)|<ref\b[^<>]*/>|<ref\b[^<>]*>.*?</ref\s*>", re.S | re.I)
# Categories and links to other languages, whatever the wiki calls them, have lines to themselves.
_LINKS_ALONE = re.compile(r"^(?:[ \t]*\[\[[^\[\]|:\n]+:[^\[\]\n]*\]\])+[ \t]*$", re.M)
_MEDIA = re.compile(r":.*\.(?:jpe?g|png|gif|svg|tiff?|webp|webm|og[agv]|mp3|wav|pdf|djvu)$", re.I)
_OTHER_NAMESPACE = re.compile(r"[^\W\d][\w -]*:\S")
_LANGUAGE_LINK = re.compile(r"[a-z][a-z-]+:\S")
_REFERENCE = re.compile(r"\bIS[BS]N\b|\b(?:pp?|S|vol)\.\s?\d|, (?:[A-Z]\w+ )?\d{4}\.")
_QUOTES = re.compile("('{2,})")
_ITEM = "\ue001"

_INLINE_TAGS = frozenset(
    "abbr b big cite em font i mark q s small span strong sub time u var".split()
)
_BLOCK_TAGS = frozenset("blockquote center div p poem onlyinclude noinclude".split())
_ITEM_TAGS = frozenset({"li", "dd", "dt"})
# These stand for words of a sentence. Any other tag is dropped, with what it holds.
_GAP_TAGS = frozenset("ce chem code kbd math nowiki samp tt".split())
# Templates that print their first argument, or their last, in the shipped languages' Wikipedias.
_PRINTS_FIRST = frozenset(
    [
        *"abbr abréviation citation ill lien nobr nowrap petit refnec refsou sic small".split(),
        *("référence nécessaire", "référence souhaitée", "cita requerida"),
    ]
)
_PRINTS_LAST = frozenset({"lang", "langue", "transl"})
_PRINTS_AMOUNT = frozenset(
    [
        *"convert cvt date date- esd fecha nb nombre unidad unité val".split(),
        *("date de naissance", "date de décès"),
    ]
)


def wikitext_paragraphs(wikitext: str) -> list[str]:
    """Without templates, notes, tables, headings, captions and categories."""
    wikitext = _LINKS_ALONE.sub("", _NOTE.sub("", wikitext))
    # An unclosed '' would make the parser try the rest of the page again and again.
    text = _render(mwparserfromhell.parse(wikitext, skip_style_tags=True))
    return [paragraph for block in _blocks(text) if (paragraph := prose(block))]


def _blocks(text: str) -> Iterator[str]:
    """Lines run on until a blank one. An item of a list counts only if it is a sentence."""
    lines: list[str] = []
    for line in map(_without_emphasis, [*text.split("\n"), ""]):
        if line.strip(f" \t{GAP}") and _ITEM not in line:
            lines.append(line)
            continue
        yield " ".join(lines)
        lines = []
        yield from filter(_is_sentence, line.split(_ITEM))


def _is_sentence(item: str) -> bool:
    return item.rstrip(f' {GAP}»”"').endswith((".", "!", "?")) and not _REFERENCE.search(item)


def _without_emphasis(line: str) -> str:
    """As MediaWiki reads them: in `l'''eau''`, the first quote is an apostrophe."""
    parts = _QUOTES.split(line)
    lengths = [len(run) for run in parts[1::2]]
    parts[1::2] = ["'" if length == 4 or length > 5 else "" for length in lengths]
    italics, bolds = sum(one == 2 or one > 4 for one in lengths), sum(one > 2 for one in lengths)
    if italics % 2 and bolds % 2:
        places = [2 * number + 1 for number, length in enumerate(lengths) if length == 3]
        elided = [place for place in places if re.search(r"(?<!\w)\w\w?$", parts[place - 1][-3:])]
        for place in (elided or places)[:1]:
            parts[place] = "'"
    return "".join(parts)


def _render(code: Wikicode | None) -> str:
    return "".join(map(_render_node, code.nodes)) if code else ""


def _render_node(node: nodes.Node) -> str:
    match node:
        case nodes.Text():
            return str(node)
        case nodes.HTMLEntity():
            return str(node.normalize())
        case nodes.Wikilink():
            return _link(node)
        case nodes.ExternalLink():
            return _render(node.title) if node.brackets else GAP
        case nodes.Template():
            return _template(node)
        case nodes.Tag():
            return _tag(node)
    return GAP if isinstance(node, nodes.Argument) else ""


def _link(link: nodes.Wikilink) -> str:
    title = _render(link.title).strip()
    # `[[wikt:cuve|cuve]]` is a word of the sentence; a category and its sort key are not.
    is_interwiki = link.text and _LANGUAGE_LINK.match(title)
    if _MEDIA.search(title) or (_OTHER_NAMESPACE.match(title) and not is_interwiki):
        return ""
    return _render(link.text) or title.lstrip(":")


def _template(template: nodes.Template) -> str:
    name, _, argument = str(template.name).strip().lower().replace("_", " ").partition(":")
    if name == "formatnum" and "{" not in argument:
        return argument
    if name in ("'", "’"):
        return "’"
    if name not in _PRINTS_FIRST and name not in _PRINTS_LAST and name not in _PRINTS_AMOUNT:
        return GAP
    values = [_render(one.value).strip() for one in template.params if not one.showkey]
    if name in _PRINTS_AMOUNT:
        # A date has three parts. After an amount's unit come those that it is converted to.
        parts = 3 if name.startswith(("date", "fecha")) else 2
        is_range = parts == 2 and any(value[:1].isdigit() for value in values[2:3])
        return GAP if is_range else " ".join(values[:parts]).strip() or GAP
    return (values and values[0 if name in _PRINTS_FIRST else -1]) or GAP


def _tag(tag: nodes.Tag) -> str:
    name = str(tag.tag).strip().lower()
    if name in _INLINE_TAGS:
        return _render(tag.contents)
    if name == "sup":
        # An ordinal's ending is part of its word; any other superscript is a note's mark.
        return text if (text := _render(tag.contents)).isalpha() else ""
    if name in _ITEM_TAGS or name in ("ul", "ol"):
        return _ITEM + _render(tag.contents)
    if name in _BLOCK_TAGS:
        return f"\n\n{_render(tag.contents)}\n\n"
    if name in _GAP_TAGS:
        return GAP if tag.contents else ""
    return " " if name == "br" else "\n\n"
