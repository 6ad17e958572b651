"""Recognise text that is mostly markup or code, so that it is never taken for prose."""

import re

from ppharvest.documents.streams import Unreadable, format_suffix

_CONVERT = "Convert it to text, with `pandoc {} -t plain -o out.txt` say."
_GIVE_PROSE = "Give documents of running text."
_LATEX = ("LaTeX source", "Give its PDF, or convert it with `pandoc {} -t plain -o out.txt`.")
_CODE = ("source code, not prose", _GIVE_PROSE)
_SETTINGS = ("a file of settings or data, not prose", _GIVE_PROSE)
_PARSED = ("a parser's output, not text", "Give it to `attach`, or give the text itself.")
_SUBTITLES = ("subtitles in a format that is not read", "Save them as SRT or WebVTT.")
# Some of these are also language codes, as in `news.cs`, so they only raise suspicion.
_CODE_SUFFIXES = frozenset(
    """.c .cc .conf .cpp .cs .css .go .h .hpp .java .js .jsx .kt .lua .php .pl .pm .py .r .rb .rs
    .scss .sh .sql .swift .ts .tsx""".split()
)
_BY_SUFFIX = {
    **dict.fromkeys(".tex .ltx .sty .cls .dtx".split(), _LATEX),
    **dict.fromkeys(".cfg .ini .toml .yaml .yml".split(), _SETTINGS),
    **dict.fromkeys((".ass", ".ssa"), _SUBTITLES),
    ".rst": ("reStructuredText", _CONVERT),
    ".ipynb": ("a Jupyter notebook", "Export it as Markdown."),
}
# Each kind's mark, and how often it must occur.
_BY_CONTENT = (
    (r"^[ \t]*\\(?:documentclass|begin\{document\}|usepackage)", 1, _LATEX),
    (r"\\(?:begin|end|(?:sub)*section|chapter|emph|text[a-z]{2}|cite[pt]?|label|ref)\{", 3, _LATEX),
    (r"^@[A-Za-z]+\{[^,\s]+,", 1, ("a BibTeX bibliography", _GIVE_PROSE)),
    (r"\A#!/|^<\?php|^#include [<\"]", 1, _CODE),
    (r'^"<[^\n]+>"\s+"|^[A-Z][A-Z0-9_]+\(.+,.+\)\r?$', 2, _PARSED),
    (r"\A%!PS", 1, ("a PostScript file", "Convert it to PDF.")),
    (r"\A\[Script Info\]|\A\{\d+\}\{\d+\}", 1, _SUBTITLES),
    (r"\ABEGIN:V(?:CALENDAR|CARD)", 1, _SETTINGS),
    (
        r"^msg(?:id|str) \"",
        2,
        ("a gettext catalogue", "Take its text out, with `msgexec cat` say."),
    ),
    (r"^\.(?:TH|SH|PP|TP)\b", 3, ("a manual page in roff", _CONVERT)),
    (r"\A(?:diff --git |--- \S.*\n\+\+\+ )", 1, ("a patch", _GIVE_PROSE)),
    (r"\[\[[^\[\]\n]+\]\]|\{\{[^{}\n|]+\||'''\w|^==+[^=\n]+==+$", 4, ("wiki markup", _CONVERT)),
    (r"\^[^\^$/\n]+<\w+>\$", 3, ("an Apertium stream with no surface forms", "Give the text.")),
    (
        r"(?<=[^\s/_|])[/_|][A-Z][A-Z$:+]{1,7} \S+[/_|][A-Z]",
        3,
        ("tagged text", "Give the text alone."),
    ),
)
# Prose may quote markup. It is markup if it has a mark for every so many characters.
_CHARACTERS_A_MARK = 400

_HARMLESS = re.compile(r"(?:https?://|www\.)\S+|&#?\w+;|</?[a-z][a-z0-9]*(?: [^<>]*|/)?>", re.I)
_CODE_WORD = re.compile(
    r"[{}\\|^]|\w=|=\w|^[-+*/<>!=:&]?=$|[^\W_]_[^\W_]+[_(.]|\w\((?![\w-]{1,5}\))|\w\[[^\d]|->|::"
)
_CODE_LINE = re.compile(
    r"""[{}]$ | [)\]"'];$ | ^[\w.\[\]"']+\ (?:[-+*:]?=|<-)\ \S
    | ^(?: import\ [\w.]+(?:\ as\ \w+)?;?$ | from\ [\w.]+\ import | (?:def|class)\ \w+[(:] )
    | ^(?: SELECT\ .*\ FROM | INSERT\ INTO | CREATE\ TABLE )\b
    | ^[A-Za-z0-9+/=]{60,}$                                          # Base64
    | ^\[?\d{4}-\d\d-\d\d[T\ ]\d\d:\d\d:\d\d\S*\ \W?[A-Z]{4}         # a log
    """,
    re.VERBOSE,
)
_COMMENT = re.compile(r"#|//|/?\*|--|;")
_OPENS_ODDLY = re.compile(
    r"\A\W?\d{4}-|\\[a-z]{5}|^(?:msgid|#!|%!|\.TH|BEGIN:|SELECT|CREATE|INSERT)", re.M
)
_LEAST_CODE = 40
_SAMPLE = 8_192


def is_code_line(line: str) -> bool:
    line = _HARMLESS.sub("", line).strip()
    if len(line) < 300 and _CODE_LINE.search(line):
        return True
    words = line.split()
    return sum(len(one) for one in words if _CODE_WORD.search(one)) > 0.4 * sum(map(len, words))


def code_in(text: str, name: str) -> Unreadable | None:
    """Why a text is no prose, if it is not. `name` is its file or its record."""
    text = text[:_SAMPLE]
    is_named = format_suffix(name) in _CODE_SUFFIXES
    if not is_named and _is_plainly_prose(text):
        return None
    for mark, least, (reason, remedy) in _BY_CONTENT:
        found = len(re.findall(mark, text, re.M))
        if found >= least and (least == 1 or found * _CHARACTERS_A_MARK > len(text)):
            return Unreadable(name, reason, remedy.format(name or "FILE"))
    lines = [line for line in map(str.strip, text.splitlines()) if line]
    code = [line for line in lines if is_code_line(line)]
    # Comments make up most of many programs.
    statements = sum(not _COMMENT.match(line) for line in lines)
    if is_named and len(code) > statements / 20:
        return Unreadable(name, *_CODE)
    is_most = sum(map(len, code)) > max(_LEAST_CODE, sum(map(len, lines)) / 2)
    if is_most or sum(bool(_CODE_LINE.search(line)) for line in code) > max(5, statements / 4):
        return Unreadable(name, "mostly markup or code", _GIVE_PROSE)
    return None


def _is_plainly_prose(text: str) -> bool:
    """A quick look, which spares most files the slow one."""
    content = text.encode("ascii", "ignore")
    signs = len(content) - len(content.translate(None, b"{}=\\|[<_^/@#$"))
    is_spaced = content.count(b" ") > len(content) / 10
    return is_spaced and signs < len(content) / 300 and not _OPENS_ODDLY.search(text, 0, 400)


def code_in_record(text: str, name: str) -> Unreadable | None:
    """The same for each of a corpus's many texts, most of which are dismissed at a glance."""
    start = text[:1_500]
    signs = sum(start.count(sign) for sign in "{=\\|[" if sign in start)
    return code_in(text, name) if signs > 2 + len(start) / 100 else None


def code_by_name(name: str) -> Unreadable | None:
    reason, remedy = _BY_SUFFIX.get(format_suffix(name), ("", ""))
    return Unreadable(name, reason, remedy.format(name)) if reason else None
