from ppharvest.attachment.rivals import add_rivals
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.xip_text import XipText
from tests.parser_bridge.samples import BINARY, CONLLU, attachments, read, sentences


def with_rivals(reader, text):
    [sentence] = sentences(read(reader, text))
    sentence.tags = [tag or "NOUN" for tag in sentence.tags]
    add_rivals(sentence)
    return [heads for heads, _, _ in attachments(sentence)]


def test_rivals_in_a_tree_cross_no_edge_and_stop_at_the_verb():
    assert with_rivals(Conllu(), CONLLU) == [["aura", "impact"], ["comptes", "aura"]]


def test_rivals_among_chunks_are_their_heads():
    assert with_rivals(XipText(), BINARY) == [["aura", "impact"]]


def test_a_reliable_attachment_has_no_rival():
    assert with_rivals(XipText(), BINARY.replace("POSIT1", "MF1")) == [["aura"]]
