"""What the official validator accepted it still accepts, whatever a model decides."""

import lzma
import random
import subprocess
import sys
from importlib.util import find_spec

import pytest

from ppharvest.languages.pack import load_pack
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.conllu_writer import write_conllu
from ppharvest.parser_bridge.ud.validity import LABELS
from ppharvest.parser_bridge.ud.whole_trees import with_whole_tree
from ppharvest.records import Paragraph, Syntax
from tests.parser_bridge.samples import conllu, decided, keep, read, rewritten, sentences
from tests.parser_bridge.validator import split, validation_errors
from tests.support import require, shared_path

SHIPPED = ["fr", "en", "es", "de"]
SENTENCES_A_FILE = 12

COPULA = conllu("""
    # text = En ville, ce vin est un produit de luxe.
    1 En en ADP 2 case
    2 ville ville NOUN 5 nmod _ SpaceAfter=No
    3 , , PUNCT 2 punct
    4 ce ce DET 5 det
    5 vin vin NOUN 8 nsubj
    6 est être AUX 8 cop
    7 un un DET 8 det
    8 produit produit NOUN 0 root
    9 de de ADP 10 case
    10 luxe luxe NOUN 8 nmod _ SpaceAfter=No
    11 . . PUNCT 8 punct
""")
COMMA = conllu("""
    # text = Il vend du vin, en gros.
    1 Il il PRON 2 nsubj
    2 vend vendre VERB 0 root
    3 du du DET 4 det
    4 vin vin NOUN 2 obj _ SpaceAfter=No
    5 , , PUNCT 2 punct
    6 en en ADP 7 case
    7 gros gros NOUN 2 obl _ SpaceAfter=No
    8 . . PUNCT 2 punct
""")
RAW = {
    "fr": "Lors du vote, à partir de 10\u00a0000 voix, le maire est en cause (selon « Le Monde »)."
    "\n\nDe l'entretien du jardin\n\n!!!\n\nLe cafe\u0301 auquel je pense peut être loin d'ici.",
    "en": "Who did you give it to? It's due to 10\u00a0000 cuts, such as these -- or those of May",
    "es": "Dárselo al niño del pueblo es de locos, y ¿a quién se lo dijiste?",
    "de": "Im Garten ist er mit dem von Hand gebauten Wagen zum Haus gefahren, weil es regnet.",
}


def treebank_sample(language):
    """Sentences with a preposition, from all through each treebank of the language."""
    found = []
    for path in sorted(shared_path(f"data/treebanks/{language}").iterdir()):
        with (lzma.open if path.suffix == ".xz" else open)(path, "rt", encoding="utf-8") as file:
            blocks = [one for one in split(file.read()) if "\tcase\t" in one]
        found += random.Random(path.name).sample(blocks, min(SENTENCES_A_FILE, len(blocks)))
    return found


def moved_at_random(text, seed, mendable=False):
    blocks, choice = read(Conllu(), text), random.Random(seed)
    for sentence in sentences(blocks):
        sentence.mendable = mendable
        for pp in sentence.pps:
            near = range(max(pp.noun - 12, 0), min(pp.noun + 6, len(sentence.forms)))
            keep(pp, choice.choice([token for token in near if token != pp.noun]))
    return rewritten(blocks)


def new_errors(before, versions, language):
    every = [*before, *(one for version in versions for one in split(version))]
    assert len(every) == len(before) * (len(versions) + 1)
    # Treebanks with and without an enhanced graph are checked together.
    errors = [one - {"edeps-only-sometimes"} for one in validation_errors(every, language)]
    assert errors[: len(before)].count(set()) > len(before) / 3
    return [
        (added, every[at])
        for at in range(len(before), len(every))
        if (added := errors[at] - errors[at % len(before)])
    ]


def test_the_validator_sees_the_faults_that_we_avoid():
    faulty = [COPULA.replace("5\tnmod", "6\tobl"), COMMA.replace("2\tobl", "4\tnmod")]
    expected = [set(), set(), {"leaf-aux-cop"}, {"punct-causes-nonproj"}]
    assert validation_errors([COPULA, COMMA, *faulty], "fr") == expected


def test_a_pp_sent_to_a_copula_goes_to_its_predicate():
    assert decided(Conllu(), COPULA, "ville", "est") == COPULA.replace("5\tnmod", "8\tobl")
    assert decided(Conllu(), COPULA, "luxe", "est") == COPULA


def test_a_pp_does_not_cross_punctuation_unless_that_may_be_moved():
    blocks = read(Conllu(), COMMA)
    keep(blocks[0].sentence.pps[0], 3)
    blocks[0].sentence.mendable = True
    mended = COMMA.replace("2\tobl", "4\tnmod").replace(",\tPUNCT\t_\t_\t2", ",\tPUNCT\t_\t_\t7")
    assert rewritten(blocks) == mended
    assert decided(Conllu(), COMMA, "gros", "vin") == COMMA


@pytest.mark.parametrize("language", [*SHIPPED, "cs", "pl"])
def test_treebanks_stay_valid(language, cli):
    before = treebank_sample(language)
    text = "".join(before)
    versions = [moved_at_random(text, 1), moved_at_random(text, 2, mendable=True)]
    assert all(sum(map(str.__ne__, before, split(one))) > len(before) / 3 for one in versions)
    for options in ([], ["--repair-pps"]) if language in SHIPPED else ():
        code, out, err = cli("attach", "-", "--lang", language, *options, stdin=text.encode())
        assert code == 0, err
        versions.append(out)
    assert new_errors(before, versions, language) == []


def raw_text(language):
    lines = "".join(treebank_sample(language)).splitlines()
    return [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]


@pytest.mark.parametrize("language", SHIPPED)
def test_whole_trees_from_raw_text_are_valid(language, cli):
    text = "\n\n".join([RAW[language], *raw_text(language)]).encode()
    found = []
    for command in ("parse", "attach"):
        found += split(cli(command, "-", "--lang", language, "--whole-trees", stdin=text).out)
    # Any prediction at all must do, since another pack's encoder will make other mistakes.
    choice, labels = random.Random(3), sorted({*LABELS, "obl:unheard", "nonsense"})
    paragraphs = [Paragraph(one) for one in text.decode().split("\n\n")]
    for sentence in BuiltinParser(load_pack(language)).parse(paragraphs):
        count = len(sentence.forms)
        heads = choice.choices(range(-1, count), k=count)
        sentence.syntax = Syntax(heads, choice.choices(labels, k=count))
        for pp in sentence.pps:
            keep(pp, *choice.sample(range(count), min(count, choice.randrange(3))))
        found.append("1".join(write_conllu(with_whole_tree(sentence, language), True)))
    errors = validation_errors(found, language)
    assert [(names, one) for names, one in zip(errors, found, strict=True) if names] == []


def test_other_tools_load_whole_trees(cli, tmp_path):
    require(find_spec("conllu") and find_spec("udapi"), "needs conllu and udapi")
    import conllu as library

    path = tmp_path / "out.conllu"
    cli("attach", "-", "--lang", "fr", "--whole-trees", "-o", path, stdin=RAW["fr"].encode())
    loaded = library.parse(path.read_text(encoding="utf-8"))
    assert all(one.to_tree().token["deprel"] == "root" for one in loaded)
    count = "import sys, udapi; print(len(list(udapi.Document(sys.argv[1]).trees)))"
    assert int(subprocess.check_output([sys.executable, "-c", count, path])) == len(loaded) == 4
