"""A wiki that answers as one with CirrusSearch does, over loopback or on a made-up network.

It follows what is documented of the `plain` field, which quoted phrases search: lower case, no
stemming, and an elided word is one token. Bare words are matched in the same way, unstemmed.
"""

import asyncio
import html
import json
import re
from collections import Counter
from contextlib import closing, contextmanager
from urllib.parse import unquote

import httpx
import numpy as np

from tests.harvester.fake_network import FakeNetwork
from tests.harvester.scripted_server import HTML, Server, computed, reply

TIMED_OUT = "The search timed out, only partial results are available."

_TOKEN = re.compile(r"\w+(?:'\w+)*")
_CLAUSE = re.compile(r'"([^"]*)"(?:~(\d+))?|(\S+)')
_LONGEST_SEARCH = 300
_SNIPPET = 150
# Tokens left empty between pages, so that no phrase spans two.
_GAP = 64


class CirrusWiki:
    """`pages` maps titles to plain text, a paragraph a line.

    `requests` counts by kind: search, page, siteinfo, robots and other. `searches` holds the text
    of each search. One for which `times_out(text)` holds gets half its hits, and a warning.
    """

    def __init__(self, pages):
        self.pages = {title.replace("_", " "): text for title, text in dict(pages).items()}
        self.requests, self.searches = Counter(), []
        self.times_out = lambda text: False
        self._titles = list(self.pages)
        self._numbers = {"": 0}
        number = self._numbers.setdefault
        tokens = [
            np.array([number(one, len(self._numbers)) for one in _tokens(text)] + [0] * _GAP, "i4")
            for text in self.pages.values()
        ]
        self._lengths = np.array([len(page) for page in tokens])
        self._starts = np.cumsum(self._lengths) - self._lengths
        every = np.concatenate(tokens)
        self._postings = np.argsort(every, kind="stable")
        self._bounds = np.append(0, np.cumsum(np.bincount(every)))

    @contextmanager
    def serve(self):
        """Listen on loopback. Gives the value for --source."""
        with closing(Server()) as server:
            server.otherwise = computed(
                lambda sent: reply(*self.answer(sent.path, sent.parameters))
            )
            yield f"mediawiki:{server.url('/w/api.php')}"

    def network(self, search_seconds=0.3, page_seconds=0.1):
        """A network with no sockets on which every host is this wiki, Wikipedia's included."""

        async def respond(request):
            path = request.url.raw_path.decode().partition("?")[0]
            await asyncio.sleep(search_seconds if path.endswith("api.php") else page_seconds)
            body, status, kind = self.answer(path, dict(request.url.params))
            return httpx.Response(status, content=body, headers={"content-type": kind})

        return FakeNetwork(respond)

    def answer(self, path, parameters):
        """The body, status and type of the reply."""
        if path == "/w/api.php":
            is_search = parameters.get("list") == "search"
            self.requests["search" if is_search else "siteinfo"] += 1
            about = {
                "general": {"articlepath": "/wiki/$1"},
                "extensions": [{"name": "CirrusSearch"}],
            }
            answer = self._search(parameters) if is_search else {"query": about}
            return json.dumps(answer), 200, "application/json"
        if path == "/robots.txt":
            self.requests["robots"] += 1
            return "User-agent: *\nDisallow: /w/\n", 200, "text/plain"
        title = unquote(path.removeprefix("/wiki/")).replace("_", " ")
        self.requests["page" if title in self.pages else "other"] += 1
        return (
            (_article(title, self.pages[title]), 200, HTML)
            if title in self.pages
            else ("", 404, HTML)
        )

    def _search(self, parameters):
        text = parameters["srsearch"]
        self.searches.append(text)
        if len(text) > _LONGEST_SEARCH:
            return {"error": {"code": "cirrussearch-query-too-long", "info": "Too long."}}
        ranked = self._rank(text)
        answer = {"batchcomplete": True}
        if self.times_out(text):
            ranked = ranked[1::2]
            answer["warnings"] = {"search": {"warnings": TIMED_OUT}}
        start = int(parameters.get("sroffset", 0))
        end = start + min(int(parameters.get("srlimit", 10)), 500)
        if end < len(ranked):
            answer["continue"] = {"sroffset": end, "continue": "-||"}
        hits = []
        for page, place in ranked[start:end]:
            hits.append({"ns": 0, "title": self._titles[page], "pageid": page + 1})
            if "snippet" in parameters.get("srprop", "snippet"):
                hits[-1]["snippet"] = _snippet(self.pages[self._titles[page]], place)
        return answer | {"query": {"searchinfo": {"totalhits": len(ranked)}, "search": hits}}

    def _rank(self, text):
        """Each matching page, best first by BM25, with the place of a match in it."""
        scores = np.zeros(len(self._titles))
        allowed = np.ones(len(self._titles), bool)
        places = np.zeros(len(self._titles), int)
        norms = 1.2 * (0.25 + 0.75 * self._lengths / self._lengths.mean())
        for tokens, slop, required in reversed(_clauses(text)):
            found, weights = self._matches(tokens, slop)
            pages = np.searchsorted(self._starts, found, "right") - 1
            places[pages] = found - self._starts[pages]
            frequency = np.bincount(pages, weights, len(scores))
            rarity = np.log1p(len(scores) / (1 + np.count_nonzero(frequency)))
            scores += rarity * frequency / (frequency + norms)
            if required:
                allowed &= frequency > 0
        pages = np.flatnonzero(allowed & (scores > 0))
        pages = pages[np.argsort(-scores[pages], kind="stable")]
        return list(zip(pages.tolist(), places[pages].tolist(), strict=True))

    def _matches(self, tokens, slop):
        """Where a phrase stands, and each match's weight, which falls with the moves it needs.

        As in Lucene, a word's place less its place in the phrase may vary by `slop` in all.
        """
        places = [self._places(token) - offset for offset, token in enumerate(tokens)]
        rarest = min(range(len(tokens)), key=lambda offset: len(places[offset]))
        anchors = places[rarest]
        moves = np.full(len(anchors), np.inf)
        for shift in range(min(slop, _GAP) + 1 if len(anchors) else 0):
            low = anchors - shift
            following = [np.append(one, np.inf)[np.searchsorted(one, low)] for one in places]
            moves = np.minimum(moves, np.max(following, axis=0) - low)
        matched = moves <= slop
        return anchors[matched] + rarest, 1 / (1 + moves[matched])

    def _places(self, token):
        number = self._numbers.get(token)
        return self._postings[slice(*self._bounds[number : number + 2]) if number else slice(0)]


def _tokens(text):
    return _TOKEN.findall(text.lower().replace("’", "'"))


def _clauses(text):
    """Each phrase's tokens, its slop, and whether it is required: OR frees both its neighbours."""
    parts = list(_CLAUSE.finditer(text))
    words = ["", *(part[3] for part in parts), ""]
    return [
        (tokens, int(part[2] or 0), "OR" not in (words[place], words[place + 2]))
        for place, part in enumerate(parts)
        if part[3] != "OR" and (tokens := _tokens(part[3] or part[1]))
    ]


def _snippet(text, place):
    """About 150 characters of HTML around a token, cut between words but not between sentences."""
    for number, token in enumerate(_TOKEN.finditer(text.replace("’", "'"))):
        if number == place:
            before = text[max(0, token.start() - _SNIPPET // 2) : token.start()]
            after = text[token.end() : token.end() + _SNIPPET // 2]
            if token.start() > _SNIPPET // 2:
                before = before.partition(" ")[2]
            if token.end() + _SNIPPET // 2 < len(text):
                after = after.rpartition(" ")[0]
            word = f'<span class="searchmatch">{html.escape(token[0])}</span>'
            return html.escape(before) + word + html.escape(after)
    return ""


def _article(title, text):
    name = html.escape(title)
    body = "".join(f"<p>{html.escape(line)}</p>\n" for line in text.splitlines() if line.strip())
    return (
        f'<!DOCTYPE html><html><head><meta charset="UTF-8"><title>{name}</title></head><body>'
        '<nav><ul><li><a href="/wiki/Main_Page">Main page</a></li></ul></nav>'
        f'<main id="content"><h1>{name}</h1><div class="mw-parser-output">{body}</div></main>'
        "</body></html>"
    )
