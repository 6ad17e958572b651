"""PPs that come with no sentence: only the candidates' words, categories and order are known."""

import numpy as np

from ppharvest.attachment.ranker.rows import Phrases, Rows
from ppharvest.languages.words import WordTable
from ppharvest.lexicon.evidence import head_class
from ppharvest.records import Flags, Floats

_VECTOR_WIDTH = 48
_NOUN_CATEGORIES = {"NOUN": 0, "PROPN": 1, "NUM": 2, "PRON": 3}


def listed_rows(phrases: Phrases, wanted: Flags) -> Rows:
    """The kept candidates of the wanted PPs."""
    starts = phrases.sentence_starts[phrases.sentence]
    pairs = [
        (pp, head)
        for pp in np.flatnonzero(wanted).tolist()
        for head in sorted({one.head for one in phrases.pps[pp].kept})
    ]
    pp, head = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return Rows(phrases, pp, head + starts[pp])


def order_features(rows: Rows, function_words: list[str]) -> dict[str, Floats]:
    phrases = rows.phrases
    codes = {word: code for code, word in enumerate(function_words, 1)}
    codes = {word.partition("+")[0]: code for word, code in reversed(codes.items())} | codes
    noun = phrases.noun[rows.pp]
    categories = [word.category for word in phrases.words]
    kind = np.array(list(map(head_class, categories)))[phrases.word[rows.head]]
    nominal = np.array([_NOUN_CATEGORIES.get(one, 4) for one in categories])
    before = rows.head < noun

    def nearer(flags: Flags) -> Floats:
        """How many such candidates stand between each one and the PP."""
        counted = (flags & before).astype(np.float32)
        running = np.cumsum(counted)
        passed = running - (running - counted)[rows.starts][rows.group]
        between: Floats = (rows.total(counted) - passed) * before
        return between

    features = {
        "=preposition": np.array([codes.get(one, 0) for one in phrases.links])[
            phrases.link[rows.pp]
        ],
        "=head class": kind,
        "=head noun": nominal[phrases.word[rows.head]],
        "=noun": nominal[phrases.word[noun]],
        "head follows": ~before,
        "candidates": rows.total(np.ones(len(kind), np.float32)),
        "verb candidates": rows.total((kind == 0).astype(np.float32)),
        "nearer candidates": nearer(kind >= 0),
        "nearer verbs": nearer(kind == 0),
        "nearer nouns": nearer(kind == 1),
    }
    return {name: values.astype(np.float32) for name, values in features.items()}


def vector_features(rows: Rows, table: WordTable) -> dict[str, Floats]:
    """What kind of word the head and the noun are. In a sentence, the encoder tells that."""
    phrases = rows.phrases
    vectors = table.vectors[[table.vector_of(word.lemma) for word in phrases.words], :_VECTOR_WIDTH]
    columns = vectors.T / np.float32(8)
    return {
        f"{name} vector {number}": column[phrases.word[tokens]]
        for name, tokens in (("head", rows.head), ("noun", phrases.noun[rows.pp]))
        for number, column in enumerate(columns)
    }
