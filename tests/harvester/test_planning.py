"""What the harvest asks at each step, how much it may spend, and when it stops."""

from itertools import product

import numpy as np
import pytest

from ppharvest.errors import UsageError
from ppharvest.harvester.budget import Sources
from ppharvest.harvester.hits import HitRanking, snippets
from ppharvest.harvester.keywords import Vocabulary
from ppharvest.harvester.options import HarvestOptions, seconds_in
from ppharvest.harvester.planning import Planner, Situation
from ppharvest.harvester.queries import Query
from ppharvest.harvester.selection import open_queries
from ppharvest.harvester.sources.base import Cost, Hit, Hits
from ppharvest.harvester.steps import Aim, Ending
from ppharvest.harvester.uncertainty import Decisions, Survey, Triple
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Page, Sentence, Word
from tests.lexicon.samples import fill, triples

TABLE = Word("table", "NOUN")
WIKI = Sources([Cost(6, 0.2, 1, 1)], are_remote=True, search_for_words=True)
OWN = Sources([Cost(0.02, 0.001)], are_remote=False, search_for_words=False)
HEADS = [Word("mot" + "".join(end), "NOUN") for end in product("abcdefghij", repeat=3)]


def decided(changed):
    """Decisions on 100 PPs, of which so many differ from those made with no lexicon."""
    return Decisions((np.arange(100) < changed).astype("u2"), np.zeros(100, "u2"))


def unsure(worths, changed=0):
    worth = {Triple(head, "sur", TABLE): one for head, one in zip(HEADS, worths, strict=False)}
    written = {triple: (triple.head.lemma, "sur", "table") for triple in worth}
    return Survey(decided(changed), [], worth, written)


def vocabulary_of(words):
    vocabulary, lemmas = Vocabulary(), [word.lemma for word in words]
    vocabulary.add([Sentence(lemmas, lemmas, [], words=words)])
    return vocabulary


def walk(*surveys, sources=WIKI, page_tokens=1000, **options):
    """The step that follows each survey, when every step takes all the pages that it may."""
    wanted, words = HarvestOptions(**options), vocabulary_of(HEADS)
    planner = Planner(wanted, sources, load_pack("fr"), words, 100, lambda: decided(0))
    taken = []
    for found in surveys:
        pages = sum(step.pages or 0 for step in taken)
        now = Situation(found, Evidence([]), pages, pages * page_tokens)
        taken.append(planner.next_step(taken, now))
        if taken[-1].ending:
            break
    return taken


def changing(*changes):
    return [unsure([0.5] * 1000, changed) for changed in changes]


def test_the_domain_comes_first_then_heads_then_single_decisions():
    *steps, last = walk(*changing(*range(0, 100, 11)))
    assert [step.aim for step in steps] == [Aim.DOMAIN] * 3 + [Aim.HEADS] * 2 + [Aim.DECISIONS] * 2
    assert [bool(step.queries[0].preposition) for step in steps] == [False] * 5 + [True] * 2
    assert last.ending is Ending.BUDGET
    assert sum(len(step.queries) + step.pages for step in steps) <= 350


def test_long_pages_use_up_the_words_before_the_pages():
    steps = walk(*changing(*range(0, 100, 11)), page_tokens=10_000)
    assert 80 <= sum(step.pages or 0 for step in steps) <= 100


def test_a_pilot_that_changes_little_ends_the_harvest():
    steps = walk(*changing(60, 61, 61, 90))
    assert [step.aim for step in steps[:-1]] == [Aim.DOMAIN, Aim.HEADS]
    assert steps[-1].ending is Ending.KNOWN
    assert sum(len(step.queries) + step.pages for step in steps[:-1]) < 50
    assert walk(*changing(60, 60, 60), page_tokens=0)[-1].ending is Ending.NOTHING_FOUND


def test_a_change_is_judged_against_what_the_lexicon_changes_in_all():
    """One more decision is much for a method that the counts have hardly moved."""
    assert [step.aim for step in walk(*changing(2, 3))] == [Aim.DOMAIN, Aim.DOMAIN]
    assert walk(*changing(0, 30, 60, 60, 60))[-1].ending is Ending.STABLE


def test_a_callers_source_is_only_asked_for_frames():
    steps = walk(*changing(*range(0, 100, 11)), sources=OWN)[:-1]
    assert steps and all(query.preposition for step in steps for query in step.queries)
    assert all(step.fall_back for step in steps)


def test_the_users_limits_hold_and_larger_ones_raise_the_budget():
    def spent(**options):
        steps = walk(*changing(*range(0, 100, 11)), **options)
        return sum(len(one.queries) for one in steps), sum(one.pages or 0 for one in steps)

    assert spent(max_queries=5)[0] == 5
    assert spent(max_pages=10)[1] <= 10
    assert spent(max_pages=2000)[1] > 1500
    queries, pages = spent(pages_per_query=1)
    assert pages <= queries


def test_exhaustive_asks_everything_and_another_round_needs_a_changed_decision():
    def rounds(*surveys, **options):
        steps = walk(*surveys, exhaustive=True, **options)
        return [(step.round, len(step.queries)) for step in steps if step.queries]

    first, second, third = unsure([0.5, 0]), unsure([0.5] * 3, 1), unsure([0.5] * 4, 2)
    assert rounds(first, second, third, rounds=3) == [(1, 2), (2, 1), (3, 1)]
    assert rounds(first, second, third, rounds=2) == [(1, 2), (2, 1)]
    assert rounds(first, unsure([0.5] * 3), rounds=3) == [(1, 2)]
    assert rounds(*changing(0, 1), max_queries=130) == [(1, 130)]


def test_the_least_sure_come_first():
    waiting, settled = open_queries(unsure([0.1, 0, 0.4]), load_pack("fr"), exhaustive=False)
    assert [query.head for query in (*waiting, *settled)] == ["motaac", "motaaa", "motaab"]
    assert len(settled) == 1


def test_a_number_is_not_searched_for():
    number = load_pack("fr").word("12", "NUM")
    written = {
        Triple(TABLE, "de", number): ("table", "de", "12"),
        Triple(number, "de", TABLE): ("12", "de", "table"),
    }
    found = Survey(worth=dict.fromkeys(written, 0.5), written=written)
    assert list(map(str, open_queries(found, load_pack("fr"), exhaustive=True)[0])) == ["table de"]


def test_keywords_are_what_the_lexicon_seldom_saw(tmp_path):
    words = (
        [Word("maison", "NOUN")] * 20 + [Word("cépage", "NOUN")] * 3 + [Word("le", "DET")] * 9000
    )
    with Lexicon.open(fill(tmp_path / "l", triples(("maison/n de/p ville/n", 200)))) as lexicon:
        assert list(vocabulary_of(words).keywords(Evidence([lexicon]))) == [Word("cépage", "NOUN")]


def test_a_common_word_is_no_keyword_even_with_no_lexicon():
    words = [Word("être", "VERB")] * 20 + [Word("cépage", "NOUN"), Word("bmp2", "NOUN")]
    assert list(vocabulary_of(words).keywords(Evidence([]), {"être"})) == [Word("cépage", "NOUN")]


def test_hits_are_ranked_by_their_text_or_by_how_many_searches_found_them():
    ranking = HitRanking({"cépage": 2, "cuve": 1})
    texts = {"poor": "Une cuve.", "rich": "Le cépage d'une cuve."}
    ranking.add(Hits(Hit(name, Page(name, (text,))) for name, text in texts.items()))
    assert [hit.address for hit in ranking.best_first()] == ["rich", "poor"]
    ranking = HitRanking({})
    for addresses, total in ((["a", "both"], 10**6), (["b", "both"], 50)):
        ranking.add(Hits(map(Hit, addresses), total))
    assert [hit.address for hit in ranking.best_first()] == ["both", "b", "a"]


def test_snippets_are_cut_at_gaps_and_give_each_word_its_turn():
    query = Query("cuve", "", "", ("cuve", "lie"), (), (), "fr")
    texts = [
        "rien à voir avec le sujet … une cuve pleine de vin",
        "la cuve est en acier",
        "il publie un livre sur le vin",
        "la lie reste au fond",
    ]
    found = snippets(query, [Hit("page", snippet=text) for text in texts])
    assert [text for _, text in found] == ["une cuve pleine de vin", texts[3], texts[1]]


def test_a_time_may_have_a_unit():
    assert list(map(seconds_in, ["90", "90s", "1.5m", "2 h"])) == [90, 90, 90, 7200]
    with pytest.raises(UsageError, match="5m"):
        seconds_in("soon")


@pytest.mark.parametrize(
    "wrong",
    [
        {"max_pages": 0},
        {"max_time": 0},
        {"delay": float("nan")},
        {"page_timeout": 0},
        {"offline": True, "refresh": True},
        {"contact": "me@example.org\r\nCookie: a"},
        {"sources": "wikipedia"},
    ],
)
def test_wrong_options_are_refused(wrong):
    with pytest.raises(UsageError):
        HarvestOptions(**wrong)
