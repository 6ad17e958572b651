"""Keep markup and stray signs out of the parse, so that they are neither heads nor nouns."""

import numpy as np

from ppharvest.parser.tagged import ROLE, Tagged
from ppharvest.records import Flags, Ints

_CONTENT = ("NOUN", "PROPN", "PRON", "NUM", "VERB", "AUX", "ADJ", "ADV", "SYM", "X")
# With these roles a sign stays inside its chunk, and does not break it in two.
_INSIDE = ROLE["mod"] | ROLE["flat"] | ROLE["fixed"]
_LONGEST_TAG = 40


def silence_markup(tagged: Tagged) -> None:
    """Tag it as punctuation. A sign that joins conjuncts, as `/` may, is left as it is."""
    is_sign = ~tagged.is_edge & (tagged.vocabulary.is_stray[tagged.types] > 0)
    stray = is_sign & tagged.is_category(*_CONTENT) & ~tagged.has_role("cc")
    markup = _inside_markup(tagged)
    _keep_ratios(tagged, np.flatnonzero(is_sign & tagged.has_role("case")))
    tagged.roles[stray] &= _INSIDE
    tagged.roles[markup] = 0
    # Emphasis after a preposition or an article must not part it from its noun.
    tokens = np.flatnonzero(markup)
    if len(tokens):
        others = np.flatnonzero(~markup)
        before = others[np.searchsorted(others, tokens) - 1]
        tagged.roles[tokens[tagged.has_role("case", "det", "mod")[before]]] = ROLE["mod"]
    tagged.set_category(np.flatnonzero(stray | markup), "PUNCT")


def _keep_ratios(tagged: Tagged, signs: Ints) -> None:
    """Of the signs taken for prepositions, only those after a measure stay so: `5 mg/kg/h`."""
    is_number = tagged.is_category("NUM")
    for sign in signs.tolist():
        before = max(sign - 2, 0)
        if not (is_number[before] or _repeats(tagged, before, sign)):
            tagged.roles[sign] = 0
            tagged.set_category(np.array([sign]), "PUNCT")


def _repeats(tagged: Tagged, before: int, sign: int) -> bool:
    return bool(tagged.types[before] == tagged.types[sign] and tagged.roles[before] & ROLE["case"])


def _inside_markup(tagged: Tagged) -> Flags:
    """The tokens of `<b>`, `</b>`, `<a href="x">`, `&nbsp;` and `\\emph{`."""
    lower, plain = tagged.lower(), tagged.vocabulary.plain
    forms, found = tagged.vocabulary.forms, np.zeros(len(lower), dtype=bool)
    for opener, closer in ("&;", "\\{"):
        starts = np.flatnonzero(lower[:-2] == plain.get(opener, -1))
        starts = starts[(lower[starts + 2] == plain.get(closer, -1)) & ~tagged.is_edge[starts + 1]]
        found[starts] = found[starts + 1] = True
    for start in np.flatnonzero(lower == plain.get("<", -1)).tolist():
        stop = min(start + _LONGEST_TAG, int(tagged.edges[tagged.edges.searchsorted(start)]))
        words = [forms[one] for one in tagged.types[start + 1 : stop].tolist()]
        inner = words[: words.index(">")] if ">" in words else []
        names = [word for word in inner if word != "/"]
        if names and names[0][0].isalpha() and (len(names) == 1 or names[2:3] == ["="]):
            found[start : start + len(inner) + 2] = True
    return found
