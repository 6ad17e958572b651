"""A downloaded page gives its running text and nothing else."""

import json

import pytest

from ppharvest.corpus.cleaning import RawPage, Unusable, clean, clean_all
from ppharvest.records import Page
from tests.documents.samples import PARAGRAPHS, pdf
from tests.support import shared_path

PROSE = (PARAGRAPHS[1], PARAGRAPHS[3])
PAGE = f"""<html><head><title>Le verger</title></head><body><div class="page with-sidebar">
<div id="cookie-banner"><p>Ce site utilise des témoins de connexion.</p></div>
<ul><li><a href="/a">Lisez aussi notre grand dossier sur les jardins de la ville.</a></ul>
<h1>Le verger</h1><p>{PROSE[0]}<sup class="reference">[note 1]</sup></p>
<pre>ls -l /tmp | sort | uniq -c | head -n 3 | tail -n 1.</pre>
<p>{PROSE[1].replace("maire", '<a href="/m">maire</a>')}[2]</p>
<p style="display:none">Ce texte est caché au lecteur.</p>
<footer>Tous les droits sont réservés.</footer></div></body></html>"""


@pytest.mark.parametrize(
    ("content", "media_type", "charset"),
    [
        (PAGE.encode(), "text/html", None),
        (PAGE.encode(), "text/html; charset=iso-8859-1", "iso-8859-1"),
        (PAGE.encode("cp1252"), "text/html", "utf-8"),
        (PAGE.encode("mac-roman"), "text/plain", None),
        (PAGE.replace("<head>", '<head><meta charset="cp850">').encode("cp850"), "", None),
        (PAGE.encode("utf-16"), "application/xhtml+xml", None),
    ],
)
def test_only_the_prose_is_kept_whatever_the_server_says(content, media_type, charset):
    assert clean(RawPage("u", content, media_type, charset)) == Page("u", PROSE, "Le verger")


def test_text_and_pdf_are_read():
    assert clean(RawPage("u", "\n".join(PROSE).encode(), "text/plain")).paragraphs == PROSE
    assert clean(RawPage("u", pdf(PROSE), "application/octet-stream")).paragraphs == PROSE


def test_prose_that_the_quick_path_misses_is_found_by_trafilatura():
    article = " ".join(PROSE * 8)
    data = json.dumps({"@type": "Article", "articleBody": article})
    page = f'<html><body><script type="application/ld+json">{data}</script></body></html>'
    assert clean(RawPage("u", page.encode())).paragraphs == (article,)


@pytest.mark.parametrize(
    ("content", "media_type", "reason"),
    [
        (b"<html><body><a href='/'>Accueil</a></body></html>", "text/html", "no running text"),
        (b"", "text/html", "no running text"),
        (bytes(range(256)), "text/html", "binary"),
        (b"body { color: red }", "text/css", "not HTML"),
        (b'{"error": "none"}', "application/json", "not HTML"),
        (pdf([]), "application/pdf", "scanned"),
    ],
)
def test_a_useless_page_says_why(content, media_type, reason):
    with pytest.raises(Unusable, match=reason):
        clean(RawPage("u", content, media_type))


def test_workers_give_one_result_a_page_in_order():
    pages = [Page("a", ("Un.",)), RawPage("b", PAGE.encode()), Unusable("late"), RawPage("d", b"")]
    results = [getattr(one, "address", None) or one.reason for one in clean_all(pages, jobs=2)]
    assert results == ["a", "b", "late", "no running text"]


def test_real_pages_give_nearly_the_words_that_trafilatura_finds():
    import trafilatura

    shared = ours = 0
    for path in sorted(shared_path("data/html/fr").glob("*/*"))[::12]:
        words = " ".join(clean(RawPage(path.name, path.read_bytes())).paragraphs).split()
        theirs = set(trafilatura.extract(path.read_bytes()).split())
        shared, ours = shared + sum(word in theirs for word in words), ours + len(words)
    assert ours > 10_000 and shared > 0.93 * ours
