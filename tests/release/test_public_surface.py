"""A program written against release 0.1.0 keeps working. Names and flags may only be added."""

import json
from pathlib import Path

import pytest

from ppharvest.harvester.options import HarvestOptions
from tests.release import surface

RELEASED = json.loads(Path(__file__).with_name("surface-0.1.0.json").read_text("utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def breaks(old, new):
    """The parameters over which a call that suited the old signature would now fail or differ."""
    places = {name: place for place, (name, _, _) in enumerate(new)}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        if name not in places:
            broken.append(name)
            continue
        _, new_kind, new_default = new[places[name]]
        moved = kind in POSITIONAL and (places[name], new_kind) != (place, kind)
        if moved or default not in (None, new_default):
            broken.append(name)
    known = {name for name, _, _ in old}
    required = [name for name, kind, default in new if default is None and "VAR" not in kind]
    return broken + [name for name in required if name not in known]


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, []),
        (lambda a, c=2, b=1: 0, ["b"]),
        (lambda a, b=2: 0, ["b"]),
        (lambda a: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
    ],
)
def test_only_additions_count_as_compatible(changed, broken):
    assert breaks(surface.parameters(lambda a, b=1: 0), surface.parameters(changed)) == broken


def test_python_names_signatures_and_record_fields_stay():
    now = surface.python_names()
    assert RELEASED["python"].keys() - now.keys() == set()
    broken = {name: breaks(old, now[name]) for name, old in RELEASED["python"].items() if old}
    assert {name: found for name, found in broken.items() if found} == {}


def test_the_options_of_attacher_run_stay():
    now = {name for name, _, _ in surface.parameters(HarvestOptions)}
    assert set(RELEASED["harvest options"]) <= now


def test_every_command_keeps_its_arguments_and_flags():
    now = surface.commands()
    for command, flags in RELEASED["commands"].items():
        for flag, usage in now[command].items():
            assert "required" not in usage or "required" in flags.get(flag, ()), (command, flag)
        for flag, old in flags.items():
            new = now[command][flag]
            assert ("switch" in old) == ("switch" in new), (command, flag)
            assert "repeatable" in new or "repeatable" not in old, (command, flag)


def test_every_method_and_format_keeps_its_name(cli):
    for command, names in RELEASED["choices"].items():
        offered = "".join(cli(*command.split(), "--help").out.split())
        assert [name for name in names if name not in offered] == []
