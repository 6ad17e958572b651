"""What the shipped word tables must know."""

import pytest

from ppharvest.languages.pack import SHIPPED, load_pack
from ppharvest.parser.personal_objects import PERSON

VERBS = {
    "de": "arbeite:arbeiten warte:warten Liefern:liefern meine:meinen fährst:fahren gefreut:freuen",
    "es": "hablas:hablar pagas:pagar trabajo:trabajar cuento:contar prueba:probar Ponlo:poner",
    "fr": "manges:manger finissons:finir considèrera:considérer",
    "en": "leaves:leave building:build were:be",
}
NOUNS = {
    "de": "Wälder:Wald Waren:Ware Strasse:Straße Obstgärten:Obstgarten",
    "es": "hablas:habla ciudades:ciudad",
    "fr": "mg:mg hopital:hôpital",
    "en": "building:building",
}


@pytest.mark.parametrize("code", SHIPPED)
@pytest.mark.parametrize(("category", "cases"), [("VERB", VERBS), ("NOUN", NOUNS)])
def test_lemmas(code, category, cases):
    wanted = dict(pair.split(":") for pair in cases[code].split())
    assert {form: load_pack(code).lemma(form, category) for form in wanted} == wanted


@pytest.mark.parametrize(
    ("form", "words"),
    [
        *((form, form) for form in ("hablas", "regalas", "hablase", "parte")),
        ("dámelo", "da me lo"),
        ("explicándoles", "explicando les"),
    ],
)
def test_spanish_enclitics(form, words):
    assert [word for word, _ in load_pack("es").parts(form, "VERB")] == words.split()


def test_the_spanish_table_knows_which_nouns_are_people():
    classes = load_pack("es").words.dictionary_class
    nouns = ["niños", "profesora", "madre", "mercado", "mediodía"]
    assert [noun for noun in nouns if PERSON in classes(noun).split()] == nouns[:3]
