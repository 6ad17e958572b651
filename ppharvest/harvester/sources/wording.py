"""How a query is spelt for engines that match written words, elided ones included."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from ppharvest.spelling import fold, unaccented

if TYPE_CHECKING:
    from ppharvest.harvester.queries import Query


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

# A lower rank is a likelier spelling. Each later form of the head or of the noun adds 1.
_SLIGHTLY_RARER = 0.4
_MUCH_RARER = 2.0


class Wording(NamedTuple):
    """`frame` is a phrase, and `noun`, if any, stands near it. Both hold words alone."""

    frame: str
    noun: str


def spell(query: "Query", *, joins_elisions: bool) -> list[Wording]:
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


def _heads(query: "Query", article: str) -> Iterator[tuple[float, str]]:
    for rank, form in enumerate(_clean(query.head_forms)):
        yield rank, form
        if not article or not _elides(form):
            continue
        # The article suits the lemma, which is the singular, and may suit the document's own
        # form. With no preposition, each form is a word of its own.
        if form == query.head or not query.preposition_forms:
            yield rank + _SLIGHTLY_RARER, article + form
        elif not rank:
            yield _MUCH_RARER, article + form


def _complements(
    query: "Query", elision: _Elision, article: str
) -> Iterator[tuple[float, str, str]]:
    """Each rank, with the words that must follow the head and those that stand near."""
    prepositions = _accented(_clean(query.preposition_forms)) or [""]
    nouns = _clean(query.noun_forms) or [""]
    can_elide = any(form.endswith("'") for form in prepositions)
    for (place, preposition), (number, noun) in product(enumerate(prepositions), enumerate(nouns)):
        rank = place * _SLIGHTLY_RARER + number
        is_singular = noun == query.noun or not number
        if preposition.endswith("'"):
            if _elides(noun):
                # Before a vowel this is the preposition's usual spelling, wherever it is listed.
                yield number, preposition + noun, ""
            for extra, determiner in enumerate(elision.determiners if is_singular else (), 1):
                yield rank + extra * _SLIGHTLY_RARER, preposition + determiner, noun
            continue
        # A contraction such as `au` holds its article already.
        is_plain = preposition == query.preposition
        would_elide = can_elide and _elides(noun)
        yield rank + would_elide * _MUCH_RARER, preposition, noun
        if article and is_plain and noun == query.noun and _elides(noun):
            yield rank + _SLIGHTLY_RARER / 2, preposition, article + noun


def _elides(form: str) -> bool:
    return unaccented(form[:1].lower()).startswith(_VOWELS)


def _clean(forms: Iterable[str]) -> list[str]:
    """Words alone, so that nothing from a document can act as an engine's operator."""
    cleaned = (" ".join(_WORD.findall(fold(form))) for form in forms)
    return [form for form in dict.fromkeys(cleaned) if form]


def _accented(forms: Sequence[str]) -> list[str]:
    """Without `a` for `à`, which mostly finds the verb, unless the document itself writes it."""
    bare = {unaccented(form) for form in forms if unaccented(form) != form}
    return [form for place, form in enumerate(forms) if not place or form not in bare]


def quoted(wording: Wording) -> str:
    """For an engine with phrases but no proximity: the noun may stand anywhere in the page."""
    return " ".join(f'"{phrase}"' for phrase in wording if phrase)
