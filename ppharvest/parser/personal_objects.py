"""Tell the preposition that only marks a personal object, as Spanish `a` does, from a true one."""

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser.tagged import CATEGORY, ROLE, Tagged
from ppharvest.records import Flags, Ints

# A dictionary's category for the nouns that denote people.
PERSON = "PERSON"
_LONGEST_PHRASE = 6


def mark_personal_objects(tagged: Tagged, pack: Pack) -> None:
    """A person is the object of an active verb that has no other and governs no preposition.

    Its noun gets the role `obj`, and the noun of any other PP loses it.
    """
    frames, vocabulary = pack.rules.frames, tagged.vocabulary
    if not frames.personal_preposition:
        return
    proposed = tagged.has_role("pp") & tagged.has_role("obj")
    tagged.roles[proposed] &= ~ROLE["obj"]
    name = vocabulary.plain.get(frames.personal_preposition, -1)
    markers = np.flatnonzero(
        (vocabulary.preposition_of[tagged.types] == name) & tagged.has_role("case")
    )
    is_verb, is_object = tagged.is_category("VERB"), tagged.has_role("obj")
    nouns = _next(tagged.has_role("pp", "case") | tagged.is_edge, markers)
    verbs = _previous(is_verb | tagged.is_edge, markers)
    # Away from its verb, only the tagger can tell an object.
    adjacent = _previous(~tagged.is_category("ADV"), markers) == verbs
    governors = [vocabulary.lemmas.get(one, -1) for one in frames.prepositional_verbs]
    kept = is_verb[verbs] & ~np.isin(tagged.lemma[verbs], governors) & (adjacent | proposed[nouns])
    kept &= (tagged.roles[nouns] & ROLE["pp"] > 0) & (nouns - markers <= _LONGEST_PHRASE)
    kept &= (tagged.roles[verbs] & ROLE["part"] == 0) | proposed[nouns]
    markers, verbs, nouns = markers[kept], verbs[kept], nouns[kept]

    first = _previous(~tagged.is_category("AUX"), verbs)
    passive = tagged.roles[verbs - 1] & ROLE["pass"] > 0
    has_clitic = (tagged.category[first] == CATEGORY["PRON"]) & (
        tagged.roles[first] & (ROLE["clitic"] | ROLE["obj"]) > 0
    )
    ends_clause = tagged.is_category("VERB", "AUX", "PUNCT", "CCONJ") | tagged.has_role("rel")
    other = _next(is_object | ends_clause | tagged.is_edge, verbs)
    free = ~passive & ~has_clitic & ~is_object[other]
    for marker, verb, noun in zip(markers[free], verbs[free], nouns[free], strict=True):
        has_enclitic = len(pack.parts(vocabulary.forms[tagged.types[verb]], "VERB")) > 1
        if not has_enclitic and _is_person(tagged, pack, marker, noun):
            tagged.roles[noun] |= ROLE["obj"]


def _is_person(tagged: Tagged, pack: Pack, marker: int, noun: int) -> bool:
    category = CATEGORIES[tagged.category[noun]]
    if category == "NOUN":
        form = tagged.vocabulary.forms[tagged.types[noun]].lower()
        return PERSON in pack.words.dictionary_class(form).split()
    return category == "PROPN" or (category == "PRON" and noun == marker + 1)


def _next(wanted: Flags, tokens: Ints) -> Ints:
    """For each token, the first wanted one after it. The last edge must be wanted."""
    places = np.flatnonzero(wanted)
    return places[np.searchsorted(places, tokens, side="right")]


def _previous(wanted: Flags, tokens: Ints) -> Ints:
    places = np.flatnonzero(wanted)
    return places[np.searchsorted(places, tokens) - 1]
