import csv
import io
import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest

from ppharvest.errors import UsageError
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.exports import FORMATS, TABLES, ExportOptions, export
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Word
from tests.lexicon.samples import fill, sentence, triples
from tests.lexicon.xip_syntax import XipError, load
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


TEXT_FORMATS = [name for name in FORMATS if name != "sqlite"]


def exported(path, name, **options):
    return raw(path, name, **options).decode("latin-1" if name.startswith("xip") else "utf-8")


def raw(path, name, **options):
    out = io.BytesIO()
    with Lexicon.open(path) as lexicon:
        export(Evidence([lexicon]), out, name, ExportOptions(**options))
    return out.getvalue()


@pytest.fixture
def path(tmp_path):
    counted = triples(
        ("accuser/v de/p vol/n", 40), ("voir/v de/p loin/n", 2), ("voir/v à/p y/n", 1)
    )
    alone = [sentence("accuser/v")] * 8 + [sentence("voir/v x/n", relations=[("OBJ", 0, 1)])] * 97
    return fill(tmp_path / "l", counted + alone)


@pytest.fixture
def odd_path(path, monkeypatch):
    """The writers must be safe even for words that the filter of junk lets through."""
    monkeypatch.setattr("ppharvest.lexicon.entries.is_real_lemma", bool)
    sentences = triples(*[("x/n de/p y/n", 1)] * len(ODD))
    for one, lemma in zip(sentences, ODD, strict=True):
        one.words[0] = Word(lemma, "NOUN")
    return fill(path, sentences + triples(("voir/v dès/p y/n", 2), ("<number>/n sur+acc/p y/n", 1)))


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


def test_xip_lists_only_significant_frames(path):
    assert exported(path, "xip") == "Vocabulaires:\naccuser : verb += [sfde=+].\n"


@pytest.mark.parametrize(("keywords", "encoding"), [("fr", "latin-1"), ("en", "utf-8")])
def test_xip_files_pass_a_strict_reader(odd_path, keywords, encoding):
    more = triples(*[(f"{one}/n de/p y/n", 1) for one in ("cœur", "été", "Łódź", "après-midi")])
    more += triples(("passer/v à/p y/n", 1))
    more[-1].pps[0].preposition = "à travers"
    options = {"min_significance": 0, "keywords": keywords}
    features, vocabulary = (
        raw(fill(odd_path, more), name, **options) for name in ("xip-features", "xip")
    )
    words = load([features], vocabulary, keywords, encoding)
    assert words["voir", "verb"] == {"sfa", "sfde", "sfdes"}
    assert words["passer", "verb"] == {"sfatravers"}
    lemmas = {lemma for lemma, _ in words}
    assert {"pomme de terre", "été", "après-midi"} < lemmas
    assert lemmas & {"cœur", "coeur", "Łódź"} == (
        {"coeur"} if keywords == "fr" else {"cœur", "Łódź"}
    )


def test_xip_files_fit_the_features_that_a_grammar_declares(path, tmp_path, cli):
    own = tmp_path / "traits.xip"
    own.write_bytes(
        "Traits:\n// sfa:+, à venir\n[racine:[verb:{+}, cadre:[sfde:+]]]".encode("latin-1")
    )

    def written(name, *options):
        call = "lexicon", "export", "--lexicon", path, "--min-significance", 0, "--format", name
        assert cli(*call, *options, "-o", tmp_path / "out").code == 0
        return (tmp_path / "out").read_bytes()

    grammar = own.read_bytes()
    assert load([grammar], written("xip", "--declared", own))["voir", "verb"] == {"sfde"}
    missing = written("xip-features", "--declared", own)
    assert load([grammar, missing], written("xip"))["voir", "verb"] == {"sfde", "sfa"}
    with pytest.raises(XipError, match="sfa is not declared"):
        load([grammar], written("xip"))
    with pytest.raises(XipError, match="declared twice"):
        load([grammar, written("xip-features")], written("xip"))


@pytest.mark.parametrize(
    "vocabulary",
    [
        "Features:\n[a:[sfde:{+}]]\nVocabulaires:\nvoir : verb += [sfde=+].",
        "Vocabulary:\nvoir : verb += [sfde=+].",
        "Vocabulaires:\nvoir : verb += [sfde=+]",
        "Vocabulaires:\npomme de terre : noun += [sfde=+].",
    ],
)
def test_the_strict_reader_refuses_what_xip_would(vocabulary):
    with pytest.raises(XipError):
        load([b"Traits:[a:[sfde:{+}]]"], vocabulary.encode())


def test_sqlite_tsv_and_jsonl_hold_the_same_tables(path, tmp_path):
    hidden = sentence("voir/v x/n de/p loin/n", [1], relations=[("OBJ", 0, 1)])
    (tmp_path / "out").write_bytes(raw(fill(path, [hidden]), "sqlite"))
    with closing(sqlite3.connect(tmp_path / "out")) as sql:
        sql.row_factory = sqlite3.Row
        tables = {name: list(map(dict, sql.execute(f"SELECT * FROM {name}"))) for name in TABLES}
        assert dict(map(tuple, sql.execute("SELECT * FROM about")))["language"] == "fr"
    for name, rows in tables.items():
        assert rows == list(map(json.loads, exported(path, "jsonl", table=name).splitlines())) != []
        cells = csv.DictReader(io.StringIO(exported(path, "tsv", table=name)), delimiter="\t")
        assert list(cells) == [{key: str(value) for key, value in row.items()} for row in rows]
    values = {name: [tuple(row.values()) for row in rows] for name, rows in tables.items()}
    assert values["triples"][0] == ("accuser", "VERB", "de", "vol", "NOUN", 40, 40, 40)
    assert values["frames"][0] == ("accuser", "VERB", "de", 40, 0.8333)
    assert ("voir", "VERB", "de", "noun_object", 1, 98) in values["slots"]
    assert values["rivals"] == [("voir", "VERB", "de", "loin", "NOUN", 1)]


def test_the_junk_of_an_old_lexicon_is_left_out(path):
    before = {name: exported(path, "tsv", table=name).count("\n") for name in ("pairs", "triples")}
    junk = triples(("voir/v debian/p y/n", 30), ("→/n de/p y/n", 3), ("voir/v de/p |/n", 3))
    fill(path, junk)
    for name in TABLES:
        text = exported(path, "tsv", table=name)
        assert "→" not in text and "|" not in text and (name == "words" or "debian" not in text)
        assert text.count("\n") == before.get(name, text.count("\n"))


def test_wcdg_penalties_are_scaled_to_1(path):
    lines = exported(path, "wcdg").splitlines()
    assert lines[1:3] == ["1.000 'accuser' VERB 'de'", "0.931 'voir' VERB 'de'"]


def test_no_word_breaks_a_line_or_becomes_a_formula(odd_path):
    for name in TEXT_FORMATS:
        text = exported(odd_path, name, min_significance=0)
        assert len(text.splitlines()) == text.count("\n") and "\x1b" not in text
    lemmas = {json.loads(line)["lemma"] for line in exported(odd_path, "jsonl").splitlines()}
    assert lemmas > set(ODD)
    assert " l'a\\|b | de" in exported(odd_path, "paper")
    assert " 'l\\'a|b' NOUN" in exported(odd_path, "wcdg")
    for delimiter in "\t;":
        rows = list(csv.reader(io.StringIO(exported(odd_path, "tsv")), delimiter=delimiter))
        assert not [cell for row in rows for cell in row if cell.strip()[0] in "=+-@"]


@pytest.mark.parametrize("name", TEXT_FORMATS)
def test_an_empty_lexicon_exports_no_frame(tmp_path, name):
    assert len(exported(fill(tmp_path / "l", []), name).splitlines()) <= 3


def test_wrong_formats_and_tags(path):
    with pytest.raises(UsageError, match="wcdg"):
        exported(path, "xml")
    with pytest.raises(UsageError, match="VERB=V"):
        exported(path, "cg3", tags={"VERB": "V) ;"})
    for name, options in (
        ("paper", {"table": "triples"}),
        ("tsv", {"table": "verbs"}),
        ("tsv", {"encoding": "latin-1"}),
        ("xip", {"encoding": "utf-16"}),
        ("xip", {"keywords": "de"}),
    ):
        with pytest.raises(UsageError):
            exported(path, name, **options)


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
