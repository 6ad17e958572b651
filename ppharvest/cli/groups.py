"""Lets commands share a group of options, which reaches them as one object."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Group:
    """`Annotated[T, Group(build)]` stands for the options that `build` takes to make a T."""

    build: Callable[..., Any]


def with_groups(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give Typer the flat signature that it needs. A group may hold other groups."""
    flat: dict[str, inspect.Parameter] = {}
    groups: dict[str, Callable[..., Any]] = {}
    own = inspect.signature(function).parameters
    for name, parameter in own.items():
        marks = getattr(parameter.annotation, "__metadata__", ())
        if marks and isinstance(marks[0], Group):
            groups[name] = with_groups(marks[0].build)
            flat |= inspect.signature(groups[name]).parameters
        else:
            flat[name] = parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)

    @functools.wraps(function)
    def call(**given: Any) -> Any:
        built = {
            name: build(**{option: given[option] for option in inspect.signature(build).parameters})
            for name, build in groups.items()
        }
        return function(**{name: built[name] if name in built else given[name] for name in own})

    call.__signature__ = inspect.Signature(list(flat.values()))  # type: ignore[attr-defined]
    call.__annotations__ = {name: parameter.annotation for name, parameter in flat.items()}
    return call
