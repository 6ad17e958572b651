"""Choose each form's lemmas from the treebank and the dictionary, and learn to guess others."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ppharvest.languages.words import ANY, INFLECTED, LONGEST_ENDING, edit_between
from ppharvest.training.dictionary import Dictionary
from ppharvest.training.treebank import Tree

# Each form's edit to its lemma in each category, the commonest category first.
Readings = dict[str, dict[str, str]]
# How often the treebank has each form, category and lemma. An empty lemma is one not given.
_Votes = Counter[tuple[str, str, str]]

_LEAST_EXAMPLES, _MOST_EDITS, _LEAST_SHARE = 3, 6, 0.02


def choose_readings(trees: list[Tree], dictionary: Dictionary, frequency: Counter[str]) -> Readings:
    """The dictionary says which lemmas are possible, and the treebank chooses among them."""
    votes = _votes(trees)
    listed = _listed_lemmas(dictionary, _universal_categories(votes, dictionary), frequency)
    headwords = {
        (lemma, category)
        for found in listed.values()
        for category, lemmas in found.items()
        for lemma in lemmas
    }

    def is_credible(form: str, category: str, lemma: str, count: int) -> bool:
        found, category = listed.get(form, {}), "VERB" if category == "AUX" else category
        if category not in INFLECTED or not (possible := found.get(category) or found.get(ANY)):
            return True
        # A treebank may have conventions of its own, but not words of its own.
        is_word = (lemma, category) in headwords or (lemma, ANY) in headwords
        return lemma in possible or (is_word and (count > 2 or category not in found))

    readings: Readings = defaultdict(dict)
    for (form, category, lemma), count in _ranked(votes):
        if not readings[form].get(category):
            credible = lemma and is_credible(form, category, lemma, count)
            readings[form][category] = _edit(form, category, lemma) if credible else ""
    for form, found in listed.items():
        for category, lemmas in found.items():
            if not readings[form].get(category):
                readings[form][category] = _edit(form, category, lemmas[0])
    return {
        form: kept
        for form, edits in readings.items()
        if (kept := {category: edit for category, edit in edits.items() if edit})
    }


def _edit(form: str, category: str, lemma: str) -> str:
    """An abbreviation is its own lemma, though some sources spell `mg` out."""
    return edit_between(form, form if category == "NOUN" and len(lemma) > 2 * len(form) else lemma)


def _votes(trees: list[Tree]) -> _Votes:
    votes: _Votes = Counter()
    # Where a treebank has no lemmas, each word is given as its own. That is believed only if
    # there is nothing better.
    lemmatised = [any(node.lemma != node.form for node in tree.nodes) for tree in trees]
    if not any(lemmatised):
        lemmatised = [True] * len(trees)
    for tree, has_lemmas in zip(trees, lemmatised, strict=True):
        for node in tree.nodes:
            if node.category in ("NUM", "PUNCT", "SYM", "X") or "Typo" in node.features:
                continue
            lemma = node.lemma.lower() if node.category in ("VERB", "AUX") else node.lemma
            form = node.form.lower() if lemma.islower() else node.form
            doubtful = "|" in lemma or (node.category in INFLECTED and not has_lemmas)
            votes[form, node.category, "" if doubtful else lemma] += 1
    return votes


def _ranked(votes: _Votes) -> list[tuple[tuple[str, str, str], int]]:
    """The commonest first, but last the verbs that the treebank has in no other form.

    Automatic lemmas go wrong a form at a time: `leaves` is no sign of a verb `leaf`.
    """
    forms = Counter(lemma for _, category, lemma in votes if category == "VERB")
    order: Counter[tuple[str, str]] = Counter()
    for (form, category, _), count in votes.items():
        order[form, category] += count

    def rank(vote: tuple[tuple[str, str, str], int]) -> tuple[int, bool, int]:
        (form, category, lemma), count = vote
        return -order[form, category], category == "VERB" and forms[lemma] < 2, -count

    return sorted(votes.items(), key=rank)


def _listed_lemmas(
    dictionary: Dictionary, universal: dict[str, str], frequency: Counter[str]
) -> dict[str, dict[str, list[str]]]:
    """Each form's lemmas in each inflected category, the commonest first."""
    listed = {}
    for form, entries in dictionary.items():
        found: dict[str, list[str]] = {}
        pairs = [(universal.get(entry.category, ""), entry.lemma) for entry in entries]
        if len(pairs) > 1:
            # The form's own count includes its uses for other lemmas: `chevaux` is `cheval`.
            pairs.sort(key=lambda pair: -frequency[pair[1]] / (3 if pair[1] == form else 1))
        for category, lemma in pairs:
            # Dictionaries lemmatise a participle as a verb even where they call it an adjective.
            if category and not (category == "ADJ" and ("VERB", lemma) in pairs):
                found.setdefault(category, []).append(lemma)
        listed[form] = found
    return listed


def _universal_categories(votes: _Votes, dictionary: Dictionary) -> dict[str, str]:
    """The open category that the treebank most often gives to each of the dictionary's."""
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for form, category, lemma in votes:
        for entry in dictionary.get(form, []):
            if entry.category and lemma in (entry.lemma, ""):
                tallies[entry.category][category] += 1
    chosen = {name: counts.most_common(1)[0][0] for name, counts in tallies.items()}
    inflected = {name: one for name, one in chosen.items() if one in INFLECTED}
    return inflected | {"": ANY} | {name: name for name in INFLECTED}


def edits_by_ending(examples: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    """For each category and ending, the edits of the forms that end so, commonest first.

    An ending is left out where the next shorter one says as much.
    """
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for category, form, edit in examples:
        # An edit that cuts more than the ending says nothing about other words with that ending.
        cut = int(edit.partition(":")[0])
        for length in range(1, min(LONGEST_ENDING, len(form)) + 1):
            votes[category, form[-length:]][edit if cut <= length else ""] += 1
    ranked = {
        key: [
            edit
            for edit, count in counts.most_common(_MOST_EDITS)
            if edit and count >= max(2, _LEAST_SHARE * counts.total())
        ]
        for key, counts in votes.items()
        if counts.total() >= _LEAST_EXAMPLES
    }
    table = {}
    for (category, ending), edits in sorted(ranked.items()):
        shorter = ranked.get((category, ending[1:]), [])
        if edits and (edits[:1] != shorter[:1] or not set(edits) <= set(shorter)):
            table[f"{category} {ending}"] = "\t".join(edits)
    return table
