"""Apply the rules that link chunks: subjects, objects, adjectives, particles and PPs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import run_starts
from ppharvest.languages.pack import Measurement, Pack
from ppharvest.languages.rules import RELATION_NAMES, Rule
from ppharvest.observations import RELATIONS
from ppharvest.parser.chunking import Chunks
from ppharvest.parser.matching import Matcher
from ppharvest.records import Flags, Floats, Ints, Word


class Relations(NamedTuple):
    """Tokens, in the order of the dependents. A name is a place in RELATION_NAMES."""

    name: Ints
    head: Ints
    dependent: Ints


class Proposals(NamedTuple):
    """The first pass's candidates, as chunks, in the order of PPs and then of heads."""

    pp: Ints
    head: Ints
    rule: Ints
    reliable: Flags
    # The measured precision of the rule.
    chance: Floats


@dataclass(frozen=True, slots=True)
class Analysis:
    chunks: Chunks
    relations: Relations
    proposals: Proposals
    # Particles and indirect objects, which only the counts of frames use.
    unreported: Relations


def link_chunks(chunks: Chunks, pack: Pack) -> Analysis:
    matcher = chunks.matcher()
    relations = _sort_objects(chunks, pack, _relations(chunks, matcher, pack.rules.relations))
    is_particle = relations.name == RELATION_NAMES.index("PRT")
    _join_particles(chunks, pack, relations.head[is_particle], relations.dependent[is_particle])
    is_reported = relations.name < len(RELATIONS)
    return Analysis(
        chunks,
        Relations(*(column[is_reported] for column in relations)),
        _propose(chunks, matcher, pack.rules.attachments, pack.measurements),
        Relations(*(column[~is_reported] for column in relations)),
    )


def _relations(chunks: Chunks, matcher: Matcher, rules: list[Rule]) -> Relations:
    name, head = np.full((2, len(chunks.kind)), -1)
    for rule in rules:
        dependents, heads = matcher.nearest(rule.pattern, name < 0)
        name[dependents], head[dependents] = RELATION_NAMES.index(rule.kind), heads
    found = np.flatnonzero(name >= 0)
    return Relations(name[found], chunks.head[head[found]], chunks.head[found])


def _sort_objects(chunks: Chunks, pack: Pack, relations: Relations) -> Relations:
    """Where the rules list dative words, case tells the two kinds of object apart."""
    tagged, datives = chunks.tagged, pack.rules.valency.datives
    if not datives:
        return relations
    vocabulary = tagged.vocabulary
    listed = [vocabulary.plain.get(form, -1) for form in datives]
    is_dative = np.isin(vocabulary.lower_of[tagged.types], listed)
    if "Dat" in tagged.case_names:
        is_dative |= (tagged.case == tagged.case_names.index("Dat")) & tagged.is_category("NOUN")
    is_dative = np.repeat(chunks.containing(is_dative), chunks.end - chunks.start)
    is_dative = is_dative[relations.dependent]
    direct, indirect = RELATION_NAMES.index("OBJ"), RELATION_NAMES.index("IOBJ")
    name = np.where((relations.name == direct) & is_dative, indirect, relations.name)
    kept = (name != indirect) | is_dative
    return Relations(name[kept], relations.head[kept], relations.dependent[kept])


def _join_particles(chunks: Chunks, pack: Pack, verbs: Ints, particles: Ints) -> None:
    tagged, template = chunks.tagged, pack.rules.frames.particle_verb
    vocabulary, lemmas = tagged.vocabulary, tagged.vocabulary.lemmas.listed
    for verb, particle in dict(zip(verbs.tolist(), particles.tolist(), strict=True)).items():
        joined = template.replace("VERB", lemmas[tagged.lemma[verb]])
        joined = joined.replace("PARTICLE", vocabulary.forms[tagged.types[particle]].lower())
        tagged.word[verb] = vocabulary.words[Word(joined, "VERB")]
        if " " not in joined:
            tagged.lemma[verb] = vocabulary.lemmas[joined]


def _propose(
    chunks: Chunks, matcher: Matcher, rules: list[Rule], measurements: list[Measurement]
) -> Proposals:
    """The first reliable rule to match settles a PP. Each other PP gets every rule's head."""
    reliable = np.array([one.reliable for one in measurements], dtype=bool)
    reliable &= ~np.array([rule.is_fallback for rule in rules], dtype=bool)
    chance = np.array([one.chance for one in measurements], dtype=np.float32)
    free, alone = chunks.is_kind("PP"), chunks.is_kind("PP")
    found = [np.zeros((3, 0), np.int64)]
    for number in np.argsort(~reliable, kind="stable").tolist():
        pps, heads = matcher.nearest(
            rules[number].pattern, alone if rules[number].is_fallback else free
        )
        alone[pps] = False
        found.append(np.stack([pps, heads, np.full(len(pps), number)]))
        if reliable[number]:
            free[pps] = False
    pp, head, rule = np.concatenate(found, axis=1)
    keys = pp * len(free) + head
    order = np.argsort(keys, kind="stable")
    kept = order[run_starts(keys[order])]
    return Proposals(pp[kept], head[kept], rule[kept], reliable[rule[kept]], chance[rule[kept]])
