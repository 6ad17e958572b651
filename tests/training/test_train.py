"""`ppharvest train`, on a made-up language and on a little real Czech."""

import json
from pathlib import Path

import pytest

from ppharvest.errors import InputError
from ppharvest.languages.pack import load_pack
from ppharvest.training.dictionary import read_dictionaries
from ppharvest.training.spelling import induce_frames, induce_spelling
from ppharvest.training.treebank import read_trees
from tests.support import shared_path
from tests.training import toy


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def treebank(tmp_path):
    return written(tmp_path / "toy.conllu", toy.treebank(120, seed=1))


def f_score(cli, tmp_path, pack):
    done = cli(
        "evaluate", written(tmp_path / "gold.conllu", toy.treebank(50, 2)), "--lang", pack, "--json"
    )
    assert done.code == 0, done.err
    return json.loads(done.out)["all"]["f1"]


def test_a_pack_is_built_reported_and_used(cli, tmp_path, treebank):
    corpus = written(tmp_path / "raw.txt", toy.corpus(400, seed=3))
    words = written(tmp_path / "words.tsv", "".join(f"{one}\tn\t{one}\n" for one in toy.NOUNS))
    options = ["--corpus", corpus, "--dictionary", words, "--jobs", "1", "-o", tmp_path / "pack"]
    done = cli("train", "--lang", "xx", "--treebank", treebank, treebank, *options)
    assert done.code == 0, done.err
    assert "240 sentences" in done.out and "with the corpus counted" in done.out
    pack = load_pack(tmp_path / "pack")
    assert pack.rules.frames.of == "po" and pack.starter
    assert any(pack.measurement(rule).reliable for rule in pack.rules.attachments)
    assert f_score(cli, tmp_path, pack.folder) > 98


def test_a_treebank_is_enough_and_a_linguists_rules_are_kept(cli, tmp_path, treebank):
    (tmp_path / "pack").mkdir()
    own = '# Mine.\n[attachments]\nnear = "head:NP|PP @<po>"\nwrong = "head:NP|PP @<ka>"\n'
    rules = written(tmp_path / "pack/rules.toml", own)
    done = cli("train", "--lang", "xx", "--treebank", treebank, "-o", tmp_path / "pack")
    assert done.code == 0, done.err
    assert rules.read_text(encoding="utf-8").startswith(own)
    measured = json.loads((tmp_path / "pack/pack.json").read_text(encoding="utf-8"))["rules"]
    assert measured["near"]["reliable"] and not measured["wrong"]["reliable"]
    assert f_score(cli, tmp_path, tmp_path / "pack") > 98


def test_a_pack_of_format_1_still_works(cli, tmp_path):
    assert f_score(cli, tmp_path, Path(__file__).with_name("format-1")) > 98


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "", "no sentence"),
        (lambda text: "Plain text.\n", "line 1: this is no CoNLL-U line"),
        (lambda text: text.replace("\n1\t", "\n-1\t", 1), "line 2: this is no CoNLL-U line"),
        (lambda text: text.replace("\t3\tnsubj", "\t_\tnsubj", 1), "line 3: this word has no"),
        (lambda text: text.replace("\t3\tnsubj", "\t1\tnsubj", 1), "line 3: this word is its own"),
        (lambda text: text.replace("\t3\tnsubj", "\t99\tnsubj", 1), "has no word 99"),
        (lambda text: toy.treebank(5, seed=1), "too few"),
    ],
)
def test_a_bad_treebank_is_refused_and_nothing_is_written(cli, tmp_path, treebank, spoil, message):
    written(treebank, spoil(treebank.read_text(encoding="utf-8")))
    done = cli("train", "--lang", "xx", "--treebank", treebank, "-o", tmp_path / "pack")
    assert done.code == 1
    assert "toy.conllu" in done.err and message in done.err
    assert not (tmp_path / "pack").exists()


def test_a_dictionary_with_no_word_is_refused_even_after_a_good_one(tmp_path):
    good = written(tmp_path / "good.tsv", "cats\tcat\n")
    empty = written(tmp_path / "empty.tsv", "# Nothing yet.\n")
    assert list(read_dictionaries([good, good])) == ["cats"]
    with pytest.raises(InputError, match=r"empty\.tsv: there is no word"):
        read_dictionaries([good, empty])


def test_contractions_and_cases_are_read_off_real_treebanks():
    german = read_trees(shared_path("data/treebanks/de/de_gsd-ud-test.conllu"))
    assert induce_spelling(german).contractions["im"] == "in dem"
    czech = induce_frames(read_trees(shared_path("data/treebanks/cs/cs_cac-ud-dev.conllu")))
    assert "na" in czech.cased_prepositions and "do" not in czech.cased_prepositions
    assert czech.variants["ve"] == "v"
