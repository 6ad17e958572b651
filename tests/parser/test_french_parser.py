"""The shipped French parser, from raw text to candidates."""

import random
import shutil
import unicodedata

import numpy as np
import pytest

from ppharvest.attachment.candidates import lay_out
from ppharvest.languages.pack import load_pack
from ppharvest.observations import observe
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser.tokeniser import LONGEST_SENTENCE
from ppharvest.records import Paragraph
from tests.support import EXAMPLES

PAPER = "La méthode d’amortissement choisie aura un impact significatif sur les comptes."


@pytest.fixture(scope="module")
def parser():
    return BuiltinParser(load_pack("fr"))


def parse(parser, text):
    return parser.parse([Paragraph(text)])


def candidates(sentence):
    return {
        (pp.preposition, sentence.lemmas[pp.noun]): {sentence.lemmas[one.head] for one in pp.kept}
        for pp in sentence.pps
    }


def example_paragraphs():
    texts = (file.read_text(encoding="utf-8") for file in sorted(EXAMPLES.glob("documents/*.txt")))
    return [Paragraph(line) for text in texts for line in text.splitlines() if line]


def test_the_papers_sentence_has_the_papers_first_pass(parser):
    (sentence,) = parse(parser, PAPER)
    assert candidates(sentence) == {
        ("de", "amortissement"): {"méthode"},
        ("sur", "compte"): {"avoir", "impact", "significatif"},
    }
    assert [pp.reliable for pp in sentence.pps] == [True, False]
    assert {(name, sentence.forms[a], sentence.forms[b]) for name, a, b in sentence.relations} >= {
        ("SUBJ", "aura", "méthode"),
        ("OBJ", "aura", "impact"),
        ("NADJ", "impact", "significatif"),
    }


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("L'eau d’ici.", "L' | eau | d’ | ici | ."),
        ("A-t-elle fini aujourd'hui ?", "A | -t-elle | fini | aujourd'hui | ?"),
        ("Donne-le-moi.", "Donne | -le | -moi | ."),
        ("Un rendez-vous, peut-être.", "Un | rendez-vous | , | peut-être | ."),
        ("Voici 10\u202f000,5 euros\u00a0!", "Voici | 10\u202f000,5 | euros | !"),
        ("En 1990 200 cas.", "En | 1990 | 200 | cas | ."),
        ("Voir https://exemple.fr/a?b=1.", "Voir | https://exemple.fr/a?b=1 | ."),
        ("Le 12/03/2020 (M. Roy).", "Le | 12/03/2020 | ( | M. | Roy | ) | ."),
    ],
)
def test_tokens_keep_their_spelling_and_offsets(parser, text, forms):
    (sentence,) = parse(parser, text)
    assert sentence.forms == forms.split(" | ")
    assert [text[start:end] for start, end in sentence.spans] == sentence.forms


def test_sentences_end_at_stops_but_not_at_abbreviations(parser):
    text = "M. Roy est venu, cf. p. 12. Il a dit : « Je pars. » Puis il est parti… Enfin !"
    assert [one.text for one in parse(parser, text)] == [
        "M. Roy est venu, cf. p. 12.",
        "Il a dit : « Je pars. »",
        "Puis il est parti…",
        "Enfin !",
    ]


def test_contractions_are_spelt_out_and_articles_are_not(parser):
    (sentence,) = parse(parser, "Elle a donné des conseils aux élèves du lycée.")
    assert [one.form for one in sentence.contractions] == ["aux", "du"]
    assert sentence.forms[3:] == ["des", "conseils", "à", "les", "élèves", "de", "le", "lycée", "."]
    assert list(candidates(sentence)) == [("à", "élève"), ("de", "lycée")]


@pytest.mark.parametrize(
    ("text", "preposition", "noun", "head"),
    [
        ("Il a parlé lors du congrès.", "lors de", "congrès", "parler"),
        ("Elle a réussi grâce à son travail.", "grâce à", "travail", "réussir"),
        ("Ils marchent jusqu’au village.", "jusqu'à", "village", "marcher"),
        ("Dans cette ville, les habitants roulent peu.", "dans", "ville", "rouler"),
        ("Elle est fière de ses enfants.", "de", "enfant", "fier"),
    ],
)
def test_compound_and_fronted_pps_find_their_heads(parser, text, preposition, noun, head):
    assert head in candidates(parse(parser, text)[0])[preposition, noun]


@pytest.mark.parametrize("text", ["Il mange du pain.", "Elle boit de l’eau.", "Il a de la chance."])
def test_a_partitive_article_opens_an_object(parser, text):
    (sentence,) = parse(parser, text)
    assert not sentence.pps
    assert ("OBJ", 1, len(sentence.forms) - 2) in sentence.relations


def test_a_subordinate_clause_is_marked(parser):
    (sentence,) = parse(parser, "Il pense que le train part de Lyon.")
    assert [sentence.forms[token] for token in sentence.clauses] == ["que"]


def test_typography_changes_no_attachment(parser):
    clean = "L'effet final de la réforme sur l'économie est difficile à juger."
    typed = unicodedata.normalize("NFD", clean).replace("'", "’").replace("fi", "ﬁ")
    typed = typed.replace("forme", "for\u00adme").replace(" sur", "\u00a0sur")
    assert candidates(parse(parser, typed)[0]) == candidates(parse(parser, clean)[0]) != {}


def test_text_with_no_stop_is_cut_into_sentences(parser):
    sentences = parse(parser, "le chat de la voisine dort sur le mur " * 200)
    assert max(len(one.forms) for one in sentences) == LONGEST_SENTENCE
    assert sum(len(one.forms) for one in sentences) == 1800


def test_a_paragraph_is_parsed_alike_in_any_batch(parser):
    paragraphs = example_paragraphs()
    pack = load_pack("fr")
    together = lay_out(parser.analyse(paragraphs), pack)
    fresh = BuiltinParser(load_pack("fr"))
    parses = [fresh.analyse([each]) for each in reversed(paragraphs)]
    alone = [one for parse in reversed(parses) for one in lay_out(parse, pack)]
    assert [(one.tags, one.pps) for one in together] == [(one.tags, one.pps) for one in alone]
    assert all(
        np.array_equal(a.layout.features, b.layout.features)
        for a, b in zip(together, alone, strict=True)
    )


def test_the_fast_path_sees_the_edges_of_the_full_parse(tmp_path):
    """They differ only by their tagger, so the pack is taken without its encoder."""
    shutil.copytree(load_pack("fr").folder, tmp_path / "fr", ignore=lambda *_: ["encoder.npz"])
    parser = BuiltinParser(load_pack(tmp_path / "fr"))

    def edges(seen):
        words = (
            map(seen.words.__getitem__, seen.tokens[one]) for one in (seen.head, seen.dependent)
        )
        return sorted(
            zip(*words, (seen.links[one] for one in seen.link), seen.reliable, strict=True)
        )

    paragraphs = example_paragraphs()
    assert edges(parser.observe(paragraphs)) == edges(observe(parser.parse(paragraphs))) != []


def test_any_text_is_covered_by_its_tokens(parser):
    pieces = [
        *"aé.'’-1 0\u00a0\u00ad\u0301ﬁ(«»\x01\ud800…?@/",
        " de ",
        " du ",
        " lors ",
        "M. ",
        " à ",
    ]
    chance = random.Random(1)
    texts = ["".join(chance.choices(pieces, k=chance.randrange(25))) for _ in range(600)]
    seen = dict.fromkeys(texts, "")
    for sentence in parser.parse([Paragraph(text) for text in seen]):
        text = sentence.paragraph.text
        seen[text] += "".join(text[start:end] for start, end in dict.fromkeys(sentence.spans))
    assert all("".join(found.split()) == "".join(text.split()) for text, found in seen.items())
