"""Find the prepositions of several words, and name each PP's preposition for the lexicon."""

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.parser.tagged import CATEGORY, ROLE, Tagged
from ppharvest.records import Flags, Ints


def mark_compound_prepositions(tagged: Tagged, pack: Pack) -> tuple[Ints, Flags]:
    """Give listed prepositions the roles `case` and `fixed`.

    Returns, for each token, the size of a preposition that starts there and if it is adverbial.
    """
    frames, vocabulary = pack.rules.frames, tagged.vocabulary
    lower = np.where(tagged.is_edge, -2, vocabulary.lower_of[tagged.types])
    final = np.where(tagged.is_edge, -2, vocabulary.preposition_of[tagged.types])
    listed = {
        **dict.fromkeys(frames.compound_prepositions, False),
        **dict.fromkeys(frames.adverbial_prepositions, True),
    }
    # A verb or a clause may follow instead of a noun: `avant de partir`.
    governs_noun = ~tagged.has_role("mark") & ~tagged.is_category("SCONJ")
    adverbial, taken = np.zeros((2, len(lower)), dtype=bool)
    sizes = np.ones(len(lower), np.int64)
    ending: dict[str, Ints] = {}
    for written in sorted(listed, key=len, reverse=True):
        *others, last = written.lower().replace("'", "' ").split()
        if last not in ending:
            ending[last] = np.flatnonzero((final == vocabulary.plain.get(last, -1)) & governs_noun)
        ends = starts = ending[last]
        for word in reversed(others):
            found = (lower[starts - 1] == vocabulary.plain.get(word, -1)) & ~taken[starts]
            starts, ends = starts[found] - 1, ends[found]
        # The first word may be an ordinary noun: `la suite à donner`, `faire face à`.
        is_noun = (tagged.roles[starts - 1] & (ROLE["det"] | ROLE["mod"]) > 0) | (
            tagged.roles[starts] & ROLE["obj"] > 0
        )
        starts, ends = starts[~(is_noun | taken[starts])], ends[~(is_noun | taken[starts])]
        for step in range(len(others) + 1):
            tagged.roles[starts + step] = ROLE["fixed" if step else "case"]
            taken[starts + step] = True
        adverbial[starts], sizes[starts] = listed[written], len(others) + 1
        articles = ends[tagged.category[ends] == CATEGORY["DET"]]
        tagged.set_category(ends if listed[written] else articles, "ADP")
    return sizes, adverbial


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
        # Unknown words that the tagger takes for prepositions would have no end in a large corpus.
        if " " not in name and "'" not in name and not pack.knows(name):
            links.append(-1)
            continue
        if name in pack.rules.frames.cased_prepositions:
            name = f"{name}+{tagged.case_names[case].lower()}"
        links.append(vocabulary.links[name])
    return np.array(links, dtype=np.int64)[places]
