"""Whole searches of a wiki that answers as CirrusSearch does: wordings, totals, pace, time-outs."""

import json
from dataclasses import astuple, replace
from itertools import pairwise
from urllib.parse import unquote

import pytest

from ppharvest.corpus.cleaning import clean
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.catalogue import Context, estimate_cost
from ppharvest.harvester.sources.wording import spell
from tests.harvester.cirrus_wiki import CirrusWiki
from tests.harvester.fake_network import asking
from tests.harvester.simulated_time import simulated_time

DE, A = ("de", "d'", "du", "des"), ("à", "a", "au", "aux")
PAGES = {
    "Cuve": "Le domaine a reçu une cuve d’acier pour les vendanges de cette année.",
    "Réforme": "On mesure l'impact sur l'économie de la région & de ses <écoles> depuis un an.",
    "Procès": "Le passant fut accusé d'un petit vol dans une boutique de la vieille ville.",
    "Livraison": "Le pressoir fut livré au domaine avant le début des vendanges de septembre.",
    "Roman": "Ce livre a un grand domaine pour décor, et une famille de vignerons pour héros.",
}
IMPACT = Query("impact", "sur", "économie", ("impact",), ("sur",), ("économie", "économies"), "fr")
ELIDED = {
    "Cuve": Query("cuve", "de", "acier", ("cuve", "cuves"), DE, ("acier",), "fr"),
    "Réforme": IMPACT,
    "Procès": Query("accuser", "de", "vol", ("accusé", "accuse"), DE, ("vol",), "fr"),
    "Livraison": Query("livrer", "à", "domaine", ("livré", "livre"), A, ("domaine",), "fr"),
}


def search(wiki, folder, query, **how):
    context = Context(HarvestOptions(["wikipedia"]), "fr", folder)
    with simulated_time(wiki.network()), Gatherer(context) as gatherer:
        [searcher] = gatherer.searchers
        return searcher.finish(searcher.start(query, **how), pytest.fail)


def titles(hits):
    return [unquote(hit.address.rpartition("/")[2]) for hit in hits]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ('"cuve d\'"', 0),
        ('"cuve d\'acier"', 1),
        ('"impact sur économie"~10', 0),
        ('"livré domaine"', 0),
        ('"livré domaine"~1', 1),
        ('"domaine livré"~2', 0),
        ('"domaine livré"~3', 1),
        ('"livré au" "roman"', 0),
        ('"livré au" OR "livre a"', 2),
    ],
)
def test_the_stand_in_matches_as_cirrus_does(text, found):
    body, _, _ = CirrusWiki(PAGES).answer("/w/api.php", {"list": "search", "srsearch": text})
    assert json.loads(body)["query"]["searchinfo"]["totalhits"] == found


@pytest.mark.parametrize("title", ELIDED)
def test_elided_and_contracted_words_are_found_in_one_search(tmp_path, title):
    wiki = CirrusWiki(PAGES)
    assert titles(search(wiki, tmp_path, ELIDED[title], fall_back=False)) == [title]
    assert wiki.requests == {"search": 1}


@pytest.mark.parametrize("joins_elisions", [True, False])
def test_no_wording_ends_in_an_elided_word(joins_elisions):
    for query in (*ELIDED.values(), *(one.without_noun() for one in ELIDED.values())):
        wordings = spell(query, joins_elisions=joins_elisions)
        assert wordings[0].frame.startswith(query.head_forms[0])
        assert not [one for one in wordings if one.frame.endswith(("'", " a"))]


def test_many_forms_are_cut_to_the_longest_search(tmp_path):
    wiki = CirrusWiki(PAGES)
    forms = ("accusé", *(f"accus{'e' * length}" for length in range(1, 12)), "x" * 400)
    assert titles(search(wiki, tmp_path, replace(ELIDED["Procès"], head_forms=forms))) == ["Procès"]
    assert 250 < len(wiki.searches[0]) <= 300


def test_a_query_with_no_preposition_asks_for_any_of_its_words(tmp_path):
    query = Query("pressoir", "", "", ("pressoir", "économie"), (), (), "fr")
    assert set(titles(search(CirrusWiki(PAGES), tmp_path, query))) == {"Livraison", "Réforme"}


def test_snippets_and_totals_are_plain_and_cached(tmp_path):
    wiki = CirrusWiki({f"Copie {n}": PAGES["Réforme"] for n in range(7)})
    for _ in range(2):
        hits = search(wiki, tmp_path, IMPACT, limit=2)
        assert (hits.total, hits.fell_back) == (7, False)
        assert [hit.read_snippet() for hit in hits] == [PAGES["Réforme"]] * 2
    assert wiki.requests == {"search": 1}
    assert search(wiki, tmp_path, replace(IMPACT, noun_forms=("lune",))).fell_back


def test_a_search_that_the_first_release_cached_is_not_made_again(tmp_path, cache):
    key = json.dumps(["mediawiki:https://fr.wikipedia.org/w/api.php", 20, astuple(IMPACT)[:7]])
    cache.put("search", key, {"hits": [["https://fr.wikipedia.org/wiki/Cuve", None]]})
    wiki = CirrusWiki(PAGES)
    hits = search(wiki, tmp_path / "cache", IMPACT)
    assert (titles(hits), hits.total, hits[0].read_snippet()) == (["Cuve"], None, "")
    assert not wiki.requests


def test_pages_are_read_from_the_wiki_over_loopback(tmp_path):
    wiki = CirrusWiki(PAGES)
    with wiki.serve() as source, Gatherer(Context(HarvestOptions([source]), "fr", tmp_path)) as one:
        [page] = map(clean, one.follow(asking([IMPACT]), lambda _: False))
    assert PAGES["Réforme"] in page.paragraphs
    assert wiki.requests == {"siteinfo": 1, "search": 1, "robots": 1, "page": 1}


def numbered(count):
    return [Query(f"mot{n}", "de", "", (f"mot{n}",), ("de",), (), "fr") for n in range(count)]


def library(words, pages_each):
    pages = [(word, page) for word in range(words) for page in range(pages_each)]
    return CirrusWiki({f"{word} {page}": f"Un mot{word} de plus." for word, page in pages})


@pytest.mark.parametrize("contact", [None, "me@example.org"])
def test_waiting_behind_pages_is_no_slow_reply_and_the_estimate_holds(tmp_path, contact):
    network = library(40, 10).network()
    context = Context(HarvestOptions(["wikipedia"], contact=contact), "fr", tmp_path)
    with simulated_time(network) as clock, Gatherer(context) as gatherer:
        assert len(list(gatherer.follow(asking(numbered(40)), lambda _: False))) == 400
    gaps = [later - earlier for earlier, later in pairwise(network.times("api.php"))]
    least = 0.6 if contact else 6.3
    assert least - 0.001 < min(gaps) <= max(gaps) < least + 0.5
    cost = estimate_cost("wikipedia", context)
    searching, fetching = 40 * cost.search_seconds, 400 * cost.page_seconds
    assert 0.95 * max(searching, fetching) < clock.now < searching + fetching


def test_estimates_open_nothing(tmp_path):
    (listed := tmp_path / "list.txt").write_text("http://a.example/1\nhttp://a.example/2\n")
    context = Context(HarvestOptions(), "fr", tmp_path / "cache")
    assert estimate_cost(f"urls:{listed}", context) == (0, 0.5, 0, 1.5, 2)
    assert estimate_cost(str(tmp_path), context).search_requests == 0
    assert estimate_cost("searxng:http://a.example", context).search_seconds > 2
    assert not (tmp_path / "cache").exists()
