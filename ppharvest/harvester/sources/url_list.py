"""A file of web addresses, all to be read whatever the queries are."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import httpx

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.harvester.failures import Failure
from ppharvest.harvester.sources.base import Cost
from ppharvest.harvester.web.addresses import parse_address
from ppharvest.harvester.web.client import Client

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u2060\ufeff\x1a"))
# A link's target comes before any address in its label. It may hold balanced parentheses.
_LINK = re.compile(r"(?<!!)\[[^\[\]]*\]\(\s*(?:<([^<>]+)>|((?:\\.|[^\s()\\]|\([^\s()]*\))+))")
_IMAGE = re.compile(r"!\[[^\[\]]*\]\([^()]*\)")
# In quotes an address may hold spaces and delimiters; otherwise a space or a tab ends it.
_ADDRESS = re.compile(r'"(https?://[^"]+)"|(https?://[^\s"<>“”«»`]+)', re.IGNORECASE)
_SCHEME = re.compile(r"https?://", re.IGNORECASE)
_DELIMITERS = "\t;,|"
_TABLE_SUFFIXES = (".csv", ".tsv")
# Within an address, a comma or semicolon is followed by more of a path or of a query.
_GOES_ON = re.compile(r"[_+%]|[^,;]*[/=?&_]|[^,;]*\.[a-z]{2,5}$")
_NUMBERS = re.compile(r"-?\d[\d.,-]*(?:[z/&_].*|\.[a-z]{2,5})?")


def read_url_list(path: Path, warn: Callable[[str], None]) -> list[httpx.URL]:
    """The addresses of a plain list, of a table's rows or of Markdown links.

    Blank lines, a table's header and lines that start with `#` are passed over.
    """
    with open_text(path) as text:
        lines = text.read().translate(_INVISIBLE).splitlines()
    rows = [
        (number, line)
        for number, line in enumerate(map(str.strip, lines), 1)
        if re.search(r"\w", line) and not line.startswith(("#", "sep="))
    ]
    delimiter = _table_delimiter([line for _, line in rows], path)
    if delimiter and not _SCHEME.search(rows[0][1]):
        del rows[0]
    is_markdown = any(_LINK.search(line) for _, line in rows) and path.suffix.lower() == ".md"
    addresses: list[httpx.URL] = []
    faults: list[str] = []
    for number, line in rows:
        # The prose between a Markdown file's links is no fault.
        for address in _addresses(line, delimiter) or ([] if is_markdown else [""]):
            try:
                addresses.append(parse_address(address))
            except Failure as failure:
                faults.append(f"{path}, line {number}: {failure}; the line is left out.")
    if not addresses:
        raise InputError(
            f"{path}: no web address found. Write one a line, starting with http:// or https://."
        )
    for fault in faults:
        warn(fault)
    return addresses


def list_cost(addresses: Sequence[str], client: Client) -> Cost:
    """Sites are visited side by side, so the one with the most pages sets the time."""
    urls = list(map(httpx.URL, dict.fromkeys(addresses)))
    by_host = Counter(map(client.host, urls))
    seconds = max(pages * host.pace.seconds_a_request() for host, pages in by_host.items())
    return Cost(0, seconds / len(urls), 0, 1 + len(by_host) / len(urls), len(urls))


def _table_delimiter(lines: Sequence[str], path: Path) -> str:
    """The delimiter, if the lines are a table: it has a header, or is named as one."""
    if not lines:
        return ""
    has_header = not _SCHEME.search(lines[0])
    if not has_header and path.suffix.lower() not in _TABLE_SUFFIXES:
        return ""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    with_address = [one for one, line in zip(unquoted, lines, strict=True) if _SCHEME.search(line)]
    sample = [*unquoted[:1], *with_address]
    return next((mark for mark in _DELIMITERS if all(mark in line for line in sample)), "")


def _addresses(line: str, delimiter: str) -> list[str]:
    """Every Markdown link of the line, or else its first address."""
    line = _IMAGE.sub("", line)
    targets = (re.sub(r"\\(\W)", r"\1", link[1] or link[2]) for link in _LINK.finditer(line))
    if links := [target for target in targets if _SCHEME.match(target)]:
        return links
    found = _ADDRESS.search(line)
    if found is None:
        return []
    if found[1]:
        return [found[1].strip()]
    address = found[2].partition(delimiter)[0] if delimiter else _first_cell(found[2])
    # What closes a sentence, a bracket or an emphasis around the address is not part of it.
    address = address.rstrip(",;|*")
    for opening, closing in ("()", "[]", "''"):
        if opening in line[: found.start()]:
            address = address.rstrip(".")
            unbalanced = opening == closing or address.count(closing) > address.count(opening)
            address = address.removesuffix(closing) if unbalanced else address
    return [address]


def _first_cell(text: str) -> str:
    """In a list with no header, a row's other cells must be told from the address itself."""
    for mark in re.finditer(r"[,;|]", text):
        before, after = text[: mark.start()], text[mark.end() :]
        # Coordinates and lists of identifiers.
        is_numbers = before[-1].isdigit() and _NUMBERS.fullmatch(after) and mark[0] == ","
        is_date = re.match(r"\d+/\d+/\d+(?:$|[,;|])", after)
        if _SCHEME.match(after) or is_date or not (is_numbers or _GOES_ON.match(after)):
            return before
    return text
