"""Read a language's `rules.toml`, and say where a mistake in it stands."""

import re
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from ppharvest.errors import LanguageError
from ppharvest.languages import patterns
from ppharvest.languages.patterns import Pattern, PatternError, Test

SECTIONS = (
    *("spelling", "frames", "valency", "classes", "articles", "chunks", "clauses", "relations"),
    *("attachments", "fallbacks"),
)
# PRT joins a particle to its verb, and IOBJ is an indirect object. Neither is reported.
RELATION_NAMES = ("SUBJ", "OBJ", "NADJ", "PRT", "IOBJ")


@dataclass(frozen=True)
class Spelling:
    elisions: list[str] = field(default_factory=list)
    clitics: list[str] = field(default_factory=list)
    # Pronouns written at the end of a verb with no hyphen, as in `hacerlo`.
    enclitics: list[str] = field(default_factory=list)
    abbreviations: list[str] = field(default_factory=list)
    unsplit: list[str] = field(default_factory=list)
    dotted_ordinals: bool = False
    contractions: dict[str, str] = field(default_factory=dict)
    # The relative pronouns that a contraction may hold, as `auquel` does.
    relative_pronouns: list[str] = field(default_factory=list)
    # These may end a sentence, so they keep their dot only before a number or a small letter.
    ambiguous_abbreviations: list[str] = field(default_factory=list)
    # What may follow a suspended hyphen, as in `Ein- und Ausfuhr`.
    conjunctions: list[str] = field(default_factory=list)
    # The letters to restore in text typed with no accents, and how else they are typed.
    accented_letters: str = ""
    transliterations: dict[str, str] = field(default_factory=dict)
    participle_endings: list[str] = field(default_factory=list)
    # Each is `regular expression -> replacement`. What it matches is never split.
    respellings: dict[str, str] = field(default_factory=dict)


def respelling(text: str) -> tuple[re.Pattern[str], str]:
    expression, arrow, replacement = text.rpartition("->")
    if not arrow:
        raise PatternError("write it as `regular expression -> replacement`")
    try:
        pattern = re.compile(expression, re.VERBOSE | re.IGNORECASE)
        pattern.sub(replacement.strip(), "")
    except (re.error, IndexError) as error:
        raise PatternError(f"this is no regular expression with a replacement ({error})") from error
    return pattern, replacement.strip()


@dataclass(frozen=True)
class Frames:
    # The preposition that nearly always attaches to the nearest noun.
    of: str = ""
    variants: dict[str, str] = field(default_factory=dict)
    # Those of one word. If there is no list, any word that the treebank has as one will do.
    prepositions: list[str] = field(default_factory=list)
    # Those of several words, by what heads them in Universal Dependencies: the PP's own noun
    # (`grâce à`), an adverb (`lors de`), or a noun of theirs (`en raison de`).
    compound_prepositions: list[str] = field(default_factory=list)
    adverbial_prepositions: list[str] = field(default_factory=list)
    nominal_prepositions: list[str] = field(default_factory=list)
    # Those of them that mean `roughly` before a number: `près de`.
    approximators: list[str] = field(default_factory=list)
    # A verb's lemma and a bare noun that count as one verb: `avoir trait`.
    verbal_expressions: list[str] = field(default_factory=list)
    cased_prepositions: list[str] = field(default_factory=list)
    # The case that an article shows, then what its noun must be for that: `acc masc sing`.
    article_cases: dict[str, str] = field(default_factory=dict)
    # The preposition that marks a person as an object, except after the verbs that govern it.
    personal_preposition: str = ""
    prepositional_verbs: list[str] = field(default_factory=list)
    particle_verb: str = "VERB PARTICLE"
    reduce_compounds: bool = False


@dataclass(frozen=True)
class Valency:
    """The function words that show a verb's frame, as they are written in lower case."""

    # A pronoun, or a subject and the pronoun that is reflexive with it: `je me`.
    reflexives: list[str] = field(default_factory=list)
    # What a pronoun stands for where it is no direct object: `lui` is `à`.
    pronouns: dict[str, str] = field(default_factory=dict)
    # Pronouns that may stand for several complements. Such a use shows no frame.
    unclear: list[str] = field(default_factory=list)
    # Pronouns and determiners that make an object indirect.
    datives: list[str] = field(default_factory=list)
    # The prepositions of a passive's agent.
    agents: list[str] = field(default_factory=list)
    # Prepositions that may only mark an object, alone or with the word before or after them.
    object_markers: list[str] = field(default_factory=list)
    complementisers: list[str] = field(default_factory=list)
    # Lemmas whose object may seem to be that of the infinitive after them.
    causatives: list[str] = field(default_factory=list)
    # Lemmas whose seeming object is a predicate.
    linking_verbs: list[str] = field(default_factory=list)
    # The endings of present participles.
    present_participles: list[str] = field(default_factory=list)
    verb_final: bool = False


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    # The chunk kind or the relation that it makes; otherwise its section.
    kind: str
    pattern: Pattern

    @property
    def is_fallback(self) -> bool:
        """It serves only the PPs for which no other rule has a candidate."""
        return self.kind == "fallbacks"


@dataclass(frozen=True, slots=True)
class Rules:
    spelling: Spelling
    frames: Frames
    valency: Valency
    classes: dict[str, Test]
    articles: list[Rule]
    chunks: list[Rule]
    clauses: list[Rule]
    relations: list[Rule]
    attachments: list[Rule]


_Options = TypeVar("_Options", Spelling, Frames, Valency)
_Parsed = TypeVar("_Parsed")
_KIND_NAMES = {
    list: 'a list of words, as in ["a", "b"]',
    dict: 'a table of `word = "words"` lines',
    bool: "true or false",
    str: "text in quotes",
}


def read_rules_text(path: Path) -> str:
    try:
        data = path.read_bytes()
        wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return "\n".join(data.decode("utf-16" if wide else "utf-8-sig").splitlines()) + "\n"
    except UnicodeDecodeError as error:
        raise LanguageError(f"{path}: this is not UTF-8 text. Save it as UTF-8.") from error
    except OSError as error:
        raise LanguageError(f"{path}: {error.strerror}. Name a readable rules file.") from error


def parse_toml(text: str, origin: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise LanguageError(f"{origin}: {error}. Correct the TOML there.") from error


def parse_rules(text: str, origin: Path) -> Rules:
    return _Reader(text, origin).rules()


class _Reader:
    def __init__(self, text: str, origin: Path) -> None:
        self._lines, self._origin = text.split("\n"), origin
        self._data = parse_toml(text, origin)
        self._classes: dict[str, Test] = {}

    def rules(self) -> Rules:
        self._table((), SECTIONS)
        frames = self._options("frames", Frames)
        self._classes["of"] = Test((((False, f"<{frames.of}>"),),))
        for name in self._table(("classes",)):
            self._classes[name] = self._parsed(("classes", name), self._test)
        for name in self._table(("spelling", "respellings")):
            self._parsed(("spelling", "respellings", name), respelling)
        return Rules(
            spelling=self._options("spelling", Spelling),
            frames=frames,
            valency=self._options("valency", Valency),
            classes=self._classes,
            articles=self._rules(("articles",), with_head=False),
            chunks=self._rules_by_kind("chunks", patterns.CHUNK_KINDS, with_head=False),
            clauses=self._rules(("clauses",), with_head=False),
            relations=self._rules_by_kind("relations", RELATION_NAMES, with_head=True),
            attachments=[
                *self._rules(("attachments",), with_head=True),
                *self._rules(("fallbacks",), with_head=True),
            ],
        )

    def _test(self, text: str) -> Test:
        return patterns.parse_test(re.sub(r"\s*([|&])\s*", r"\1", text.strip()), self._classes)

    def _rules_by_kind(self, section: str, kinds: Iterable[str], *, with_head: bool) -> list[Rule]:
        present = self._table((section,), kinds)
        rules = (
            one for kind in present for one in self._rules((section, kind), with_head=with_head)
        )
        # TOML gathers the rules of each kind, but they apply in the order of the file.
        return sorted(rules, key=lambda rule: self._line((section, rule.kind, rule.name)))

    def _rules(self, keys: tuple[str, ...], *, with_head: bool) -> list[Rule]:
        def parse(text: str) -> Pattern:
            return patterns.parse_pattern(text, self._classes, with_head=with_head)

        names = self._table(keys)
        return [Rule(name, keys[-1], self._parsed((*keys, name), parse)) for name in names]

    def _parsed(self, keys: tuple[str, ...], parse: Callable[[str], _Parsed]) -> _Parsed:
        text = self._table(keys[:-1])[keys[-1]]
        if not isinstance(text, str):
            raise self._mistake(keys, "it must be a pattern in quotes")
        try:
            return parse(text)
        except PatternError as error:
            raise self._mistake(keys, str(error)) from error

    def _options(self, section: str, record: type[_Options]) -> _Options:
        given, defaults = self._table((section,), [one.name for one in fields(record)]), record()
        for name in given:
            value: Any = given[name]
            kind = type(getattr(defaults, name))
            members = [*value, *value.values()] if isinstance(value, dict) else value
            if not isinstance(value, kind) or (
                kind in (list, dict) and not all(isinstance(x, str) and x.strip() for x in members)
            ):
                raise self._mistake((section, name), f"it must be {_KIND_NAMES[kind]}")
        return record(**given)

    def _table(self, keys: tuple[str, ...], allowed: Iterable[str] | None = None) -> dict[str, Any]:
        table = self._data
        for key in keys:
            table = table.get(key, {})
        if not isinstance(table, dict):
            raise self._mistake(keys, "it must be a table of `name = value` lines")
        for key in table:
            if allowed is not None and key not in allowed:
                raise self._mistake((*keys, key), f"unknown name; use {', '.join(allowed)}")
        return table

    def _mistake(self, keys: tuple[str, ...], problem: str) -> LanguageError:
        return LanguageError(
            f"{self._origin}, line {self._line(keys)}, {'.'.join(keys)}: {problem}"
        )

    def _line(self, keys: tuple[str, ...]) -> int:
        line = 0
        for key in keys:
            defines = re.compile(rf"""\s*\[?(?:[\w-]+\.)*["']?{re.escape(key)}["']?\s*[].=]""")
            later = range(line, len(self._lines))
            line = next((at for at in later if defines.match(self._lines[at])), line)
        return line + 1
