"""A small lexicon that knows `impact sur`, and the outside parsers of these tests."""

import shlex
import sys
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import pytest

from ppharvest.lexicon.counting import count
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.observations import observe
from ppharvest.records import PP, Candidate, Sentence, Word
from tests.parser_bridge.samples import conllu
from tests.support import require


@pytest.fixture(scope="session")
def impact_lexicon(tmp_path_factory):
    words = [
        Word("avoir", "VERB"),
        Word("impact", "NOUN"),
        Word("sur", "ADP"),
        Word("prix", "NOUN"),
    ]
    lemmas, tags = map(list, zip(*words, strict=True))
    pp = PP("sur", range(2, 3), 3, [Candidate(1, "rule")], reliable=True)
    seen = [Sentence(lemmas, lemmas, tags, [pp], words)] * 50
    path = tmp_path_factory.mktemp("lexicon") / "impact.lexicon"
    with Lexicon.open_for_writing(path, "fr", "builtin") as lexicon, lexicon.write_lock():
        lexicon.add(count(observe(seen)), [PageRecord("page", 1, [1], 200)])
    return path


@pytest.fixture
def knowing(impact_lexicon):
    """Options under which every `sur` PP goes to `impact`."""
    return "--lexicon", impact_lexicon, "--no-starter", "--method", "mc"


@pytest.fixture(scope="session")
def toy_command():
    return "command:" + shlex.join([sys.executable, str(Path(__file__).with_name("toy_xip.py"))])


@pytest.fixture(scope="session")
def spacy_model():
    require(find_spec("spacy") and find_spec("fr_core_news_sm"), "needs spaCy's fr_core_news_sm")
    return "fr_core_news_sm"


@pytest.fixture(scope="session")
def udpipe_model(tmp_path_factory):
    """Trained on a treebank in which every PP attaches to the verb."""
    require(find_spec("ufal"), "needs ufal.udpipe")
    from ufal import udpipe

    nouns = ["impact", "effet", "projet", "budget"]
    reader, treebank = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    for first, second, third in product(nouns, repeat=3):
        reader.setText(
            conllu(f"""
                1 Le le DET 2 det
                2 {first} {first} NOUN 3 nsubj
                3 aura avoir VERB 0 root
                4 un un DET 5 det
                5 {second} {second} NOUN 3 obj
                6 sur sur ADP 8 case
                7 le le DET 8 det
                8 {third} {third} NOUN 3 obl _ SpaceAfter=No
                9 . . PUNCT 3 punct
            """)
        )
        sentence = udpipe.Sentence()
        reader.nextSentence(sentence)
        treebank.append(sentence)
    model = udpipe.Trainer.train(
        "morphodita_parsito",
        treebank,
        udpipe.Sentences(),
        "epochs=1;dimension=16;batch_size=10;learning_rate=0.02;segment_size=20",
        "iterations=2",
        "iterations=4;hidden_layer=20;structured_interval=0",
    )
    path = tmp_path_factory.mktemp("udpipe") / "tiny.udpipe"
    path.write_bytes(model if isinstance(model, bytes) else model.encode(errors="surrogateescape"))
    return path
