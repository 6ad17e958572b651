"""The tagger that scikit-learn fits, on a language in which tags depend on distant words."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from sklearn.neural_network import MLPClassifier

from ppharvest.arrays import offsets
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger import load_tagger
from ppharvest.summary import Progress
from ppharvest.training.parses import Inventory
from ppharvest.training.tagging import taggers
from ppharvest.training.tagging.text import Text
from ppharvest.training.words import build_word_table

NOUNS = [f"{start}{end}um" for start in "bdfg" for end in "aeio"]
FORMS = ["der", "dem", "soon", "sees", *NOUNS, "zaum", "zeum"]
TAGS = ["ADV.adv", "DET.det", "NOUN.obj", "NOUN.subj", "VERB.fin.root"]
CASES = ["Dat", "Nom"]


def sentences(count, seed, nouns=NOUNS):
    """A noun is the subject before the verb and the object after it, however far away."""
    chance, rows, lengths = np.random.default_rng(seed), [], []
    for _ in range(count):
        article = int(chance.integers(2))
        noun = FORMS.index(chance.choice(nouns))
        before, between, after = ([(2, 0, -1)] * chance.integers(4, 8) for _ in range(3))
        verb, first = [(3, 4, -1)], bool(chance.integers(2))
        phrase = [(article, 1, -1), (noun, 2 + first, 1 - article)]
        middle = phrase + between + verb if first else verb + between + phrase
        rows += before + middle + after
        lengths.append(len(before + middle + after))
    types, tags, cases = np.array(rows).T
    return Text(types, offsets(np.array(lengths))[:-1], np.array(lengths), tags, cases)


@pytest.fixture(scope="module")
def words():
    return WordTable(build_word_table([], {}, Counter(FORMS), {}))


@pytest.fixture(scope="module")
def tagger(words):
    return load_tagger(taggers.fit_tagger(sentences(600, 0), FORMS, words, TAGS, CASES), words)


def tagged(tagger, text):
    return tagger.tag(tagger.embed(FORMS), text.types, offsets(text.lengths), margins=True)


def assert_right(tagger, text):
    found = tagged(tagger, text)
    assert (found.tags == text.tags).all()
    assert (found.cases == text.cases)[text.cases >= 0].all()


def test_roles_follow_a_distant_verb_and_cases_the_article_even_for_new_words(tagger):
    assert_right(tagger, sentences(50, 1, nouns=["zaum", "zeum"]))


def test_a_sentence_gets_the_same_tags_and_margins_in_any_batch(tagger):
    chance = np.random.default_rng(2)
    lengths = chance.integers(1, 15, 200)
    types, starts = chance.integers(0, 8, lengths.sum()), offsets(lengths)
    together = tagged(tagger, Text(types, starts[:-1], lengths))
    for start, end in pairwise(starts):
        own = tagger.embed([FORMS[one] for one in types[start:end]])
        alone = tagger.tag(own, np.arange(len(own)), np.array([0, len(own)]), margins=True)
        for name in ("tags", "cases", "margins"):
            assert getattr(alone, name).tolist() == getattr(together, name)[start:end].tolist()


def test_no_text_gets_no_tags(tagger):
    assert not len(tagger.tag(tagger.embed([]), np.zeros(0, int), np.zeros(1, int)).tags)


def test_raw_text_teaches_the_packs_tagger_new_words(words, monkeypatch):
    monkeypatch.setattr(taggers, "_LEAST_RAW_TOKENS", 1000)
    treebank, names = sentences(200, 3), Inventory(TAGS, [], CASES)
    new = sentences(300, 4, nouns=["zaum", "zeum"])
    raw = Text(new.types, new.starts, new.lengths)
    trained = taggers.train_taggers(treebank, raw, FORMS, words, names, Progress())
    assert b"w zaum\n" in trained.arrays["features"].tobytes()
    assert len(trained.held_out) == taggers.FOLDS
    assert_right(load_tagger(trained.arrays, words), new)


def test_ctrl_c_ends_the_fit(words, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(MLPClassifier, "_backprop", interrupt)
    with pytest.raises(KeyboardInterrupt):
        taggers.fit_tagger(sentences(20, 0), FORMS, words, TAGS, CASES)
