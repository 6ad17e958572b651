from ppharvest.training.spelling import induce_frames
from ppharvest.training.treebank import read_trees

PHRASE = "go VERB 0 root|in ADP 3 case|front NOUN 1 obl|of ADP 5 case|{} NOUN 3 nmod"
SLIP = "go VERB 0 root|the {} 3 {}|way NOUN 1 obl|/ ADP 5 case|road NOUN 3 nmod"


def test_prepositions_are_read_off_a_treebank_without_its_slips(tmp_path):
    sentences = [PHRASE.format(noun) for noun in ("Ann", "Bob", "cars", "doors", "eels")]
    sentences += [SLIP.format("ADP", "case"), *[SLIP.format("DET", "det")] * 20]
    lines = []
    for sentence in sentences:
        for number, (form, tag, head, label) in enumerate(map(str.split, sentence.split("|")), 1):
            lines.append(f"{number}\t{form}\t{form}\t{tag}\t_\t_\t{head}\t{label}\t_\t_")
        lines.append("")
    (tmp_path / "trees.conllu").write_text("\n".join(lines), encoding="utf-8")
    frames = induce_frames(read_trees(tmp_path / "trees.conllu"))
    assert (frames.prepositions, frames.nominal_prepositions) == (["in", "of"], ["in front of"])
