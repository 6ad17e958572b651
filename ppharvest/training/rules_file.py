"""Write a pack's `rules.toml`: the linguist's own sections, and defaults for the others."""

import json
import re
import textwrap
from collections.abc import Mapping
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path

from ppharvest.languages.rules import SECTIONS, Frames, Spelling, Valency, parse_toml
from ppharvest.training.spelling import induce_frames, induce_spelling
from ppharvest.training.treebank import Tree
from ppharvest.training.valency import induce_valency

# A section, from the comments just above its heading to those above the next one.
_SECTION = re.compile(r"^(?:#.*\n)*\[(\w+)\].*\n", re.MULTILINE)
_ATTACHMENTS = """\
# The PP marked @ attaches to the nearest head that a rule matches. The first reliable rule to
# match settles it (MF1); otherwise every rule that matches adds a candidate (MF2). A rule is
# reliable if `train` measured its precision at 93% or more: the figures are in pack.json.
[attachments]
"""


class RulesFile:
    def __init__(self, own: str, origin: Path, trees: list[Tree]) -> None:
        self._own, self._given = own, parse_toml(own, origin).keys()
        defaults = files("ppharvest.training").joinpath("default_rules.toml").read_text("utf-8")
        headings = list(_SECTION.finditer(defaults))
        ends = [*(heading.start() for heading in headings[1:]), None]
        self._sections = {
            "spelling": _options("spelling", induce_spelling(trees)),
            "frames": _options("frames", induce_frames(trees)),
            "valency": _options("valency", induce_valency(trees)),
            **{
                one[1]: defaults[one.start() : end] for one, end in zip(headings, ends, strict=True)
            },
        }
        self.templates: dict[str, str] = parse_toml(defaults, origin)["attachments"]

    @property
    def has_own_attachments(self) -> bool:
        return "attachments" in self._given

    def set_attachments(self, patterns: Mapping[str, str]) -> None:
        lines = (f"{_key(name)} = {_quoted(pattern)}\n" for name, pattern in patterns.items())
        self._sections["attachments"] = _ATTACHMENTS + "".join(lines)

    @property
    def text(self) -> str:
        """The linguist's text comes first, so that the line numbers in messages are theirs."""
        added = (self._sections[name] for name in SECTIONS if name not in self._given)
        return "\n\n".join(part.rstrip() for part in (self._own, *added) if part) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _quoted(name)


def _quoted(text: str) -> str:
    plain = '"' in text and "'" not in text and text.isprintable()
    return f"'{text}'" if plain else json.dumps(text, ensure_ascii=False)


def _options(section: str, options: Spelling | Frames | Valency) -> str:
    lines, tables = [f"[{section}]"], []
    for name, value in asdict(options).items():
        if isinstance(value, dict):
            tables += ["", f"[{section}.{name}]"]
            tables += [f"{_key(key)} = {_quoted(one)}" for key, one in sorted(value.items())]
        elif isinstance(value, list) and value:
            # A space inside an item must not become a line break.
            items = " ".join(f"{_quoted(one)},".replace(" ", "\0") for one in value)
            wrapped = textwrap.wrap(items, 96, break_long_words=False, break_on_hyphens=False)
            lines += [f"{name} = [", *("    " + one.replace("\0", " ") for one in wrapped), "]"]
        else:
            lines.append(f"{name} = {json.dumps(value, ensure_ascii=False)}")
    return "\n".join([*lines, *tables])
