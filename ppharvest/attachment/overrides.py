"""A hand-edited file that pins or forbids frames, whatever the counts and the method say."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ppharvest.attachment.interface import Method, MethodOptions
from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.languages.pack import Pack
from ppharvest.records import PP, Candidate, Origin, Sentence
from ppharvest.spelling import fold

_CATEGORIES = ("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "PRON", "AUX")
_COMMENT = re.compile(r"(?:^|\s)#.*")


class Override(NamedTuple):
    """A line such as `pin impact/NOUN | sur | compte`. The category and noun may be empty."""

    pins: bool
    head: str
    category: str
    preposition: str
    noun: str
    line: int

    def covers(self, sentence: Sentence, pp: PP, head: int) -> bool:
        return (
            self.head in _names(sentence, head)
            and self.category in ("", sentence.tags[head], sentence.words[head].category)
            and (not self.noun or self.noun in _names(sentence, pp.noun))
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
            override = Override(action.lower() == "pin", *frame, number)
            if (earlier := found.setdefault(frame, override)).pins != override.pins:
                raise InputError(
                    f"{path}, line {number} contradicts line {earlier.line}. Remove one of them."
                )
    return sorted(
        found.values(), key=lambda one: (not one.noun, not one.category, "+" not in one.preposition)
    )


class Overridden:
    """Rules heads out before the method runs, so that it decides the other PPs around them."""

    def __init__(self, method: Method, pack: Pack, options: MethodOptions) -> None:
        assert options.overrides
        self._method, self._may_add = method, not options.prune_only
        self._overrides: dict[str, list[Override]] = {}
        for one in read_overrides(options.overrides, pack):
            self._overrides.setdefault(one.preposition.partition("+")[0], []).append(one)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        changed = [
            (pp, *self._restrict(sentence, pp))
            for sentence in sentences
            for pp in sentence.pps
            if pp.preposition.partition("+")[0] in self._overrides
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

    def _restrict(self, sentence: Sentence, pp: PP) -> tuple[dict[int, Override], set[int]]:
        """Each head's override, and the heads that were listed only to keep a method off them."""
        bare = pp.preposition.partition("+")[0]
        apt = [one for one in self._overrides[bare] if one.preposition in (bare, pp.preposition)]
        heads = [head for head in range(len(sentence.words)) if head != pp.noun]
        verdicts = {
            head: one for head in heads for one in reversed(apt) if one.covers(sentence, pp, head)
        }
        pins = {head for head, one in verdicts.items() if one.pins}
        pinned = pins & {one.head for one in pp.kept}
        listed = {one.head for one in pp.candidates}
        if (
            not pinned
            and self._may_add
            and (head := _within_reach(sentence, pp, pins - listed)) >= 0
        ):
            pp.candidates.append(Candidate(head, "override", origin=Origin.OVERRIDE))
            pinned, listed = {head}, listed | {head}
        out = set(heads) - pinned if pinned else verdicts.keys() - pins
        for one in pp.candidates:
            one.kept &= one.head not in out
        pp.candidates += [Candidate(head, kept=False) for head in sorted(out - listed)]
        return verdicts, out - listed


def _within_reach(sentence: Sentence, pp: PP, heads: set[int]) -> int:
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


def _names(sentence: Sentence, token: int) -> tuple[str, str]:
    return sentence.words[token].lemma.lower(), sentence.lemmas[token].lower()
