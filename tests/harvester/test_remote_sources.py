"""What is sent to Wikipedia, other wikis and SearXNG, and what is made of their answers."""

import asyncio
from dataclasses import replace
from itertools import pairwise

import httpx
import pytest

from ppharvest.errors import SourceError, UsageError
from ppharvest.harvester.failures import SourceDown
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.catalogue import Context, open_source
from ppharvest.harvester.web.client import Client
from ppharvest.summary import Progress
from tests.harvester.fake_network import QUERY, FakeNetwork, run_at_once

SEARX = "searxng:http://search.example/searx/"
JOINED = '"impact sur comptes"~10 OR "l\'impact sur comptes"~10 OR "impacts sur comptes"~10'
ONWARD = {"continue": {"sroffset": 2, "continue": "-||"}}
TIMED_OUT = {"warnings": {"search": {"warnings": "The search timed out."}}}


class Service(Progress):
    """A source on a made-up network. The last answer is repeated."""

    def __init__(self, choice, *answers, seconds=0, **options):
        self.answers, self.seconds, self.warnings = list(answers), seconds, []
        self.network = FakeNetwork(self._respond)
        context = Context(HarvestOptions(**options), "fr", None, progress=self)
        context.client = Client(context.options, self.network)
        self.source = open_source(choice, context)

    def warn(self, message):
        self.warnings.append(message)

    def search(self, query=QUERY, limit=20):
        return [hit.address for hit in run_at_once(self.source.search(query, limit))]

    def sent(self, parameter):
        return [sent.request.url.params.get(parameter) for sent in self.network.sent]

    def gaps(self):
        return [round(b.time - a.time, 3) for a, b in pairwise(self.network.sent)]

    async def _respond(self, _):
        await asyncio.sleep(self.seconds)
        answer = self.answers.pop(0) if len(self.answers) > 1 else self.answers[0]
        if isinstance(answer, Exception):
            raise answer
        return httpx.Response(200, json=answer) if isinstance(answer, dict) else answer


def titles(*names, **more):
    return {"query": {"search": [{"ns": 0, "title": name} for name in names]}, **more}


def results(numbers, **more):
    return {"results": [{"url": f"http://a.example/{n}"} for n in numbers], **more}


def test_wikipedia_is_asked_for_every_wording_in_one_search():
    wiki = Service("wikipedia", titles("Compte d'épargne", "AC/DC ?"))
    assert wiki.search() == [
        "https://fr.wikipedia.org/wiki/Compte_d%27%C3%A9pargne",
        "https://fr.wikipedia.org/wiki/AC/DC_%3F",
    ]
    assert wiki.sent("srsearch") == [JOINED]
    assert wiki.network.sent[0].address == "fr.wikipedia.org/w/api.php"
    assert (wiki.sent("maxlag"), wiki.sent("srwhat")) == (["5"], ["text"])


@pytest.mark.parametrize(
    ("contact", "seconds", "gap"),
    [
        *((None, 0, 6), ("Jean Dupont", 0, 6), ("www.example.org", 0, 6), ("@jean", 0, 6)),
        *(("me@example.org", 0, 0.3), ("https://example.org/me", 0, 0.3), ("fr:User:Jean", 0, 0.3)),
        ("Jean Dupont <me@example.org>", 2, 7),
    ],
)
@pytest.mark.parametrize("choice", ["wikipedia", "mediawiki:https://de.wikisource.org/w/api.php"])
def test_wikimedias_limits_hold_whatever_the_delay(choice, contact, seconds, gap):
    wiki = Service(choice, titles(**ONWARD), titles(), contact=contact, seconds=seconds, delay=0)
    wiki.search()
    assert wiki.gaps() == [gap]
    assert ["--contact" in warning for warning in wiki.warnings] == ([True] if gap == 6 else [])


def test_continuation_is_sent_back_even_after_a_short_page():
    wiki = Service("wikipedia", titles("A", **ONWARD), titles("B", "C", **ONWARD))
    assert len(wiki.search(limit=2)) == 2
    assert (wiki.sent("sroffset"), wiki.sent("continue")) == ([None, "2"], [None, "-||"])


@pytest.mark.parametrize(
    ("refusal", "wait"),
    [
        (httpx.Response(200, json={"error": {"code": "maxlag"}}, headers={"retry-after": "9"}), 9),
        ({"error": {"code": "cirrussearch-too-busy-error"}}, 5),
        (httpx.Response(429), 5),
        (httpx.Response(503, headers={"retry-after": "20"}), 20),
    ],
)
def test_a_passing_refusal_is_waited_out(refusal, wait):
    wiki = Service("wikipedia", refusal, titles("A"), contact="me@example.org")
    assert len(wiki.search(limit=1)) == 1
    assert wiki.gaps() == [wait]


@pytest.mark.parametrize(
    ("choice", "answer", "message"),
    [
        ("wikipedia", {"error": {"code": "cirrussearch-query-too-long"}}, "too-long"),
        ("wikipedia", {"error": {"code": "maxlag", "info": "lagged"}}, "lagged"),
        ("wikipedia", titles(**TIMED_OUT), "timed out"),
        ("wikipedia", titles("A", **TIMED_OUT), "timed out"),
        ("wikipedia", httpx.Response(429), "HTTP 429.*--contact"),
        ("wikipedia", {"batchcomplete": True}, "no list of results"),
        (SEARX, results([], unresponsive_engines=[["toy", "timeout"]]), "toy: timeout"),
        (SEARX, {"error": "bad language"}, "bad language"),
        (SEARX, {"results": 3}, "no list of results"),
        (SEARX, httpx.Response(200, html="<p>Log in</p>"), "not JSON"),
        (SEARX, httpx.Response(429), "HTTP 429.*limiter"),
    ],
)
def test_a_failure_is_never_taken_for_an_empty_answer(choice, answer, message):
    with pytest.raises(SourceError, match=message):
        Service(choice, answer).search()


@pytest.mark.parametrize(
    ("choice", "answer", "message"),
    [
        ("wikipedia", httpx.ConnectError("no route"), "network or the server is down"),
        (SEARX, httpx.ConnectTimeout("silence"), "network or the server is down"),
        ("wikipedia", httpx.Response(403), "--contact"),
        ("mediawiki:http://a.example/api.php", httpx.Response(403), "--contact"),
        (SEARX, httpx.Response(403), r"search\.formats"),
        ("mediawiki:http://a.example/api.php", {"error": {"code": "readapidenied"}}, "private"),
        ("mediawiki:http://a.example/api.php", {"hello": 1}, "not answer as a MediaWiki"),
    ],
)
def test_a_source_that_cannot_work_says_so_after_one_request(choice, answer, message):
    service = Service(choice, answer)
    with pytest.raises(SourceDown, match=message):
        service.search()
    assert len(service.network.sent) == 1


@pytest.mark.parametrize(
    ("extension", "text"),
    [("CirrusSearch", JOINED), ("Cite", '"impact sur" "comptes"')],
)
def test_a_wiki_is_asked_which_search_it_has(extension, text):
    about = {"general": {"articlepath": "/index.php?title=$1"}, "extensions": [{"name": extension}]}
    wiki = Service("mediawiki:http://a.example/api.php", {"query": about}, titles("R & D"))
    assert wiki.search(limit=1) == ["http://a.example/index.php?title=R_%26_D"]
    assert wiki.sent("srsearch") == [None, text]


def test_searxng_is_paged_until_there_is_enough():
    partial = results(range(10), unresponsive_engines=[["other", "CAPTCHA"]])
    engine = Service(SEARX, partial, results(range(8, 18)), results(range(18, 28)))
    assert engine.search() == [f"http://a.example/{n}" for n in range(20)]
    assert (engine.sent("pageno"), engine.sent("language")) == (["1", "2", "3"], ["fr"] * 3)
    assert engine.network.sent[0].address == "search.example/searx/search"


def test_searches_of_searxng_are_seconds_apart_unless_the_delay_says():
    for options, gap in (({}, 2), ({"delay": 0.5}, 0.5)):
        engine = Service(SEARX, results([]), **options)
        engine.search()
        assert engine.gaps() == [gap]


def silent(*engines, cause="Suspended: CAPTCHA"):
    return results([], unresponsive_engines=[[engine, cause] for engine in engines])


def configuration(*web_engines):
    engines = [{"name": name, "paging": True} for name in web_engines]
    engines.append({"name": "currency", "paging": False})
    return {"engines": [one | {"enabled": True, "categories": ["general"]} for one in engines]}


FROM_A = {"results": [{"url": "http://a.example/0", "engines": ["a"]}]}


@pytest.mark.parametrize(
    "answers",
    [
        (FROM_A, silent("b")),
        (silent("b", cause="timeout"), configuration("a", "b"), silent("b")),
        (silent("b"), httpx.Response(404), silent("b")),
    ],
)
def test_an_empty_answer_beside_a_suspended_engine_is_an_answer(answers):
    engine = Service(SEARX, *answers)
    assert engine.search() == ["http://a.example/0"] * (FROM_A in answers)


@pytest.mark.parametrize(
    "answers", [(FROM_A, silent("a")), (silent("a", "b"), configuration("a", "b"))]
)
def test_an_empty_answer_with_every_useful_engine_suspended_is_a_failure(answers):
    with pytest.raises(SourceError, match="a: Suspended"):
        Service(SEARX, *answers).search()


def test_a_search_that_timed_out_is_asked_once_more():
    wiki = Service("wikipedia", titles("A", **TIMED_OUT), titles("A", "B"), contact="me@a.org")
    assert len(wiki.search()) == 2
    assert wiki.gaps() == [5]


def test_an_engine_that_ignores_the_page_number_is_not_asked_for_ever():
    engine = Service(SEARX, results(range(10)))
    assert len(engine.search()) == 10
    assert engine.sent("pageno") == ["1", "2", "1", "2"]


def test_a_documents_words_never_act_as_operators():
    engine = Service(SEARX, results([]))
    engine.search(replace(QUERY, head_forms=('!go" :en',), noun_forms=("<3 insource:/x/*",)))
    assert engine.sent("q") == ['"go en sur" "3 insource x"']


@pytest.mark.parametrize(
    "choice", ["searxng:", "mediawiki:wiki", "bing:x", "https://a.example", "urls:", "", 3]
)
def test_a_wrong_source_is_a_wrong_call(choice):
    with pytest.raises(UsageError, match="source"):
        Service(choice)
