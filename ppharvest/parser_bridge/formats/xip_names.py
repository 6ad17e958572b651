"""The names that an XIP grammar gives to the relations of PP attachment."""

import re

from ppharvest.errors import UsageError

# `any` attaches to a head of any category; `object` ties a noun to its preposition.
_USUAL = {"any": "A", "verb": "VMOD", "noun": "NMOD", "adjective": "ADJMOD", "object": "PREPOBJ"}
_ROLE_OF_TAG = {"VERB": "verb", "AUX": "verb", "ADJ": "adjective"}
_TAG_OF_ROLE = {"verb": "VERB", "noun": "NOUN", "adjective": "ADJ"}


class XipNames:
    """Built from text such as `verb=VMOD,verb=VARG,object=PREPD`. Other roles keep their name."""

    def __init__(self, setting: str | None = None) -> None:
        chosen: dict[str, list[str]] = {}
        for entry in setting.split(",") if setting else ():
            role, _, name = (part.strip() for part in entry.partition("="))
            if role not in _USUAL or not re.fullmatch(r"\w[\w-]*", name):
                raise UsageError(
                    f"Cannot read '{entry}' as an XIP relation. Write ROLE=NAME, such as "
                    f"verb=VMOD; the roles are {', '.join(_USUAL)}."
                )
            chosen.setdefault(role, []).append(name)
        self._names = {role: chosen.get(role, [usual]) for role, usual in _USUAL.items()}
        self._roles: dict[str, set[str]] = {}
        for role, names in self._names.items():
            for name in names:
                self._roles.setdefault(name, set()).add(role)

    def split(self, relation: str) -> tuple[str, list[str]]:
        """`VMOD_POSIT1` as its name and its features. The name is empty if it is none of ours."""
        fitting = [name for name in self._roles if f"{relation}_".startswith(f"{name}_")]
        name = max(fitting, key=len, default="")
        return name, relation[len(name) :].split("_")[1:] if name else []

    def is_object(self, name: str) -> bool:
        return name in self._names["object"]

    def head_tag(self, name: str) -> str:
        """The category of the head, if the name tells it."""
        roles = self._roles[name]
        return _TAG_OF_ROLE.get(min(roles), "") if len(roles) == 1 else ""

    def under(self, head_tag: str, name: str) -> str:
        """What an attachment called `name` is called once it moves to such a head."""
        role = _ROLE_OF_TAG.get(head_tag, "noun")
        return name if self._roles[name] & {"any", role} else self._names[role][0]
