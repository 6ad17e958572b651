"""Corrections taken into a lexicon, through the command line."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support import ROOT

SENTENCE = "Ils ont accusé le ministre de fraude."
CORPUS = "Le ministre de la Justice a parlé de la réforme. Les juges ont répondu à la presse."


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(head="accusé", noun="fraude", name="corrections.json", encoding="utf-8", **options):
    mentions = {"noun": {"word": noun, "occurrence": 1}, "head": {"word": head, "occurrence": 1}}
    entries = [{"sentence": SENTENCE, **mentions}]
    content = {"format": "ppharvest-corrections", "version": 1, "corrections": entries}
    Path(name).write_text(json.dumps(content, ensure_ascii=False, **options), encoding=encoding)
    return name


@pytest.fixture
def teach(cli):
    def call(*arguments, lexicon="my.lexicon"):
        outcome = cli("learn", *arguments, "--lang", "fr", "--lexicon", lexicon, "--jobs", "1")
        assert outcome.code == 0, outcome.err
        return outcome.err

    return call


@pytest.fixture
def attached(cli):
    return lambda text, *options: (
        cli("attach", "-", "--lexicon", "my.lexicon", *options, stdin=text.encode()).out
    )


@pytest.fixture
def listed(cli):
    def call(lexicon="my.lexicon"):
        found = json.loads(cli("lexicon", "answers", "--lexicon", lexicon, "--json").out)
        return [(one["head"]["lemma"], one["sentence"]) for one in found]

    return call


@pytest.mark.parametrize("method", ["ranker", "nearest"])
@pytest.mark.parametrize(("head", "lemma"), [("accusé", "accuser"), ("ministre", "ministre")])
def test_an_answer_holds_where_the_choice_recurs(teach, attached, method, head, lemma):
    assert "Answers     1 learnt" in teach(save(head))
    again = "Elle accuse le ministre de fraude !"
    assert f"A({lemma},de,fraude)" in attached(again, "--method", method)


def test_the_frame_does_not_take_every_pp_and_explain_cites_the_answer(cli, teach, attached):
    teach(save())
    assert "A(ministre,de," in attached("Ils ont accusé le ministre de la Justice.")
    shown = cli("explain", "On accuse le maire de fraude.", "--lexicon", "my.lexicon").out
    assert f"you confirmed accuser | de | fraude in “{SENTENCE}”" in " ".join(shown.split())


def test_an_outside_parsers_tree_follows_an_answer(teach, attached):
    teach(save())
    words = ["Il il PRON 2 nsubj", "accuse accuser VERB 0 root", "le le DET 4 det"]
    words += ["ministre ministre NOUN 2 obj", "de de ADP 6 case", "fraude fraude NOUN 4 nmod"]
    rows = enumerate(map(str.split, words), 1)
    tree = "".join("\t".join([str(n), *one[:3], "_", "_", *one[3:], "_", "_\n"]) for n, one in rows)
    for method in ("ranker", "mc"):
        assert "fraude\tNOUN\t_\t_\t2\tobl" in attached(f"{tree}\n", "--method", method)


def test_answers_change_no_count_and_can_be_replaced_and_forgotten(cli, teach, attached, listed):
    Path("corpus.txt").write_text(CORPUS, encoding="utf-8")
    teach("corpus.txt")

    def state():
        return cli("lexicon", "export", "--lexicon", "my.lexicon").out, attached(
            SENTENCE, "--format", "jsonl"
        )

    counts, decisions = state()
    teach(save("ministre"))
    teach(save("accusé", encoding="utf-16", sort_keys=True, indent=2))
    assert listed() == [("accuser", SENTENCE)]
    assert state()[0] == counts
    assert cli("lexicon", "forget", "--lexicon", "my.lexicon").code == 2
    for which in (["corrections.json"], ["--word", "Fraude"], ["--all"]):
        teach("corrections.json")
        assert "forgotten: 1" in cli("lexicon", "forget", *which, "--lexicon", "my.lexicon").err
    assert state() == (counts, decisions)
    assert "accusé le".encode() not in Path("my.lexicon").read_bytes()


def test_answers_survive_merging_and_pruning_and_strip_takes_their_sentences(cli, teach, listed):
    Path("corpus.txt").write_text(CORPUS, encoding="utf-8")
    teach("corpus.txt", lexicon="counts.lexicon")
    teach("corpus.txt", save())
    teach(save("ministre"), "--no-examples", lexicon="other.lexicon")
    assert listed("other.lexicon") == [("ministre", "")]
    merged = cli("lexicon", "merge", "my.lexicon", "other.lexicon", "-o", "counts.lexicon")
    assert "other.lexicon: left out 1 of its answers" in merged.err
    assert cli("lexicon", "prune", "--min-count", "9", "--lexicon", "counts.lexicon").code == 0
    assert listed("counts.lexicon") == [("accuser", SENTENCE)]
    cli("lexicon", "strip", "--lexicon", "counts.lexicon")
    assert listed("counts.lexicon") == [("accuser", "")]
    assert "accusé le".encode() not in Path("counts.lexicon").read_bytes()


def test_a_lexicon_of_format_1_can_be_taught(cli, teach, listed):
    shutil.copy(ROOT / "tests/lexicon/format-1.lexicon", "my.lexicon")
    assert listed() == []
    assert "forgotten: 0" in cli("lexicon", "forget", "--all", "--lexicon", "my.lexicon").err
    teach(save())
    assert listed() == [("accuser", SENTENCE)]


def test_a_correction_that_fits_no_pp_is_named(cli, teach):
    outcome = cli("learn", save(noun="vol", name="wrong.json"), "--lang", "fr", "--lexicon", "new")
    assert (outcome.code, "wrong.json: no PP with the noun “vol”" in outcome.err) == (1, True)
    assert not Path("new").exists()
    assert "1 skipped: no such PP" in teach("wrong.json", save())


@pytest.mark.parametrize("stored", ["{", "[]", '[[["a","b"],1,NaN],"de",["a","b"],[],""]', None])
def test_a_damaged_answer_is_reported(cli, teach, stored):
    teach(save())
    with closing(sqlite3.connect("my.lexicon")) as database, database:
        database.execute("UPDATE answers SET answer = ?", (stored,))
    outcome = cli("explain", SENTENCE, "--lexicon", "my.lexicon")
    assert (outcome.code, "my.lexicon is corrupt" in outcome.err) == (1, True)


def test_inflected_overrides_apply_and_idle_ones_are_reported(cli):
    Path("rules.txt").write_text("pin accusés | de | fraudes\nforbid acuser | de\n", "utf-8")
    outcome = cli(
        "attach", "-", "--lang", "fr", "--overrides", "rules.txt", stdin=SENTENCE.encode()
    )
    assert "A(accuser,de,fraude)" in outcome.out
    assert "rules.txt: line 2 (acuser | de) matched no PP" in outcome.err


def test_the_summary_counts_the_doubtful_pps(cli):
    documents = ROOT / "examples/corpus"
    outcome = cli("attach", documents, "--format", "jsonl", "--no-starter")
    confidences = [json.loads(line)["confidence"] for line in outcome.out.splitlines()]
    doubtful, unlikely = (sum(one < limit for one in confidences) for limit in (0.7, 0.5))
    assert f"Doubtful    {doubtful} under 70% confidence" in outcome.err
    assert (f", {unlikely} of them under 50%" in outcome.err) == bool(unlikely)
