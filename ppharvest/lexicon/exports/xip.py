"""An XIP vocabulary, which gives each word a feature for each preposition that it takes."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ppharvest.lexicon.exports.base import Entry, ExportOptions, identifiers, one_line

_TAGS = {"VERB": "verb", "NOUN": "noun", "PROPN": "noun", "ADJ": "adj", "ADV": "adv"}


def write_xip(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    tags = {**_TAGS, **options.tags}
    names = identifiers(entries)
    if names:
        yield "// Leave out the features that your grammar already declares."
        yield from ("Features:", "[ subcatform:[")
        for place, (preposition, name) in enumerate(names.items(), 1):
            yield f"    sf{name}:{{+}}{',' * (place < len(names))}  // {one_line(preposition)}"
        yield from ("] ]", "")
    yield "Vocabulary:"
    rules = {(one.lemma, tags[one.category], f"sf{names[one.preposition]}=+") for one in entries}
    for (lemma, tag), group in groupby(sorted(rules), key=lambda rule: rule[:2]):
        word = re.sub(r"\W", r"\\\g<0>", one_line(lemma))
        yield f"{word} : {tag} += [{', '.join(rule[2] for rule in group)}]."
