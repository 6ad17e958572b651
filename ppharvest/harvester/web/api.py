"""Calling a search service that answers in JSON."""

import json
from collections.abc import Mapping
from typing import Any

import httpx

from ppharvest.errors import SourceError, UsageError
from ppharvest.harvester.failures import Failure, SourceDown, Unreachable
from ppharvest.harvester.web.addresses import parse_address
from ppharvest.harvester.web.client import Client, Errand
from ppharvest.harvester.web.pacing import Pace

# For the host of a wiki or engine that the user named: under 20 requests a second.
NAMED_HOST_PACE = Pace(connections=4, delay=0.06)
SEARCH_TIMEOUT = 60.0


def service_address(text: str, example: str) -> httpx.URL:
    try:
        return parse_address(text)
    except Failure as failure:
        raise UsageError(f"The source cannot be used: {failure}. Write it as {example}") from None


async def call(
    client: Client, url: httpx.URL, errand: Errand, remedies: Mapping[int, str]
) -> tuple[dict[str, Any], httpx.Headers]:
    """The reply's JSON object. `remedies` say what to do about some HTTP statuses."""
    service = url.copy_with(query=None)
    try:
        response, body = await client.get(url, errand)
    except Unreachable as failure:
        raise SourceDown(
            f"Cannot reach {service}: the network or the server is down. Check the address, the "
            "network and any proxy, then run the same command again, or use --offline."
        ) from failure
    except Failure as failure:
        raise SourceError(str(failure)) from failure
    status = response.status_code
    remedy = f". {remedies[status]}" if status in remedies else ""
    if status in (401, 403, 404):
        raise SourceDown(f"{service} answers HTTP {status}{remedy}")
    if not response.is_success:
        raise SourceError(f"HTTP {status}{remedy.removesuffix('.')}")
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise SourceError("the reply is not JSON")
    return answer, response.headers


def member(value: object, *path: str) -> Any:
    """What stands at this path of nested objects, or None: no reply's shape is trusted."""
    for name in path:
        value = value.get(name) if isinstance(value, dict) else None
    return value


def results(items: object, name: str) -> list[dict[str, Any]]:
    """The objects of a list of results that have this member, as a string."""
    if not isinstance(items, list):
        raise SourceError("the reply has no list of results")
    return [item for item in items if isinstance(member(item, name), str)]
