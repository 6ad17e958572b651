"""Turning words and unsure attachments into queries, the most useful first."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import zip_longest

from ppharvest.harvester.keywords import Vocabulary
from ppharvest.harvester.queries import Query
from ppharvest.harvester.uncertainty import Survey, Triple
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import Word
from ppharvest.spelling import fold

# Below this worth, the lexicon already settles a query.
_SETTLED = 0.02
_MOST_FORMS, _FORMS_OF_A_WORD = 12, 3
# A search's snippets would double the evidence on a word that was seen this often.
_SNIPPETS_A_WORD = 50


def open_queries(
    found: Survey, pack: Pack, exhaustive: bool, keywords: Container[Word] = ()
) -> tuple[list[Query], list[Query]]:
    """The `(X Prep) NEAR N` queries to ask, and those that the lexicon settles."""

    def merit(triple: Triple) -> float:
        # Pages on a keyword are of the documents' domain, so they help other decisions too.
        return found.worth[triple] * (1 + (triple.head in keywords) + (triple.noun in keywords))

    queries: dict[tuple[str, str, str], tuple[Query, float]] = {}
    for triple in sorted(found.worth, key=merit, reverse=True):
        if query := _query(triple, found.written[triple], pack):
            queries.setdefault(query.lemmas, (query, found.worth[triple]))
    least = 0.0 if exhaustive else _SETTLED
    return (
        [query for query, worth in queries.values() if worth >= least],
        [query for query, worth in queries.values() if worth < least],
    )


def little_known_heads(found: Survey, evidence: Evidence) -> list[Word]:
    """The heads of unsure attachments on which a few dozen more sentences would tell most."""
    worth: dict[Word, float] = defaultdict(float)
    for triple, share in found.worth.items():
        worth[triple.head] += share
    heads = list(worth)
    for head, seen in zip(heads, evidence.word_counts(heads).tolist(), strict=True):
        worth[head] *= _SNIPPETS_A_WORD / (_SNIPPETS_A_WORD + seen)
    return sorted((head for head in heads if worth[head] >= _SETTLED), key=lambda one: -worth[one])


def word_queries(
    words: Iterable[Word], vocabulary: Vocabulary, asked: Iterable[Query], joined: int, pack: Pack
) -> list[Query]:
    """Searches for any of `joined` words, with no preposition, less the words already asked."""
    done = {form for query in asked for form in query.head_forms}
    wanted = []
    for word in words:
        if (own := vocabulary.forms(word)) and own[0] not in done:
            forms = dict.fromkeys([*own, *map(str.lower, pack.inflections(word))])
            wanted.append(list(forms)[:_FORMS_OF_A_WORD])
            done.update(wanted[-1])
    return [_any_of(wanted[at : at + joined], pack) for at in range(0, len(wanted), joined)]


def _any_of(words: Sequence[list[str]], pack: Pack) -> Query:
    """Every word's first form comes before any second one, for engines that take only a few."""
    forms = tuple(form for rank in zip_longest(*words) for form in rank if form)
    return Query(forms[0], "", "", forms, (), (), pack.code)


def _query(triple: Triple, written: tuple[str, str, str], pack: Pack) -> Query | None:
    head, preposition, noun = triple
    head_forms, noun_forms = _forms(head, written[0], pack), _forms(noun, written[2], pack)
    if not head_forms:
        return None
    own = fold(written[1]).lower()
    spellings = tuple(sorted(pack.spellings(preposition), key=lambda form: form != own))
    lemma = noun.lemma if noun_forms else ""
    return Query(head.lemma, preposition, lemma, head_forms, spellings, noun_forms, pack.code)


def _forms(word: Word, written: str, pack: Pack) -> tuple[str, ...]:
    """The document's own form first. None for a pooled number or a sign, which no engine finds."""
    if word.category == "NUM":
        return ()
    known = {form.lower(): form for form in pack.inflections(word)}
    own = known.pop(fold(written).lower(), fold(written))
    forms = [own, *known.values()][:_MOST_FORMS]
    return tuple(form for form in forms if any(map(str.isalpha, form)))
