"""Made-up French pages, pages that harm their cleaner, and a way to compare lexicons."""

import json
import os
import random
import time

from ppharvest.corpus.learner import Learner
from ppharvest.corpus.reading import Corpus
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.pipeline.learn import learn
from ppharvest.records import Page
from ppharvest.workspace.workspace import Settings, Workspace
from tests.lexicon.samples import contents

VERBS = "pose range cherche dessine vend répare oublie trouve garde apporte".split()
NOUNS = (
    "livre verre panier jardin camion bureau marché village tableau chapeau couteau bateau "
    "journal cahier gâteau moulin train mur pont sac"
).split()
PREPOSITIONS = "sur dans avec pour sous devant derrière sans".split()


def sentence(rng):
    subject, thing, place, owner = rng.sample(NOUNS, 4)
    verb, preposition = rng.choice(VERBS), rng.choice(PREPOSITIONS)
    return f"Le {subject} {verb} un {thing} {preposition} le {place} du {owner}."


def page(number, paragraphs=5, sentences=4):
    rng = random.Random(number)
    texts = (" ".join(sentence(rng) for _ in range(sentences)) for _ in range(paragraphs))
    return Page(f"http://site{number % 3}.test/{number}", tuple(texts))


def write_corpus(path, pages):
    records = ({"url": one.address, "text": "\n".join(one.paragraphs)} for one in pages)
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def count_pages(lexicon, pages, **settings):
    with Workspace(Settings(lang="fr", lexicon=lexicon, **{"jobs": 1} | settings)) as workspace:
        with Learner(workspace) as learner:
            for one in pages:
                learner.add(one)
        return workspace.summary


def learn_files(lexicon, *paths, scheduler=None, jobs=1):
    settings = Settings(lang="fr", lexicon=lexicon, jobs=jobs)
    with Corpus(paths) as corpus, Workspace(settings) as workspace:
        learn(workspace, corpus, scheduler)
        return workspace.summary


def counts(path):
    """A lexicon's counts, less its examples, which name their sources."""
    found = {key: value for key, value in contents(path).items() if key[0] != "examples"}
    assert found
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_pages(path):
    if not path.exists() or not path.stat().st_size:
        return False
    with Lexicon.open(path) as lexicon:
        return next(lexicon.pages(), None) is not None


class Hanging(str):
    """A media type that makes the cleaner loop for ever."""

    def partition(self, _):
        while True:
            pass


class Crashing(str):
    """A media type that ends the cleaner's process, as a fault in a C library would."""

    def partition(self, _):
        os._exit(139)
