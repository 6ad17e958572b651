"""The documentation says only what is so."""

import doctest
import re
import shlex
from importlib import import_module

import pytest
import typer

import ppharvest
from ppharvest.cli.app import COMMANDS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", read(page), re.M | re.S)


def flags_by_command():
    found = {}
    for name in COMMANDS:
        root = typer.Typer(add_completion=False)
        root.add_typer(import_module(f"ppharvest.cli.{name}").app)
        command = typer.main.get_command(root).commands[name]
        members = getattr(command, "commands", {"": command})
        for member, one in members.items():
            found[f"{name} {member}".strip()] = {flag for p in one.params for flag in p.opts}
    return found


@pytest.mark.parametrize(
    "page", [one for one in PAGES if blocks(one, "pycon")], ids=lambda p: p.name
)
def test_python_examples_give_what_they_show(page):
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried
    assert not failed


def test_the_readme_commands_succeed_in_order(cli):
    lines = "".join(blocks(ROOT / "README.md", "sh")).replace("\\\n", " ").splitlines()
    calls = [shlex.split(line, comments=True) for line in lines]
    # The others need the user's own files, or the web.
    ours = [words for words in calls if "ppharvest" in words and "wine.lexicon" in words]
    assert len(ours) >= 4
    for words in ours:
        outcome = cli(*words[words.index("ppharvest") + 1 :])
        assert outcome.code == 0, (words, outcome.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", read(page), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_commands_in_the_docs_use_flags_that_exist():
    known, checked, wrong = flags_by_command(), 0, []
    for page in PAGES:
        text = re.sub(r"""(?<=[ :])(["']).*?\1""", "", read(page).replace("\\\n", " "))
        for command, flags in known.items():
            for rest in re.findall(rf"ppharvest {command} ([^`|#\n]*)", text):
                checked += 1
                unknown = set(FLAG.findall(rest)) - flags - {"--help"}
                wrong += [(page.name, command, flag) for flag in unknown]
    assert checked
    assert wrong == []


def test_every_command_and_flag_is_documented():
    known = flags_by_command()
    reference = read(ROOT / "docs" / "cli.md")
    assert [command for command in known if f"`{command}" not in reference] == []
    written = {flag for page in PAGES for flag in FLAG.findall(read(page))}
    assert {flag for flags in known.values() for flag in flags if "--" in flag} - written == set()


def test_every_public_name_exists_and_is_documented():
    reference = read(ROOT / "docs" / "api.md")
    for name in ppharvest.__all__:
        assert getattr(ppharvest, name).__name__ == name
        assert f"`{name}" in reference
