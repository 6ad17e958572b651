import csv
import io
import json
import shutil
import subprocess

import pytest

from ppharvest.errors import UsageError
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.exports import FORMATS, ExportOptions, export
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Word
from tests.lexicon.samples import fill, sentence, triples
from tests.support import require

ODD = [
    "=1+1",
    " @x",
    '"=2"',
    "a;-b",
    "pomme de terre",
    "l'a|b",
    'q"\\) ;#',
    "t\tn\n\x1b",
    "a\u2028b",
]


def exported(path, name, **options):
    out = io.BytesIO()
    with Lexicon.open(path) as lexicon:
        export(Evidence([lexicon]), out, name, ExportOptions(**options))
    return out.getvalue().decode()


@pytest.fixture
def path(tmp_path):
    counted = triples(
        ("accuser/v de/p vol/n", 40), ("voir/v de/p loin/n", 2), ("voir/v à/p y/n", 1)
    )
    alone = [sentence("accuser/v")] * 8 + [sentence("voir/v x/n", relations=[("OBJ", 0, 1)])] * 97
    return fill(tmp_path / "l", counted + alone)


@pytest.fixture
def odd_path(path):
    sentences = triples(*[("x/n de/p y/n", 1)] * len(ODD))
    for one, lemma in zip(sentences, ODD, strict=True):
        one.words[0] = Word(lemma, "NOUN")
    return fill(path, sentences + triples(("voir/v a/p y/n", 2), ("<number>/n na+acc/p y/n", 1)))


def test_the_papers_lines_and_the_thresholds(path):
    lines = ["0.8333 accuser | de", "0.0200 voir | de", "0.0100 voir | à"]
    assert exported(path, "paper").splitlines() == lines
    assert exported(path, "paper", min_count=2).splitlines() == lines[:2]
    assert exported(path, "paper", min_significance=3.84).splitlines() == lines[:1]


def test_tsv_and_jsonl_hold_the_same_figures(path):
    rows = [json.loads(line) for line in exported(path, "jsonl").splitlines()]
    table = list(csv.DictReader(io.StringIO(exported(path, "tsv")), delimiter="\t"))
    assert table == [{key: str(value) for key, value in row.items()} for row in rows]
    assert (rows[0]["frequency"], rows[0]["word_frequency"], rows[1]["significance"]) == (40, 48, 0)


def test_xip_declares_its_features_and_lists_significant_frames(path, odd_path):
    assert "voir" not in exported(path, "xip")
    text = exported(odd_path, "xip", min_significance=0)
    assert "    sfa:{+},  // a\n    sfa2:{+},  // à\n    sfde:{+}  // de\n] ]" in text
    assert "voir : verb += [sfa2=+, sfa=+, sfde=+]." in text
    assert "pomme\\ de\\ terre : noun += [sfde=+]." in text
    assert "number" not in text


def test_wcdg_penalties_are_scaled_to_1(path):
    lines = exported(path, "wcdg").splitlines()
    assert lines[1:3] == ["1.000 'accuser' VERB 'de'", "0.931 'voir' VERB 'de'"]


def test_no_word_breaks_a_line_or_becomes_a_formula(odd_path):
    for name in FORMATS:
        text = exported(odd_path, name, min_significance=0)
        assert len(text.splitlines()) == text.count("\n") and "\x1b" not in text
    lemmas = {json.loads(line)["lemma"] for line in exported(odd_path, "jsonl").splitlines()}
    assert lemmas > set(ODD)
    assert " l'a\\|b | de" in exported(odd_path, "paper")
    assert " 'l\\'a|b' NOUN" in exported(odd_path, "wcdg")
    for delimiter in "\t;":
        rows = list(csv.reader(io.StringIO(exported(odd_path, "tsv")), delimiter=delimiter))
        assert not [cell for row in rows for cell in row if cell.strip()[0] in "=+-@"]


@pytest.mark.parametrize("name", FORMATS)
def test_an_empty_lexicon_exports_no_frame(tmp_path, name):
    assert len(exported(fill(tmp_path / "l", []), name).splitlines()) <= 3


def test_wrong_formats_and_tags(path):
    with pytest.raises(UsageError, match="wcdg"):
        exported(path, "xml")
    with pytest.raises(UsageError, match="VERB=V"):
        exported(path, "cg3", tags={"VERB": "V) ;"})


def test_vislcg3_reattaches_a_pp_with_the_exported_lists(odd_path, tmp_path):
    require(shutil.which("vislcg3"), "needs Debian's cg3")
    (tmp_path / "lex.cg3").write_text(exported(odd_path, "cg3", tags={"VERB": "V"}), "utf-8")
    (tmp_path / "main.cg3").write_text(
        'DELIMITERS = "<.>" ;\nINCLUDE lex.cg3 ;\nSECTION\n'
        'SETPARENT ("de" PREP) TO (-1* (<de>50>)) ;\n'
    )

    def parent_of_de(verb, noun="Paul"):
        readings = [f'"{verb}" V #1->0', f'"{noun}" NOUN #2->1', '"de" PREP #3->2']
        stream = "".join(f'"<w>"\n\t{reading}\n' for reading in readings)
        command = ["vislcg3", "-g", tmp_path / "main.cg3"]
        done = subprocess.run(command, input=stream.encode(), capture_output=True, check=True)
        return done.stdout.decode().split("#3->")[1][0], done.stdout.decode()

    assert parent_of_de("accuser")[0] == "1"
    assert parent_of_de("voir")[0] == "2"
    parent, output = parent_of_de("accuser", "pomme de terre")
    assert parent == "2" and "<de:100>" in output and "<de:83>" in output
