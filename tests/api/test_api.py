"""The public API, beyond the examples of its documentation."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import pytest

import ppharvest
from ppharvest import Attacher, Hit, Page, PPHarvestError, SourceError
from tests.cli.texts import CORPUS, DOCUMENTS, TEXTS

RACK, WINE = ("soutirer", "VERB"), ("vin", "NOUN")


@pytest.fixture
def wine():
    with Attacher("wine.lexicon", lang="fr", starter=False, jobs=1) as attacher:
        yield attacher


def test_internal_names_are_not_offered():
    assert "Attacher" in dir(ppharvest)
    assert not hasattr(ppharvest, "Workspace")


def test_run_gives_what_the_command_gives(cli):
    written = cli("run", DOCUMENTS, "--source", CORPUS, "--lexicon", "one", "--format", "jsonl")
    with Attacher("two", lang="fr") as attacher:
        found = attacher.run(DOCUMENTS, sources=CORPUS)
        assert attacher.attach_files(DOCUMENTS) == found
    expected = [json.loads(line) for line in written.out.splitlines()]
    assert [(one.file, one.head.lemma, one.head_span[0]) for one in found] == [
        (one["file"], one["head"]["lemma"], one["head"]["start"]) for one in expected
    ]


def test_spans_point_into_the_text_as_it_was_given():
    text = "Titre\r\n\r\nLe tribunal a condamné le maire\r\nde la ville à l’amende.\r\n"
    with Attacher(lang="fr") as french:
        assert [text[slice(*one.noun_span)] for one in french.attach(text)] == ["ville", "amende"]
        assert french.attach("") == []


def test_weights_and_rankings_follow_the_lexicon_as_it_grows():
    Path("one.txt").write_text("Le vin est soutiré dans une cuve. Le vin est bon.", "utf-8")
    Path("two.txt").write_text("Le cidre est soutiré. Il reste clair tout l'hiver.", "utf-8")
    with Attacher(lang="fr", starter=False, method="mc") as wine:
        assert [one.kept for one in wine.rank([WINE, RACK], "dans", "cuve")] == [True, True]
        wine.learn("one.txt")
        assert wine.weight(RACK, "Dans") == 1
        best, other = wine.rank([WINE, RACK], "dans", "cuve")
        assert (best.head, best.kept, best.score, other.kept) == (RACK, True, 1, False)
        wine.learn("two.txt")
        assert wine.weight(RACK, "dans") == 0.5
        assert "1 used" in wine.summary


def test_a_preposition_with_no_case_covers_its_cases():
    wait, man = ("warten", "VERB"), ("Mann", "NOUN")
    with Attacher(lang="de", method="mc") as german:
        accusative, dative = german.weight(wait, "auf+acc"), german.weight(wait, "auf+dat")
        assert german.weight(wait, "auf") == pytest.approx(accusative + dative)
        best, other = german.rank([wait, man], "auf", "Zug")
    assert (best.head, other.kept) == (wait, False)
    assert best.score == pytest.approx(accusative, abs=1e-3)


def test_rank_takes_many_heads_and_gives_confidences():
    heads = [("condamner", "VERB"), ("maire", "NOUN"), ("ville", "NOUN"), ("voisin", "ADJ")]
    with Attacher(lang="fr") as french:
        ranking = french.rank(heads, "à", "amende")
    confidences = [one.confidence for one in ranking]
    assert ranking[0].head == heads[0]
    assert sorted(one.head for one in ranking) == sorted(heads)
    assert confidences == sorted(confidences, reverse=True)
    assert sum(confidences) <= 1.001


def test_the_loop_runs_inside_an_event_loop_with_an_async_source(wine):
    class Shelf:
        async def search(self, query, limit):
            await asyncio.sleep(0)
            return [Hit("shelf", Page("shelf", ("Le vin est soutiré dans une cuve.",)))]

    async def notebook():
        wine.run(DOCUMENTS, sources=[Shelf()])
        return await asyncio.to_thread(wine.weight, RACK, "dans")

    assert asyncio.run(notebook()) == 1


def test_a_source_that_always_fails_is_an_error(wine):
    class Broken:
        def search(self, query, limit):
            raise SourceError("the index is gone")

    with pytest.raises(PPHarvestError, match="the index is gone"):
        wine.run(DOCUMENTS, sources=[Broken()])


def test_warnings_are_logged(caplog):
    Path(DOCUMENTS, "empty.txt").touch()
    with Attacher(lang="fr") as french:
        assert french.attach_files(DOCUMENTS)
    (record,) = caplog.records
    assert (record.name, "empty.txt" in record.message) == ("ppharvest", True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda wine: Attacher(), "Give `lang`"),
        (lambda wine: Attacher(lang="fr", method="best"), "no method 'best'"),
        (lambda wine: Attacher(lang="fr", min_confidence=80), "between 0 and 1"),
        (lambda wine: Attacher(lang="fr", jobs=0), "jobs"),
        (lambda wine: wine.weight(RACK, "dans"), "no such lexicon"),
        (lambda wine: wine.attach(TEXTS["fr"]), "no such lexicon"),
        (lambda wine: wine.attach(TEXTS["en"]), "in 'en', not 'fr'"),
        (lambda wine: wine.attach(Path("notes.txt")), "attach_files"),
        (lambda wine: wine.rank([], "dans", "cuve"), "no candidate"),
        (lambda wine: wine.rank(["soutirer", "vin"], "dans", "cuve"), "lemma, category"),
        (lambda wine: wine.rank([("soutirer", "V")], "dans", "cuve"), "VERB"),
        (lambda wine: wine.run(DOCUMENTS, sources=[]), "source"),
        (lambda wine: wine.run(DOCUMENTS, sources=[CORPUS], pages=3), "max_pages"),
        (lambda wine: wine.learn(), "Name a"),
    ],
)
def test_a_wrong_call_names_the_remedy(wine, call, message):
    with pytest.raises(PPHarvestError, match=message):
        call(wine)


def test_a_script_needs_no_main_guard():
    Path("script.py").write_text(
        "import ppharvest\nprint('begun')\n"
        f"ppharvest.Attacher('mine', lang='fr', jobs=2).learn({CORPUS!r})\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "begun\n", "")
