"""Reading a reply's body within a limit, before and after it is inflated."""

import zlib

import httpx

from ppharvest.harvester.failures import Broken, Failure

_GZIP = b"\x1f\x8b"


async def read_body(response: httpx.Response, limit: int, *, cut: bool = False) -> bytes:
    """With `cut`, a longer body is cut short instead of refused."""
    declared = response.headers.get("content-length", "")
    if not cut and declared.isdecimal() and int(declared) > limit:
        raise Failure("too large")
    encoding = response.headers.get("content-encoding", "").strip().lower()
    # httpx would inflate without a limit, so the bytes are taken as they were sent.
    assert isinstance(response.stream, httpx.AsyncByteStream)
    received = bytearray()
    async for chunk in response.stream:
        received += chunk
        if len(received) > limit:
            if not cut:
                raise Failure("too large")
            break
    if encoding in ("br", "zstd", "compress") or "," in encoding:
        raise Failure("unknown compression")
    body = bytes(received)
    if body and encoding in ("gzip", "x-gzip", "deflate"):
        body = _inflate(body, limit + 1)
    if len(body) > limit and not cut:
        raise Failure("too large once inflated")
    return body[:limit]


def _inflate(packed: bytes, most: int) -> bytes:
    # Servers send `deflate` with or without zlib's header, which is a multiple of 31.
    has_header = packed.startswith(_GZIP) or int.from_bytes(packed[:2]) % 31 == 0
    body = bytearray()
    while True:
        inflater = zlib.decompressobj(32 + zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
        try:
            member = inflater.decompress(packed, most - len(body))
        except zlib.error:
            raise Failure("damaged compression") from None
        body += member
        if len(body) >= most:
            break
        if not inflater.eof:
            raise Broken("truncated")
        packed = inflater.unused_data
        # A gzip body may have several members. Tiny ones would only waste time.
        if len(member) < 1024 or not packed.startswith(_GZIP):
            break
    return bytes(body)
