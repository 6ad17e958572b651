"""Mend the tags of prepositions, and name each PP's preposition for the lexicon."""

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.parser.tagged import CATEGORY, ROLE, Tagged
from ppharvest.records import Flags, Ints


def mark_fused_pronouns(tagged: Tagged, pack: Pack) -> Flags:
    """`auquel` is both the preposition and the noun of its PP. Returns such tokens."""
    lower, plain = tagged.lower(), tagged.vocabulary.plain
    fused = np.zeros(len(lower), dtype=bool)
    for form, pronoun in pack.fused_pronouns.items():
        tokens = np.flatnonzero(lower == plain[form]) if form in plain else np.zeros(0, np.int64)
        is_relative = pronoun in pack.rules.spelling.relative_pronouns
        if not is_relative:
            # `consigo` is also a verb.
            is_verb = "VERB" in pack.words.readings(pack.words.find(form))
            tokens = tokens[(tagged.category[tokens] != CATEGORY["VERB"]) | (not is_verb)]
        if len(tokens):
            tagged.roles[tokens] = np.where(
                tagged.roles[tokens] == ROLE["fixed"], ROLE["fixed"], ROLE["case"]
            )
            tagged.roles[tokens] |= ROLE["pp"] | ROLE["rel"] * is_relative
            tagged.set_category(tokens, "PRON")
            fused[tokens] = True
    return fused


def free_inner_prepositions(tagged: Tagged, pack: Pack, sizes: Ints) -> None:
    """In an expression that the rules do not list, such as `conforme a`, `a` is the preposition."""
    plain, is_fixed = tagged.vocabulary.plain.listed, tagged.has_role("fixed")
    names = tagged.vocabulary.preposition_of[tagged.types]
    firsts = np.flatnonzero(tagged.has_role("case")[:-1] & is_fixed[1:] & (sizes[:-1] == 1))
    for first in firsts.tolist():
        own, following = plain[names[first]], plain[names[first + 1]]
        if pack.is_preposition(following) and not pack.is_preposition(own):
            tagged.roles[first], tagged.roles[first + 1] = ROLE["adv"], ROLE["case"]


def read_case_from_articles(tagged: Tagged, pack: Pack) -> None:
    """Overrule the tagger where an article shows its preposition's case: `in den Garten`."""
    frames, vocabulary = pack.rules.frames, tagged.vocabulary
    if not frames.article_cases:
        return
    cased = [vocabulary.plain.get(one, -1) for one in frames.cased_prepositions]
    markers = np.flatnonzero(
        tagged.has_role("case") & np.isin(vocabulary.preposition_of[tagged.types], cased)
    )
    stops = np.flatnonzero(tagged.has_role("pp", "case") | tagged.is_edge)
    nouns = stops[np.searchsorted(stops, markers, side="right")]
    cases = {name.lower(): number for number, name in enumerate(tagged.case_names)}
    plain, lower = vocabulary.plain.listed, tagged.lower()
    columns = (one.tolist() for one in (markers, nouns, lower[markers], lower[markers + 1]))
    for marker, noun, own, following in zip(*columns, strict=True):
        contracted = pack.rules.spelling.contractions.get(plain[own], "").rpartition(" ")[2]
        article = contracted or (plain[following] if following >= 0 else "")
        case, *conditions = frames.article_cases.get(article, "-").split()
        if case in cases and (not conditions or {*conditions} <= _features(tagged, pack, noun)):
            tagged.case[marker] = cases[case]


def _features(tagged: Tagged, pack: Pack, noun: int) -> set[str]:
    """A common noun's gender, and `sing` if it is written as its lemma."""
    if tagged.category[noun] != CATEGORY["NOUN"]:
        return set()
    form = tagged.vocabulary.forms[tagged.types[noun]]
    is_lemma = form == tagged.vocabulary.lemmas.listed[tagged.lemma[noun]]
    return {pack.morphology(form, "NOUN")[1].lower(), "sing" if is_lemma else ""}


def name_prepositions(tagged: Tagged, pack: Pack, starts: Ints, ends: Ints) -> Ints:
    """For each marker from `starts` up to `ends`, its place in the links, or -1 if it is none."""
    vocabulary = tagged.vocabulary
    plain = vocabulary.preposition_of[tagged.types[starts]]
    for number in np.flatnonzero(ends - starts > 1).tolist():
        forms = (vocabulary.forms[one] for one in tagged.types[starts[number] : ends[number]])
        plain[number] = vocabulary.plain[pack.preposition(" ".join(forms))]
    keys, places = np.unique(
        plain * len(tagged.case_names) + tagged.case[starts], return_inverse=True
    )
    links = []
    for number, case in zip(*np.divmod(keys, len(tagged.case_names)), strict=True):
        name = vocabulary.plain.listed[number]
        if not pack.is_preposition(name):
            links.append(-1)
            continue
        if name in pack.rules.frames.cased_prepositions:
            name = f"{name}+{tagged.case_names[case].lower()}"
        links.append(vocabulary.links[name])
    return np.array(links, dtype=np.int64)[places]
