"""The pattern language of rules files. `docs/languages.md` describes it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

CATEGORIES = (
    *("NOUN", "PROPN", "PRON", "NUM", "VERB", "AUX", "ADJ", "ADV", "ADP"),
    *("DET", "CCONJ", "SCONJ", "PART", "INTJ", "SYM", "PUNCT", "X"),
)
NOMINAL_CATEGORIES = ("NOUN", "PROPN", "PRON", "NUM", "SYM", "X")
CLOSED_CATEGORIES = ("ADP", "DET", "PRON", "AUX", "CCONJ", "SCONJ", "PART", "PUNCT")
ROLES = (
    *("case", "fixed", "flat", "mod", "det", "post", "mark", "cc", "prt", "aux", "pass", "cop"),
    *("pp", "subj", "obj", "clitic", "conj", "appos", "bare", "obl", "pred", "root", "rel"),
    *("fin", "inf", "part", "sub", "xcomp", "acl", "adv"),
)
CHUNK_KINDS = ("NP", "PP", "AP", "AD", "FV", "IV", "PV")
# Anything; the two ends of a sentence; a chunk that opens a clause.
SPECIALS = ("ANY", "START", "END", "CLAUSE")

# Three quotation marks are the word that is a quotation mark.
_WORD = r'"""|"[^"]+"|<[^>]+>'
_ITEM = re.compile(rf"(?:{_WORD}|\S)+")
_TEST = re.compile(rf"(!?)({_WORD}|\{{[\w-]+\}}|\^?\.?\w+)([&|]|(?=\.)|$)")


class PatternError(ValueError):
    """A mistake in a pattern. The rules reader adds its place."""


@dataclass(frozen=True, slots=True)
class Test:
    """Alternatives, each a list of conditions (negated?, a name or a class) that must all hold."""

    alternatives: tuple[tuple[tuple[bool, "str | Test"], ...], ...]


@dataclass(frozen=True, slots=True)
class Item:
    test: Test
    optional: bool
    repeats: bool
    is_head: bool


@dataclass(frozen=True, slots=True)
class Pattern:
    """Both sides are listed outwards from the anchor."""

    anchor: Test
    before: tuple[Item, ...]
    after: tuple[Item, ...]


def split_items(pattern: str) -> list[str]:
    return _ITEM.findall(pattern)


def parse_test(text: str, classes: Mapping[str, Test]) -> Test:
    alternatives: list[list[tuple[bool, str | Test]]] = [[]]
    position = 0
    while position < len(text) or not alternatives[-1] or text[position - 1] == "&":
        found = _TEST.match(text, position)
        if not found:
            raise PatternError(
                f'cannot read `{text}`; write a tag, a .role, a "lemma", a <preposition> or a '
                "{class}, joined by & or |"
            )
        alternatives[-1].append((bool(found[1]), _condition(found[2], classes)))
        if found[3] == "|":
            alternatives.append([])
        position = found.end()
    return Test(tuple(map(tuple, alternatives)))


def parse_pattern(text: str, classes: Mapping[str, Test], *, with_head: bool) -> Pattern:
    items, anchors = [], []
    for place, written in enumerate(split_items(text)):
        body = written.removeprefix("@").removeprefix("head:")
        quantifier = body[-1] if body.endswith(("?", "*", "+")) else ""
        if quantifier and body != written:
            raise PatternError(f"`{written}` must match exactly once; remove the {quantifier}")
        if written.startswith("@"):
            anchors.append(place)
        test = parse_test(body.removesuffix(quantifier), classes)
        optional, repeats = quantifier in ("?", "*"), quantifier in ("*", "+")
        items.append(Item(test, optional, repeats, written.startswith("head:")))
    if len(anchors) != 1:
        raise PatternError("mark exactly one item with @, the one that the rule is about")
    if sum(item.is_head for item in items) != with_head:
        raise PatternError("mark exactly one item with head:" if with_head else "remove head:")
    at = anchors[0]
    return Pattern(items[at].test, tuple(reversed(items[:at])), tuple(items[at + 1 :]))


def _condition(name: str, classes: Mapping[str, Test]) -> str | Test:
    if name[0] in '"<':
        return name
    if name[0] == "{" and name[1:-1] in classes:
        return classes[name[1:-1]]
    tags = [*CATEGORIES, *(f".{role}" for role in ROLES)]
    known = [*tags, *(f"^{tag}" for tag in tags), *CHUNK_KINDS, *SPECIALS]
    if name in known:
        return name
    close = get_close_matches(name, [*known, *(f"{{{one}}}" for one in classes)], n=1)
    advice = f"did you mean `{close[0]}`?" if close else 'put a word in quotes: "word"'
    raise PatternError(f"`{name}` is no tag, role, chunk or class defined above; {advice}")
