"""What Wikimedia asks of a robot: a contact in its User-Agent, and a pace that depends on it."""

import re

from ppharvest.harvester.web.addresses import within
from ppharvest.harvester.web.pacing import Pace

PAGE_PACE = Pace(connections=2, delay=0.2)

_DOMAINS = (
    *("wikipedia.org", "wiktionary.org", "wikisource.org", "wikibooks.org", "wikinews.org"),
    *("wikiquote.org", "wikiversity.org", "wikivoyage.org", "wikimedia.org", "mediawiki.org"),
    "wikidata.org",
)
# 10 calls a minute, or 200 with a contact, across all of Wikimedia's wikis.
_UNIDENTIFIED = Pace(connections=1, delay=6.0, after_slow_reply=5.0)
_IDENTIFIED = Pace(connections=1, delay=0.3, after_slow_reply=5.0)
_CONTACT = re.compile(r"[\w.+-]@[\w-]+\.\w|https?://[\w-]+\.\w|\bUser:\w")
_CONTACT_FORMS = "your e-mail address, your https:// address or your wiki name as User:NAME"


def is_wikimedia(host: str) -> bool:
    return within(host, _DOMAINS)


def search_pace(contact: str | None) -> Pace:
    return _IDENTIFIED if _CONTACT.search(contact or "") else _UNIDENTIFIED


def advice(contact: str | None) -> str:
    """How to be allowed the faster pace; nothing if the contact is good."""
    if search_pace(contact) is _IDENTIFIED:
        return ""
    refusal = f"Wikimedia does not count '{contact}' as a contact. " if contact else ""
    return (
        f"{refusal}Wikimedia allows 10 searches a minute to those it cannot identify. To raise "
        f"that to 200, give --contact with {_CONTACT_FORMS}."
    )


def refusal_remedy(contact: str | None) -> str:
    if search_pace(contact) is _IDENTIFIED:
        return "Check that --contact is your own address; if it is, wait and try again later."
    return f"Wikimedia turns away robots it cannot identify. Give --contact with {_CONTACT_FORMS}."
