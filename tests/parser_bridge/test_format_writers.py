import json
import subprocess
import sys

import pytest

from ppharvest.parser_bridge.formats.cg3 import Cg3
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.table import READERS, WRITERS
from ppharvest.parser_bridge.ud.whole_trees import with_whole_tree
from ppharvest.records import PP, Candidate, Chunk, Contraction, Paragraph, Relation, Sentence
from tests.parser_bridge.samples import CONLLU, attachments, conllu, decided, keep, read, sentences
from tests.support import shared_path

DOCUMENT = "Titre\n\nLéa vend l’or du roi lors du bal."


@pytest.fixture
def sentence():
    """As the built-in parser would give it."""
    forms = ["Léa", "vend", "l’", "or", "de", "le", "roi", "lors", "de", "le", "bal", "."]
    spans = [(0, 3), (4, 8), (9, 11), (11, 13), (14, 16), (14, 16), (17, 20), (21, 25)]
    return Sentence(
        forms,
        ["Léa", "vendre", "le", *forms[3:]],
        [
            "PROPN",
            "VERB",
            "DET",
            "NOUN",
            "ADP",
            "DET",
            "NOUN",
            "ADV",
            "ADP",
            "DET",
            "NOUN",
            "PUNCT",
        ],
        [
            PP("de", range(4, 5), 6, [Candidate(3, "after noun", confidence=0.9)], reliable=True),
            PP("lors de", range(7, 9), 10, [Candidate(6, "n"), Candidate(1, "v")], adverbial=True),
        ],
        contractions=[Contraction(4, 5, "du"), Contraction(8, 9, "du")],
        chunks=[
            *(Chunk("NP", 0, 1, 0), Chunk("FV", 1, 2, 1), Chunk("NP", 2, 4, 3)),
            *(Chunk("PP", 4, 7, 6), Chunk("PP", 7, 11, 10)),
        ],
        relations=[Relation("OBJ", 1, 3), Relation("SUBJ", 1, 0)],
        spans=[*spans, (26, 28), (26, 28), (29, 32), (32, 33)],
        paragraph=Paragraph(DOCUMENT[7:], "bal.txt", 7),
    )


def write(name, sentence, settled=False):
    return "7".join(WRITERS[name].write(sentence, settled))


def test_xip(sentence):
    assert write("xip", sentence) == (
        "SUBJ(vend,Léa)\nOBJ(vend,or)\n"
        "A_MF1(or,de,roi)\nA_MF2(vendre,lors de,bal)\nA_MF2(roi,lors de,bal)\n"
        "7>MAX{NP{Léa} FV{vend} NP{l’ or} PP{du NP{roi}} PP{lors du NP{bal}} .}\n\n"
    )
    assert "\nA(or,de,roi)\nA_MF2(vendre," in write("xip", sentence, settled=True)


def test_conllu(sentence):
    assert write("conllu", sentence) == conllu("""
        # sent_id = 7
        # text = Léa vend l’or du roi lors du bal.
        1 Léa Léa PROPN 2 nsubj
        2 vend vendre VERB _ _
        3 l’ le DET _ _ _ SpaceAfter=No
        4 or or NOUN 2 obj
        5-6 du _ _ _ _
        5 de de ADP 7 case
        6 le le DET _ _
        7 roi roi NOUN 4 nmod _ Reliability=MF1|Confidence=0.900
        8 lors lors ADV _ _ 2:advmod|7:advmod Reliability=MF2
        9-10 du _ _ _ _
        9 de de ADP 11 case
        10 le le DET _ _
        11 bal bal NOUN 8 obl _ SpaceAfter=No
        12 . . PUNCT _ _
    """)


def test_a_partial_tree_holds_no_cycle(sentence):
    keep(sentence.pps[0], 4)
    sentence.relations.append(Relation("NADJ", 3, 1))
    [again] = sentences(read(Conllu(), write("conllu", sentence)))
    assert attachments(again)[0] == (["de"], "de", "roi")


@pytest.mark.parametrize(("name", "reader"), [("conllu", Conllu), ("cg3", Cg3)])
def test_our_first_pass_can_be_read_back_and_settled(sentence, name, reader):
    text = write(name, sentence)
    [again] = sentences(read(reader(), text))
    assert attachments(again) == [(["or"], "de", "roi"), (["vend", "roi"], "lors de", "bal")]
    assert [pp.reliable for pp in again.pps] == [True, False]
    keep(sentence.pps[1], 1)
    assert decided(reader(), text, "bal", "vend") == write(name, sentence)


def test_json_lines_point_into_the_document(sentence):
    lines = [json.loads(line) for line in write("jsonl", sentence).splitlines()]
    parts = ("head", "preposition", "noun")
    quoted = [[DOCUMENT[one[part]["start"] : one[part]["end"]] for part in parts] for one in lines]
    assert quoted == [["or", "du", "roi"], ["roi", "lors du", "bal"], ["vend", "lors du", "bal"]]
    assert [(one["file"], one["sentence"], one["settled"]) for one in lines] == [
        ("bal.txt", 7, settled) for settled in (True, False, False)
    ]


def test_an_outside_tree_is_written_whole_with_its_moves_and_gets_chunks():
    [parsed] = sentences(read(Conllu(), CONLLU))
    keep(parsed.pps[0], 4)
    [again] = sentences(read(Conllu(), write("conllu", parsed)))
    assert again.tree == [*parsed.tree[:7], 4, *parsed.tree[8:]]
    assert again.labels == [*parsed.labels[:7], "nmod", *parsed.labels[8:]]
    tree = "NP{La méthode} FV{aura} NP{un impact} PP{sur NP{les comptes}} PP{du NP{groupe}} ."
    assert write("xip", parsed).endswith(f"7>MAX{{{tree}}}\n\n")


def test_the_scorer_gives_full_marks_to_gold_pps_written_as_a_partial_tree(tmp_path):
    gold = shared_path("data/treebanks/fr/fr_sequoia-ud-dev.conllu")
    partial = [
        Sentence(one.forms, one.lemmas, one.tags, one.pps, contractions=one.contractions)
        for one in sentences(read(Conllu(), gold.read_text(encoding="utf-8")))
    ]
    ours = tmp_path / "ours.conllu"
    ours.write_text("".join(write("conllu", one) for one in partial), encoding="utf-8")
    command = [sys.executable, shared_path("tools/score_pp.py"), gold, ours, "--json"]
    assert json.loads(subprocess.check_output(command))["all"]["f1"] > 99.5


@pytest.fixture
def question():
    """A heading's PP has no head, and a stranded preposition follows its noun."""
    forms = ["On", "gifts", ":", "which", "friend", "did", "you", "write", "to", "?"]
    tags = ["ADP", "NOUN", "PUNCT", "DET", "NOUN", "AUX", "PRON", "VERB", "ADP", "PUNCT"]
    pps = [PP("on", range(1), 1, []), PP("to", range(8, 9), 4, [Candidate(7, "stranded")])]
    chunks = [Chunk("PP", 0, 2, 1), Chunk("PP", 3, 5, 4), Chunk("FV", 7, 8, 7)]
    return Sentence(forms, list(forms), tags, pps, chunks=chunks)


def test_xip_keeps_headless_and_stranded_pps(question):
    assert write("xip", question, settled=True) == (
        "PREPOBJ(gifts,on)\nA(write,to,friend)\n"
        "7>MAX{PP{On NP{gifts}} : NP{which friend} did you FV{write} to ?}\n\n"
    )


@pytest.mark.parametrize("name", ["xip", "conllu", "cg3"])
def test_a_stranded_pp_reads_back(question, name):
    [again] = sentences(read(READERS[name](), write(name, question, settled=True)))
    assert attachments(again)[-1] == (["write"], "to", "friend")


@pytest.mark.parametrize("name", WRITERS)
def test_every_writer_takes_headless_and_stranded_pps(question, name):
    assert "friend" in write(name, question, settled=True)


def test_a_whole_tree_holds_headless_and_stranded_pps(question):
    whole = with_whole_tree(question, "en")
    edges = list(zip(whole.tree, whole.labels, strict=True))
    assert [edges[token] for token in (0, 4, 8)] == [(1, "case"), (7, "obl"), (4, "case")]
    assert edges.count((-1, "root")) == 1


def test_a_set_phrase_around_a_noun_is_two_pps_in_conllu():
    forms = ["Reste", "à", "la", "suite", "de", "Léa"]
    tags = ["VERB", "ADP", "DET", "NOUN", "ADP", "PROPN"]
    pp = PP("à la suite de", range(1, 5), 5, [Candidate(0, "v")], adverbial=True, inner_noun=3)
    text = write("conllu", Sentence(forms, forms, tags, [pp]))
    edges = [" ".join(line.split("\t")[6:8]) for line in text.splitlines()[3:-1]]
    assert edges == ["4 case", "4 det", "1 obl", "6 case", "4 nmod"]
