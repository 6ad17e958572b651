"""Find the words inside one written word: a compound's head, or a verb and its pronouns."""

import unicodedata

from ppharvest.languages.words import WordTable

_SHORTEST_MODIFIER, _SHORTEST_HEAD, _LONGEST_COMPOUND = 3, 4, 60
# A word this common has frames of its own, and may only look like a compound.
_COMMON = 100
_LEAST_HEAD_FREQUENCY = 10


def compound_head(noun: str, words: WordTable) -> str:
    """The longest ending that is a commoner noun and follows a known word, else the noun.

    `Europaparlament` is a `Parlament`.
    """
    noun = noun.rpartition("-")[2] or noun
    own = words.count(noun)
    if own >= _COMMON or len(noun) > _LONGEST_COMPOUND:
        return noun
    for cut in range(_SHORTEST_MODIFIER, len(noun) - _SHORTEST_HEAD + 1):
        head = noun[cut:].capitalize()
        common = words.count(head) > max(own, _LEAST_HEAD_FREQUENCY, words.count(head.lower()))
        if common and _is_modifier(noun[:cut], words):
            return head
    return noun


def _is_modifier(start: str, words: WordTable) -> bool:
    # One linking letter may follow the modifier, as in `Arbeit-s-markt`.
    stems = (start, start[:-1]) if len(start) > _SHORTEST_HEAD else (start,)
    return any(words.find(one) >= 0 for stem in stems for one in (stem, stem.lower()))


def split_enclitics(verb: str, enclitics: list[str], words: WordTable) -> list[str]:
    """`dándoselo` is `dando`, `se` and `lo`; `vale` is a verb of its own, not `va` and `le`."""
    own = words.known_lemma(verb, "VERB")
    endings = [[last] for last in enclitics if verb.endswith(last)]
    endings += [[first, *last] for last in endings for first in enclitics]
    for pronouns in endings:
        stem = verb.removesuffix("".join(pronouns))
        # The pronouns move the stress, which the longer word marks with an accent.
        stem = unicodedata.normalize(
            "NFC", unicodedata.normalize("NFD", stem).replace("\u0301", "")
        )
        lemma = words.known_lemma(stem, "VERB") if verb.endswith("".join(pronouns)) else None
        if lemma and (own is None or own in (lemma, verb, lemma + pronouns[0])) and len(stem) > 2:
            return [stem, *pronouns]
    return [verb]
