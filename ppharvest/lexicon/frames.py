"""Whole subcategorisation frames of verbs, nouns and adjectives, after Sarkar and Zeman.

A word's arguments are the complements that it has far more often than the usual word. Each set
that it was seen with sheds its adjuncts, and a rare set passes its count to a smaller one.
"""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from math import sqrt
from typing import NamedTuple

from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.observed_frames import Members, ObservedFrames
from ppharvest.lexicon.significance import TESTS
from ppharvest.observations import Cue
from ppharvest.records import Word

# A rare member is significant at its first sighting, which may be the parser's mistake.
MIN_COUNT = 3
# With a common word, any adjunct a little above the usual rate is significant. So a member must
# pass that rate by a margin, which narrows as more words select the member...
WIDEST_MARGIN, NARROWEST_MARGIN, FULLY_SELECTIVE = 0.13, 0.01, 0.45
# ...and must reach either this share of the word's uses or so many times the usual rate.
PLAIN_SHARE, PLAIN_RATIO = 0.06, 4
# A share is less sure in few uses, so this much over their square root is added.
CAUTION = 0.5
# A clitic stands for an argument, so a far smaller share will do.
CLITIC_SHARE = 0.005
# A parser gives even intransitive verbs an object now and then. A transitive one has this share,
# and so many times that of the lexicon's least transitive verbs.
FALSE_OBJECTS, NOISE = 0.14, 3
# A frame this much rarer than itself with one more member is that frame with the member missed.
MISSED = 0.2
# A rarer frame of several members sheds one.
MIN_SHARE = 0.02
# With so many other uses, a verb's bare participles are left out.
ENOUGH_USES = 30
# Frames drawn from fewer uses are not shown.
LEAST_USES = 10

_VOICES = frozenset({Cue.PASSIVE, Cue.PARTICIPLE})
_NOMINAL = (Cue.REFLEXIVE, Cue.INDIRECT_OBJECT, Cue.OBJECT, Cue.PREDICATE)
_CLAUSAL = (Cue.INFINITIVE, Cue.GERUND, Cue.CLAUSE)


class Frame(NamedTuple):
    """Complements, with objects first and clauses last; `share` is of the word's frames' uses."""

    members: tuple[str, ...]
    uses: int
    share: float


def is_prepositional(member: str) -> bool:
    return member not in _NOMINAL and not member.endswith(_CLAUSAL)


class AcquiredFrames:
    """Acquires each word's frames when they are first asked for."""

    def __init__(
        self,
        evidence: Evidence,
        test: str = "binomial",
        is_preposition: Callable[[str], bool] | None = None,
    ) -> None:
        self._is_preposition = is_preposition
        self.observed = ObservedFrames(evidence)
        self._test = TESTS[test]
        self._acquired: dict[Word, list[Frame]] = {}

    def of(self, word: Word) -> list[Frame]:
        """Commonest first. A passive counts as the active frame, with its object."""
        if word not in self._acquired:
            self._acquired[word] = self._acquire(word)
        return self._acquired[word]

    def worth_listing(self, word: Word) -> list[Frame]:
        """None from a few uses, and none for a noun or adjective that takes no complement."""
        frames = self.of(word)
        is_telling = word.category == "VERB" or any(frame.members for frame in frames)
        return frames if is_telling and sum(frame.uses for frame in frames) >= LEAST_USES else []

    def arguments(self, word: Word) -> set[str]:
        """The members of its frames. Any other preposition under it is an adjunct."""
        return {member for frame in self.of(word) for member in frame.members}

    @cached_property
    def _false_objects(self) -> float:
        return max(FALSE_OBJECTS, NOISE * self.observed.lowest_rate("VERB", Cue.OBJECT))

    def _acquire(self, word: Word) -> list[Frame]:
        observed = _without_participles(self.observed.of(word))
        if observed.total() < MIN_COUNT:
            return []
        arguments = _shown_by_clitics(observed)
        observed = _renamed(observed, lambda member: member.removesuffix(Cue.CLITIC))
        arguments |= self._selected_anywhere(word.category, observed)
        if _takes_dative_only(observed):
            dative = {Cue.OBJECT: Cue.INDIRECT_OBJECT, Cue.PASSIVE: Cue.INDIRECT_OBJECT}
            observed = _renamed(observed, lambda member: dative.get(member, member))
            arguments.add(Cue.INDIRECT_OBJECT)
        elif _is_transitive(observed, self._false_objects):
            arguments.add(Cue.OBJECT)
        if any(member.endswith(Cue.OR_OBJECT) for member in _sightings(observed)):
            observed = _settle_objects(observed, arguments)
            arguments |= self._selected_anywhere(word.category, observed)
        counts = _shed_adjuncts(_settle_doubts(observed, arguments), arguments)
        counts = _restore_missed(_shed_rare(counts))
        uses = counts.total()
        found = [Frame(_in_order(one), seen, seen / uses) for one, seen in counts.items()]
        return sorted(found, key=lambda frame: (-frame.uses, frame.members))

    def _selected_anywhere(self, category: str, observed: Counter[Members]) -> set[str]:
        """`se servir de` has complements of its own, which the uses of `servir` would drown."""
        least = max(MIN_COUNT, MIN_SHARE * observed.total())
        found = self._selected(category, observed, least)
        if Cue.REFLEXIVE in found:
            reflexive = Counter({one: n for one, n in observed.items() if Cue.REFLEXIVE in one})
            found |= self._selected(category, reflexive, least)
        return found

    def _selected(self, category: str, observed: Counter[Members], least: float) -> set[str]:
        uses, found = observed.total(), set()
        for member, seen in _sightings(observed).items():
            if seen < least or not _is_plain(member):
                continue
            if (
                self._is_preposition
                and is_prepositional(member)
                and not self._is_preposition(member)
            ):
                continue
            usual, selectivity, all_uses = self.observed.background(category, member)
            # A noun's or an adjective's complements are optional, and so seen far less.
            widest = WIDEST_MARGIN if category == "VERB" else WIDEST_MARGIN / 2
            margin = max(NARROWEST_MARGIN, widest * (1 - selectivity / FULLY_SELECTIVE))
            threshold = max(usual + margin, min(PLAIN_SHARE, PLAIN_RATIO * usual))
            threshold += CAUTION / sqrt(uses)
            others = all_uses - uses
            if seen >= threshold * uses and self._test(seen, uses, usual * others, others):
                found.add(member)
        return found


def _shown_by_clitics(observed: Counter[Members]) -> set[str]:
    least = max(MIN_COUNT, CLITIC_SHARE * observed.total())
    common = (member for member, seen in _sightings(observed).items() if seen >= least)
    return {member.removesuffix(Cue.CLITIC) for member in common if member.endswith(Cue.CLITIC)}


def _is_plain(member: str) -> bool:
    is_open = member.endswith((Cue.DOUBTFUL, Cue.OR_OBJECT))
    return not is_open and member not in _VOICES and member != Cue.OBJECT


def _sightings(observed: Counter[Members]) -> Counter[str]:
    found: Counter[str] = Counter()
    for members, seen in observed.items():
        for member in members:
            found[member] += seen
    return found


def _is_transitive(observed: Counter[Members], false_objects: float) -> bool:
    """Bare participles say nothing (`arrivé`, `écrit`), and neither do reflexives."""
    telling = {
        members: seen
        for members, seen in observed.items()
        if Cue.OBJECT in members or not members & {Cue.PARTICIPLE, Cue.REFLEXIVE}
    }
    objects, passives = (
        sum(seen for members, seen in telling.items() if cue in members)
        for cue in (Cue.OBJECT, Cue.PASSIVE)
    )
    # Taggers take `est arrivé` for a passive, so passives only add to what objects have shown.
    direct = objects + min(passives, objects)
    least = max(MIN_COUNT, false_objects * sum(telling.values()), MIN_SHARE * observed.total())
    return direct >= least


def _takes_dative_only(observed: Counter[Members]) -> bool:
    """The case of many a German noun is not seen, and so `helfen` seems to have an object."""
    alone = together = direct = 0
    for members, seen in observed.items():
        if Cue.CLAUSE in members:
            # What `sagen` says is its object, though a quotation hides it.
            together += seen
        elif Cue.INDIRECT_OBJECT not in members:
            direct += seen * (Cue.OBJECT in members)
        elif any(one == Cue.OBJECT or one.endswith(_CLAUSAL) for one in members):
            together += seen
        else:
            alone += seen
    return alone >= MIN_COUNT and alone > max(direct / 4, 2 * together)


def _settle_objects(observed: Counter[Members], arguments: set[str]) -> Counter[Members]:
    """Read `de|OBJ` as an object if the verb is transitive, unless it has that PP more often."""
    sightings = _sightings(observed)

    def read(member: str) -> str:
        preposition = member.removesuffix(Cue.OR_OBJECT)
        if preposition == member or Cue.OBJECT not in arguments:
            return preposition
        as_pp = sightings[preposition] * (preposition in arguments)
        is_pp = max(as_pp, sightings[member] / 2) > sightings[Cue.OBJECT]
        return preposition if is_pp else Cue.OBJECT

    return _renamed(observed, read)


def _renamed(observed: Counter[Members], rename: Callable[[str], str]) -> Counter[Members]:
    renamed: Counter[Members] = Counter()
    for members, seen in observed.items():
        renamed[frozenset(map(rename, members))] += seen
    return renamed


def _without_participles(observed: Counter[Members]) -> Counter[Members]:
    """A bare participle is often a mere adjective (`secteur privé`), so it is a last resort."""
    others = Counter({one: seen for one, seen in observed.items() if Cue.PARTICIPLE not in one})
    return others if others.total() >= ENOUGH_USES else observed


def _settle_doubts(observed: Counter[Members], arguments: set[str]) -> Counter[Members]:
    """Give the verb as many of the PPs after its objects as its passives lead one to expect."""
    sightings = _sightings(observed)
    passives = Counter({one: seen for one, seen in observed.items() if one & _VOICES})
    in_passives = _sightings(passives)
    settled: Counter[Members] = Counter()
    for members, seen in observed.items():
        for doubtful in sorted(one for one in members if one.endswith(Cue.DOUBTFUL)):
            member = doubtful.removesuffix(Cue.DOUBTFUL)
            if member in arguments:
                # With few passives, the verb gets about half.
                rate = (in_passives[member] + 0.5) / (passives.total() + 1)
                share = min(1, rate * sightings[Cue.OBJECT] / sightings[doubtful])
                taken = round(share * seen) if is_prepositional(member) else seen
                settled[members | {member}] += taken
                seen -= taken
        settled[members] += seen
    return settled


def _shed_adjuncts(observed: Counter[Members], arguments: set[str]) -> Counter[Members]:
    counts: Counter[Members] = Counter()
    for members, seen in observed.items():
        if members & _VOICES and Cue.REFLEXIVE not in members:
            members |= {Cue.OBJECT}
        kept = members & arguments
        # A use whose object or clause was rejected shows nothing; it is not a use without one.
        if kept or members.isdisjoint((*_NOMINAL, *_CLAUSAL)):
            counts[kept] += seen
    return counts


def _shed_rare(counts: Counter[Members]) -> Counter[Members]:
    least = max(MIN_COUNT, MIN_SHARE * counts.total())
    for size in range(max(map(len, counts), default=0), 1, -1):
        for members in sorted((one for one in counts if len(one) == size), key=sorted):
            if counts[members] < least:
                smaller = (members - {one} for one in sorted(members))
                counts[max(smaller, key=counts.__getitem__)] += counts.pop(members)
    return counts


def _restore_missed(counts: Counter[Members]) -> Counter[Members]:
    for members in sorted(counts, key=lambda one: (len(one), sorted(one))):
        larger = sorted((one for one in counts if members < one), key=sorted)
        larger = [one for one in larger if len(one) == len(members) + 1]
        if larger and counts[members] < MISSED * sum(counts[one] for one in larger):
            counts[max(larger, key=counts.__getitem__)] += counts.pop(members)
    return Counter({members: seen for members, seen in counts.items() if seen >= MIN_COUNT})


def _in_order(members: Members) -> tuple[str, ...]:
    def place(member: str) -> int:
        return _NOMINAL.index(member) if member in _NOMINAL else 5 - is_prepositional(member)

    return tuple(sorted(members, key=lambda member: (place(member), member)))
