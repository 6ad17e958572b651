from ppharvest.training.treebank import read_trees
from ppharvest.training.valency import induce_valency

SENTENCES = [
    "il/PRON/_/3/nsubj se/PRON/Reflex=Yes/3/expl dit/VERB/_/0/root que/SCONJ/_/5/mark "
    "pleut/VERB/_/3/ccomp si/SCONJ/_/7/mark vente/VERB/_/5/advcl",
    "vu/VERB/VerbForm=Part/0/root par/ADP/_/3/case lui/PRON/_/1/obl:agent "
    "mangeant/VERB/Tense=Pres|VerbForm=Part/1/advcl pain/NOUN/_/4/obj",
]


def test_the_function_words_of_frames_are_read_off_a_treebank(tmp_path):
    lines = []
    for text in SENTENCES * 3:
        for number, (form, tag, *rest) in enumerate((one.split("/") for one in text.split()), 1):
            lines.append("\t".join([str(number), form, form, tag, "_", *rest, "_", "_"]))
        lines.append("")
    (tmp_path / "t.conllu").write_text("\n".join(lines) + "\n", "utf-8")
    valency = induce_valency(read_trees(tmp_path / "t.conllu"))
    assert (valency.reflexives, valency.agents) == (["se"], ["par"])
    assert (valency.complementisers, valency.present_participles) == (["que"], ["ant"])
    assert not valency.verb_final
