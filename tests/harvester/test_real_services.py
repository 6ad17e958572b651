"""Searching and fetching from Debian's real MediaWiki and searx."""

from dataclasses import replace

import pytest

from ppharvest.corpus.cleaning import clean
from ppharvest.errors import SourceError
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.catalogue import Context
from tests.harvester import real_servers
from tests.harvester.fake_network import QUERY, asking
from tests.harvester.scripted_server import reply

FULL = "La réforme votée cet été aura un impact sur les comptes de la commune et de ses écoles."
FRAME = "Le gel du printemps a eu de graves impacts sur la récolte des pommes dans toute la région."
NEITHER = "Sur les comptes de la ville, personne ne sait encore dire quel sera le véritable impact."
VAT = "Le domaine a reçu une cuve d'acier, et l'ouvrier rince la sonde dans l'eau de la fontaine."
ELIDED = (
    Query("cuve", "de", "acier", ("cuve",), ("de", "d'"), ("acier",), "fr"),
    Query("sonde", "dans", "eau", ("sonde",), ("dans",), ("eau",), "fr"),
)


def gather(source, folder, query=QUERY):
    options = HarvestOptions([source], delay=0)
    with Gatherer(Context(options, "fr", folder)) as gatherer:
        return [clean(page) for page in gatherer.follow(asking([query]), lambda _: False)]


def test_mediawiki_without_cirrus(tmp_path):
    pages = {"Réforme d'été & écoles": FULL, "Gel": FRAME, "Ville": NEITHER, "Cuve": VAT}
    with real_servers.mediawiki(tmp_path, pages) as api:
        [page] = gather(f"mediawiki:{api}", tmp_path)
        assert FULL in page.paragraphs
        fall_back = gather(f"mediawiki:{api}", tmp_path, replace(QUERY, noun_forms=("lune",)))
        assert [FRAME in page.paragraphs for page in fall_back] == [False, True]
        for query in ELIDED:
            [page] = gather(f"mediawiki:{api}", tmp_path, query)
            assert VAT in page.paragraphs
        with pytest.raises(SourceError, match="not JSON"):
            gather(f"mediawiki:{api.replace('api.php', 'load.php')}", tmp_path)


def test_searx(tmp_path, server):
    texts = [f"{FULL} ({number})" for number in range(13)] + [FRAME, NEITHER]
    server.routes = {f"/{n}": reply(f"<p>{text}</p>") for n, text in enumerate(texts)}
    pages = {server.url(f"/{n}"): text for n, text in enumerate(texts)}
    with real_servers.searx(tmp_path, pages) as address:
        found = [page.paragraphs[0] for page in gather(f"searxng:{address}", tmp_path)]
        assert sorted(found) == sorted(texts[:13])
        elided = replace(QUERY, head_forms=("aujourd'hui",), preposition_forms=("d'",))
        assert gather(f"searxng:{address}", tmp_path, elided) == []

        (tmp_path / "pages.db").write_bytes(b"The engine's database is now broken.")
        with pytest.raises(SourceError, match="no answer from its engines"):
            gather(f"searxng:{address}", tmp_path / "another cache")
