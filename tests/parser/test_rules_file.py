"""A linguist's changes to rules.toml, and their mistakes."""

import json
import random
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from ppharvest.errors import LanguageError
from ppharvest.languages.pack import load_pack
from ppharvest.languages.patterns import parse_pattern
from ppharvest.languages.rules import parse_rules
from ppharvest.parser.matching import Matcher
from ppharvest.parser.parser import BuiltinParser
from ppharvest.records import Paragraph


@pytest.fixture
def pack_folder(tmp_path):
    ignored = shutil.ignore_patterns("starter.*")
    return Path(shutil.copytree(load_pack("fr").folder, tmp_path / "pack", ignore=ignored))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('x = "head:NOUNS @PP"', "did you mean `NOUN`"),
        ('x = "head:{nouns} @PP"', "is no tag, role, chunk or class"),
        ('x = "head:NP PP"', "exactly one item with @"),
        ('x = "NP @PP"', "exactly one item with head:"),
        ('x = "head:NP* @PP"', "must match exactly once"),
        ('x = "head:NP& @PP"', "cannot read `NP&`"),
        ("x = 3", "a pattern in quotes"),
    ],
)
def test_a_mistake_is_reported_with_its_line(line, message):
    text = f'[clauses]\nx = "@SCONJ"\n\n[attachments]\n{line}\n'
    with pytest.raises(LanguageError, match=r"my\.toml, line 5, attachments\.x: ") as caught:
        parse_rules(text, Path("my.toml"))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[atachments]\n", "line 1, atachments: unknown name"),
        ('[spelling]\n\nclitics = "-ce"\n', "line 3, spelling.clitics: it must be a list"),
        ('[chunks]\nVP.x = "@VERB"\n', "line 2, chunks.VP: unknown name"),
        ('[chunks]\nNP.x = "@NOUN\n', "line 2"),
    ],
)
def test_a_mistake_in_the_layout_is_reported_with_its_line(text, message):
    with pytest.raises(LanguageError, match=re.escape(message)):
        parse_rules(text, Path("my.toml"))


def test_rules_of_different_kinds_keep_the_order_of_the_file():
    text = '[chunks]\nNP.a = "@PRON"\nAP.b = "@ADJ"\nNP.c = "@NOUN"\n'
    assert [rule.name for rule in parse_rules(text, Path("my.toml")).chunks] == ["a", "b", "c"]


def test_an_edited_rule_applies_at_once_but_is_no_longer_reliable(pack_folder):
    def first_pp():
        text = [Paragraph("Il lit la préface du livre.")]
        return BuiltinParser(load_pack(pack_folder)).parse(text)[0].pps[0]

    assert first_pp().reliable
    rules, name = pack_folder / "rules.toml", first_pp().winner.rule
    edited = re.sub(f"(?m)^{name} = .*", f'{name} = "head:FV NP @PP"', rules.read_text("utf-8"))
    rules.write_text(edited, encoding="utf-8")
    assert not first_pp().reliable
    assert (1, name) in [(one.head, one.rule) for one in first_pp().candidates]


@pytest.mark.parametrize("name", ["pack.json", "words.npz", "encoder.npz", "ranker.npz"])
def test_a_damaged_pack_file_is_named(cli, pack_folder, name):
    file = pack_folder / name
    file.write_bytes(file.read_bytes()[:300])
    done = cli("attach", "-", "--lang", pack_folder, stdin=b"Il lit la fin du livre.")
    assert done.code == 1
    assert name in done.err and "damaged" in done.err


def test_a_pack_that_holds_a_pickle_is_refused(pack_folder):
    np.savez(pack_folder / "tagger.npz", tags=np.array([{}], dtype=object))
    with pytest.raises(LanguageError, match="damaged"):
        BuiltinParser(load_pack(pack_folder)).observe([Paragraph("Il lit.")])


def test_a_newer_pack_is_refused(pack_folder):
    (pack_folder / "pack.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(LanguageError, match="Upgrade ppharvest"):
        load_pack(pack_folder)


def test_the_matcher_agrees_with_regular_expressions():
    chance, letters = random.Random(2), {"NP": "n", "PP": "p", "AP": "a"}
    tests = {"NP": "n", "PP": "p", "AP": "a", "NP|AP": "[na]", "!PP": "[na]", "ANY": "[npa]"}
    for _ in range(300):
        units = "|" + "".join(chance.choices("nnppa|", k=25)) + "|"
        head = chance.choice(list(tests))
        between = [(chance.choice(list(tests)), chance.choice(["", *"?*+"])) for _ in range(2)]
        written = f"head:{head} {' '.join(map(''.join, between))} @PP"
        regex = re.compile(
            tests[head] + "".join(tests[name] + mark for name, mark in between) + "p"
        )
        spans = ((end, start) for end in range(len(units)) for start in range(end))
        expected = {end: start for end, start in spans if regex.fullmatch(units, start, end + 1)}
        row = np.array(list(units))
        matcher = Matcher(row == "|", lambda name, row=row: row == letters[name])
        found = matcher.nearest(parse_pattern(written, {}, with_head=True), row != "|")
        assert dict(zip(*found, strict=True)) == expected, (written, units)
