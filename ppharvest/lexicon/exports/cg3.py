"""VISL CG-3 lists. A list has no weights, so rules give each band of MC a numeric tag."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ppharvest.lexicon.exports.base import Entry, ExportOptions, identifiers, one_line


def write_cg3(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    names = identifiers(entries)
    takers: dict[str, list[str]] = defaultdict(list)
    bands: dict[tuple[str, int, str], list[str]] = defaultdict(list)
    for entry in entries:
        name, tag = names[entry.preposition], options.tags.get(entry.category, entry.category)
        lemma = re.sub(r'[\\"]', r"\\\g<0>", one_line(entry.lemma))
        takers[name].append(f'("{lemma}" {tag})')
        bands[name, min(max(round(100 * entry.mc), 1), 100), tag].append(takers[name][-1])
    yield "# INCLUDE this file before your own rules. It tags a head with <de:83> when its MC"
    yield "# with `de` is 83%, so that a rule can test (<de>50>)."
    for preposition, name in names.items():
        yield f"\n# {one_line(preposition)}"
        yield from _list(f"TAKES-{name.upper()}", takers[name])
    yield ""
    rules = []
    for place, ((name, percent, tag), members) in enumerate(sorted(bands.items())):
        band = f"TAKES-{name.upper()}-{percent}-{place}"
        yield from _list(band, members)
        rules.append(f"SUBSTITUTE ({tag}) ({tag} <{name}:{percent}>) TARGET {band} ;")
    if rules:
        yield from ("", "BEFORE-SECTIONS", *rules)


def _list(name: str, members: Sequence[str]) -> Iterator[str]:
    yield f"LIST {name} ="
    for start in range(0, len(members), 5):
        yield "    " + " ".join(members[start : start + 5]) + " ;" * (start + 5 >= len(members))
