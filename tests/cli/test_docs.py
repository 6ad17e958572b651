"""The documentation says only what is so."""

import doctest
import re
from importlib import import_module

import pytest
import typer

import ppharvest
from ppharvest.cli.app import COMMANDS
from scripts.refresh_docs import README, TUTORIAL, refreshed
from tests.support import ROOT

PAGES = [README, ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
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


@pytest.mark.parametrize("page", [README, TUTORIAL], ids=lambda page: page.name)
def test_the_commands_shown_print_what_is_shown(page, tmp_path):
    """After a change to the models or the output: python -m scripts.refresh_docs"""

    def outline(text):
        """The last digit of a figure may depend on the processor."""
        return [" ".join(re.sub(r"\d+", "0", line).split()) for line in text.splitlines()]

    assert blocks(page, "console")
    assert outline(refreshed(read(page), tmp_path)) == outline(read(page))


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.M | re.S)


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", one.lower()).replace(" ", "-") for one in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading_that_exist(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    assert [one.name for one in PAGES[1:] if f"{one.name})" not in read(README)] == []


def test_the_citation_and_the_changelog_name_this_version():
    assert f"\nversion: {ppharvest.__version__}\n" in read(ROOT / "CITATION.cff")
    assert f"\n## {ppharvest.__version__}\n" in read(ROOT / "CHANGELOG.md")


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
