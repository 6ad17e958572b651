"""Plain sentences, whose tags any usable tagger gets right."""

from functools import cache

import pytest

from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.frame_counts import observed_sets
from ppharvest.lexicon.slots import Categories, State, find_slots, slots_of
from ppharvest.observations import observe
from ppharvest.parser.parser import BuiltinParser
from ppharvest.records import Paragraph, Sentence

CASES = [
    ("fr", "Le maire a été accusé de fraude par la presse.", "accuser", "PASS de"),
    ("fr", "Il s'est souvenu de son père.", "souvenir", "REFL de"),
    ("fr", "Je me souviens de cette maison.", "souvenir", "REFL de"),
    ("fr", "Elle lui demande de fermer la porte.", "demander", "de_INF à!"),
    ("fr", "Elle dit que le train arrive.", "dire", "CLAUSE"),
    ("fr", "Voici le livre que Marie veut acheter.", "acheter", "OBJ"),
    ("fr", "Il a fait tomber le vase.", "tomber", None),
    ("fr", "Il fait tomber le vase.", "tomber", None),
    ("fr", "Ils ont vendu la maison.", "avoir", None),
    ("en", "The book was given to the library by a friend.", "give", "PASS to"),
    ("en", "They decided to sell the house.", "decide", "to_INF"),
    ("es", "Quiere enviarlo a Madrid.", "enviar", "OBJ a"),
    ("es", "Ella se acordó de su padre.", "acordar", "REFL de"),
    ("de", "Sie hat ihm geholfen.", "helfen", "IOBJ"),
    ("de", "Ich glaube, der Zug kommt.", "glauben", None),
    ("de", "Er hat mit dem Lehrer gesprochen.", "sprechen", "mit"),
]


@cache
def parser(language):
    return BuiltinParser(load_pack(language))


def sets(seen):
    categories = Categories(seen)
    heads, own, names = observed_sets(seen, categories, find_slots(seen, categories))
    spelt = (names[place].replace(" ", "_").replace("\t", " ") for place in own)
    return dict(zip((seen.words[one].lemma for one in seen.tokens[heads]), spelt, strict=True))


@pytest.mark.parametrize(("language", "text", "verb", "members"), CASES)
def test_a_verb_is_seen_with_its_complements(language, text, verb, members):
    fast = parser(language).observe([Paragraph(text)])
    assert verb in [word.lemma for word in fast.words]
    assert sets(fast).get(verb) == members
    assert sets(observe(parser(language).parse([Paragraph(text)]))).get(verb) == members


def test_bare_tokens_of_an_outside_parser_get_their_states():
    texts = ("Le chat a mangé la souris .", "La souris a été mangée par le chat .")
    sentences = [Sentence(f, [""] * len(f), [""] * len(f)) for f in map(str.split, texts)]
    parser("fr").complete(sentences)
    states = slots_of(sentences).state
    assert states[states >= 0].tolist() == [State.NOUN_OBJECT, State.PASSIVE]
