"""Give the accents and the small letters back to sentences that were typed without them.

Only the word types change, so the tagger and the lexicon see `société` while the output keeps
`SOCIETE`. A sentence with any accent in it is trusted as it stands, unless it is in capitals.
"""

import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ppharvest.arrays import distinct, owners
from ppharvest.languages.rules import Spelling
from ppharvest.languages.words import WordTable
from ppharvest.records import Flags, Ints

# What a word type shows of its sentence.
_ACCENTED, _CAPITALS, _SMALL = 1, 2, 4
_FEWEST_CAPITAL_WORDS = 4
# A form has lost its accents if it is this many times rarer than an accented one.
_RARER = 30
_LONGEST_WORD = 30
_VERBS = ("VERB", "AUX")
_EDGE = "PUNCT"
# A pronoun after one of these begins a clause.
_OPENERS = ("NOUN", "PROPN", "ADJ", "CCONJ")


class Restorer:
    def __init__(
        self, spelling: Spelling, words: WordTable, forms: list[str], number: Callable[[str], int]
    ) -> None:
        """`forms` lists the word types, and `number` gives a form's place there, adding it."""
        self._words, self._forms, self._number = words, forms, number
        self._letters = frozenset(spelling.accented_letters)
        self._participles = tuple(spelling.participle_endings)
        self._typed_as: dict[str, list[str]] = {}
        for letter in spelling.accented_letters:
            bare = unicodedata.normalize("NFD", letter)[0]
            for typed in {bare, spelling.transliterations.get(letter, bare)} - {letter}:
                self._typed_as.setdefault(typed, []).append(letter)
                self._typed_as.setdefault(typed.capitalize(), []).append(letter.upper())
        self._signs = np.zeros(0, np.uint8)
        self._has_lost_accents = cache(self._find_lost_accents)
        self._options = cache(self._find_options)
        self._categories = cache(self._find_categories)

    def restore(self, types: Ints, sentence_starts: Ints, paragraph_starts: Ints) -> None:
        """Changes `types` in place."""
        if not len(types) or not self._letters:
            return
        new = map(self._sign, self._forms[len(self._signs) :])
        self._signs = np.append(self._signs, np.fromiter(new, np.uint8))
        signs, starts = self._signs[types], sentence_starts[:-1]
        seen = np.bitwise_or.reduceat(signs, starts)
        capitals = seen & (_SMALL | _CAPITALS) == _CAPITALS
        if capitals.any():
            words = np.add.reduceat(signs & _CAPITALS > 0, starts, dtype=np.int64)
            capitals &= words >= _FEWEST_CAPITAL_WORDS
        bare = self._bare_sentences(types, sentence_starts, paragraph_starts, seen & _ACCENTED == 0)
        for sentence in np.flatnonzero(bare | capitals).tolist():
            own = slice(*sentence_starts[sentence : sentence + 2])
            forms = [self._forms[one] for one in types[own].tolist()]
            restored = self._restored(forms, bool(capitals[sentence]), seen[sentence] & _ACCENTED)
            types[own] = list(map(self._number, restored))

    def _sign(self, form: str) -> int:
        accented = not form.isascii() and not self._letters.isdisjoint(form.lower())
        case = _CAPITALS if form.isupper() else _SMALL if form != form.upper() else 0
        # A lone capital or a reference such as `L.` or `A12` says nothing.
        return _ACCENTED * accented | (case if form.isalpha() and len(form) > 1 else case & _SMALL)

    def _bare_sentences(
        self, types: Ints, sentence_starts: Ints, paragraph_starts: Ints, plain: Flags
    ) -> Flags:
        """Those with no accent that surely need one, or stand in such a paragraph."""
        sentence = owners(np.diff(sentence_starts))
        suspects = np.flatnonzero(plain[sentence])
        lost = [one for one in distinct(types[suspects]).tolist() if self._has_lost_accents(one)]
        bare = np.zeros(len(plain), dtype=bool)
        if lost:
            bare[sentence[suspects[np.isin(types[suspects], lost)]]] = True
            paragraph = paragraph_starts.searchsorted(sentence_starts[:-1], "right")
            bare |= np.isin(paragraph, np.setdiff1d(paragraph[bare], paragraph[~plain]))
        return bare

    def _find_lost_accents(self, number: int) -> bool:
        form = self._forms[number]
        # Names are often foreign, and a first capital goes without its accent in careful text.
        if not form.isalpha() or not (form.islower() or (form.isupper() and len(form) > 4)):
            return False
        form = form.lower()
        own = self._words.count(form)
        if own > _RARER or (own and self._words.dictionary_class(form) and own > 1):
            return False
        most = max(map(self._words.count, self._spellings(form)), default=0)
        return most > _RARER * own + (_RARER if self._words.dictionary_class(form) else 1)

    def _spellings(self, typed: str) -> list[str]:
        """The known forms that may be typed so. The table is sorted, and is walked as a trie."""
        forms, found = self._words.forms, []
        paths = [("", 0)] if len(typed) <= _LONGEST_WORD else []
        while paths:
            start, used = paths.pop()
            row = bisect_left(forms, start)
            if row == len(forms) or not forms[row].startswith(start):
                continue
            if used == len(typed):
                found += [start] * (forms[row] == start)
                continue
            paths.append((start + typed[used], used + 1))
            for end in range(used + 1, min(used + 2, len(typed)) + 1):
                paths += [(start + one, end) for one in self._typed_as.get(typed[used:end], ())]
        return found

    def _find_options(self, form: str, any_case: bool, accents: bool) -> list[str]:
        """What a typed form may stand for, the commonest first."""
        cased = [form.lower(), form.capitalize(), form] if any_case else [form]
        if form.istitle() and not any_case:
            cased.append(form.lower())
        found = {one for typed in cased for one in (self._spellings(typed) if accents else [typed])}
        known = sorted(
            (one for one in found if self._words.find(one) >= 0),
            key=lambda one: (-self._words.count(one), not one.isascii(), not one.islower(), one),
        )
        if not known:
            return [form.capitalize() if any_case and form.isalpha() and len(form) > 4 else form]
        likely = (one for one in known if self._is_common(one, known[0], 200))
        return list({one.lower(): None for one in likely} if known[0].islower() else known[:1])

    def _is_common(self, form: str, rival: str, times_rarer: int) -> bool:
        return (self._words.count(form) + 1) * times_rarer >= self._words.count(rival)

    def _find_categories(self, form: str) -> list[str]:
        """The commonest comes first."""
        if not form[0].isalnum() and not form[-1].isalnum():
            return [_EDGE]
        for spelling in (form.lower(), form):
            if readings := self._words.readings(self._words.find(spelling)):
                return list(readings)
        return ["NUM" if form[0].isdigit() else "NOUN"]

    def _is_participle(self, form: str) -> bool:
        return form.endswith(self._participles) and not set(_VERBS).isdisjoint(
            self._categories(form)
        )

    def _restored(self, typed: Sequence[str], capitals: bool, accented: int) -> list[str]:
        options = [self._options(form, capitals, not accented) for form in typed]
        chosen: list[str] = []
        before, has_verb = _EDGE, False
        for place, (form, own) in enumerate(zip(typed, options, strict=True)):
            best = own[0]
            if len(own) > 1:
                later = (
                    one for one in options[place + 1 :] if self._categories(one[0])[0] != "ADV"
                )
                previous = chosen[-1] if chosen else ""
                best = self._choose(own, previous, before, has_verb, next(later, ["."]))
            category = self._categories(best)[0]
            if category in ("SCONJ", _EDGE) or (category == "PRON" and before in _OPENERS):
                has_verb = False
            has_verb |= category in _VERBS
            before = before if category == "ADV" else category
            keeps_capital = place == 0 and form[0].isupper() if capitals else form.istitle()
            chosen.append(best[0].upper() + best[1:] if keeps_capital else best)
        return chosen

    def _choose(
        self, options: list[str], previous: str, before: str, has_verb: bool, following: list[str]
    ) -> str:
        """Choose by the categories of the words on either side, adverbs apart."""
        after = self._categories(following[0])[0]

        def having(*categories: str) -> list[str]:
            return [one for one in options if self._categories(one)[0] in categories]

        if (auxiliary := having("AUX")) and (preposition := having("ADP")):
            # `a` or `à`. In doubt the word stays as it was typed, and the tagger decides.
            participles = [self._is_participle(one) for one in following]
            if not previous or before == "ADP":
                return preposition[0]
            surely = participles[0] and after in _VERBS
            # `n'` and `l'` lean on a verb.
            surely |= previous.endswith("'") and self._categories(previous)[0] != "SCONJ"
            has_object = after == "DET" and before != _EDGE
            maybe = not has_verb and (before == "PRON" or any(participles) or has_object)
            return (auxiliary if surely or maybe else preposition)[0]
        if having("CCONJ") and (relative := having("PRON", "ADV")):
            # `ou` or `où`.
            opens_clause = after == "PRON" or before == "ADP"
            return (relative if opens_clause else having("CCONJ"))[0]
        if having("DET", "ADP", "PRON", "SCONJ", "CCONJ"):
            # `du` and `la` are articles, but not in `a du partir` and `il est la.`
            is_modal = before == "AUX" and after in _VERBS
            return (having("VERB") * is_modal or having("ADV") * (after == _EDGE) or options)[0]
        participles_only = [one for one in options if self._is_participle(one)]
        plain = [one for one in options if one not in participles_only]
        if before in ("DET", "ADP", "NUM"):
            preferred = having("NOUN", "ADJ")
        elif before == "AUX":
            preferred = participles_only
        elif before == "PRON" or (after in ("DET", "SCONJ") and not has_verb):
            preferred = [one for one in plain if "VERB" in self._categories(one)]
        elif before in ("NOUN", "ADJ") and (has_verb or not having("VERB")[1:]):
            common = [one for one in participles_only if self._is_common(one, options[0], 10)]
            preferred = common if after in ("ADP", _EDGE) else []
        else:
            preferred = []
        return (preferred or options)[0]
