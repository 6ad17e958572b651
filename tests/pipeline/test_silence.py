"""A run that finds nothing says so, and why."""

import pytest

from tests.parser_bridge.samples import BINARY, CG3, CONLLU, conllu

WARNING = "has prepositions, but no PP was found"


def attach(cli, tmp_path, name, text, *options):
    path = tmp_path / name
    path.write_text(text, encoding="utf-8")
    return cli("attach", path, "--lang", "fr", *options)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.xip", BINARY.replace("VMOD", "CIRC"), "--xip-relations"),
        ("a.conllu", CONLLU.replace("case", "AuxP"), "tags or labels"),
        ("a.cg3", CG3.replace("PREP", "Ppos"), "known tag"),
    ],
    ids=["xip", "conllu", "cg3"],
)
def test_an_unknown_scheme_is_named_as_the_cause(cli, tmp_path, name, text, cause):
    code, out, err = attach(cli, tmp_path, name, text)
    message = " ".join(err.split())
    assert (code, out) == (0, text)
    assert f"{name} {WARNING}" in message
    assert cause in message


def test_each_file_is_judged_by_itself(cli, tmp_path):
    (tmp_path / "good.xip").write_text(BINARY, encoding="utf-8")
    (tmp_path / "odd.xip").write_text(BINARY.replace("VMOD", "CIRC"), encoding="utf-8")
    message = " ".join(cli("attach", tmp_path, "--lang", "fr").err.split())
    assert (message.count(WARNING), f"odd.xip {WARNING}" in message) == (1, True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "Il dort. Elle décide de partir."),
        ("a.conllu", conllu("1 Est être AUX 3 cop\n2 en en ADP 3 case\n3 panne panne NOUN 0 root")),
    ],
    ids=["no preposition", "a predicate"],
)
def test_an_input_that_truly_has_no_pp_gets_no_warning(cli, tmp_path, name, text):
    code, _, err = attach(cli, tmp_path, name, text)
    assert (code, "prepositions" in err) == (0, False)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.conllu", CONLLU.replace("\t", " ")),
        ("a.conllu", "# sent_id = 1\n\n"),
        ("a.xip", "CIRC(aura,comptes)\nLIEN(comptes,sur)\n\n"),
    ],
    ids=["unreadable", "comments", "unknown relations"],
)
def test_no_sentence_is_an_error_that_leaves_no_file(cli, tmp_path, name, text):
    output = tmp_path / "out"
    code, _, err = attach(cli, tmp_path, name, text, "-o", output)
    assert (code, output.exists()) == (1, False)
    assert "No sentence could be read" in err
