"""Words are found however people write them, and each token keeps its place."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.errors import LanguageError
from ppharvest.languages.pack import SHIPPED, load_pack
from ppharvest.languages.rules import parse_rules
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Paragraph


def tokeniser(language):
    pack = load_pack(language)
    return Tokeniser(pack.rules.spelling, pack.words)


def plain(language, text):
    """The word types, with a bar between sentences."""
    own = tokeniser(language)
    tokens = own.tokenise([text])
    forms = [own.types.listed[one] for one in tokens.types]
    return " | ".join(" ".join(forms[start:end]) for start, end in pairwise(tokens.sentence_starts))


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("fr", "Vu l'art. 12 du bail.", "Vu l' art. 12 du bail ."),
        ("fr", "Vu l'art. L. 123-4 du code.", "Vu l' art. L. 123-4 du code ."),
        ("fr", "Vu l'art.12 (Cass. civ., 3 mai).", "Vu l' art. 12 ( Cass. civ. , 3 mai ) ."),
        ("fr", "Il aime l'art. Elle aussi.", "Il aime l' art . | Elle aussi ."),
        ("en", "See Smith v. Jones, para. 4.", "See Smith v. Jones , para. 4 ."),
        ("en", "We like art. I paint.", "We like art . | I paint ."),
        ("de", "Gem. Art. 3 i. V. m. Art. 4 gilt das.", "Gem. Art. 3 i. V. m. Art. 4 gilt das ."),
        ("de", "Auf diese Art. Er geht.", "Auf diese Art . | Er geht ."),
        ("es", "Según el apdo. 2 y los arts. 3 y 4.", "Según el apdo. 2 y los arts. 3 y 4 ."),
    ],
)
def test_an_abbreviation_keeps_its_dot_and_a_word_does_not(language, text, expected):
    assert plain(language, text) == expected


@pytest.mark.parametrize(
    ("language", "written", "expected"),
    [
        ("fr", "étudiant-e-s étudiant·es étudiant.e.s étudiant(e)s étudiantEs", "étudiants"),
        ("fr", "acteur·rice·s acteurs/trices acteur(s)", "acteurs"),
        ("fr", "tou·te·s tous·tes", "tous"),
        ("fr", "citoyen-ne citoyen(ne) citoyen·ne", "citoyen"),
        ("de", "Lehrer*innen Lehrer:innen Lehrer_innen LehrerInnen Lehrer/-innen", "Lehrerinnen"),
        ("de", "Ärzt:in Ärzt*in Ärzt(in)", "Ärztin"),
        ("de", "jede*r jede/r jede(r)", "jeder"),
        ("es", "amig@s amigxs amigos/as amigos(as)", "amigos"),
        ("en", "student(s)", "students"),
    ],
)
def test_an_inclusive_spelling_is_one_plain_word(language, written, expected):
    assert plain(language, written).split() == [expected] * len(written.split())


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("de", "die Ein- und Ausfuhr", "die Einfuhr und Ausfuhr"),
        ("de", "Ein-, Aus- oder Durchfuhr", "Einfuhr , Ausfuhr oder Durchfuhr"),
        ("de", "die Textanalyse und -erzeugung", "die Textanalyse und Erzeugung"),
        ("en", "short- and long-term loans", "short-term and long-term loans"),
        ("en", "I went there- and then left", "I went there - and then left"),
        ("fr", "soins pré- et post-opératoires", "soins pré-opératoires et post-opératoires"),
    ],
)
def test_a_suspended_hyphen_stands_for_the_rest_of_its_word(language, text, expected):
    assert plain(language, text) == expected


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("en", "the _old_ barn--in _The Times_,", "the old barn -- in The Times ,"),
        ("en", "It is **very** *old.* We left.", "It is very old . | We left ."),
        ("en", "the river.[1] The corn[A] grew[2][3].", "the river . | The corn grew ."),
        ("en", "the river.[note 1] It is[citation needed] wide", "the river . | It is wide"),
        ("en", "the church.12 The grain² fell†.", "the church . | The grain fell ."),
        ("en", "He said “no.”3 We left.", "He said “ no . ” | We left ."),
        (
            "fr",
            "le blé1 et l'_eau_ de la guerre.2 Il part",
            "le blé et l' eau de la guerre . | Il part",
        ),
    ],
)
def test_emphasis_and_note_marks_are_no_part_of_a_word(language, text, expected):
    assert plain(language, text) == expected


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "3 km² and 10³ of snake_case , 2 * 3 , CO2 , v1.2 or 3.12"),
        ("de", "LinkedIn und E-Mail"),
        ("es", "ana@correo.es"),
        ("fr", "www.exemple.es"),
        ("fr", "Il a vu le film ou la suite ."),
        ("fr", "Il a parlé des causes ou de la cote ."),
    ],
)
def test_what_only_looks_marked_is_left_alone(language, text):
    assert plain(language, text) == text


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("fr", "il a envoye la facture a la societe", "il a envoyé la facture à la société"),
        ("fr", "la societe ou il a du partir", "la société où il a dû partir"),
        ("fr", "Il est deja la. Il va a Paris.", "Il est déjà là . | Il va à Paris ."),
        (
            "fr",
            "LE VENDEUR DECLINE TOUTE RESPONSABILITE",
            "Le vendeur décline toute responsabilité",
        ),
        ("es", "El senor compro la casa", "El señor compró la casa"),
        ("de", "Wir danken fuer die Pruefung", "Wir danken für die Prüfung"),
    ],
)
def test_text_with_no_accents_reads_as_with_them(language, text, expected):
    assert plain(language, text) == expected


def test_output_keeps_the_written_form_beside_the_plain_lemma():
    text = "Les candidat·e·s ont envoye la _facture_ a la societe.[1]"
    (sentence,) = BuiltinParser(load_pack("fr")).parse([Paragraph(text)])
    lemmas = dict(zip(sentence.forms, sentence.lemmas, strict=True))
    written = ("candidat·e·s", "envoye", "_facture_", "a", "societe")
    assert [lemmas[one] for one in written] == ["candidat", "envoyer", "facture", "à", "société"]


def test_a_bad_respelling_is_reported_with_its_line(tmp_path):
    with pytest.raises(
        LanguageError, match=r"line 2, spelling\.respellings\.x: this is no regular"
    ):
        parse_rules("[spelling.respellings]\nx = '( -> a'\n", tmp_path / "rules.toml")


PARTS = [
    *"_*[]()-.,·:/@²'1Aaes  \u0301\u00ad\u00a0»",
    *("mot", "Ein", " und ", "innen", "art.", "[note 1]", "societe", " ETE ", "l'", "000"),
]


@given(st.sampled_from(SHIPPED), st.lists(st.sampled_from(PARTS), max_size=25).map("".join))
def test_tokens_cover_the_text_whatever_else_is_in_the_batch(language, text):
    own = tokeniser(language)
    tokens = own.tokenise([text], spans=True)
    written = [text[start:end] for start, end in tokens.spans]
    assert all(written) and all(own.types.listed)
    assert "".join("".join(written).split()) == "".join(text.split())
    among = own.tokenise(["deja l'art.", text, "12 und"])
    assert among.types[slice(*among.paragraph_starts[1:3])].tolist() == tokens.types.tolist()
