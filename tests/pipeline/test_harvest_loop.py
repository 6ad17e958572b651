"""The whole loop through the command line: repeats, kills, budgets and the choice of queries."""

import asyncio
import random
import re
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Hit
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.pipeline.harvest import harvest, plan_queries
from ppharvest.records import Page, Paragraph
from ppharvest.workspace.workspace import Settings, Workspace
from tests.harvester.scripted_server import computed, reply
from tests.support import COMMAND, kept_parse, require

VERBS = ["range", "pose", "cherche", "observe", "dessine", "vend", "répare", "cache"]
NOUNS = ["tasse", "lampe", "valise", "boîte", "chaise", "montre", "lettre", "carte", "table"]
PREPOSITIONS = ["dans", "sur", "avec", "pour"]


def sentences(seed, count):
    pick = random.Random(seed).choice
    return [
        f"La voisine {pick(VERBS)} une {pick(NOUNS)} {pick(PREPOSITIONS)} la {pick(NOUNS)}."
        for _ in range(count)
    ]


def counts(path):
    with Lexicon.open(path) as lexicon:
        rows = Evidence([lexicon]).rows("triples")
        return sorted(
            (rows.words[head], rows.links[link], rows.words[dependent], *numbers)
            for head, link, dependent, numbers in zip(*rows[2:], strict=True)
        )


@pytest.fixture
def command(server, tmp_path):
    """A harvest of several steps. Each search finds one page, made up from its words."""

    def search(request):
        number = random.Random(request.parameters["q"]).randrange(10**6)
        return reply({"results": [{"url": server.url(f"/page?n={number}")}]})

    def page(request):
        return reply(f"<p>{' '.join(sentences(request.parameters['n'], 2))}</p>")

    server.routes = {"/search": computed(search), "/page": computed(page)}
    (documents := tmp_path / "documents.txt").write_text("\n\n".join(sentences(0, 110)), "utf-8")

    def arguments(name, *more, cache=None):
        return [
            *("harvest", documents, "--lang", "fr", "--method", "mc", "--no-starter"),
            *("--source", f"searxng:{server.url()}", "--delay", "0", "--pages-per-query", "1"),
            *("--lexicon", tmp_path / name, "--cache", tmp_path / f"{cache or name}.cache"),
            *("--jobs", "1", *more),
        ]

    return arguments


def test_a_repeat_or_an_offline_replay_makes_no_request(cli, command, server, tmp_path):
    assert cli(*command("first")).code == 0
    expected = counts(tmp_path / "first")
    assert len(server.requests("/search")) > 30, "the harvest should take more than one step"
    server.log.clear()
    assert cli(*command("first")).code == 0
    assert cli(*command("replay", "--offline", cache="first")).code == 0
    assert counts(tmp_path / "first") == counts(tmp_path / "replay") == expected
    assert not server.log


def test_a_run_stopped_in_any_step_ends_like_an_unbroken_one(cli, command, server, tmp_path):
    require(sys.platform != "win32", "needs signals")
    cli(*command("unbroken"))
    asked = {request.target for request in server.log}
    in_all = len(server.requests("/page"))
    server.log.clear()
    for pages, how in ((in_all // 3, signal.SIGINT), (in_all * 4 // 5, signal.SIGKILL)):
        reached = threading.Event()

        def hold(_, pages=pages, reached=reached):
            if len(server.requests("/page")) < pages:
                return 0
            reached.set()
            return 600

        server.latency = hold
        with subprocess.Popen([*COMMAND, *command("broken")], stderr=subprocess.PIPE) as run:
            assert reached.wait(120)
            run.send_signal(how)
            assert b"Traceback" not in run.communicate()[1]
    server.latency = lambda _: 0
    assert cli(*command("broken")).code == 0
    assert counts(tmp_path / "broken") == counts(tmp_path / "unbroken")
    assert {request.target for request in server.log} == asked


def test_with_the_network_down_it_exits_1(cli, command, server):
    server.close()
    outcome = cli(*command("lexicon"))
    assert outcome.code == 1
    assert "network or the server is down" in outcome.err


def test_a_dry_run_lists_queries_and_touches_nothing(cli, command, server, tmp_path):
    outcome = cli(*command("lexicon", "--dry-run", "--max-queries", "3", "--exhaustive"))
    assert [" NEAR " in line for line in outcome.out.splitlines()] == [True] * 3
    # Each query is three searches, and its page is read after a robots.txt.
    assert re.search(r"Planned +3 queries\n +up to about 15 requests and", outcome.err)
    outcome = cli(*command("lexicon", "--dry-run"))
    assert f"{len(outcome.out.splitlines())} queries" in outcome.err
    assert not server.log
    assert not list(tmp_path.glob("lexicon*"))


class Library:
    """Has a page of these sentences for any query."""

    def __init__(self, *texts):
        self.texts, self.asked = texts, []

    async def search(self, query, limit):
        self.asked.append(query)
        return [Hit("the page", Page("the page", self.texts))]


@pytest.fixture
def workspace(tmp_path):
    settings = Settings("fr", tmp_path / "lexicon", tmp_path, starter=False, method="mc", jobs=1)
    with Workspace(settings) as opened:
        yield opened


def reader(workspace, *texts):
    return kept_parse(workspace, map(Paragraph, texts))


def test_queries_are_merged_and_carry_inflections_and_contractions(workspace):
    read = reader(workspace, "Il envoie un colis au voisin.", "Elle envoyait le colis aux voisins.")
    queries = {
        str(one): one for one in plan_queries(workspace, read, HarvestOptions(exhaustive=True))
    }
    assert set(queries) == {"(envoyer à) NEAR voisin", "(colis à) NEAR voisin"}
    query = queries["(envoyer à) NEAR voisin"]
    assert {"envoie", "envoyé"} <= set(query.head_forms)
    assert {"à", "au", "aux"} <= set(query.preposition_forms)
    assert {"voisin", "voisins"} <= set(query.noun_forms)


def test_what_the_lexicon_settles_is_skipped_unless_exhaustive(workspace):
    known = "Elle range une tasse dans la cuisine."
    evidence = [f"La tasse {n} est là. Elle range dans la cuisine." for n in range(60)]
    options = HarvestOptions([Library(*evidence)])
    harvest(workspace, reader(workspace, known), options)
    read = reader(workspace, known, "Il dessine une lampe sur la table.")
    assert {query.head for query in plan_queries(workspace, read, options)} == {"dessiner", "lampe"}
    every = plan_queries(workspace, read, replace(options, exhaustive=True))
    assert len(every) == 4
    assert {query.head for query in every[:2]} == {"dessiner", "lampe"}


def test_max_queries_holds_inside_a_running_event_loop(workspace):
    library = Library(*sentences(1, 5))

    async def notebook():
        options = HarvestOptions([library], max_queries=3, exhaustive=True)
        harvest(workspace, reader(workspace, *sentences(0, 9)), options)

    asyncio.run(notebook())
    assert len([query for query in library.asked if query.noun]) == workspace.summary.queries == 3
    assert workspace.summary.queries_skipped["past --max-queries"] > 0
    assert workspace.summary.pages == 1
