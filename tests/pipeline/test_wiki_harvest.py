"""A default harvest from a wiki that answers as CirrusSearch does, on a simulated clock."""

import random
from contextlib import closing

import pytest

from ppharvest.corpus.learner import Learner
from ppharvest.harvester import planning
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.steps import Ending
from ppharvest.pipeline.harvest import harvest, plan_queries
from ppharvest.records import Paragraph
from ppharvest.summary import Progress, describe
from ppharvest.workspace.workspace import Settings, Workspace
from tests.harvester.cirrus_wiki import CirrusWiki
from tests.harvester.simulated_time import simulated_time
from tests.pipeline.test_harvest_loop import counts, sentences
from tests.support import kept_parse

DOCUMENTS = list(map(Paragraph, sentences(0, 30)))
OTHER = [
    "Le maire parle aux habitants de la ville.",
    "La rivière coule vers la mer du Nord.",
    "Le train part de la gare à midi.",
]
PAGES = {
    **{f"Maison {n}": "\n".join(sentences(n, 2)) for n in range(1, 60)},
    **{
        f"Ville {n}": " ".join([*random.Random(n).choices(OTHER, k=9), f"Il a une lampe {n}."])
        for n in range(20)
    },
}


class Killed(BaseException):
    pass


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Gives the summary and the wiki. No step is idle, so that every kind of step is taken."""
    monkeypatch.setattr(planning.Planner, "_was_idle", lambda *_: False)

    def harvest_once(name, killed_after=None, progress=None, **options):
        wiki, added, add = CirrusWiki(PAGES), [], Learner.add

        def add_or_die(learner, page):
            if len(added) == killed_after:
                learner.flush()
                raise Killed
            added.append(page)
            add(learner, page)

        cache = tmp_path / f"{name}.cache"
        settings = Settings("fr", tmp_path / name, cache, starter=False, method="mc", jobs=1)
        with (
            monkeypatch.context() as patch,
            simulated_time(wiki.network()) as clock,
            Workspace(settings, progress=progress) as workspace,
            closing(kept_parse(workspace, DOCUMENTS)) as parse,
        ):
            patch.setattr(Learner, "add", add_or_die)
            limit = options.get("max_time", 1e9)
            patch.setattr(Gatherer, "seconds_left", lambda _: limit - clock.now)
            harvest(workspace, parse, HarvestOptions(["wikipedia"], max_pages=20, **options))
            wiki.seconds = clock.now
            wiki.counted = [page.address for page in workspace.lexicon().pages()]
            return workspace.summary, wiki

    return harvest_once


def test_it_reads_the_domain_and_snippets_and_says_what_they_bought(run):
    class Countdown(Progress):
        def expect(self, seconds):
            foreseen.append(seconds)

    foreseen = []
    summary, wiki = run("lexicon", progress=Countdown())
    pages = [address for address in wiki.counted if not address.endswith("#snippet")]
    assert pages and all("Maison" in address for address in pages)
    assert wiki.requests["page"] <= 20
    assert summary.pages == len(pages) == sum(summary.pages_by_site.values())
    assert summary.snippets == len(wiki.counted) - len(pages) > 0
    before, after = summary.doubts_of_harvest
    assert after < before
    assert f"doubtful PPs: {before} before it, {after} after" in describe(summary)
    assert foreseen == sorted(foreseen, reverse=True)
    assert foreseen[0] >= wiki.seconds


def test_a_killed_or_timed_out_run_ends_with_the_same_counts(run, tmp_path):
    summary, _ = run("unbroken")
    for killed_after in (3, 12 + summary.snippets // 2):
        with pytest.raises(Killed):
            run("killed", killed_after)
    run("killed")
    cut_short, wiki = run("timed", max_time=10)
    assert (cut_short.stopped, wiki.seconds < 17) == (Ending.MAX_TIME, True)
    assert counts(tmp_path / "timed") != counts(tmp_path / "unbroken")
    run("timed")
    assert not run("unbroken")[1].requests
    assert (
        counts(tmp_path / "killed") == counts(tmp_path / "unbroken") == counts(tmp_path / "timed")
    )


def test_snippets_obey_the_choice_of_domains(run):
    summary, wiki = run("lexicon", exclude_domains=["wikipedia.org"])
    assert (summary.words_counted, wiki.requests["page"]) == (0, 0)


def test_the_documents_own_forms_are_asked_first(tmp_path):
    text = Paragraph("Le caviste a livré les bouteilles aux clients.")
    with Workspace(Settings("fr", tmp_path / "l", starter=False, method="mc")) as workspace:
        parse = kept_parse(workspace, [text])
        queries = plan_queries(workspace, parse, HarvestOptions(exhaustive=True))
    (query,) = [one for one in queries if one.head == "livrer"]
    assert query.wordings(1) == [("livré aux", "clients")]
