"""A file of web addresses, all to be read whatever the queries are."""

import re
from collections.abc import Callable
from pathlib import Path

import httpx

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.harvester.failures import Failure
from ppharvest.harvester.web.addresses import parse_address

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u2060\ufeff\x1a"))
# In quotes an address may hold spaces; otherwise a space or a tab ends it.
_ADDRESS = re.compile(r'"(https?://[^"]+)"|(https?://[^\s"<>“”«»]+)', re.IGNORECASE)


def read_url_list(path: Path, warn: Callable[[str], None]) -> list[httpx.URL]:
    """The first address of each line. Blank lines and those that start with `#` are passed over."""
    with open_text(path) as text:
        lines = text.read().translate(_INVISIBLE).splitlines()
    addresses: list[httpx.URL] = []
    faults: list[str] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line.strip(',;"') or line.startswith("#"):
            continue
        found = _ADDRESS.search(line)
        try:
            address = (found[1] or found[2].rstrip(",;")).strip() if found else ""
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
