"""Properties of every reader: nothing is lost, however a file is cut or damaged."""

import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ppharvest.attachment.rivals import add_rivals
from ppharvest.parser_bridge.formats.blocks import MAX_CHARACTERS, MAX_TOKENS
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.table import READERS, WRITERS, recognise_format
from ppharvest.parser_bridge.formats.xip_text import XipText
from ppharvest.parser_bridge.trees import find_cycle
from tests.parser_bridge.samples import (
    CG3,
    CONLLU,
    ENGLISH,
    GERMAN,
    PAPER,
    SAMPLES,
    SPANISH,
    attachments,
    conllu,
    keep,
    problems,
    read,
    rewritten,
    sentences,
)

FRAGMENTS = [
    *'\t\n\r ,(){}<>^:|"#-_.019é\x85\u2028\\',
    *("\r\n", "\n\n", "->", "1-2", "0>TOP{", "NP{", "PREPOBJ(", "A_MF1(", "comptes", "sur"),
    *("<a^b:1>", "<head:4>", "</NODE>", "<LUNIT>", "case", "nmod", "5:obl", "Reliability=MF1"),
]
_CONLLX = "1 Va _ V V _ 0 root 0 root|2 à _ P P _ 1 mod 1 mod|3 Lyon _ N NPP _ 2 obj 2 obj||"
DIALECTS = {
    "paper": ("xip", PAPER),
    "english": ("xip", ENGLISH),
    "spanish": ("xip", SPANISH),
    "german": ("xip", GERMAN),
    "conllx": ("conllu", _CONLLX.replace(" ", "\t").replace("|", "\n")),
    "sub-reading": ("cg3", CG3.replace('\t"sur" ADJ', '\t\t"sur" ADJ')),
    "tagged cg3": ("cg3", re.sub(r" #\S+", "", CG3)),
    "tagged conllu": ("conllu", re.sub(r"\t\d+\t[a-z:]+\t_", "\t_\t_\t_", CONLLU)),
}
every_format = pytest.mark.parametrize("name", SAMPLES)


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        lost = draw(st.sampled_from([0, 0, 1, 1, 3, 30]))
        text = text[:start] + draw(st.sampled_from(FRAGMENTS)) + text[start + lost :]
    return text


@st.composite
def trees(draw):
    """CoNLL-U of a random tree of nouns and verbs, in which each but the root has a preposition."""
    order = draw(st.permutations(range(draw(st.integers(2, 7)))))
    heads = {word: draw(st.sampled_from(order[:n])) for n, word in enumerate(order) if n}
    lines = []
    for word in range(len(order)):
        tag, number = draw(st.sampled_from(["NOUN", "VERB"])), 2 * word + 2
        edge = f"{2 * heads[word] + 2} nmod" if word in heads else "0 root"
        lines += [f"{number - 1} p{word} p{word} ADP {number} case"]
        lines += [f"{number} w{word} w{word} {tag} {edge} _ Note={word}"]
    return conllu("\n".join(lines))


def decide_at_random(data, blocks):
    for sentence in sentences(blocks):
        for pp in sentence.pps:
            others = [token for token in range(len(sentence.forms)) if token != pp.noun]
            keep(pp, *data.draw(st.sets(st.sampled_from(others), min_size=1, max_size=2)))


@every_format
def test_recognised_from_its_content(name):
    assert recognise_format(SAMPLES[name]) == name


@pytest.mark.parametrize(
    "prose",
    [
        "Qui a vu Paul ?\n",
        "Il a lu le chapitre V\n",
        "La vie de Charles V\nIl naquit en hiver, au château.\n",
        "La fonction F(a,b) est continue.\n1\tun\n2\tdeux\n",
    ],
)
def test_prose_is_no_format(prose):
    assert recognise_format(prose) is None


@every_format
@given(data=st.data(), newline=st.sampled_from(["\n", "\r\n", "\r"]))
@settings(max_examples=30)
def test_where_the_stream_is_cut_makes_no_difference(name, data, newline):
    text = (SAMPLES[name] * 3).replace("\n", newline)
    cuts = sorted(data.draw(st.sets(st.integers(0, len(text)), max_size=12)))
    blocks = read(READERS[name](), *(text[a:b] for a, b in pairwise([0, *cuts, len(text)])))
    expected = sentences(read(READERS[name](), SAMPLES[name] * 3))
    assert list(map(attachments, sentences(blocks))) == list(map(attachments, expected))
    assert "".join(block.text for block in blocks) == text


@pytest.mark.parametrize(
    ("name", "sample"), [*SAMPLES.items(), *DIALECTS.values()], ids=[*SAMPLES, *DIALECTS]
)
@given(data=st.data())
@settings(max_examples=50)
def test_damaged_text_comes_back_whole_and_can_be_decided(name, sample, data):
    text = data.draw(damaged(sample * 2))
    blocks = read(READERS[name](), text)
    assert "".join(block.text for block in blocks) == text
    assert name == "quadruples" or rewritten(blocks) == text
    for sentence in sentences(blocks):
        add_rivals(sentence)
    decide_at_random(data, blocks)
    assert all(block.rewritten() == block.text for block in blocks if block.problem)
    assert rewritten(blocks)
    for writer in WRITERS.values():
        assert all(writer.write(sentence, True) for sentence in sentences(blocks))


@given(text=trees(), data=st.data())
def test_any_decisions_leave_a_tree_in_which_only_pps_changed(text, data):
    blocks = read(Conllu(), text)
    decide_at_random(data, blocks)
    [after] = read(Conllu(), rewritten(blocks))
    assert after.problem == ""
    assert after.sentence.tree.count(-1) == 1
    assert find_cycle(after.sentence.tree) == []
    for old, new in zip(blocks[0].rows, after.rows, strict=True):
        assert old == new or (old[7] == "nmod" and old[:6] + old[9:] == new[:6] + new[9:])
        if old[6] != new[6]:
            assert new[7] == ("obl" if after.rows[int(new[6]) - 1][3] == "VERB" else "nmod")


@pytest.mark.parametrize("name", ["conllu", "xip", "cg3"])
@given(text=trees())
@settings(max_examples=40)
def test_what_is_written_reads_back_the_same(name, text):
    [sentence] = sentences(read(Conllu(), text.replace("VERB", "NOUN")))
    [again] = sentences(read(READERS[name](), "1".join(WRITERS[name].write(sentence, True))))
    assert attachments(again) == attachments(sentence)


@every_format
def test_an_endless_sentence_passes_through_in_bounded_pieces(name):
    pieces = ["x " * 250_000] * 10
    blocks = read(READERS[name](), *pieces, "\n\n", SAMPLES[name])
    assert problems(blocks) == ["in:1: a sentence of more than 2,000,000 characters"]
    assert max(len(block.text) for block in blocks) <= MAX_CHARACTERS + len(pieces[0])
    assert sum(len(block.text) for block in blocks) == 5_000_002 + len(SAMPLES[name])
    assert sentences(blocks)


def test_the_longest_sentence():
    def chain(count):
        return conllu("\n".join(f"{n + 1} mot mot NOUN {n} dep" for n in range(count)))

    assert len(sentences(read(Conllu(), chain(MAX_TOKENS)))[0].forms) == MAX_TOKENS
    assert "more than 2,000 tokens" in problems(read(Conllu(), chain(MAX_TOKENS + 1)))[0]


def test_one_word_repeated_without_end_is_refused():
    text = "A(a,de,a)\n" * 900 + "0>TOP{" + "PP{de NP{a}} " * 900 + ".}\n"
    assert "repeated too often" in problems(read(XipText(), text))[0]
