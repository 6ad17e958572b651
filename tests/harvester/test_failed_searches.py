"""A search that times out costs a harvest the same, whether or not the harvest is then killed."""

import pytest

from ppharvest.corpus.learner import Learner
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.harvest import harvest
from ppharvest.records import Paragraph
from ppharvest.workspace.workspace import Settings, Workspace
from tests.harvester.cirrus_wiki import CirrusWiki
from tests.harvester.simulated_time import simulated_time
from tests.support import kept_parse

VERBS = ["range", "pose", "cherche", "dessine"]
NOUNS = ["tasse", "lampe", "valise", "chaise"]
DOCUMENTS = [
    Paragraph(f"La voisine {verb} une {noun} dans la cuisine.")
    for verb, noun in zip(VERBS, NOUNS, strict=True)
]
PAGES = {
    f"{word} {number}": f"{start} {word} dans la cuisine de la maison {number} pendant la nuit."
    for start, words in (("Le voisin", VERBS), ("Il voit une", NOUNS))
    for word in words
    for number in range(2)
}


class Killed(BaseException):
    pass


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Gives the counted pages' addresses. The first `time_outs` tries of one search time out."""

    def harvest_once(name, time_outs=0, killed_after=None, **options):
        wiki = CirrusWiki(PAGES)
        wiki.times_out = lambda text: (
            text == wiki.searches[0] and wiki.searches.count(text) <= time_outs
        )
        added, add = [], Learner.add

        def add_or_die(learner, page):
            if len(added) == killed_after:
                learner.flush()
                raise Killed
            added.append(page)
            add(learner, page)

        folder = tmp_path / name
        settings = Settings("fr", folder / "lexicon", folder, starter=False, method="mc", jobs=1)
        folder.mkdir(exist_ok=True)
        options = HarvestOptions(["wikipedia"], exhaustive=True, **options)
        with (
            monkeypatch.context() as patch,
            simulated_time(wiki.network()),
            Workspace(settings) as workspace,
        ):
            patch.setattr(Learner, "add", add_or_die)
            harvest(workspace, kept_parse(workspace, DOCUMENTS), options)
            pages = {page.address for page in workspace.lexicon().pages()}
            return pages, workspace.summary, wiki.requests

    return harvest_once


def test_a_resumed_run_does_without_the_search_that_the_killed_one_lacked(run):
    """Asked in its old place, the search would take pages that the budget had given to others."""
    unbroken, _, _ = run("unbroken", time_outs=2, max_pages=6)
    with pytest.raises(Killed):
        run("broken", time_outs=2, killed_after=5, max_pages=6)
    resumed, _, _ = run("broken", max_pages=6)
    assert resumed == unbroken
    assert len(resumed) == 6


def test_partial_results_are_not_kept_and_the_search_is_made_good(run):
    healthy, _, _ = run("healthy")
    late, summary, _ = run("late", time_outs=2)
    assert (late, summary.queries_skipped["search failed"]) == (healthy, 0)

    lacking, summary, _ = run("next run", time_outs=99)
    assert (len(healthy - lacking), summary.queries_skipped["search failed"]) == (2, 1)
    completed, _, requests = run("next run")
    assert (completed, requests) == (healthy, {"search": 1, "page": 2})
    assert not run("next run")[2]
