"""Why a request gave nothing. The message is the reason under which the summary counts it."""

from ppharvest.errors import SourceError


class SourceDown(SourceError):
    """No search of this source can succeed for now, so the run ends."""


class Failure(Exception):
    """Costs one page or one search."""


class Broken(Failure):
    """The connection ended before the reply did, which is worth another try."""


class Unreachable(Failure):
    """No connection could be made: the host is gone, or the network is down."""

    def __init__(self) -> None:
        super().__init__("host unreachable")


class Silent(Failure):
    """No reply began in time: the page is slow, or the server or the network has stalled."""

    def __init__(self) -> None:
        super().__init__("too slow")


class NotCached(Failure):
    """Only the network could give it, and the run is offline."""

    def __init__(self) -> None:
        super().__init__("not in the cache")


class OutOfTime(Exception):
    """The harvest has reached --max-time."""
