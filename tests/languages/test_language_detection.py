"""Languages are told apart, and short or technical text is never refused."""

import pytest

from ppharvest.languages.detection import LanguageFilter, detect_language, is_foreign
from ppharvest.languages.pack import load_pack

TEXTS = {
    "fr": "Le facteur a déposé une lettre dans la boîte de la voisine, qui ne l'a pas vue.",
    "en": "The postman left a letter in the box of the neighbour, who has not seen it.",
    "es": "El cartero dejó una carta en el buzón de la vecina, que no la ha visto con los ojos.",
    "de": "Der Bote hat einen Brief in den Kasten der Nachbarin gelegt, die ihn nicht sah.",
    "it": "Il postino ha lasciato una lettera nella cassetta della vicina, che non è in casa.",
    "pt": "O carteiro deixou uma carta na caixa da vizinha, que não está em casa com os filhos.",
    "pl": "Listonosz zostawił list w skrzynce sąsiadki, która nie wie, że jest już na miejscu.",
    "cs": "Pošťák nechal dopis ve schránce sousedky, která však není doma a neví, že tam je.",
}
CHINESE = "邮递员把一封信放在邻居的信箱里，但是她还没有看到。" * 8


@pytest.mark.parametrize("code", TEXTS)
def test_a_language_is_detected_and_only_french_is_french(code):
    assert detect_language(TEXTS[code]) == code
    assert is_foreign(TEXTS[code] * 3, load_pack("fr")) == (code != "fr")


@pytest.mark.parametrize(
    "text",
    [
        "Marie mange avec Paul.",
        "Il parle de la crise.",
        "L’impact sur l’emploi",
        "Lancez git push --force-with-lease on the remote après le rebase de la branche.",
        "Comprimés pelliculés 70 mg, voie orale, boîte de 4",
    ],
)
def test_short_or_technical_french_is_french(text):
    assert detect_language(text) == "fr"
    assert not is_foreign(text, load_pack("fr"))


def test_an_unknown_language_or_none_is_not_guessed():
    assert detect_language(CHINESE) is None
    assert detect_language("12 34 !") is None
    assert is_foreign(CHINESE, load_pack("fr"))


def test_paragraphs_too_short_to_tell_follow_their_page():
    keep = LanguageFilter("fr", load_pack("fr").common_words).keep
    french = [TEXTS["fr"] * 3, "Conclusion"]
    assert keep([*french, TEXTS["en"], TEXTS["es"]]) == french
    assert keep([TEXTS["en"], CHINESE, "Conclusion", TEXTS["fr"]]) == [TEXTS["fr"]]


def test_a_language_with_no_profile_is_known_by_its_pack():
    basque = "Postariak gutun bat utzi du eta auzokoa ez da etxean, baina laster etorriko da."
    keep = LanguageFilter("eu", ["eta", "da", "ez", "du", "bat", "baina"]).keep
    assert keep([basque, TEXTS["es"]]) == [basque]
