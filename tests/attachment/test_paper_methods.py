from itertools import pairwise
from math import log

import numpy as np
import pytest
from scipy.stats import chi2_contingency

from ppharvest.attachment.methods import METHODS
from ppharvest.errors import InputError, LexiconError, UsageError
from ppharvest.lexicon import measures
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.lexicon.thesaurus import Thesaurus
from ppharvest.records import Word
from tests.lexicon.samples import contents, fill, random_sentences, sentence, settle, triples, word


def scores(one):
    return [candidate.score for candidate in one.pps[0].candidates]


def alone(text, times):
    return [sentence(" ".join([text] * times))]


def test_mc_on_the_papers_example(tmp_path):
    counted = triples(("avoir/v sur/p x/n", 59), ("impact/n sur/p x/n", 313))
    path = fill(tmp_path / "l", counted + alone("avoir/v", 4941) + alone("impact/n", 4687))
    example = sentence("avoir/v impact/n significatif/a sur/p compte/n", [0, 1, 2])
    assert settle("mc", path, example) == [["impact"]]
    assert scores(example) == [0.0118, 0.0626, 0]


def test_mc_keeps_ties_and_all_when_no_frame_is_known(tmp_path):
    path = fill(tmp_path / "l", [sentence("a/v b/n sur/p x/n", [0, 1])])
    tied, unknown = (sentence(f"a/v b/n c/a {one}/p x/n", [0, 1, 2]) for one in ("sur", "sous"))
    assert settle("mc", path, tied, unknown) == [["a", "b"], ["a", "b", "c"]]


def test_baselines(tmp_path):
    path = fill(tmp_path / "l", [])
    texts = [("a/v b/n sur/p x/n c/v", [0, 1, 4]), ("sur/p x/n a/n c/v", [3, 2])]
    assert settle("first-pass", path, sentence(*texts[0])) == [["a", "b", "c"]]
    assert settle("nearest", path, *(sentence(*one) for one in texts)) == [["b"], ["a"]]


@pytest.mark.parametrize(
    "name", sorted(set(METHODS) - {"ranker", "nearest", "forest", "attraction-treebank"})
)
def test_an_empty_lexicon_decides_nothing(tmp_path, cutlery, name):
    path, example = fill(tmp_path / "l", []), sentence("a/v b/n sur/p fork/n", [0, 1])
    assert settle(name, path, wordnet=cutlery) == []
    assert settle(name, path, example, wordnet=cutlery) == [["a", "b"]]


def test_an_unknown_method_lists_the_known(tmp_path):
    with pytest.raises(UsageError, match="s2-thesaurus"):
        settle("s3", fill(tmp_path / "l", []))


def test_lexical_attraction_table_1_and_penalties():
    found = measures.lexical_attraction(
        [72, 1529, 223, 130], [76492, 9618, 52415, 2342], 566068, 17657329
    )
    assert found.round(2).tolist() == [0.03, 4.96, 0.13, 1.73]
    assert measures.penalty([5, 0.5, 0, 100]).round(3).tolist() == [0.989, 0.947, 0.8, 1]


def test_the_noun_factor_outweighs_the_verbs_wider_window(tmp_path):
    counted = [sentence("a/v x/d gegen/p y/n", [0])] * 3 + [sentence("b/n gegen/p y/n", [0])]
    path = fill(tmp_path / "l", counted + alone("b/n", 3))
    example = sentence("a/v b/n gegen/p y/n", [0, 1])
    assert settle("attraction", path, example) == [["b"]]
    assert scores(example) == [3 * 5 / (3 * 4), 8 * 1 * 5 / (4 * 4)]
    with pytest.raises(LexiconError, match="no treebank counts"):
        settle("attraction-treebank", path, example)


def test_treebank_counts_give_way_for_heads_seen_under_1000_times(tmp_path):
    path = fill(tmp_path / "l", triples(("b/n gegen/p y/n", 50)))
    gold = [sentence("a/v b/n gegen/p y/n", [0]), *alone("a/v", 999), *alone("b/n", 998)]
    fill(path, gold, treebank=True)
    example = sentence("a/v b/n gegen/p y/n", [0, 1])
    settle("attraction", path, example)
    assert scores(example) == [1 * 3 / (1000 * 1), 8 * 51 * 53 / (1049 * 51)]
    for method, winner in (("attraction-treebank", "a"), ("attraction-window", "b")):
        assert settle(method, path, sentence("a/v b/n gegen/p y/n", [0, 1])) == [[winner]]


def test_two_by_two_measures_agree_with_scipy():
    table = [[30, 70], [170, 9730]]
    g2, chi2, t, z, pmi, frequency = measures.six_measures(30, 100, 200, 10_000)
    assert g2 == pytest.approx(chi2_contingency(table, False, "log-likelihood")[0])
    assert chi2 == pytest.approx(chi2_contingency(table, False)[0])
    assert [t, z, 2**pmi, frequency] == pytest.approx([28 / 30**0.5, 28 / 2**0.5, 15, 30])
    assert measures.log_likelihood(0, 100, 200, 10_000) < 0
    assert not measures.six_measures(0, 0, 0, 0).any()


def test_the_four_triple_scores(tmp_path):
    counted = triples(
        ("see/v with/p lens/n", 2),
        ("see/v with/p eye/n", 3),
        ("see/v in/p lens/n", 1),
        ("cat/n with/p lens/n", 4),
    )
    path = fill(tmp_path / "l", counted + [sentence("dog/n see/v with/p lens/n", [0, 1])] * 9)
    # Of 20 triples, inverses included: [see or not][with or not][lens or not].
    cube = np.array([[[2, 3], [1, 0]], [[4, 0], [0, 10]]])
    for method, expected in {
        "s": 2,
        "s2": 2 * 5,
        "feat": log(9 / 20) + log(2 / 20) + log(5 / 6) + log(6 / 7),
        "ll3": chi2_contingency(cube, lambda_="log-likelihood")[0],
    }.items():
        example = sentence("see/v cat/n dog/n with/p lens/n", [0, 1, 2])
        kept = settle(method, path, example)
        assert scores(example)[::2] == [pytest.approx(expected), None]
        assert kept in ([["see"]], [["cat"]])


@pytest.fixture
def cutlery(tmp_path):
    """The paper's figure 3. Each of fork, knife and spoon has a second sense elsewhere."""
    chains = [
        "fork cutlery tableware artifact entity",
        "knife cutter cutlery",
        "spoon cutlery",
        "chopsticks tableware",
        "ladle cutlery",
        *(f"{one}2 other" for one in ("fork", "knife", "spoon")),
        "knife3 other",
    ]
    names = sorted({name for chain in chains for name in chain.split()})
    synset = {name: f"{place:08}-n" for place, name in enumerate(names)}
    edges = {pair for chain in chains for pair in pairwise(chain.split())}
    lines = [f"{synset[name]}\teng:lemma\t{name.rstrip('23')}\n" for name in names]
    (tmp_path / "wn.tab").write_text("# Toy\teng\n" + "".join(lines), "utf-8")
    lines = [f"{synset[child]}\t{synset[parent]}\thypernym\n" for child, parent in edges]
    (tmp_path / "hypernyms.tsv").write_text("".join(lines), "utf-8")
    return (tmp_path / "wn.tab",)


def test_wordnet_backoff_on_the_papers_figure(tmp_path, cutlery):
    eaten = [("eat/v with/p knife/n", 1), ("eat/v with/p spoon/n", 4), ("eat/v with/p fork/n", 3)]
    path = fill(tmp_path / "l", triples(*eaten))
    for noun, name, expected in [
        ("chopsticks", "tableware", (3 / 2 * 3 / 5 + 1 / 3 * 3 / 6 + 4 / 2 * 3 / 5) / 3),
        ("ladle", "cutlery", (3 / 2 * 4 / 5 + 1 / 3 * 4 / 6 + 4 / 2 * 4 / 5) / 3),
    ]:
        example = sentence(f"eat/v rice/n with/p {noun}/n", [0, 1])
        assert settle("s-wordnet", path, example, wordnet=cutlery) == [["eat"]]
        assert scores(example) == [pytest.approx(expected), None]
        assert example.pps[0].winner.note == f"backed off to {{{name}}}"
    for formula in ("s2", "ll3", "feat"):
        example = sentence("eat/v rice/n with/p ladle/n", [0, 1])
        assert settle(formula, path, example) == [["eat", "rice"]]
        assert settle(f"{formula}-wordnet", path, example, wordnet=cutlery) == [["eat"]]


def test_a_wordnet_that_is_missing_or_wrong(tmp_path, cutlery):
    path = fill(tmp_path / "l", [])
    with pytest.raises(UsageError, match="--wordnet"):
        settle("s-wordnet", path)
    (tmp_path / "hypernyms.tsv").write_text("00000001-n\t00000002-n\nfork\n")
    with pytest.raises(InputError, match=r"hypernyms.tsv, line 2"):
        settle("s-wordnet", path, wordnet=cutlery)
    (tmp_path / "hypernyms.tsv").unlink()
    with pytest.raises(InputError, match="no hypernyms"):
        settle("s-wordnet", path, wordnet=cutlery)


def test_the_thesaurus_equals_lins_formula_written_as_loops(tmp_path):
    path = fill(tmp_path / "l", random_sentences(3, 150))
    seen = {key[1:]: n[0] for key, n in contents(path).items() if key[0] == "triples" and n[0]}
    seen |= {(b, f"{link}-of", a): n for (a, link, b), n in seen.items()}

    def total(*pattern):
        fits = (
            key for key in seen if all(p in (None, k) for p, k in zip(pattern, key, strict=True))
        )
        return sum(map(seen.get, fits))

    information = {}
    for (w, r, x), n in seen.items():
        if (value := log(n * total(None, r, None) / total(w, r, None) / total(None, r, x))) > 1e-9:
            information.setdefault(w, {})[r, x] = value
    own, expected = information.pop(word("n2/n")), {}
    for other, theirs in information.items():
        shared = sum(own[context] + theirs[context] for context in own.keys() & theirs.keys())
        if shared and other.category == "NOUN":
            expected[other] = shared / (sum(own.values()) + sum(theirs.values()))
    with Lexicon.open(path) as lexicon:
        thesaurus = Thesaurus(Evidence([lexicon]))
    assert len(expected) > 5
    assert dict(thesaurus.similar(word("n2/n"), 1000)) == pytest.approx(expected)
    assert thesaurus.similar(Word("unheard", "NOUN")) == []


def test_thesaurus_backoff_takes_the_most_similar_noun_seen_there(tmp_path):
    pairs = ["polish fork", "polish spoon", "bend fork", "bend spoon", "polish shoe", "tie lace"]
    objects = [
        sentence("{}/v {}/n".format(*one.split()), relations=[("OBJ", 0, 1)]) for one in pairs
    ]
    counted = triples(("eat/v with/p spoon/n", 2), ("eat/v with/p shoe/n", 50))
    path = fill(tmp_path / "l", objects + counted)
    example = sentence("eat/v rice/n with/p fork/n", [0, 1])
    assert settle("s-thesaurus", path, example) == [["eat"]]
    with Lexicon.open(path) as lexicon:
        similar = dict(Thesaurus(Evidence([lexicon])).similar(word("fork/n")))
    assert scores(example) == [pytest.approx(2 * similar[word("spoon/n")]), None]
    assert example.pps[0].winner.note == "backed off to spoon"
