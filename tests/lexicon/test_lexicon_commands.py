import json
import re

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
    assert facts(cli, "--lexicon", path)["examples"] == 1
    assert cli("lexicon", "strip", "--lexicon", path).code == 0
    found = facts(cli, "--lexicon", path)
    assert (found["triples"], found["frames"], found["examples"]) == (1, 1, 0)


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


def test_a_forest_is_trained_on_a_treebank_and_attaches(cli, tmp_path):
    def tree(verb, noun, preposition, other, head):
        rows = [
            ("Marie", "PROPN", 2, "nsubj"),
            (verb, "VERB", 0, "root"),
            ("une", "DET", 4, "det"),
            (noun, "NOUN", 2, "obj"),
            (preposition, "ADP", 7, "case"),
            ("la", "DET", 7, "det"),
            (other, "NOUN", head, "obl" if head == 2 else "nmod"),
            (".", "PUNCT", 2, "punct"),
        ]
        line = "{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_\n"
        return "".join(line.format(number, *row) for number, row in enumerate(rows, 1)) + "\n"

    pair = tree("pose", "lampe", "sur", "table", 2) + tree("lit", "étude", "sur", "guerre", 4)
    gold, text, model = tmp_path / "gold.conllu", tmp_path / "text.txt", tmp_path / "forest.npz"
    gold.write_text(pair * 10, "utf-8")
    text.write_text("Il pose un livre sur la table. Il aime une étude sur la guerre.", "utf-8")
    lexicon = "--lexicon", tmp_path / "l"
    assert cli("learn", text, "--lang", "fr", "--collocations", "--jobs", 1, *lexicon).code == 0
    trained = cli("lexicon", "train-forest", gold, "--folds", 3, "-o", model, *lexicon)
    assert re.search(r"forest +precision 100.0 +recall 100.0", trained.err)
    scored = cli("evaluate", gold, "--method", "forest", "--forest", model, "--json", *lexicon)
    assert json.loads(scored.out)["all"]["f1"] == 100


def test_export_on_a_fresh_install_points_to_the_starter(cli):
    outcome = cli("lexicon", "export", "--lang", "fr")
    assert (outcome.code, outcome.out) == (1, "") and "--starter" in outcome.err
