"""How a query is spelt for engines that match written words, elided ones included."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ppharvest.harvester.queries import Query
from ppharvest.spelling import fold


class _Elision(NamedTuple):
    # The article that joins a word that begins with a vowel.
    article: str = ""
    # The commonest words after an elided preposition, when it does not join the noun itself.
    determiners: tuple[str, ...] = ()


_ELISION = {
    "fr": _Elision("l'", ("un", "une")),
    "it": _Elision("l'", ("un", "una")),
    "ca": _Elision("l'", ("un", "una")),
}
_WORD = re.compile(r"\w+(?:['-]\w+)*'?")
_VOWELS = tuple("aeiouyhœæ")

# A lower rank is a likelier spelling. A form's rank is its place among the word's forms.
_Ranked = tuple[float, str]


class Wording(NamedTuple):
    """`frame` is a phrase, and `noun`, if any, stands near it. Both hold words alone."""

    frame: str
    noun: str


def spell(query: Query, *, joins_elisions: bool) -> list[Wording]:
    """The ways in which the query may be written, the likeliest first.

    No wording ends in an elided word, which would match nothing. `joins_elisions` is for an engine
    that indexes `l'économie` as one token, and so does not find it under `économie`.
    """
    elision = _ELISION.get(re.split("[-_]", query.language)[0], _Elision())
    article = elision.article if joins_elisions else ""
    wordings = [
        (head_rank + rank, Wording(f"{head} {rest}".strip(), noun))
        for (head_rank, head), (rank, rest, noun) in product(
            _heads(query, article), _complements(query, elision, article)
        )
    ]
    wordings.sort(key=lambda ranked: ranked[0])
    return list(dict.fromkeys(wording for _, wording in wordings))


def _heads(query: Query, article: str) -> Iterator[_Ranked]:
    for rank, form in enumerate(_clean(query.head_forms)):
        # The article suits the lemma, which is the singular, and may suit the document's own
        # form. With no preposition, each form is a word of its own.
        takes_article = form == query.head or not rank or not query.preposition_forms
        for extra, spelling in _with_article(form, article if takes_article else ""):
            yield rank + extra, spelling


def _complements(query: Query, elision: _Elision, article: str) -> Iterator[tuple[float, str, str]]:
    """Each rank, with the words that must follow the head and those that stand near."""
    prepositions = _accented(_clean(query.preposition_forms)) or [""]
    nouns = _clean(query.noun_forms) or [""]
    can_elide = any(form.endswith("'") for form in prepositions)
    for (place, preposition), (rank, noun) in product(enumerate(prepositions), enumerate(nouns)):
        rank += place
        if not preposition.endswith("'"):
            # A contraction such as `au` holds its article already.
            takes_article = preposition == query.preposition and noun == query.noun
            for extra, spelling in _with_article(noun, article if takes_article else ""):
                is_rare = can_elide and preposition == query.preposition and _elides(spelling)
                yield rank + extra + 2 * is_rare, preposition, spelling
            continue
        if _elides(noun):
            yield rank, preposition + noun, ""
        for extra, determiner in enumerate(elision.determiners, _elides(noun)):
            yield rank + extra / 2, preposition + determiner, noun


def _with_article(form: str, article: str) -> Iterator[_Ranked]:
    yield 0, form
    if article and _elides(form):
        yield 0.25, article + form


def _elides(form: str) -> bool:
    return _unaccented(form[:1].lower()).startswith(_VOWELS)


def _clean(forms: Iterable[str]) -> list[str]:
    """Words alone, so that nothing from a document can act as an engine's operator."""
    cleaned = (" ".join(_WORD.findall(fold(form))) for form in forms)
    return [form for form in dict.fromkeys(cleaned) if form]


def _accented(forms: Sequence[str]) -> list[str]:
    """Without `a` for `à`, which mostly finds the verb, unless the document itself writes it."""
    bare = {_unaccented(form) for form in forms if _unaccented(form) != form}
    return [form for place, form in enumerate(forms) if not place or form not in bare]


def _unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def quoted(wording: Wording) -> str:
    """For an engine with phrases but no proximity: the noun may stand anywhere in the page."""
    return " ".join(f'"{phrase}"' for phrase in wording if phrase)
