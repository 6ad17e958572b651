"""What is sent to Wikipedia, other wikis and SearXNG, and what is made of their answers."""

import asyncio
from dataclasses import replace
from itertools import pairwise

import httpx
import pytest

from ppharvest.errors import InputError, SourceError, UsageError
from ppharvest.harvester.failures import SourceDown
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.catalogue import Context, open_source
from ppharvest.harvester.sources.url_list import read_url_list
from ppharvest.harvester.web.client import Client
from ppharvest.summary import Progress
from tests.harvester.fake_network import QUERY, FakeNetwork, run_at_once

SEARX = "searxng:http://search.example/searx/"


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


def test_wikipedia_is_asked_in_cirrus_syntax_for_each_form():
    wiki = Service("wikipedia", titles("Compte d'épargne"), titles("AC/DC ?"))
    assert wiki.search() == [
        "https://fr.wikipedia.org/wiki/Compte_d%27%C3%A9pargne",
        "https://fr.wikipedia.org/wiki/AC/DC_%3F",
    ]
    assert wiki.sent("srsearch") == [
        '"impact sur" "impact sur comptes"~10',
        '"impacts sur" "impacts sur comptes"~10',
    ]
    assert wiki.network.sent[0].address == "fr.wikipedia.org/w/api.php"
    assert (wiki.sent("maxlag"), wiki.sent("srwhat")) == (["5"] * 2, ["text"] * 2)


@pytest.mark.parametrize(
    ("contact", "seconds", "gap"), [(None, 0, 6), ("me@example.org", 0, 0.3), ("me@a.org", 2, 7)]
)
@pytest.mark.parametrize("choice", ["wikipedia", "mediawiki:https://de.wikisource.org/w/api.php"])
def test_wikimedias_limits_hold_whatever_the_delay(choice, contact, seconds, gap):
    wiki = Service(choice, titles(), contact=contact, seconds=seconds, delay=0)
    wiki.search()
    assert wiki.gaps() == [gap]
    assert ["--contact" in warning for warning in wiki.warnings] == ([] if contact else [True])


def test_continuation_is_sent_back_even_after_a_short_page():
    onward = {"continue": {"sroffset": 2, "continue": "-||"}}
    wiki = Service("wikipedia", titles("A", **onward), titles("B", "C", **onward))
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
        ("wikipedia", titles(warnings={"search": {"warnings": "timed out"}}), "timed out"),
        ("wikipedia", {"batchcomplete": True}, "no list of results"),
        (SEARX, results([], unresponsive_engines=[["toy", "timeout"]]), "toy: timeout"),
        (SEARX, {"error": "bad language"}, "bad language"),
        (SEARX, {"results": 3}, "no list of results"),
        (SEARX, httpx.Response(200, html="<p>Log in</p>"), "not JSON"),
        (SEARX, httpx.Response(429), "HTTP 429"),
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
    [("CirrusSearch", '"impact sur" "impact sur comptes"~10'), ("Cite", '"impact sur" "comptes"')],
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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_url_list_is_read_as_people_save_it(tmp_path, encoding, end):
    lines = ["http://a.example/été#haut\u00a0", "", "# à lire", '"https://B.example/a b";', "oups"]
    (file := tmp_path / "list.txt").write_bytes(end.join(lines).encode(encoding))
    warnings = []
    found = list(map(str, read_url_list(file, warnings.append)))
    assert found == ["http://a.example/%C3%A9t%C3%A9", "https://b.example/a%20b"]
    assert warnings == [f"{file}, line 5: not a web address; the line is left out."]


def test_a_url_list_with_no_address_is_refused(tmp_path):
    (file := tmp_path / "list.txt").write_text("www.example.org\n")
    with pytest.raises(InputError, match="no web address"):
        read_url_list(file, pytest.fail)
