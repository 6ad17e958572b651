"""Read a dictionary of forms: form, category, lemma and optional morphology, tab-separated."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.spelling import fold


class Entry(NamedTuple):
    # In the dictionary's own terms; empty if it gives none.
    category: str
    lemma: str
    morphology: str


Dictionary = dict[str, list[Entry]]


def read_dictionaries(paths: Sequence[Path]) -> Dictionary:
    """Each single word's entries. Lines of two columns are a form and its lemma."""
    entries: Dictionary = defaultdict(list)
    for path in paths:
        has_word = False
        with open_text(path) as lines:
            for number, line in enumerate(lines, 1):
                columns = [_unquoted(column.strip()) for column in fold(line).split("\t")]
                if not any(columns) or (line.startswith("#") and len(columns) == 1):
                    continue
                if len(columns) == 1:
                    raise InputError(
                        f"{path}, line {number}: there is no tab in it. Write a form, a category "
                        "and a lemma, or a form and a lemma, with tabs between them."
                    )
                if len(columns) == 2:
                    columns.insert(1, "")
                form, category, lemma, morphology, *_ = *columns, ""
                if form and lemma and " " not in form and "_" not in form:
                    entries[form].append(Entry(category, lemma, morphology))
                    has_word = True
        if not has_word:
            raise InputError(f"{path}: there is no word in it. Name a dictionary, or leave it out.")
    return dict(entries)


def _unquoted(cell: str) -> str:
    """A spreadsheet may put every cell in quotes."""
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
