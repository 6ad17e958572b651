"""The public surface as plain data, in the shape of `surface-0.1.0.json`."""

import inspect
from importlib import import_module

import typer

import ppharvest
from ppharvest.cli.app import COMMANDS


def parameters(function):
    """Each parameter's name, kind and default. A default that is no literal is `…`."""

    def default(one):
        if one.default is one.empty:
            return None
        literal = isinstance(one.default, str | int | float | None) or one.default == ()
        return repr(one.default) if literal else "…"

    found = inspect.signature(function).parameters.values()
    return [[one.name, one.kind.name, default(one)] for one in found]


def python_names():
    """Constructors and methods with their parameters, and properties with None."""
    names = {}
    for name in ppharvest.__all__:
        kind = getattr(ppharvest, name)
        is_built = not issubclass(kind, Exception) and not getattr(kind, "_is_protocol", False)
        names[name] = parameters(kind) if is_built else None
        for member, value in inspect.getmembers(kind):
            if member.startswith("_") and member not in ("__enter__", "__exit__"):
                continue
            if inspect.isfunction(value):
                names[f"{name}.{member}"] = parameters(value)
            elif isinstance(value, property):
                names[f"{name}.{member}"] = None
    return names


def commands():
    """For each command, how its arguments and flags are given."""
    found = {}
    for name in COMMANDS:
        root = typer.Typer(add_completion=False)
        root.add_typer(import_module(f"ppharvest.cli.{name}").app)
        group = typer.main.get_command(root).commands[name]
        for member, command in getattr(group, "commands", {"": group}).items():
            arguments = [one for one in command.params if not one.opts[0].startswith("-")]
            found[f"{name} {member}".strip()] = {
                flag: _usage(one)
                for one in command.params
                for flag in (
                    [f"argument {arguments.index(one) + 1}"]
                    if one in arguments
                    else [*one.opts, *one.secondary_opts]
                )
            }
    return found


def _usage(parameter):
    traits = {
        "switch": getattr(parameter, "is_flag", False),
        "repeatable": parameter.multiple or parameter.nargs == -1,
        "required": parameter.required,
    }
    return [trait for trait, holds in traits.items() if holds]
