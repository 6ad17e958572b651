from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from ppharvest.attachment.forest.features import COLUMNS, PairFeatures
from ppharvest.attachment.forest.method import Forest
from ppharvest.errors import InputError, LanguageError, LexiconError, UsageError
from ppharvest.lexicon.collocations import Objects, count_collocations
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.measures import six_measures
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.lexicon.wordnet import Wordnet
from tests.lexicon.samples import fill, sentence, settle, triples

FORMAT_1 = Path(__file__).with_name("format-1-forest.npz")
MORPHOLOGY = {"dog": ("Nom", "Masc", "Sing"), "cat": ("Nom", "Fem", "Sing")}
PACK = SimpleNamespace(code="fr", morphology=lambda form, _: MORPHOLOGY.get(form, ("", "", "")))
LEXICAL_FREQUENCY = 8


@pytest.fixture
def path(tmp_path):
    counted = triples(("see/v at+acc/p dog/n", 20), ("see/v at+loc/p cat/n", 15))
    counted += [sentence("dog/n cat/n")] * 2
    with Lexicon.open_for_writing(tmp_path / "l", "fr", "test") as lexicon:
        lexicon.add(count_collocations(counted, PACK), [])
    return tmp_path / "l"


@pytest.fixture
def wordnet(tmp_path):
    names = ["1-n dog", "2-n cat", "3-n fox", "4-n animal", "5-v see"]
    lines = ["0000000{}\tlemma\t{}".format(*name.split()) for name in names]
    lines += [f"0000000{child}-n\t00000004-n" for child in (1, 2, 3)]
    (tmp_path / "wn.tab").write_text("\n".join(lines))
    return Wordnet([tmp_path / "wn.tab"])


def features(path, one, wordnet=None):
    """The three plain inputs and the 14 features of a sentence's first two objects."""
    objects = Objects.gather([one], PACK)
    with Lexicon.open(path) as lexicon:
        inputs = PairFeatures(Evidence([lexicon]), wordnet)
    (found,) = inputs.of_pairs([one], objects, np.array([0]), np.array([1]))
    return found[:3].tolist(), found[3:].reshape(14, 6)


def test_every_feature_counts_what_the_paper_says(path, wordnet):
    plain, found = features(path, sentence("see/v at+acc/p dog/n", [0]), wordnet)
    assert plain == [0, 1, 1]
    assert found[0] == pytest.approx(six_measures(20, 35, 22, 74))
    # Words, valence, case, gender, number, their four mixes, category with case, agreement,
    # then see with animal, the same in the accusative, and the first synsets to pass 30.
    assert found[:, -1].tolist() == [20, 20, 20, 20, 35, 20, 20, 20, 20, 20, 35, 35, 20, 35]
    assert found[13] == pytest.approx(six_measures(35, 35, 39, 74))


def test_an_unseen_word_is_known_by_its_hypernym(path, wordnet):
    _, found = features(path, sentence("see/v at+loc/p fox/n", [0]), wordnet)
    assert found[[0, 1, 11, 12, 13], -1].tolist() == [0, 15, 35, 15, 35]
    for found in (
        features(path, sentence("see/v at+loc/p fox/n", [0]))[1],
        features(path, sentence("hum/v by/p tune/n", [0]), wordnet)[1],
    ):
        assert not found[11:].any() and np.isfinite(found).all()


def test_pairs_stay_within_their_sentence():
    objects = Objects.gather([sentence("a/n b/v c/n"), sentence("x/d"), sentence("d/n e/v")], PACK)
    assert len(objects.pairs()[0]) == 6 + 2
    assert np.transpose(objects.pairs(1)).tolist() == [
        [0, 1],
        [1, 0],
        [1, 2],
        [2, 1],
        [3, 4],
        [4, 3],
    ]


@pytest.fixture(scope="module")
def forest():
    """One pair in twenty is an edge: those whose words have met."""
    inputs = np.zeros((400, COLUMNS), np.float32)
    inputs[:20, LEXICAL_FREQUENCY] = 5
    return Forest.fit(inputs, np.arange(400) < 20, 5, "fr", needs_wordnet=False)


def saved(forest, path):
    with path.open("wb") as out:
        forest.save(out)
    return path


def test_the_classes_are_balanced():
    blank = np.zeros((400, COLUMNS), np.float32)
    assert Forest.fit(blank, np.arange(400) < 20, 5, "fr", False).votes(blank[:1]) == [0.5]


def test_a_stored_forest_settles_pps(path, forest, tmp_path):
    for stored in (saved(forest, tmp_path / "forest"), FORMAT_1):
        example = sentence("see/v fox/n at+acc/p dog/n", [0, 1])
        assert settle("forest", path, example, pack=PACK, forest=stored) == [["see"]]
        assert [one.score for one in example.pps[0].candidates] == [1, 0]


def test_what_the_method_lacks_is_named(path, forest, tmp_path):
    def attempt(lexicon, model):
        settle("forest", lexicon, pack=PACK, forest=model and saved(model, tmp_path / "f"))

    with pytest.raises(UsageError, match="train-forest"):
        attempt(path, None)
    with pytest.raises(LexiconError, match="--collocations"):
        attempt(fill(tmp_path / "plain", []), forest)
    with pytest.raises(UsageError, match="--wordnet"):
        attempt(path, replace(forest, needs_wordnet=True))
    with pytest.raises(LanguageError, match="'pl'"):
        attempt(path, replace(forest, language="pl"))


def test_a_damaged_or_pickled_forest_is_refused(forest, tmp_path):
    for change in (
        {"left": np.zeros_like(forest.left)},
        {"signal": forest.signal + COLUMNS},
        {"vote": forest.vote[1:]},
        {"roots": np.array([print], dtype=object)},
    ):
        with pytest.raises(InputError, match="not a forest"):
            Forest.load(saved(replace(forest, **change), tmp_path / "f"))
    with pytest.raises(InputError, match="not a forest"):
        Forest.load(Path(__file__))
