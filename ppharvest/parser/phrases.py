"""Find the set phrases: prepositions of several words, and verbs with a fixed noun."""

from typing import Literal

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.parser.tagged import CATEGORY, ROLE, Tagged
from ppharvest.records import Flags, Ints

_Kind = Literal["compound", "adverbial", "nominal"]
# How many adverbs or inverted subjects may part a verb from its noun: `a-t-il vraiment trait`.
_LONGEST_GAP = 3


def mark_verbal_expressions(tagged: Tagged, pack: Pack) -> None:
    """Make the noun of `avoir trait` a particle of its verb, however the two were tagged."""
    vocabulary, expressions = tagged.vocabulary, pack.rules.frames.verbal_expressions
    if not expressions:
        return
    lower = tagged.lower()
    between = tagged.is_category("ADV", "PART") | (
        tagged.is_category("PRON") & tagged.has_role("subj")
    )
    is_verb, is_mark = tagged.is_category("VERB", "AUX"), tagged.has_role("mark")
    pairs = [one.rpartition(" ")[::2] for one in expressions]
    listed = np.flatnonzero(np.isin(lower, [vocabulary.plain.get(noun, -1) for _, noun in pairs]))
    # `il y a lieu de croire` is another expression, and `a trait une vache` is none.
    listed = listed[~is_mark[listed + 1] & ~tagged.has_role("obj", "flat")[listed + 1]]
    before = listed - 1
    for _ in range(_LONGEST_GAP):
        before -= between[before]
    for verb, noun in pairs:
        found = (lower[listed] == vocabulary.plain.get(noun, -1)) & is_verb[before]
        found &= tagged.lemma[before] == vocabulary.lemmas.get(verb, -1)
        verbs, nouns = before[found], listed[found]
        if not len(verbs):
            continue
        # Where the verb was taken for an auxiliary, its noun has the roles that it should have.
        taken = np.where(is_verb[nouns], tagged.roles[nouns], ROLE["fin"] | ROLE["root"])
        is_main = tagged.category[verbs] == CATEGORY["VERB"]
        tagged.roles[verbs] = np.where(is_main, tagged.roles[verbs], taken)
        tagged.roles[nouns] = ROLE["prt"]
        # The tagger may have seen one preposition in `face à`.
        tagged.roles[nouns[tagged.roles[nouns + 1] == ROLE["fixed"]] + 1] = ROLE["case"]
        tagged.set_category(verbs, "VERB")
        tagged.set_category(nouns, "NOUN")


def mark_compound_prepositions(tagged: Tagged, pack: Pack) -> tuple[Ints, Flags]:
    """Give listed prepositions the roles `case` and `fixed`.

    Returns, for each token, the size of a preposition that starts there, and whether Universal
    Dependencies hangs its noun from one of its words.
    """
    frames, vocabulary = pack.rules.frames, tagged.vocabulary
    lower = tagged.lower()
    final = np.where(tagged.is_edge, -2, vocabulary.preposition_of[tagged.types])
    listed: dict[str, _Kind] = {
        **dict.fromkeys(frames.compound_prepositions, "compound"),
        **dict.fromkeys(frames.adverbial_prepositions, "adverbial"),
        **dict.fromkeys(frames.nominal_prepositions, "nominal"),
    }
    # A verb or a clause may follow instead of a noun: `avant de partir`.
    governs_noun = ~tagged.has_role("mark") & ~tagged.is_category("SCONJ")
    inner, taken = np.zeros((2, len(lower)), dtype=bool)
    sizes = np.ones(len(lower), np.int64)
    ending: dict[str, tuple[Ints, set[int]]] = {}
    for written in sorted(listed, key=len, reverse=True):
        *others, last = written.lower().replace("'", "' ").split()
        if last not in ending:
            ends = np.flatnonzero((final == vocabulary.plain.get(last, -1)) & governs_noun)
            ending[last] = ends, set(lower[ends - 1].tolist())
        ends, preceding = ending[last]
        if others and vocabulary.plain.get(others[-1], -1) not in preceding:
            continue
        starts, kind = ends, listed[written]
        for word in reversed(others):
            found = (lower[starts - 1] == vocabulary.plain.get(word, -1)) & ~taken[starts]
            starts, ends = starts[found] - 1, ends[found]
        found = ~taken[starts] & ~_is_noun(tagged, starts, kind)
        if written in frames.approximators:
            found &= ~_is_approximation(tagged, starts, ends)
        starts, ends = starts[found], ends[found]
        for step in range(len(others) + 1):
            tagged.roles[starts + step] = ROLE["fixed" if step else "case"]
            taken[starts + step] = True
        inner[starts], sizes[starts] = kind != "compound", len(others) + 1
        articles = ends[tagged.category[ends] == CATEGORY["DET"]]
        tagged.set_category(articles if kind == "compound" else ends, "ADP")
        if kind == "nominal":
            tagged.set_category(starts, "ADP")
            tagged.set_category(ends - 1, "NOUN")
        elif kind == "adverbial":
            tagged.set_category(starts[tagged.category[starts] != CATEGORY["ADP"]], "ADV")
    return sizes, inner


def _is_noun(tagged: Tagged, starts: Ints, kind: _Kind) -> Flags:
    """Whether the first word is an ordinary noun: `la suite à donner`, `faire face à`."""
    if kind == "nominal":
        return np.zeros(len(starts), dtype=bool)
    found: Flags = tagged.roles[starts - 1] & (ROLE["det"] | ROLE["mod"]) > 0
    if kind == "compound":
        found |= tagged.roles[starts] & (ROLE["obj"] | ROLE["prt"]) > 0
    return found


def _is_approximation(tagged: Tagged, starts: Ints, ends: Ints) -> Flags:
    """`près de 300 personnes`, or wherever else the tagger sees no preposition."""
    no_preposition = (tagged.roles[starts] | tagged.roles[ends]) & ROLE["case"] == 0
    found: Flags = no_preposition | (tagged.category[ends + 1] == CATEGORY["NUM"])
    return found
