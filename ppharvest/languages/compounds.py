"""Find the words inside one written word: a compound's head, or a verb and its pronouns."""

import unicodedata

from ppharvest.languages.words import WordTable

_SHORTEST_MODIFIER, _SHORTEST_HEAD, _LONGEST_COMPOUND = 3, 4, 60
_SHORTEST_VERB = 2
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


def compound_lemma(noun: str, words: WordTable) -> str | None:
    """An unknown compound inflects as its last part: `Obstgärten` is `Obst` and `Garten`."""
    start, hyphen, last = noun.rpartition("-")
    if hyphen and (lemma := words.known_lemma(last, "NOUN")):
        return start + hyphen + lemma
    cuts = range(_SHORTEST_MODIFIER, min(len(last), _LONGEST_COMPOUND) - 2)
    heads = [cut for cut in cuts if "NOUN" in words.readings(words.find(last[cut:].capitalize()))]
    # A long enough head is believed even after an unknown word.
    likely = [cut for cut in heads if _is_modifier(last[:cut], words)]
    for cut in likely + [cut for cut in heads if len(last) - cut > _SHORTEST_HEAD]:
        if lemma := words.known_lemma(last[cut:].capitalize(), "NOUN"):
            return start + hyphen + last[:cut] + lemma.lower()
    return None


def _is_modifier(start: str, words: WordTable) -> bool:
    # One linking letter may follow the modifier, as in `Arbeit-s-markt`.
    stems = (start, start[:-1]) if len(start) > _SHORTEST_HEAD else (start,)
    return any(words.find(one) >= 0 for stem in stems for one in (stem, stem.lower()))


def split_enclitics(verb: str, enclitics: list[str], words: WordTable) -> list[str]:
    """`dándoselo` is `dando`, `se` and `lo`; `vale` is a verb of its own, not `va` and `le`."""
    lower = verb.lower()
    endings = [[last] for last in enclitics if lower.endswith(last)]
    endings += [[first, *last] for last in endings for first in enclitics]
    for pronouns in endings:
        size = len("".join(pronouns))
        if not lower.endswith("".join(pronouns)) or len(verb) - size < _SHORTEST_VERB:
            continue
        written = verb[:-size]
        for stem in _hosts(written, pronouns[0]):
            lemma = words.known_lemma(stem, "VERB")
            if not lemma:
                continue
            own = words.known_lemma(verb, "VERB")
            # An infinitive or a moved stress is a sure sign: `háblase`, but not `hablase`.
            if stem.lower() == lemma or _unaccented(written) != written:
                splits = own in (None, lemma, lower, lemma + pronouns[0])
            else:
                splits = (own or words.attested_guess(lower, "VERB") or lower) == lower
            if splits:
                return [stem, *pronouns]
    return [verb]


def _hosts(written: str, pronoun: str) -> list[str]:
    """What a verb may have been before it took a pronoun, which can move its written stress."""
    plain = _unaccented(written)
    if pronoun == "nos" and plain.endswith("mo"):
        return [f"{plain}s"]
    # `oír` and `dé` have accents of their own.
    return (
        [plain]
        if plain == written
        else [written, plain]
        if written[-1] == "r"
        else [plain, written]
    )


def _unaccented(word: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", word).replace("\u0301", ""))
