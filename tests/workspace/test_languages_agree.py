"""How the language is chosen, and what is said when documents, lexicon and pack disagree."""

import shutil
from pathlib import Path

import pytest

from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.storage.lexicon import Lexicon
from tests.cli.texts import CORPUS, DOCUMENTS, FRENCH, ITALIAN, TEXTS


def make_lexicon(path, language):
    Lexicon.open_for_writing(path, language, "builtin").close()
    return Path(path)


@pytest.mark.parametrize("code", TEXTS)
def test_the_language_is_detected(cli, code):
    outcome = cli("attach", "-", stdin=TEXTS[code].encode())
    assert outcome.code == 0
    assert outcome.err.splitlines()[0].split() == ["Language", code]
    assert "\nA(" in outcome.out


def test_the_lexicon_gives_the_language_of_a_text_too_short_to_tell(cli):
    make_lexicon("my.lexicon", "fr")
    assert "not recognised" in cli("attach", "-", stdin=b"Merlot 2019").err
    outcome = cli("attach", "-", "--lexicon", "my.lexicon", stdin=b"Merlot 2019")
    assert outcome.code == 0
    assert outcome.err.splitlines()[0].split() == ["Language", "fr"]


def test_documents_against_lang(cli):
    outcome = cli("attach", "-", "--lang", "fr", stdin=TEXTS["en"].encode())
    assert (outcome.code, outcome.out) == (1, "")
    assert "in 'en', not 'fr' (--lang fr). Use --lang en" in outcome.err


def test_documents_against_the_lexicon_leave_it_untouched(cli):
    lexicon = make_lexicon("my.lexicon", "fr")
    before = lexicon.read_bytes()
    outcome = cli("run", "-", "--lexicon", lexicon, "--source", CORPUS, stdin=TEXTS["de"].encode())
    assert outcome.code == 1
    assert "in 'de', not 'fr' (the language of my.lexicon)" in outcome.err
    assert lexicon.read_bytes() == before


def test_lang_against_the_lexicon(cli):
    outcome = cli("attach", DOCUMENTS, "--lang", "fr", "--lexicon", make_lexicon("x", "es"))
    assert outcome.code == 1
    assert "x is a lexicon of 'es', but --lang asks for 'fr'" in outcome.err


def test_a_default_lexicon_of_the_wrong_language(cli, home):
    make_lexicon(home / "fr.lexicon", "es")
    outcome = cli("attach", DOCUMENTS)
    assert outcome.code == 1
    assert "fr.lexicon is a lexicon of 'es'" in outcome.err


@pytest.mark.parametrize("options", [(), ("--lang", "fr")])
def test_a_language_that_is_not_built_in_points_to_train(cli, options):
    outcome = cli("attach", "-", *options, stdin=ITALIAN.encode())
    assert outcome.code == 1
    assert "'it'" in outcome.err
    assert "ppharvest train" in outcome.err


def test_a_lexicon_cannot_choose_a_pack_folder(cli):
    shutil.copytree(load_pack("fr").folder, "oc")
    outcome = cli("attach", "-", "--lexicon", make_lexicon("theirs", "oc"), stdin=FRENCH)
    assert outcome.code == 1
    assert "Give the folder of its pack with --lang" in outcome.err


def test_a_pack_folder_does_as_its_code_does(cli):
    shutil.copytree(load_pack("fr").folder, "mine")
    assert cli("attach", DOCUMENTS, "--lang", "mine").out == cli("attach", DOCUMENTS).out != ""


def test_learn_takes_the_named_language_out_of_a_mixed_corpus(cli):
    Path("mixed").mkdir()
    Path("mixed/a.txt").write_text("\n\n".join([TEXTS["en"]] * 20), encoding="utf-8")
    Path("mixed/b.txt").write_bytes(FRENCH)
    outcome = cli("learn", "mixed", "--lang", "fr", "--jobs", 1)
    assert outcome.code == 0
    assert "1 skipped: another language" in outcome.err


def test_with_no_text_the_only_default_lexicon_is_meant(cli, home):
    assert cli("lexicon", "info").code == 2
    make_lexicon(home / "fr.lexicon", "fr")
    assert str(home / "fr.lexicon") in cli("lexicon", "info").out
    make_lexicon(home / "es.lexicon", "es")
    outcome = cli("lexicon", "info")
    assert outcome.code == 2
    assert "--lang" in outcome.err
