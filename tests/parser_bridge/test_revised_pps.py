"""An outside tree against the built-in analysis, which these tests write themselves."""

import pytest

from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.revising import Revision, revise
from ppharvest.parser_bridge.ud.languages import guidelines
from ppharvest.records import PP, Candidate, Relation, Sentence
from tests.parser_bridge.samples import attachments, conllu, read, rewritten, sentences


def tree(words):
    rows = (one.split() for one in words.split("|"))
    return conllu("\n".join(f"{n} {row[0]} {' '.join(row)}" for n, row in enumerate(rows, 1)))


def revised(words, tags, pps, level, language="fr", relations=()):
    """`pps` holds our preposition, noun and head, numbered from 1 as the rows are."""
    blocks = read(Conllu(), tree(words))
    [sentence] = sentences(blocks)
    ours = Sentence(sentence.forms, sentence.lemmas, tags.split(), relations=list(relations))
    ours.pps = [PP("", range(p - 1, p), n - 1, [Candidate(h - 1, "rule")]) for p, n, h in pps]
    revise(sentence, ours, level, guidelines(language))
    text = rewritten(blocks)
    assert attachments(sentence) == attachments(sentences(read(Conllu(), text))[0])
    return text


PP_ROWS = {
    "taken for an object": (
        "Va VERB 0 root|à ADP 3 case|Lyon PROPN 1 obj",
        "Va VERB 0 root|à ADP 3 case|Lyon PROPN 1 obl",
        "VERB ADP PROPN",
        [(2, 3, 1)],
    ),
    "the wrong noun": (
        "Crée VERB 0 root|en ADP 5 case|1450 NUM 5 nummod|la DET 5 det|ville NOUN 1 obl",
        "Crée VERB 0 root|en ADP 3 case|1450 NUM 1 obl|la DET 5 det|ville NOUN 1 obl",
        "VERB ADP NUM DET NOUN",
        [(2, 3, 1)],
    ),
}
OTHER_ROWS = {
    "missed": (
        "Parle VERB 0 root|des DET 3 det|amis NOUN 1 obj",
        "Parle VERB 0 root|des ADP 3 case|amis NOUN 1 obl",
        "VERB ADP NOUN",
        [(2, 3, 1)],
    ),
    "an infinitive": (
        "Tente VERB 0 root|de ADP 3 case|fuir NOUN 1 obl",
        "Tente VERB 0 root|de ADP 3 mark|fuir VERB 1 advcl",
        "VERB ADP VERB",
        [],
    ),
    "a modifier for the noun": (
        "Va VERB 0 root|au ADP 3 case|grand ADJ 1 obl|bal NOUN 3 amod",
        "Va VERB 0 root|au ADP 4 case|grand ADJ 4 amod|bal NOUN 1 obl",
        "VERB ADP ADJ NOUN",
        [(2, 4, 1)],
    ),
    "the root of its clause": (
        "À ADP 2 case|Lyon PROPN 0 root|il PRON 4 nsubj|pleut VERB 2 acl",
        "À ADP 2 case|Lyon PROPN 4 obl|il PRON 4 nsubj|pleut VERB 0 root",
        "ADP PROPN PRON VERB",
        [(1, 2, 4)],
    ),
    "above its own head": (
        "Vois VERB 0 root|la DET 5 det|moitié NOUN 5 nmod|de ADP 5 case|Lyon PROPN 1 obj",
        "Vois VERB 0 root|la DET 3 det|moitié NOUN 1 obj|de ADP 5 case|Lyon PROPN 3 nmod",
        "VERB DET NOUN ADP PROPN",
        [(4, 5, 3)],
    ),
}


@pytest.mark.parametrize("case", PP_ROWS)
def test_a_pps_own_rows_are_revised_by_default(case):
    wrong, right, *ours = PP_ROWS[case]
    assert revised(wrong, *ours, Revision.ATTACHMENTS) == tree(right)
    assert revised(wrong, *ours, Revision.NONE) == tree(wrong)


@pytest.mark.parametrize("case", OTHER_ROWS)
def test_other_rows_are_repaired_on_request(case):
    wrong, right, *ours = OTHER_ROWS[case]
    assert revised(wrong, *ours, Revision.REPAIRS) == tree(right)
    changed = set(revised(wrong, *ours, Revision.ATTACHMENTS).splitlines()) - set(
        tree(wrong).splitlines()
    )
    assert all(row.split("\t")[7] in ("obl", "nmod") for row in changed)


def test_an_article_that_was_taken_for_a_preposition():
    wrong = "Bois VERB 0 root|du ADP 3 case|vin NOUN 1 obl"
    result = revised(wrong, "VERB DET NOUN", [], Revision.REPAIRS, "fr", [Relation("OBJ", 0, 2)])
    assert result == tree("Bois VERB 0 root|du DET 3 det|vin NOUN 1 obj")


@pytest.mark.parametrize(
    ("words", "pp", "language"),
    [
        ("Veo VERB 0 root|a ADP 3 case|Ana PROPN 1 obj", (2, 3, 1), "es"),
        ("Est AUX 3 cop|en ADP 3 case|panne NOUN 0 root", (2, 3, 1), "fr"),
        ("Vite ADV 0 root|et CCONJ 4 cc|sans ADP 4 case|bruit NOUN 1 conj", (3, 4, 1), "fr"),
    ],
    ids=["personal a", "predicate", "conjunct"],
)
def test_a_noun_that_rightly_has_another_label_keeps_it(words, pp, language):
    tags = " ".join(one.split()[1] for one in words.split("|"))
    assert revised(words, tags, [pp], Revision.REPAIRS, language) == tree(words)


def test_the_command_line_chooses_how_far_to_go(cli):
    wrong = tree("La DET 2 det|tasse NOUN 5 nsubj|de DET 4 det|thé NOUN 2 dep|tombe VERB 0 root")

    def attach(*options):
        return cli("attach", "-", "--lang", "fr", *options, stdin=wrong.encode()).out

    right = wrong.replace("DET\t_\t_\t4\tdet", "ADP\t_\t_\t4\tcase").replace("dep", "nmod")
    assert (attach(), attach("--repair-pps")) == (wrong, right)
    pruned = cli(
        "attach", "-", "--lang", "fr", "--repair-pps", "--prune-only", stdin=wrong.encode()
    )
    assert (pruned.out, "--repair-pps is ignored" in pruned.err) == (wrong, True)
