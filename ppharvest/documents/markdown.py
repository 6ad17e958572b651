"""Read the prose of Markdown.

markdown-it-py finds the structure, but knows only the lines of each block. Each piece of text is
therefore looked for again in those lines, to get its offset.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ppharvest.documents.code import is_code_line
from ppharvest.documents.excerpts import Excerpt
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import read_excerpt, windows
from ppharvest.records import Paragraph

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
# Common extensions that hold no prose. They are blanked out before parsing.
_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*[\r\n]+[\w-]+ ?[:=].*?[\r\n](?:\1|\.\.\.)", re.S)
_EXTENSIONS = re.compile(r"^(?:\$\$[^$]{0,2000}\$\$|:::.*|!!! .*)", re.M)
_INLINE_EXTENSIONS = re.compile(
    r"^\[[ xX]\] |\[\^[^\]\s]{1,40}\]:? ?(?<!\] )| ?\{[#.][^{}]{1,80}\}$"
)
# What follows a link's text. Bounded repeats keep the search linear.
_TARGET = re.compile(r"\](?:\((?:[^()]|\([^()]{0,100}\)){0,2000}\)|\[[^\[\]]{0,100}\])?")
_HTML_CLOSERS = {"<!--": "-->", "<script": "</script>", "<style": "</style>"}


def read_markdown(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    # Entities stay as they are, to be mended as in any text.
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.disable(["text_join", "entity"])
    unclosed = ""
    for offset, window in windows(chunks):
        if offset == 0 and (front := _FRONT_MATTER.match(window)):
            offset, window = front.end(), window[front.end() :]
        text = unclosed + _EXTENSIONS.sub(lambda found: "\n" * len(found[0]), window)
        # `[^1]: A note` would pass for the definition of a link.
        text = re.sub(r"(?m)^\[\^[^\]\s]+\]:", lambda found: "\n" * len(found[0]), text)
        text = text.replace("\0", " ")
        prose = _Prose(text, offset - len(unclosed))
        blocks = parser.parse(text)
        for block in blocks:
            prose.add(block)
        unclosed = prose.left_open(blocks[-1]) if blocks else ""
        yield from read_excerpt(prose.excerpt, source, knows)


class _Prose:
    def __init__(self, text: str, offset: int) -> None:
        self.excerpt = Excerpt(text, offset)
        self._text = text
        self._line_starts = [0, *accumulate(map(len, _LINE.findall(text)))]
        # The part of the current block that is still to be searched.
        self._place = self._end = 0
        self._in_table = False

    def add(self, block: Token) -> None:
        if block.map:
            last = len(self._line_starts) - 1
            start, self._end = (self._line_starts[min(line, last)] for line in block.map)
            self._place = max(self._place, start)
        if block.tag == "table":
            self._in_table = block.nesting > 0
        if block.type == "inline":
            self._add_inline(block.children or [])
        elif block.type == "html_block":
            self._add_html(block)
        elif block.type == "code_block" and _is_indented_prose(block.content):
            self.excerpt.keep(self._place, self._end)
        else:
            return
        self.excerpt.put("\u2029", self._place)

    def left_open(self, block: Token) -> str:
        """The opening of a code block or a comment that goes on in the next window."""
        if block.type == "fence" and block.map:
            is_closed = block.map[1] - block.map[0] > block.content.count("\n") + 1
            return "" if is_closed else f"{block.markup}\n"
        return _unclosed_html(block) if block.type == "html_block" else ""

    def _add_html(self, block: Token) -> None:
        if not _unclosed_html(block):
            for text in re.finditer(
                r"(?s)<!--.*?(?:-->|\Z)|<(script|style|pre)\b.*?(?:</\1>|\Z)|<[^<>]*>|([^<]+)",
                self._text[self._place : self._end],
            ):
                start, end = (self._place + edge for edge in text.span())
                if text[2]:
                    self.excerpt.keep(start, end)
                elif re.match(r"</?(?:p|div|t[dhr]|li|h\d|summary|br)\b", text[0]):
                    self.excerpt.put("\n" if text[0].startswith("<br") else "\n\n", start)
        self._place = self._end

    def _add_inline(self, tokens: list[Token]) -> None:
        for token in tokens:
            if token.type in ("text", "code_inline"):
                self._keep(token.content)
            elif token.type == "text_special":
                self._pass(token.markup)
                self.excerpt.keep(self._place - len(token.content), self._place)
            elif token.type in ("softbreak", "hardbreak"):
                self.excerpt.put("\n", self._place)
            elif token.type == "html_inline" and self._pass(token.content):
                self._add_tag(token.content)
            elif token.type == "image" or (token.type == "link_close" and token.info != "auto"):
                self._pass(token.content)
                if target := _TARGET.search(self._text, self._place, self._end):
                    self._place = target.end()

    def _add_tag(self, tag: str) -> None:
        start = self._place - len(tag)
        if self._in_table and re.match(r"<br", tag, re.I):
            # A cell has no width to be wrapped to, so only a small letter shows that it goes on.
            goes_on = self._text[self._place : self._place + 9].lstrip()[:1].islower()
            self.excerpt.put(" " if goes_on else "\u2029", start)
        elif re.match(r"</?(?:br|sup|li|p)\b", tag, re.I):
            # These bear on the text, and are read with the HTML of any other text.
            self.excerpt.keep(start, self._place)

    def _pass(self, markup: str) -> bool:
        found = self._text.find(markup, self._place, self._end)
        if found >= 0:
            self._place = found + len(markup)
        return found >= 0

    def _keep(self, content: str) -> None:
        for piece in _INLINE_EXTENSIONS.split(content):
            if self._pass(piece):
                self.excerpt.keep(self._place - len(piece), self._place)
                continue
            # The parser changed it: a line end within code, or an escaped bar in a table.
            for word in re.split(r"([ |])", piece):
                if word == " ":
                    self.excerpt.put(word, self._place)
                elif self._pass(word):
                    self.excerpt.keep(self._place - len(word), self._place)


def _unclosed_html(block: Token) -> str:
    content = block.content.lstrip()
    for opener, closer in _HTML_CLOSERS.items():
        if content.startswith(opener) and closer not in content:
            return f"{opener}\n"
    return ""


def _is_indented_prose(content: str) -> bool:
    """Four spaces make code, but people also indent their paragraphs and their asides."""
    lines = [line.strip() for line in content.splitlines() if line.strip()]
    is_sentence = bool(lines) and lines[-1][-1] in ".!?…»”" and content.count(" ") > 3
    return is_sentence and not any(map(is_code_line, lines))
