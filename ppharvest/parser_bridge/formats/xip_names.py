"""The names that an XIP grammar gives to the relations of PP attachment."""

import re
from collections.abc import Iterable, Sequence

from ppharvest.errors import UsageError
from ppharvest.parser_bridge.schemes import kind_of

# `any` attaches to a head of any category; `object` ties a noun to its preposition.
_USUAL = {
    "any": ["A"],
    "verb": ["VMOD"],
    "noun": ["NMOD"],
    "adjective": ["ADJMOD"],
    "object": ["PREPOBJ", "PREPD"],
}
# The French and German grammars have the usual names.
_GRAMMARS = {
    "": _USUAL,
    "en": _USUAL | {"any": ["MOD", "A"]},
    "es": _USUAL | {"verb": ["MODV"], "noun": ["MOD"], "adjective": ["MODADJ"]},
}
_SPANISH = re.compile(r"(?:MODV|MODADJ|MOD_POS)(?:_|\Z)")
_ENGLISH = re.compile(r"MOD(?:_POST|_PRE|_[0-9]+|\Z)(?:_|\Z)")
_TAG_OF_ROLE = {"verb": "VERB", "noun": "NOUN", "adjective": "ADJ"}
# These features mark the parts of a name, appositions and genitives, which are no PPs.
_NO_PP = frozenset({"PROPER", "APP", "APPOS", "GEN"})
_SIDES = ("PRE", "POST", "POS")


class XipNames:
    """Built from text such as `verb=VMOD,verb=VARG,object=PREPD`. Other roles keep their name."""

    def __init__(self, setting: str | None = None, grammar: str = "") -> None:
        chosen: dict[str, list[str]] = {}
        for entry in setting.split(",") if setting else ():
            role, _, name = (part.strip() for part in entry.partition("="))
            if role not in _USUAL or not re.fullmatch(r"\w[\w-]*", name):
                raise UsageError(
                    f"Cannot read '{entry}' as an XIP relation. Write ROLE=NAME, such as "
                    f"verb=VMOD; the roles are {', '.join(_USUAL)}."
                )
            chosen.setdefault(role, []).append(name)
        self.grammar, self._setting = grammar, setting
        self._others: dict[str, XipNames] = {grammar: self}
        taken = {name for names in chosen.values() for name in names}
        self._names = _GRAMMARS[grammar] | chosen
        self._roles: dict[str, set[str]] = {}
        for role, names in self._names.items():
            for name in names:
                if role in chosen or name not in taken or name in _USUAL[role]:
                    self._roles.setdefault(name, set()).add(role)

    def of_grammar(self, relations: Iterable[str], language: str) -> "XipNames":
        """The names of the grammar that wrote a sentence with these relations."""
        telling = [one for one in relations if one.startswith("MOD")]
        grammar = ""
        if any(map(_SPANISH.match, telling)):
            grammar = "es"
        elif any(map(_ENGLISH.match, telling)):
            grammar = "es" if language == "es" else "en"
        if grammar not in self._others:
            self._others[grammar] = XipNames(self._setting, grammar)
        return self._others[grammar]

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
        role = "noun" if head_tag == "ADV" else kind_of(head_tag)
        return name if self._roles[name] & {"any", role} else self._names[role][0]

    def with_side(self, name: str, features: Sequence[str], follows_head: bool) -> list[str]:
        """English says on which side of its head a PP stands; Spanish too, except for verbs."""
        if self.grammar == "en":
            side = "POST" if follows_head else "PRE"
            return [side if one in _SIDES else one for one in features]
        if self.grammar == "es" and name in ("MOD", "MODADJ", "MODV"):
            others = [one for one in features if one not in _SIDES]
            return others if name == "MODV" else ["POS" if follows_head else "PRE", *others]
        return list(features)


def may_attach_pp(features: Iterable[str]) -> bool:
    return _NO_PP.isdisjoint(features)
