"""Lemmas, from a word table built out of a few lines of treebank and dictionary."""

from collections import Counter

import pytest

from ppharvest.languages.compounds import compound_lemma, split_enclitics
from ppharvest.languages.words import WordTable
from ppharvest.training.dictionary import Entry
from ppharvest.training.treebank import Node, Tree
from ppharvest.training.words import build_word_table

ENCLITICS = ["se", "me", "te", "nos", "lo", "la", "le", "las", "les"]
REGULAR = ("o", "as", "a", "amos", "an", "ase", "ando", "ar")


def tree(*words):
    """Each word is `form/category/lemma`."""
    fields = (word.split("/") for word in words)
    nodes = [Node(0, form, lemma, tag, {}, "dep", form, (0, 0)) for form, tag, lemma in fields]
    return Tree("", nodes)


def table(entries, trees=(), unseen=()):
    dictionary = {}
    for form, category, lemma in (entry.split("/") for entry in entries):
        dictionary.setdefault(form, []).append(Entry(category, lemma, ""))
    frequency = Counter(form for form in dictionary if form not in unseen)
    return WordTable(build_word_table(list(trees), dictionary, frequency, {}))


def conjugated(*stems):
    return [f"{stem}{ending}/VERB/{stem}ar" for stem in stems for ending in REGULAR]


def lemma(words, form, category="VERB"):
    return words.known_lemma(form, category) or words.guessed_lemma(form, category)


def test_a_noun_of_the_same_form_does_not_hide_a_verb():
    words = table([*conjugated("cant", "mir", "tom"), "hablar//hablar", "hablas//habla"])
    assert (lemma(words, "hablas"), lemma(words, "hablas", "NOUN")) == ("hablar", "habla")


def test_a_guess_prefers_a_lemma_that_exists():
    past = [f"{stem}te/VERB/{stem}en" for stem in ("sag", "frag", "leg", "zeig")]
    present = [f"{stem}e/VERB/{stem}en" for stem in ("rett", "acht", "red")]
    assert lemma(table([*past, *present, "arbeiten/VERB/arbeiten"]), "arbeite") == "arbeiten"


def test_a_form_never_met_is_kept_only_if_its_ending_would_mislead():
    rare = [*conjugated("pas", "ocup"), *(f"fu{end}/VERB/ir" for end in "i iste e imos".split())]
    rare += [f"{form}/VERB/ir" for form in ("fueras", "fueran")]
    unseen = {entry.partition("/")[0] for entry in rare}
    words = table([*conjugated("cant", "mir", "tom"), *rare], unseen=unseen)
    assert words.find("ocupamos") < 0 <= words.find("fueras")
    assert (lemma(words, "ocupamos"), lemma(words, "fueras")) == ("ocupar", "ir")


def test_a_treebank_chooses_among_the_dictionarys_lemmas_and_adds_none():
    entries = ["suis/VERB/suivre", "suis/VERB/être", "subimos/VERB/subir"]
    words = table(entries, [tree("suis/VERB/être", "subimos/VERB/subimo")] * 5)
    assert (lemma(words, "suis"), lemma(words, "subimos")) == ("être", "subir")


def test_a_treebank_with_no_lemmas_does_not_outvote_one_that_has_them():
    trees = [tree("flights/NOUN/flight"), *[tree("flights/NOUN/flights")] * 9]
    assert lemma(table([], trees), "flights", "NOUN") == "flight"


def test_a_verb_that_a_treebank_has_in_one_form_only_yields():
    trees = [tree("left/VERB/leave", "leaves/VERB/leave"), *[tree("leaves/VERB/leaf")] * 9]
    assert lemma(table([], trees), "leaves") == "leave"


def test_a_missing_accent_is_restored_and_an_abbreviation_is_not_spelt_out():
    words = table(["hôpital/NOUN/hôpital", "mg/NOUN/milligramme"])
    assert (lemma(words, "hopital", "NOUN"), lemma(words, "mg", "NOUN")) == ("hôpital", "mg")


def test_an_unknown_compound_inflects_as_its_last_part():
    words = table(["Obst/NOUN/Obst", "Gärten/NOUN/Garten"])
    assert compound_lemma("Obstgärten", words) == "Obstgarten"
    assert compound_lemma("EU-Gärten", words) == "EU-Garten"


@pytest.mark.parametrize(
    "split",
    [
        *("hablas", "hablase", "regalas", "habla se", "hablar le", "hablando les", "Pon lo"),
        *("da me lo", "oír lo", "vamos nos"),
    ],
)
def test_enclitics_are_split_only_from_a_verb_that_can_take_them(split):
    stressed = {
        "habla se": "háblase",
        "hablando les": "hablándoles",
        "da me lo": "dámelo",
        "vamos nos": "vámonos",
    }
    others = ["pon/VERB/poner", "da/VERB/dar", "oír/VERB/oír", "vamos/VERB/ir", "hab//hab"]
    words = table([*conjugated("habl", "cant", "reg"), "regalar/VERB/regalar", *others])
    written = stressed.get(split, split.replace(" ", ""))
    assert split_enclitics(written, ENCLITICS, words) == split.split()
