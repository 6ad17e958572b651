"""Whole phrases, from a tree and from chunks alone."""

import pytest

from ppharvest.parser_bridge.extents import Extents
from ppharvest.records import PP, Candidate, Chunk, Paragraph, Relation, Sentence, Syntax, Word

_RELATIONS = {"nsubj": "SUBJ", "obj": "OBJ", "amod": "NADJ"}


def sentence(written, tree):
    """Tokens are `form/TAG/head/label`, from 0; `|` opens a chunk and `~` means no space."""
    rows, starts, spans, text = [], [], [], ""
    for token in written.split():
        if token.startswith("|"):
            starts.append(len(rows))
        form, tag, head, label = token.lstrip("|~").split("/")
        text += "" if "~" in token or not text else " "
        spans.append((len(text), len(text) + len(form)))
        text += form
        rows.append((form, tag, int(head), label))
    forms, tags, heads, labels = map(list, zip(*rows, strict=True))
    made = Sentence(forms, forms, tags, spans=spans, paragraph=Paragraph(text, offset=100))
    made.words = list(map(Word, forms, tags))
    for token, (head, label) in enumerate(zip(heads, labels, strict=True)):
        if label == "case" and tags[token] == "ADP":
            made.pps.append(
                PP(forms[token], range(token, token + 1), head, [Candidate(heads[head])])
            )
        elif label in _RELATIONS:
            made.relations.append(Relation(_RELATIONS[label], head, token))
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        head = next(one for one in range(start, end) if not start <= heads[one] < end)
        if tags[head] in ("NOUN", "PROPN", "PRON", "NUM", "SYM"):
            made.chunks.append(Chunk("PP" if tags[start] == "ADP" else "NP", start, end, head))
    made.syntax = Syntax(heads, labels) if tree else None
    return made


FLEW = (
    "|Ann/PROPN/2/nsubj |Lee/PROPN/0/flat |flew/VERB/-1/root |from/ADP/5/case New/PROPN/5/compound "
    "York/PROPN/2/obl |to/ADP/7/case San/PROPN/2/obl |Francisco/PROPN/7/flat |~./PUNCT/2/punct"
)
PHRASES = {
    FLEW: ["from New York", "to San Francisco"],
    "|sold/VERB/-1/root |for/ADP/2/case $/SYM/0/obl |~2/NUM/4/compound billion/NUM/2/nummod": [
        "for $2 billion"
    ],
    "|works/VERB/-1/root |at/ADP/3/case the/DET/3/det Bank/PROPN/0/obl |of/ADP/5/case "
    "England/PROPN/3/nmod": ["at the Bank of England", "of England"],
    "|parle/VERB/-1/root |de/ADP/2/case vin/NOUN/0/obl |blanc/ADJ/2/amod |et/CCONJ/5/cc "
    "|sec/ADJ/3/conj |de/ADP/7/case Loire/PROPN/2/nmod": ["de vin blanc et sec", "de Loire"],
    "|fry/VERB/-1/root |with/ADP/2/case salt/NOUN/0/obl |~,/PUNCT/4/punct |thyme/NOUN/2/conj "
    "|and/CCONJ/6/cc |oil/NOUN/2/conj": ["with salt, thyme and oil"],
    "|a/DET/1/det box/NOUN/-1/root |of/ADP/3/case figs/NOUN/1/nmod |and/CCONJ/6/cc |a/DET/6/det "
    "pear/NOUN/1/conj": ["of figs"],
    "|In/ADP/1/case Paris/PROPN/3/obl |John/PROPN/3/nsubj |left/VERB/-1/root": ["In Paris"],
    "|read/VERB/-1/root |about/ADP/3/case “/PUNCT/3/punct ~data/NOUN/0/obl |~”/PUNCT/3/punct": [
        "about “data”"
    ],
    "|the/DET/1/det man/NOUN/-1/root |I/PRON/3/nsubj |spoke/VERB/1/acl |to/ADP/1/case": ["the man"],
    "|ging/VERB/-1/root |den/DET/2/det Fluss/NOUN/0/obl |entlang/ADP/2/case": ["den Fluss entlang"],
}


@pytest.mark.parametrize("tree", [True, False], ids=["tree", "chunks"])
@pytest.mark.parametrize(("written", "phrases"), PHRASES.items(), ids=[*map(str, PHRASES.values())])
def test_a_phrase_is_whole_and_its_span_points_at_it(written, phrases, tree):
    made = sentence(written, tree)
    found = [Extents(made).phrase(pp) for pp in made.pps]
    assert [one.text for one in found] == phrases
    assert [made.text[start - 100 : end - 100] for _, (start, end) in found] == phrases


@pytest.mark.parametrize("tree", [True, False], ids=["tree", "chunks"])
def test_a_verb_has_its_whole_subject_and_a_noun_stops_before_its_pp(tree):
    flew, works = sentence(FLEW, tree), sentence(list(PHRASES)[2], tree)
    assert Extents(flew).subject(flew.pps[0], 2) == ("Ann Lee", (100, 107))
    assert Extents(flew).object(flew.pps[0], 2) is None
    assert Extents(works).head(works.pps[1], 3).text == "the Bank"


def test_a_predicted_tree_may_hold_cycles():
    made = sentence(FLEW, tree=True)
    made.syntax.heads[5], made.syntax.labels[5] = 4, "compound"
    assert Extents(made).phrase(made.pps[0]).text == "from New York"


def test_with_no_text_and_no_chunks_tags_still_give_the_phrase():
    made = sentence(FLEW, tree=False)
    made.spans, made.chunks = [], []
    assert Extents(made).phrase(made.pps[1]) == ("to San Francisco", None)
