"""`ppharvest evaluate`, with the shipped French pack."""

import json
import subprocess
import sys

import pytest

from benchmarks.quadruples import extract_quadruples
from ppharvest.evaluation.scoring import Gold
from tests.evaluation.treebanks import SMALL, write_treebank
from tests.reports.samples import corpus, write_lexicon
from tests.support import shared_path

QUADRUPLES = """\
1 range tasses dans placard V
2 rangeait livres dans cartons N
3 zorgle bidules sur trucs V
"""


def test_json_is_the_reference_scorers_on_the_output_of_attach(cli, tmp_path):
    tool = shared_path("tools/score_pp.py")
    whole = shared_path("data/treebanks/fr/fr_sequoia-ud-dev.conllu").read_text(encoding="utf-8")
    gold, text, system = (tmp_path / name for name in ("gold.conllu", "a.txt", "out.conllu"))
    gold.write_text("\n\n".join(whole.split("\n\n")[:200]) + "\n\n", encoding="utf-8")
    text.write_bytes(subprocess.check_output([sys.executable, "-Xutf8", tool, gold, "--text"]))
    for method in ("first-pass", "ranker"):
        assert cli("attach", text, "--lang", "fr", "--method", method, "-o", system).code == 0
        expected = subprocess.check_output([sys.executable, tool, gold, system, "--json"])
        found = cli("evaluate", gold, "--method", method, "--json")
        assert json.loads(found.out) == json.loads(expected)


def test_a_method_scores_the_same_alone_and_after_others(cli, tmp_path):
    call = ("evaluate", write_treebank(tmp_path, SMALL), "--lang", "fr", "--json", "--method")
    together = json.loads(cli(*call, "ranker,nearest", "--method", "first-pass").out)
    assert list(together) == ["ranker", "nearest", "first-pass"]
    assert together["first-pass"] == json.loads(cli(*call, "first-pass").out)
    assert together["first-pass"]["all"]["predicted"] > together["nearest"]["all"]["predicted"]


def test_all_methods_share_one_table_and_those_that_cannot_run_are_named(cli, tmp_path):
    gold = write_treebank(tmp_path, SMALL)
    result = cli("evaluate", gold, "--lang", "fr", "--no-starter", "--method", "all", "--errors")
    assert result.code == 0
    assert "forest is left out" in result.err
    for part in ("95% interval", "F by preposition", "First-pass rules", "Errors of nearest"):
        assert part in result.out
    assert max(map(len, result.out.split("\n"))) <= 80


def test_an_undecided_quadruple_lowers_accuracy_and_coverage(cli, tmp_path):
    lexicon = write_lexicon(tmp_path / "my.lexicon", corpus())
    call = ("evaluate", "-", "--lexicon", lexicon, "--no-starter", "--method", "mc")
    found = cli(*call, "--json", stdin=QUADRUPLES.encode("utf-16"))
    assert json.loads(found.out) == {"accuracy": 33.33, "precision": 50, "coverage": 66.67}
    text = cli(*call, stdin=QUADRUPLES.encode()).out
    assert "wrong choice: dans cartons → rangeait; gold: livres" in text
    assert "[line 3] zorgle bidules sur trucs" in text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Il dort sur place.\n", "holds no gold attachments"),
        ("met plats V\n" + QUADRUPLES, "gold:1: not a quadruple"),
        (QUADRUPLES + "4 met plats sur table\n", "gold:4: no answer"),
        ("1\tIl\til\tPRON\t_\t_\t0\troot\t_\t_\n", "holds no PP attachment"),
        ("1\tIl\til\tPRON\t_\t_\t0\troot\t_\t_\n2\tdort\n", "gold:2: 2 tab-separated columns"),
    ],
)
def test_a_faulty_gold_file_is_refused_with_its_place(cli, tmp_path, content, message):
    (tmp_path / "gold").write_text(content, encoding="utf-8")
    result = cli("evaluate", tmp_path / "gold", "--lang", "fr")
    assert (result.code, result.out) == (1, "")
    assert message in result.err


def test_a_wrong_call_exits_2_and_spares_the_gold_file(cli, tmp_path):
    gold = write_treebank(tmp_path, SMALL)
    assert cli("evaluate", gold, "--lang", "fr", "--method", "magic").code == 2
    assert cli("evaluate", gold, "--lang", "fr", "-o", gold).code == 2
    assert len(Gold.read(gold).sentences) == 2


def test_quadruples_are_drawn_only_from_a_pp_straight_after_an_object(tmp_path):
    treebank = """
1 sold sell VERB 0 root
2 tickets ticket NOUN 1 obj
3 for for ADP 4 case
4 concerts concert NOUN 2 nmod
5 on on ADP 6 case
6 Monday Monday PROPN 1 obl

1 hung hang VERB 0 root
2 it it PRON 1 obj
3 on on ADP 4 case
4 walls wall NOUN 1 obl
"""
    assert list(extract_quadruples(Gold.read(write_treebank(tmp_path, treebank)))) == [
        "1 sold tickets for concerts N",
        "2 hung it on walls V",
    ]
