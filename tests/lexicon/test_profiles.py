import json

import pytest

from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.matches import locate
from ppharvest.lexicon.profile import profile_words
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.reports.explanation import explain_sentences
from ppharvest.reports.profile_view import draw_profiles
from ppharvest.reports.terminal import render
from tests.lexicon.samples import fill, sentence, triples, word


def profile(path, text, limit=10):
    with Lexicon.open(path) as lexicon:
        return profile_words([word(text)], Evidence([lexicon]), limit)[0]


def test_the_commonest_preposition_is_shown_beside_the_strongest(tmp_path):
    own = {"de": 40, "à": 12, "par": 9, "contre": 8, "debian": 50}
    counted = triples(*[(f"soin/n {one}/p y/n", times) for one, times in own.items()])
    counted += triples(("x/n de/p y/n", 900), ("x/n à/p y/n", 200), ("x/n par/p y/n", 30))
    shown = profile(fill(tmp_path / "l", counted), "soin/n", limit=2)
    assert [one["preposition"] for one in shown["prepositions"]] == ["de", "contre"]
    assert "debian" not in json.dumps(shown)


def test_a_profile_and_an_explanation_give_the_same_counts(tmp_path):
    open_pp = sentence("voir/v chat/n avec/p loupe/n", [0, 1], relations=[("OBJ", 0, 1)])
    hidden = sentence("voir/v chat/n avec/p loupe/n", [1], relations=[("OBJ", 0, 1)])
    path = fill(tmp_path / "l", [open_pp] * 2 + [hidden] + triples(("voir/v avec/p loupe/n", 3)))
    (shown,) = profile(path, "voir/v")["prepositions"]
    with Lexicon.open(path) as lexicon:
        verb = explain_sentences([open_pp], Evidence([lexicon]))[0]["pps"][0]["candidates"][0]
    assert verb["pair"] == {"candidate": shown["candidate"], "reliable": shown["reliable"]}
    assert verb["triple"]["candidate"] == shown["nouns"][0]["count"] == 5
    assert verb["association"] == shown["strength"]


@pytest.mark.parametrize(("contexts", "similar"), [(2, []), (15, ["cuve"])])
def test_similar_words_need_many_shared_contexts(tmp_path, contexts, similar):
    shared = [
        (f"v{'a' * n}/v dans/p {one}/n", 1) for n in range(contexts) for one in ("fût", "cuve")
    ]
    path = fill(tmp_path / "l", triples(*shared, ("x/v dans/p y/n", 50)))
    assert [one["lemma"] for one in profile(path, "fût/n")["similar"]] == similar


def test_few_counts_give_no_frame_and_no_strength(tmp_path):
    shown = profile(fill(tmp_path / "l", triples(("voir/v de/p loin/n", 2))), "voir/v")
    text = " ".join(render(draw_profiles([shown])).split())
    assert "de 2 (2) 1.00 – loin 2" in text and "too seldom" in text and "passes 1" not in text


def test_an_mc_over_1_is_explained(tmp_path):
    path = fill(tmp_path / "l", [sentence("aller/v de/p x/n de/p y/n", [0], [0, 2])])
    assert "passes 1 because" in " ".join(render(draw_profiles([profile(path, "aller/v")])).split())


@pytest.mark.parametrize(
    ("language", "text", "head", "preposition"),
    [
        ("fr", "De loin, il va [parler] [du] prix de l'eau.", "parler/v", "de"),
        ("fr", "Ils l'ont [privée] [d’]eau.", "priver/v", "de"),
        ("fr", "Il est [allé] [aux] champs.", "aller/v", "à"),
        ("de", "Er hat [im] Garten [gearbeitet].", "arbeiten/v", "in+dat"),
        ("en", "She [gave] up [on] it.", "give_up/v", "on"),
        ("fr", "Rien de tel ici.", "parler/v", "de"),
    ],
)
def test_a_frame_is_found_in_its_example(language, text, head, preposition):
    plain = text.replace("[", "").replace("]", "")
    spans = sorted(locate(plain, word(head.replace("_", " ")), preposition, load_pack(language)))
    for start, end in reversed(spans):
        plain = f"{plain[:start]}[{plain[start:end]}]{plain[end:]}"
    assert plain == text


def test_a_concordance_is_aligned_and_names_its_sources(cli, tmp_path):
    corpus, own = tmp_path / "notes.txt", ("--lexicon", tmp_path / "l")
    nouns = ("maison", "guerre", "musique", "voiture", "ville")
    lines = [f"{'Hier, ' * n}Marie a parlé de la {one}." for n, one in enumerate(nouns)]
    lines += ["Le père de Paul a parlé.", "Il a parlé de la mer avec son frère."]
    corpus.write_text("\n\n".join(lines), "utf-8")
    assert cli("learn", corpus, "--lang", "fr", "--jobs", 1, *own).code == 0
    call = "lexicon", "concordance", "parlait", "de"
    *rows, _, source = cli(*call, *own).out.splitlines()
    assert len(rows) >= 3 and len({row.index("parlé de") for row in rows}) == 1
    assert "notes.txt" in source and "Paul" not in "".join(rows)
    (line,) = json.loads(cli(*call, "mer", *own, "--json").out)
    assert [line["text"][start:end] for start, end in line["match"]] == ["parlé", "de", "mer"]
    outcome = cli("lexicon", "concordance", "parler", "chez", *own, "--no-starter")
    assert outcome.code == 1 and "Try de" in outcome.err
