import json

import pytest

from tests.lexicon.samples import contents, fill, triples


@pytest.fixture
def path(tmp_path):
    return fill(tmp_path / "my.lexicon", triples(("a/v à/p b/n", 3), ("a/v de/p c/n", 1)))


def facts(cli, *arguments):
    return json.loads(cli("lexicon", "info", "--json", *arguments).out)


def test_info_then_prune_then_strip(cli, path):
    assert "words counted      12\n" in cli("lexicon", "info", "--lexicon", path).out
    assert cli("lexicon", "prune", "--lexicon", path).code == 0
    assert facts(cli, "--lexicon", path)["examples"] == 2
    assert cli("lexicon", "strip", "--lexicon", path).code == 0
    found = facts(cli, "--lexicon", path)
    assert (found["triples"], found["frames"], found["examples"]) == (1, 2, 0)


def test_export_takes_its_format_from_the_name(cli, path, tmp_path):
    assert cli("lexicon", "export", "--lexicon", path, "--min-count", 2).out == "0.7500 a | à\n"
    cli("lexicon", "export", "--lexicon", path, "-o", tmp_path / "out.tsv")
    assert (tmp_path / "out.tsv").read_text("utf-8").startswith("lemma\tcategory")
    before = path.read_bytes()
    assert cli("lexicon", "export", "--lexicon", path, "-o", path).code == 2
    assert path.read_bytes() == before


def test_merge_into_a_named_file_or_the_users_own(cli, path, tmp_path, home):
    assert cli("lexicon", "merge", path, "-o", tmp_path / "out").code == 0
    assert cli("lexicon", "merge", path).code == 0
    assert contents(tmp_path / "out") == contents(home / "fr.lexicon") == contents(path)
    assert cli("lexicon", "merge", fill(tmp_path / "odd", [], language="../x")).code == 1


@pytest.mark.parametrize("command", ["info", "export", "prune", "strip"])
def test_a_missing_lexicon_is_not_created(cli, tmp_path, command):
    outcome = cli("lexicon", command, "--lexicon", tmp_path / "absent")
    assert (outcome.code, outcome.out) == (1, "") and "absent" in outcome.err
    assert not (tmp_path / "absent").exists()
