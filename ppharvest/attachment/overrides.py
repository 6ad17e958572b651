"""A hand-edited file that pins or forbids frames, whatever the counts and the method say."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ppharvest.attachment.interface import Method
from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.languages.pack import Pack
from ppharvest.records import PP, Candidate, Origin, Sentence
from ppharvest.spelling import fold

_CATEGORIES = ("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "PRON", "AUX")
_INFLECTED = ("NOUN", "VERB", "ADJ")
_MOST_NAMED = 10
_COMMENT = re.compile(r"(?:^|\s)#.*")


class Override(NamedTuple):
    """A line such as `pin impact/NOUN | sur | compte`. The category and noun may be empty."""

    pins: bool
    head: str
    category: str
    preposition: str
    noun: str
    line: int
    # The lemmas that the head and the noun may be inflections of.
    head_lemmas: frozenset[str] = frozenset()
    noun_lemmas: frozenset[str] = frozenset()

    def __str__(self) -> str:
        return " | ".join(filter(None, (self.head, self.preposition, self.noun)))

    def covers(self, sentence: Sentence, pp: PP, head: int) -> bool:
        return (
            not _names(sentence, head).isdisjoint((self.head, *self.head_lemmas))
            and self.category in ("", sentence.tags[head], sentence.words[head].category)
            and (
                not self.noun
                or not _names(sentence, pp.noun).isdisjoint((self.noun, *self.noun_lemmas))
            )
        )


def read_overrides(path: Path, pack: Pack) -> list[Override]:
    """The most specific first, as those win."""
    found: dict[tuple[object, ...], Override] = {}
    with open_text(path) as lines:
        for number, line in enumerate(lines, 1):
            text = " ".join(_COMMENT.sub("", fold(line)).split())
            if not text:
                continue
            action, _, rest = text.partition(" ")
            fields = [field.strip().lower() for field in rest.split("|")]
            if action.lower() not in ("pin", "forbid") or len(fields) not in (2, 3) or "" in fields:
                raise InputError(
                    f"{path}, line {number}: expected `pin HEAD | PREPOSITION` or "
                    "`forbid HEAD | PREPOSITION`, and perhaps `| NOUN`."
                )
            head, slash, category = fields[0].rpartition("/")
            if slash and category.upper() not in _CATEGORIES:
                raise InputError(
                    f"{path}, line {number}: {category!r} is not a category. "
                    f"Use one of {', '.join(_CATEGORIES)}."
                )
            head, category = (head.strip(), category.upper()) if slash else (category, "")
            preposition, plus, case = fields[1].partition("+")
            frame = head, category, pack.preposition(preposition) + plus + case, "".join(fields[2:])
            lemmas = _lemmas(head, category, pack), _lemmas(frame[3], "NOUN", pack)
            override = Override(action.lower() == "pin", *frame, number, *lemmas)
            if (earlier := found.setdefault(frame, override)).pins != override.pins:
                raise InputError(
                    f"{path}, line {number} contradicts line {earlier.line}. Remove one of them."
                )
    return sorted(
        found.values(), key=lambda one: (not one.noun, not one.category, "+" not in one.preposition)
    )


def _lemmas(written: str, category: str, pack: Pack) -> frozenset[str]:
    """A lemma stands only for itself, unless it is more often an inflection, as `left` is."""
    if not written:
        return frozenset()
    first, space, rest = written.partition(" ")
    readings = pack.lemmas(first) or pack.lemmas(first.capitalize())
    readings = [one for one in readings if category in ("", one.category)]
    if readings and readings[0].lemma.lower() == first:
        return frozenset()
    # The word table lacks most of a domain's own words, so their lemmas must be guessed.
    guessed = (pack.lemma(first, tag) for tag in ([category] if category else _INFLECTED))
    lemmas = [one.lemma for one in readings] or guessed
    return frozenset(f"{lemma.lower()}{space}{rest}" for lemma in lemmas)


class Overrides:
    """A file's overrides. `matched` holds the lines that have covered some word and PP so far."""

    def __init__(self, path: Path, pack: Pack) -> None:
        self._path, self._all = path, read_overrides(path, pack)
        self._by_preposition: dict[str, list[Override]] = {}
        for one in self._all:
            self._by_preposition.setdefault(one.preposition.partition("+")[0], []).append(one)
        self.matched: set[int] = set()

    def verdicts(self, sentence: Sentence, pp: PP) -> dict[int, Override]:
        """The most specific override for each word that any covers as this PP's head."""
        bare, found = pp.preposition.partition("+")[0], {}
        for one in reversed(self._by_preposition.get(bare, [])):
            if one.preposition in (bare, pp.preposition):
                for head in range(len(sentence.words)):
                    if head != pp.noun and one.covers(sentence, pp, head):
                        found[head] = one
                        self.matched.add(one.line)
        return found

    def complaint(self, matched: set[int]) -> str:
        """A warning about the lines that are not among these; empty if there is none."""
        idle = sorted((one.line, str(one)) for one in self._all if one.line not in matched)
        named = [f"line {line} ({frame})" for line, frame in idle[:_MOST_NAMED]]
        more = f" and {len(idle) - len(named):,} more" * (len(idle) > len(named))
        return (
            f"{self._path}: {', '.join(named)}{more} matched no PP, and changed nothing. "
            "`ppharvest explain` shows how a sentence's words are read."
        ) * bool(idle)


class Overridden:
    """Rules heads out before the method runs, so that it decides the other PPs around them."""

    def __init__(self, method: Method, overrides: Overrides, *, may_add: bool) -> None:
        self._method, self._overrides, self._may_add = method, overrides, may_add

    def settle(self, sentences: Sequence[Sentence]) -> None:
        changed = [
            (pp, verdicts, self._restrict(sentence, pp, verdicts))
            for sentence in sentences
            for pp in sentence.pps
            if (verdicts := self._overrides.verdicts(sentence, pp))
        ]
        self._method.settle(sentences)
        for pp, verdicts, barred in changed:
            pp.candidates = [one for one in pp.candidates if one.head not in barred]
            for one in pp.candidates:
                if override := verdicts.get(one.head):
                    action = "pinned" if override.pins else "forbidden"
                    one.note = f"override: {action} by line {override.line}"
                    one.overruled_by = Origin.OVERRIDE
            if (winner := pp.winner) and winner.head in verdicts:
                winner.confidence = 1.0

    def _restrict(self, sentence: Sentence, pp: PP, verdicts: dict[int, Override]) -> set[int]:
        """Gives the heads that were listed only to keep a method off them."""
        heads = [head for head in range(len(sentence.words)) if head != pp.noun]
        pins = {head for head, one in verdicts.items() if one.pins}
        pinned = pins & {one.head for one in pp.kept}
        listed = {one.head for one in pp.candidates}
        if (
            not pinned
            and self._may_add
            and (head := within_reach(sentence, pp, pins - listed)) >= 0
        ):
            pp.candidates.append(Candidate(head, "override", origin=Origin.OVERRIDE))
            pinned, listed = {head}, listed | {head}
        out = set(heads) - pinned if pinned else verdicts.keys() - pins
        for one in pp.candidates:
            one.kept &= one.head not in out
        pp.candidates += [Candidate(head, kept=False) for head in sorted(out - listed)]
        return out - listed


def within_reach(sentence: Sentence, pp: PP, heads: set[int]) -> int:
    """The nearest of these heads before the PP, short of a verb or of the clause's start; or -1."""
    start = max((at for at in sentence.clauses if at <= pp.marker.start), default=0)
    for token in reversed(range(start, pp.marker.start)):
        if token in heads:
            above = token
            while sentence.tree and above not in (-1, pp.noun):
                above = sentence.tree[above]
            if above != pp.noun:
                return token
        if sentence.tags[token] == "VERB":
            break
    return -1


def _names(sentence: Sentence, token: int) -> set[str]:
    return {sentence.words[token].lemma.lower(), sentence.lemmas[token].lower()}
