"""Tell a document's format from its first bytes and its name."""

import re

from ppharvest.documents.code import code_in
from ppharvest.documents.decoding import decode
from ppharvest.documents.streams import ByteStream, format_suffix
from ppharvest.documents.tables import looks_like_table
from ppharvest.documents.token_lists import is_apertium, is_vertical

_BY_SIGNATURE = {b"%PDF-": "pdf", b"PK\x03\x04": "docx", b"WARC/": "warc"}
_BY_SUFFIX = {
    suffix: kind
    for kind, suffixes in {
        "html": ".html .htm .xhtml",
        "markdown": ".md .markdown .mdx .rmd .qmd",
        "jsonl": ".jsonl .ndjson .json",
        "table": ".csv .tsv .tab",
        "mail": ".eml .mbox .mht .mhtml",
        "subtitles": ".srt .vtt .sbv",
        "vertical": ".vrt .vert",
    }.items()
    for suffix in suffixes.split()
}
_PROLOGUE = r"(?:<\?[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*"
_HTML = re.compile(
    _PROLOGUE + r"<(?:!doctype\s+html|(?:html|head|body|meta|title|div|p|h1|article|section)[\s>])",
    re.I | re.S,
)
_HTML_DOCUMENT = re.compile(_PROLOGUE + r"<(?:!doctype\s+html|html[\s>])", re.I | re.S)
_HTML_FRAGMENT = re.compile(r"<(?:h[2-6]|ul|ol|table|main|header|nav|script|style|link)[\s>]", re.I)
_XML = re.compile(
    r"<\?xml|<!DOCTYPE \w|<[\w:.-]+\s[^<>]*xmlns|<(?!(?:[abiu]|em|strong|span|font|sup)\b)"
    r"([A-Za-z][\w:.-]*)(?:\s[^<>]*)?>(?:\s*<\w|.*</\1>)",
    re.S,
)
_WORKBOOK_PART = re.compile(
    rb"(?s)PK\x03\x04.{26}xl/(?:workbook\.xml|worksheets/|_rels/workbook\.xml)"
)
_JSON_OBJECT = re.compile(r'\{\s*"[^"\n]*"\s*:')
_JSON_ARRAY = re.compile(r'\[\s*(?:\{\s*"|"(?:[^"\\\n]|\\.)*"\s*[,\]]|\[\s*["{]|\]\s*$)')
_HEADERS = re.compile(r"(?:From \S+ .*\n)?(?:[A-Za-z][\w-]*:.*\n(?:[ \t].*\n)*){2,}")
_MARKDOWN = re.compile(r"#{1,6} \S")
_SUBTITLES = re.compile(r"WEBVTT|(?:\d+\s+)?[\d:]+[.,]\d+(?: *--> *|,)\d+:\d")
_CONLLU_ROW = re.compile(r"(?:^|[\r\n])1(?:\t[^\t\r\n]+){5}\t(?:\d+|_)(?:\t[^\t\r\n]+){3}")
# A live pipe has given this much before it is looked at.
_FIRST_LOOK = 2_048


def recognise(stream: ByteStream, column: str | None = None) -> str:
    """The name of a format; `docx` stands for any ZIP package. Nothing is taken from the stream.

    `column` is the column of text that the user named.
    """
    start = stream.peek(_FIRST_LOOK)
    for signature, kind in _BY_SIGNATURE.items():
        if start.lstrip().startswith(signature):
            return "xlsx" if kind == "docx" and _is_workbook(stream) else kind
    suffix, text = format_suffix(stream.name), beginning(stream, _FIRST_LOOK)
    kind = _BY_SUFFIX.get(suffix) or _by_content(text, suffix, column)
    return "json" if kind == "jsonl" and _is_one_json_value(text, suffix) else kind


def _is_workbook(stream: ByteStream) -> bool:
    named = format_suffix(stream.name) in (".xlsx", ".xlsm")
    return named or _WORKBOOK_PART.search(stream.peek(16_384)) is not None


def _by_content(text: str, suffix: str, column: str | None) -> str:
    is_xml = suffix in (".xml", ".tei", ".fodt") or text.startswith("<?xml")
    if (_HTML_DOCUMENT if is_xml else _HTML).match(text) and not is_vertical(text):
        return "html"
    if _JSON_OBJECT.match(text) or _JSON_ARRAY.match(text):
        return "jsonl"
    if _SUBTITLES.match(text):
        return "subtitles"
    if _is_mail(text):
        return "mail"
    if is_apertium(text):
        return "apertium"
    if is_vertical(text) and not _CONLLU_ROW.search(text):
        return "vertical"
    if not is_xml and _HTML_FRAGMENT.match(text):
        return "html"
    if text.startswith("<") and (is_xml or _XML.match(text)):
        return "xml"
    if looks_like_table(text, column) and not _CONLLU_ROW.search(text):
        return "table"
    # A comment at the top of a program looks like a heading.
    is_headed = _MARKDOWN.match(text) and suffix != ".txt"
    return (
        "markdown" if is_headed and ("```" in text or not code_in(text, f"_{suffix}")) else "text"
    )


def _is_mail(start: str) -> bool:
    headers = _HEADERS.match(start.replace("\r", ""))
    names = set(re.findall(r"(?m)^([\w-]+):", headers[0].lower())) if headers else set()
    technical = {"mime-version", "message-id", "received", "return-path", "delivered-to"}
    return bool(names & technical) or (
        {"from", "subject"} <= names and re.search(r"(?im)^from:.*@", start) is not None
    )


def _is_one_json_value(text: str, suffix: str) -> bool:
    """Whether it is an array, or an object spread over lines, and so not JSON Lines."""
    first, *others = (line.strip() for line in re.split(r"[\r\n]+", text))
    is_spread = bool(others) and not first.endswith("}") and not others[0].startswith("{")
    return (
        first.startswith("[") or first == "{" or (is_spread and suffix not in (".jsonl", ".ndjson"))
    )


def is_conllu(stream: ByteStream) -> bool:
    return recognise(stream) in ("text", "markdown", "table", "vertical") and bool(
        _CONLLU_ROW.search(beginning(stream, 16_384))
    )


def beginning(stream: ByteStream, size: int) -> str:
    # Any ASCII-based code page will do to see how a text begins.
    return decode(stream.peek(size), stream.name, declared="cp1252").lstrip()
