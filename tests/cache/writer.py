"""A run that writes to a cache, in a module of its own so that other processes can import it."""

import os
from contextlib import closing

from ppharvest.cache.store import Cache


def write_pages(folder, pages):
    """Gives the plan that stood for each page."""
    with closing(Cache(folder, print)) as cache:
        for number in range(pages):
            cache.put("page", str(number), {}, os.urandom(5000))
        return [cache.put_first("plan", str(n), {"by": os.getpid()}) for n in range(pages)]
