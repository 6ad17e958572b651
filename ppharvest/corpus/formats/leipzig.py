"""Read the sentence files of the Leipzig Corpora Collection: a number, a tab, a sentence."""

import re
from collections.abc import Iterable, Iterator

from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import format_suffix

_NUMBER = re.compile(r'^ *"?\d+"? *\t')
_ROW = re.compile(rf"{_NUMBER.pattern}\s*\S+[^\S\t][^\t]*")
_LEAST_NUMBERED = 0.6
_SENTENCES = re.compile(r"(?:^|[-_/\\])sentences\.txt", re.IGNORECASE)
# A download also holds the database's other tables: words, co-occurrences, sources and so on.
_TABLE = re.compile(
    r"(?:^|[-/\\])(?:words\w*|sources|co_[ns]|inv_(?:w|so)|meta|sim_w_co|sentences_tagged)\.txt"
    r"(?:\.\w+)?$"
)


def is_leipzig_table(name: str, beginning: str) -> bool:
    is_script = name.endswith("import.sql")
    return is_script or bool(_TABLE.search(name) and _NUMBER.match(beginning))


def is_leipzig_sentences(name: str, beginning: str) -> bool:
    """A numbered list that opens an ordinary document is not one: its other lines differ."""
    if _NUMBER.match(beginning):
        # CoNLL rows begin with a number too, but have many more columns.
        if _SENTENCES.search(name) and beginning.splitlines()[0].count("\t") < 4:
            return True
    elif format_suffix(name) not in ("", ".txt"):
        # A table with a header is read by its columns' names.
        return False
    rows = [line.strip() for line in re.split(r"[\r\n]+", beginning) if line.strip()]
    return sum(bool(_ROW.fullmatch(row)) for row in rows) > _LEAST_NUMBERED * len(rows)


def read_leipzig_sentences(lines: Iterable[str]) -> Iterator[str]:
    """Each sentence is a paragraph: they are shuffled, so none continues the one before."""
    sentences = (one_line(_NUMBER.sub("", line).lstrip().partition("\t")[0]) for line in lines)
    return filter(None, sentences)
