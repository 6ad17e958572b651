"""Each piece of text is counted once, however the work is shared out."""

import unicodedata
from dataclasses import replace

import pytest

from ppharvest.corpus import cleaning
from ppharvest.corpus.cleaning import RawPage
from ppharvest.corpus.repeats import fingerprint
from ppharvest.errors import ParserError
from ppharvest.languages.pack import load_pack
from ppharvest.parser.parser import BuiltinParser
from ppharvest.records import Page
from tests.corpus.corpora import Crashing, Hanging, count_pages, counts, page
from tests.lexicon.samples import contents

ENGLISH = "The baker puts a loaf in the basket of the girl, and she takes it to her mother."


def edited(original):
    """The page with one word of each paragraph changed."""
    texts = (text.replace("Le", "Ce", 1) for text in original.paragraphs)
    return Page("http://mirror.test/", tuple(texts))


def html(original):
    body = "".join(f"<p>{text}</p>" for text in original.paragraphs)
    return RawPage(original.address, body.encode(), "text/html")


def test_repeats_and_other_languages_are_not_counted(tmp_path):
    first, second = page(1), page(2)
    retyped = (
        unicodedata.normalize("NFD", text).replace(" le ", "\u00a0le ") for text in first.paragraphs
    )
    pages = [
        first,
        html(first),
        Page("retyped", tuple(retyped)),
        edited(first),
        Page("excerpt", first.paragraphs[:1]),
        Page("english", (ENGLISH,)),
        Page("blank", (" ",)),
        replace(second, paragraphs=(first.paragraphs[0], ENGLISH, *second.paragraphs)),
    ]
    summary = count_pages(tmp_path / "mixed", pages)
    clean = count_pages(tmp_path / "clean", [first, second])
    assert counts(tmp_path / "mixed") == counts(tmp_path / "clean")
    assert summary.words_counted == clean.words_counted == 2 * 5 * 4 * 10
    assert summary.pages_by_site == {"site1.test": 1, "site2.test": 1}
    assert summary.paragraphs_skipped == {"repeated": 1, "another language": 1}
    assert summary.pages_skipped == {
        "already counted": 2,
        "near-duplicate": 1,
        "only repeated paragraphs": 1,
        "another language": 1,
        "no running text": 1,
    }


def test_a_later_run_knows_the_pages_and_their_near_duplicates(tmp_path):
    pages = [page(number) for number in range(40)]
    assert count_pages(tmp_path / "a", pages).pages == 40
    before = counts(tmp_path / "a")
    summary = count_pages(tmp_path / "a", [*pages, *map(edited, pages)])
    assert summary.pages_skipped == {"already counted": 40, "near-duplicate": 40}
    assert counts(tmp_path / "a") == before


def test_counts_depend_on_neither_jobs_nor_batches_nor_restarts(tmp_path, request):
    pages = [page(number % 50, paragraphs=3 + number // 50 * 4) for number in range(80)]
    pages = [html(one) if place % 7 == 0 else one for place, one in enumerate(pages)]
    count_pages(tmp_path / "whole", pages)
    request.getfixturevalue("small_batches")
    count_pages(tmp_path / "pieces", pages[:33], jobs=2)
    count_pages(tmp_path / "pieces", pages, jobs=2)
    assert contents(tmp_path / "pieces") == contents(tmp_path / "whole")


def test_a_page_that_hangs_or_crashes_the_cleaner_costs_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(cleaning, "CLEANING_SECONDS", 3)
    good = [html(page(number)) for number in range(3)]
    bad = [replace(html(page(9)), media_type=kind()) for kind in (Crashing, Hanging)]
    summary = count_pages(tmp_path / "a", [good[0], bad[0], good[1], bad[1], good[2]])
    assert summary.pages == 3
    assert summary.pages_skipped == {"crashed the cleaner": 1, "took too long to clean": 1}


def failing_parser(poison, error):
    """A class made inside a function cannot be sent to another process."""

    class Failing:
        name = "failing"

        def parse(self, paragraphs):
            if any(poison in paragraph.text for paragraph in paragraphs):
                raise error
            return BuiltinParser(load_pack("fr")).parse(paragraphs)

    return Failing()


@pytest.mark.parametrize(("error", "lost"), [(ParserError("it crashed"), 2), (IndexError(), 1)])
def test_what_a_parser_failed_on_is_counted_by_the_next_run(tmp_path, small_batches, error, lost):
    pages = [page(number) for number in range(6)]
    parser = failing_parser(pages[2].paragraphs[0], error)
    summary = count_pages(tmp_path / "a", pages, parser=parser, jobs=2)
    assert (summary.pages, summary.pages_skipped) == (6 - lost, {"the parser failed": lost})
    assert count_pages(tmp_path / "a", pages, parser=failing_parser("\0", error)).pages == lost


def test_a_parser_that_always_fails_is_an_error(tmp_path):
    with pytest.raises(ParserError, match="it crashed"):
        count_pages(tmp_path / "a", [page(1)], parser=failing_parser("", ParserError("it crashed")))


def test_fingerprints_stay_as_stored_lexicons_have_them():
    text = " ".join(f"l’été {number} à Saint-Malo" for number in range(30))
    marks = fingerprint([text, "Un titre"])
    assert (marks.page, marks.paragraphs[1], marks.sketch[:8].hex()) == (
        7991695286669765962,
        -6806424081339690657,
        "7eecb1ce2c4a5616",
    )
