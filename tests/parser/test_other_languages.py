"""What English, Spanish and German each need from the shipped packs."""

import pytest

from ppharvest.languages.pack import SHIPPED, load_pack
from ppharvest.parser.parser import BuiltinParser
from ppharvest.records import Paragraph, Word


def parse(code, text):
    (sentence,) = BuiltinParser(load_pack(code)).parse([Paragraph(text)])
    return sentence


def frames(sentence):
    lemmas = [word.lemma for word in sentence.words]
    return {
        (lemmas[c.head], pp.preposition, lemmas[pp.noun]) for pp in sentence.pps for c in pp.kept
    }


def test_english_particles_and_infinitives_are_no_prepositions():
    sentence = parse("en", "She gave up the idea because she didn't want to go to the station.")
    assert frames(sentence) == {("go", "to", "station")}
    assert Word("give up", "VERB") in sentence.words


def test_spanish_contractions_and_enclitics_are_spelt_out():
    sentence = parse("es", "El director del museo quiere enviarlo al ministerio.")
    assert [one.form for one in sentence.contractions] == ["del", "enviarlo", "al"]
    assert frames(sentence) >= {("director", "de", "museo"), ("enviar", "a", "ministerio")}


def test_the_spanish_personal_a_marks_an_object():
    assert ("OBJ", 0, 2) in parse("es", "Vio a María en el parque.").relations


def test_a_spanish_verb_that_only_ends_like_a_pronoun_stays_whole():
    assert load_pack("es").parts("vale", "VERB") == [("vale", "VERB")]


def test_german_verbs_are_found_across_the_bracket_and_at_the_end():
    assert ("sprechen", "mit", "Lehrer") in frames(parse("de", "Er hat mit dem Lehrer gesprochen."))
    clause = parse("de", "Sie sagt, dass er im Garten arbeitet.")
    assert ("arbeiten", "in+dat", "Garten") in frames(clause)


def test_a_german_separable_verb_is_rejoined():
    sentence = parse("de", "Sie nimmt an der Sitzung teil.")
    assert ("teilnehmen", "an+dat", "Sitzung") in frames(sentence)


@pytest.mark.parametrize(
    ("noun", "head"),
    [("EU-Kommission", "Kommission"), ("Gemüsegarten", "Garten"), ("Regierung", "Regierung")],
)
def test_german_compounds_are_reduced_to_their_head(noun, head):
    assert load_pack("de").word(noun, "NOUN") == Word(head, "NOUN")


@pytest.mark.parametrize("code", SHIPPED)
def test_every_shipped_rule_is_measured_and_reliable_only_at_93_percent(code):
    pack = load_pack(code)
    measured = [pack.measurement(rule) for rule in pack.rules.attachments]
    reliable = [one for one in measured if one.reliable]
    assert reliable and all(one.right >= 0.93 * one.proposed for one in reliable)
    assert sum(one.proposed > 0 for one in measured) > 0.9 * len(measured)
