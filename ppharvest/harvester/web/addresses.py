"""Which web addresses may be visited."""

import ipaddress
from collections.abc import Iterable, Sequence

import httpx

from ppharvest.errors import UsageError
from ppharvest.harvester.failures import Failure

_NAT64 = ipaddress.ip_network("64:ff9b::/96")
_LOCAL_NAMES = ("localhost", "local", "internal", "home.arpa")


def parse_address(text: str, base: httpx.URL | None = None) -> httpx.URL:
    """One spelling for an HTTP or HTTPS address, without its fragment."""
    try:
        url = base.join(text) if base else httpx.URL(text)
        has_host = url.host and "%" not in url.host and 0 <= (url.port or 0) < 2**16
        if url.scheme in ("http", "https") and has_host:
            if url.userinfo:
                raise Failure("address with a password")
            return url.copy_with(raw_path=url.raw_path, fragment=None)
    except (httpx.InvalidURL, ValueError):
        pass
    raise Failure("not a web address")


def host_of(url: httpx.URL) -> str:
    return url.raw_host.decode("ascii").rstrip(".")


def site_of(url: httpx.URL) -> str:
    return host_of(url).removeprefix("www.")


def within(host: str, domains: Iterable[str]) -> bool:
    return any(host == domain or host.endswith(f".{domain}") for domain in domains)


def is_private(host: str, addresses: Sequence[str]) -> bool:
    """Judged by its addresses, or by its name when only a proxy can resolve it."""
    if not addresses:
        return "." not in host or within(host, _LOCAL_NAMES)
    return not all(map(_is_public, addresses))


def _is_public(text: str) -> bool:
    address = ipaddress.ip_address(text)
    if isinstance(address, ipaddress.IPv6Address):
        if address.is_site_local:
            return False
        # Each of these is an IPv4 address in another notation.
        if address in _NAT64:
            address = ipaddress.IPv4Address(address.packed[-4:])
        else:
            address = address.ipv4_mapped or address.sixtofour or address
    return address.is_global and not address.is_multicast and not address.is_reserved


class AddressRules:
    """The user's choice of domains, and the guard against private addresses."""

    def __init__(self, include: Sequence[str], exclude: Sequence[str], allow_private: bool) -> None:
        self._include = sorted(map(_domain, include))
        self._exclude = sorted(map(_domain, exclude))
        self._allow_private = allow_private
        # Hosts that the user named in a source. They may be private.
        self.named: set[str] = set()

    def describe(self) -> str:
        """Differs whenever a refusal could."""
        return repr((self._include, self._exclude, self._allow_private, sorted(self.named)))

    def check_domain(self, host: str) -> None:
        if within(host, self._exclude) or (self._include and not within(host, self._include)):
            raise Failure("domain excluded")

    def check_private(self, host: str) -> None:
        """To be called for a host that is private."""
        if not self._allow_private and host not in self.named:
            raise Failure("private address (see --allow-private)")


def _domain(text: str) -> str:
    bare = text.strip().lstrip("*.")
    try:
        url = parse_address(bare if "://" in bare else f"http://{bare}")
    except Failure:
        url = None
    if url is None or url.raw_path != b"/" or any(mark in host_of(url) for mark in ",*"):
        raise UsageError(f"'{text}' is not a domain. Give one a flag, such as example.org.")
    return host_of(url)
