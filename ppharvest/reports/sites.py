"""Where a page came from, as summaries and reports group pages."""

import re

_HOST = re.compile(r"\w+://(?:[^/@]*@)?(\[[^\]]*\]|[^/:?#]+)")
_PLACE_IN_FILE = re.compile(r"(?::\d+)?(?:#\d+)?$")


def site_of(address: str) -> str:
    """A page's host, or its file."""
    host = _HOST.match(address)
    return host[1].lower() if host else _PLACE_IN_FILE.sub("", address, count=1)
