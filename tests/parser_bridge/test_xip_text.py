import pytest

from ppharvest.errors import UsageError
from ppharvest.languages.pack import load_pack
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.parser_bridge.formats.xip_text import XipText
from tests.parser_bridge.samples import (
    BINARY,
    PAPER,
    attachments,
    decided,
    problems,
    read,
    rewritten,
    sentences,
)

SURFACE = PAPER.replace("(avoir", "(aura").replace(",compte)", ",comptes)").replace(",de,", ",d',")


def only(text, reader=None):
    blocks = read(reader or XipText(), text)
    assert problems(blocks) == []
    [sentence] = sentences(blocks)
    return sentence


def without(text, *starts):
    return "".join(line for line in text.splitlines(True) if not line.startswith(starts))


def test_the_papers_lemmas_are_found_in_its_tree():
    sentence = only(PAPER, XipText(load_pack("fr")))
    assert sentence.whole
    assert attachments(sentence) == [
        (["méthode"], "d'", "amortissement"),
        (["aura", "impact", "significatif"], "sur", "comptes"),
    ]
    assert [pp.reliable for pp in sentence.pps] == [True, False]
    assert [chunk.kind for chunk in sentence.chunks] == ["NP", "PP", "AP", "FV", "NP", "AP", "PP"]


@pytest.mark.parametrize(
    "text",
    [
        SURFACE,
        SURFACE.replace("\n", "\r\n"),
        SURFACE.replace("\n", "\r"),
        SURFACE.replace(" NP{un", "\n NP{un").replace("\n", "\n\n"),
        SURFACE.replace(",", ", ").replace(")\n", ") .\n"),
        SURFACE.partition("0>")[0],
        SURFACE.replace("amortissement)", "amortisement)"),
        SURFACE.replace("FV{aura}", "FV{fera}"),
    ],
    ids=["plain", "crlf", "cr", "wrapped", "spaced", "no tree", "typo", "another tree"],
)
def test_pruning_deletes_lines_and_changes_no_other(text):
    expected = without(text, "A_MF2(aura", "A_MF2(significatif")
    assert decided(XipText(), text, "comptes", "impact") == expected


def test_a_binary_relation_is_renamed_for_its_new_head():
    blocks = read(XipText(), BINARY)
    assert attachments(blocks[0].sentence) == [(["aura"], "sur", "comptes")]
    moved = decided(XipText(), BINARY, "comptes", "impact")
    assert moved == BINARY.replace("VMOD_POSIT1(aura", "NMOD_POSIT1(impact")


def test_relation_names_can_be_set():
    text = BINARY.replace("VMOD", "MOD_V").replace("PREPOBJ", "PREPD")
    assert only(text).pps == []
    reader = XipText(names=XipNames("verb=MOD_V, noun=MOD_N, object=PREPD"))
    assert "\nMOD_N_POSIT1(impact,comptes)\n" in decided(reader, text, "comptes", "impact")
    with pytest.raises(UsageError, match="the roles are"):
        XipNames("adverb=X")


def test_commas_and_spaces_in_arguments():
    sentence = only(
        "NMOD(prix,2,5 millions)\nVMOD(fixe,vente)\nNMOD_POSIT1(2,5 millions,vente)\n"
        "NMOD(prix,élevé)\nPREPOBJ(2,5 millions,de)\nPREPOBJ(vente,lors de)\n"
        "3>GROUPE{SC{NP{Il} FV{fixe}} NP{un prix} AP{élevé} ( PP{de NP{2,5 millions}} ) "
        "PP{lors de NP{la vente}} .}\n"
    )
    assert attachments(sentence) == [
        (["prix"], "de", "millions"),
        (["fixe", "millions"], "lors de", "vente"),
    ]


def test_commas_in_arguments_with_no_tree():
    sentence = only("NMOD(prix,2,5 millions)\nPREPOBJ(2,5 millions,de)\nA(1,5 kg,de,2,5 euros)\n")
    assert attachments(sentence) == [
        (["prix"], "de", "2,5 millions"),
        (["1,5 kg"], "de", "2,5 euros"),
    ]


def test_a_repeated_noun_makes_two_pps():
    sentence = only(
        "VMOD(range,placard)\nNMOD(tasses,placard)\nPREPOBJ(placard,du)\nPREPOBJ(placard,dans)\n"
        "0>TOP{NP{Léa} FV{range} NP{les tasses} PP{du NP{placard}} PP{dans NP{le placard}} .}\n"
    )
    assert attachments(sentence) == [(["tasses"], "du", "placard"), (["range"], "dans", "placard")]


def test_a_repeated_head_is_the_nearer_one():
    sentence = only(
        "NMOD(chef,gare)\nNMOD(chef,train)\nPREPOBJ(gare,de)\nPREPOBJ(train,de)\n"
        "0>TOP{NP{Le chef} PP{de NP{gare}} FV{salue} NP{le chef} PP{de NP{train}} .}\n"
    )
    found = [(pp.winner.head, pp.marker.start, pp.noun) for pp in sentence.pps]
    assert found == [(1, 2, 3), (6, 7, 8)]


def test_twin_pps_in_the_papers_dialect_are_told_apart_by_the_order_of_lines():
    sentence = only(
        "A_MF2(part,à,pied)\nA_MF2(Paul,à,pied)\nA_MF1(pied,vers,Lyon)\nA_MF2(part,à,pied)\n"
        "A_MF2(Lyon,à,pied)\nA_MF2(Paul,à,pied)\n"
        "0>MAX{FV{part} NP{Paul} PP{à NP{pied}} PP{vers NP{Lyon}} PP{à NP{pied}}}\n"
    )
    assert [heads for heads, _, _ in attachments(sentence)] == [
        ["part", "Paul"],
        ["pied"],
        ["part", "Paul", "Lyon"],
    ]


def test_pps_that_hang_from_each_other_are_left_alone():
    text = "A(roi,de,cour)\nA(cour,de,roi)\n0>MAX{PP{de NP{roi}} PP{de NP{cour}}}\n"
    assert only(text).pps == []
    assert rewritten(read(XipText(), text)) == text


def test_twin_pps_with_no_tree_are_left_alone():
    text = "A_MF2(va,de,gare)\nA_MF2(chef,de,gare)\nA_MF2(chef,de,gare)\nA(va,à,pied)\n"
    assert attachments(only(text)) == [(["va"], "à", "pied")]


ANGLED = (
    "A_MF2(<voit^voir:1>,<de^de:7>,<gare^gare:8>)\n"
    "A_MF2(<chef^chef:3>,<de^de:7>,<gare^gare:8>)\n"
    "0>MAX{NP{Il} FV{voit} NP{le chef} et NP{le chef} PP{de NP{gare}}}\n"
)


@pytest.mark.parametrize(
    "text", [ANGLED, ANGLED.replace("<", "NOUN:<"), ANGLED.replace("^chef:", "^chef^+Masc+SG:")]
)
def test_word_numbers_tell_repeated_words_apart(text):
    sentence = only(text)
    assert [candidate.head for candidate in sentence.pps[0].candidates] == [1, 3]
    assert sentence.lemmas[1] == "voir"


def test_a_new_edge_is_written_in_the_files_notation():
    assert decided(XipText(), ANGLED, "gare", "Il").startswith(
        "A_MF2(<Il^Il:0>,<de^de:7>,<gare^gare:8>)\n0>MAX"
    )


def test_braces_of_the_text_and_sentences_with_no_dependency():
    text = "0>TOP{NP{Un signe} { .}\n\n1>TOP{NP{Un autre} } .}\n\n" + BINARY
    blocks = read(XipText(), text)
    assert [one.forms[:4] for one in sentences(blocks)][:2] == [
        ["Un", "signe", "{", "."],
        ["Un", "autre", "}", "."],
    ]
    assert len(sentences(blocks)[2].pps) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(aura,comptes)", "(aura,comptes", "in:10: no closing parenthesis"),
        ("(aura,comptes)", "(aura)", "in:10: cannot tell the arguments"),
        ("comptes}} .}", "comptes", "in:13: the tree's braces are not all closed"),
        ("NP{un", "NP{" * 300 + "un" + "}" * 299, "in:13: chunks nested more than 200 deep"),
    ],
)
def test_a_faulty_sentence_is_placed_and_passes_through(old, new, message):
    text = BINARY + BINARY.replace(old, new) + BINARY
    blocks = read(XipText(), text)
    [problem] = problems(blocks)
    assert problem.startswith(message)
    assert len(sentences(blocks)) == 2
    assert rewritten(blocks) == text
