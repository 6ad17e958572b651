"""`train --teacher`, with a tiny untrained transformer that the tests make."""

import json
from importlib.util import find_spec

import numpy as np
import pytest

from ppharvest.cli.app import execute
from ppharvest.languages.pack import load_pack
from ppharvest.parser.encoder import Encoder
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.training.gold import gold_parses
from ppharvest.training.treebank import read_trees
from tests.support import require
from tests.training import toy

require(find_spec("torch") and find_spec("transformers"), "needs the train extra")


def save_transformer(folder, text):
    import torch
    import transformers

    torch.manual_seed(0)
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "."]
    pieces += sorted(set(text.lower().replace(".", " ").split()))
    vocabulary = {piece: number for number, piece in enumerate(pieces)}
    transformers.BertTokenizer(vocab=vocabulary).save_pretrained(folder)
    sizes = {"num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
    config = transformers.BertConfig(vocab_size=len(pieces), hidden_size=32, **sizes)
    transformers.BertModel(config).save_pretrained(folder)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    (folder / "toy.conllu").write_text(toy.treebank(200, seed=1), encoding="utf-8")
    (folder / "gold.conllu").write_text(toy.treebank(50, seed=2), encoding="utf-8")
    pages = [json.dumps({"text": toy.corpus(12, seed=10 + seed)}) for seed in range(90)]
    (folder / "raw.jsonl").write_text("\n".join(pages), encoding="utf-8")
    save_transformer(folder / "bert", toy.corpus(400, seed=3))
    assert execute(train(folder, "pack")) == 0
    return folder


def train(folder, output, teacher="bert"):
    options = {"--treebank": "toy.conllu", "--corpus": "raw.jsonl", "--work": "work"}
    paths = options | {"--teacher": teacher, "-o": output}
    named = (part for flag, name in paths.items() for part in (flag, str(folder / name)))
    return ["train", "--lang", "xx", "--jobs", "1", *named]


def test_the_pack_has_an_encoder_and_attaches_with_it(cli, folder):
    assert load_pack(folder / "pack").has_encoder
    done = cli("evaluate", folder / "gold.conllu", "--lang", folder / "pack", "--json")
    assert json.loads(done.out)["all"]["f1"] > 95


def test_kept_stages_need_no_teacher_again(cli, folder):
    (folder / "bert").rename(folder / "away")
    try:
        done = cli(*train(folder, "again"))
    finally:
        (folder / "away").rename(folder / "bert")
    assert done.code == 0 and "against the teacher" in done.out
    first, second = (np.load(folder / name / "encoder.npz") for name in ("pack", "again"))
    assert np.array_equal(first["lstm_1"], second["lstm_1"])


def test_a_teacher_that_is_no_model_is_named(cli, folder):
    (folder / "empty").mkdir()
    done = cli(*train(folder, "never", teacher="empty"))
    assert done.code == 1 and "empty: this teacher could not be loaded" in done.err


def test_numpy_runs_the_network_that_pytorch_holds(folder):
    import torch

    from ppharvest.training.neural.distillation import new_parser, stored_arrays

    pack = load_pack(folder / "pack")
    gold = gold_parses(read_trees(folder / "gold.conllu"), Tokeniser(pack.rules.spelling))
    parser = new_parser(gold, pack.words, lambda words: np.eye(len(words), dtype="f")).eval()
    with torch.no_grad():
        # Weights that lie on the stored grid, and are large enough to tell heads apart.
        for weights in parser.parameters():
            weights.copy_(torch.randint(-1, 2, weights.shape) / (4 if weights.dim() == 1 else 8))
        parser.biaffine.weight.mul_(8)
        parser.inputs.project.weight.zero_()
        parser.inputs.word.weight.mul_(2)[0] = 0
    expected, encoder = parser.parse(gold.sample), Encoder(stored_arrays(parser))
    forms = gold.sample.forms()
    tokens = np.arange(len(forms))
    found = encoder.tag(encoder.embed(forms), tokens, gold.sample.starts)
    first = np.repeat(gold.sample.starts[:-1], np.diff(gold.sample.starts))
    chances = found.arcs.chance(tokens, first + expected.heads[:, 0])
    assert expected.head_chances[:, 0].mean() > 0.4
    assert abs(chances - expected.head_chances[:, 0]).mean() < 0.05
    assert (found.tags == expected.tags[:, 0]).mean() > 0.9
