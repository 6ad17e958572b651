"""What the rules make of given tags, right or wrong, whatever the shipped taggers would say."""

import numpy as np
import pytest

from ppharvest.languages.pack import load_pack
from ppharvest.parser.chunking import find_chunks
from ppharvest.parser.linking import link_chunks
from ppharvest.parser.sentences import parse_of
from ppharvest.parser.tagged import Tagged
from ppharvest.parser.tagger import Tagging
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.records import Paragraph, Word

SHORT = {
    "S": "PRON.subj",
    "V": "VERB.fin.root",
    "P": "ADP.case",
    "D": "DET.det",
    "N": "NOUN.pp",
    "O": "NOUN.obj",
    "M": "PROPN.pp",
}


class GivenTags:
    """Every preposition gets the dative."""

    cases = ("Dat", "Acc")

    def __init__(self, tags):
        self.tags = [SHORT.get(tag, tag) for tag in tags.split()]

    def embed(self, forms):
        return np.zeros((len(forms), 1), np.int8)


def parse(code, text, tags):
    pack, tagger = load_pack(code), GivenTags(tags)
    vocabulary = Vocabulary(pack, tagger)
    tokens = vocabulary.tokeniser.tokenise([text], spans=True)
    vocabulary.catch_up()
    size = len(tokens.types)
    assert size == len(tagger.tags)
    tagging = Tagging(np.arange(size), np.zeros(size, np.int64), np.zeros(size, "f"))
    tagged = Tagged.of(vocabulary, tagger, tokens.types, tokens.sentence_starts, tagging)
    analysis = link_chunks(find_chunks(tagged, pack), pack)
    return parse_of(analysis, tokens, [Paragraph(text)], pack).sentences[0]


def triples(*given):
    sentence = parse(*given)
    lemmas = [word.lemma for word in sentence.words]
    return {
        (lemmas[one.head], pp.preposition, lemmas[pp.noun])
        for pp in sentence.pps
        for one in pp.candidates
    }


@pytest.mark.parametrize(
    ("code", "text", "tags", "triple"),
    [
        ("fr", "il part en raison de la pluie", "S V P N P D N", "partir|en raison de|pluie"),
        ("fr", "il dort au cours du voyage", "S V P N P N", "dormir|au cours de|voyage"),
        ("fr", "il dort près de la gare", "S V ADV.obj P D N", "dormir|près de|gare"),
        ("en", "he sleeps in front of it", "S V P N P PRON.pp", "sleep|in front of|it"),
        ("es", "él duerme a pesar del ruido", "S V P N P N", "dormir|a pesar de|ruido"),
        ("de", "er irrt in Bezug auf Geld", "S V P N P N", "irren|in Bezug auf|Geld"),
        ("fr", "il a trait à la santé", "S AUX.aux V P D N", "avoir trait|à|santé"),
        ("fr", "il fait souvent face au vent", "S V ADV.adv P ADP.fixed N", "faire face|à|vent"),
        ("fr", "il parle de <b>vin</b>", "S V P X X X N X X X X", "parler|de|vin"),
        ("fr", "il publie sur www.exemple.fr", "S V P M", "publier|sur|<identifier>"),
        ("fr", "5 mg/kg", "NUM.mod NOUN.root P N", "mg|par|kg"),
        ("fr", "il baisse de 5 %", "S V P NUM.mod N", "baisser|de|%"),
    ],
)
def test_the_only_triple(code, text, tags, triple):
    assert triples(code, text, tags) == {tuple(triple.split("|"))}


def test_a_set_phrase_keeps_the_noun_that_universal_dependencies_attaches():
    sentence = parse("fr", "il dort au cours du voyage", "S V P N P N")
    (pp,) = sentence.pps
    assert sentence.forms[pp.upper] == "cours"
    assert [sentence.forms[token] for token in pp.marker] == ["à", "le", "cours", "de"]


@pytest.mark.parametrize(
    ("text", "tags"),
    [
        ("il voit nos amis", "S V P N"),
        ("il voit / amis", "S V P N"),
        ("il parle de →", "S V P N"),
        ("il compte près de 300 amis", "S V ADV.mod ADP.fixed NUM.mod O"),
    ],
)
def test_there_is_no_pp(text, tags):
    assert parse("fr", text, tags).pps == []


def test_a_stray_sign_is_no_head():
    found = triples("fr", "il voit → de Paris", "S V O P M")
    assert "→" not in {head for head, _, _ in found}


def test_a_preposition_fused_with_a_pronoun_is_a_whole_pp():
    sentence = parse("fr", "le projet auquel il pense", "D NOUN.root P S VERB.fin.rel")
    (pp,) = sentence.pps
    assert (pp.preposition, sentence.forms[pp.noun]) == ("à", "lequel")
    assert [sentence.tags[token] for token in (*pp.marker, pp.noun)] == ["ADP", "PRON"]
    assert "pense" in [sentence.forms[one.head] for one in pp.candidates]


@pytest.mark.parametrize(
    ("text", "tags", "is_object"),
    [
        ("fotografió a María", "V P M", True),
        ("viajó a Madrid", "V P PROPN.pp.obj", False),
        ("presentó a María un libro", "V P M D O", False),
        ("le cantó a María", "PRON.clitic V P M", False),
        ("cenó a la luz", "V P D N", False),
        ("soñó con María", "V P PROPN.pp.obj", False),
    ],
)
def test_the_personal_a_marks_an_object_and_no_pp(text, tags, is_object):
    sentence = parse("es", text, tags)
    objects = [sentence.forms[one.dependent] for one in sentence.relations if one.name == "OBJ"]
    assert ("María" in objects, not sentence.pps) == (is_object, is_object)


@pytest.mark.parametrize(
    ("phrase", "link"),
    [("in den Garten", "in+acc"), ("in den Gärten", "in+dat"), ("auf die Straße", "auf+acc")],
)
def test_the_case_follows_the_article(phrase, link):
    assert [pp.preposition for pp in parse("de", f"er läuft {phrase}", "S V P D N").pps] == [link]


def test_old_lexicons_junk_is_told_from_real_entries():
    pack = load_pack("fr")
    links = ["de", "en raison de", "au fond de", "/", "nos", "il", "→", "debian", "", "de / à"]
    assert list(filter(pack.is_preposition, links)) == links[:3]
    lemmas = ["porte-clé", "%", "<number>", "", "→", "a=b", "<ref", "http://a.fr"]
    assert [one for one in lemmas if pack.is_entry(Word(one, "NOUN"))] == lemmas[:3]


def test_a_pack_with_no_list_takes_its_treebanks_prepositions(request):
    pack = load_pack(request.config.rootpath / "tests/training/format-1")
    assert not pack.rules.frames.prepositions
    assert list(filter(pack.is_preposition, ["ka", "po", "ti", "baon"])) == ["ka", "po"]
