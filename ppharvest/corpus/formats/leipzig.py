"""Read the sentence files of the Leipzig Corpora Collection: a number, a tab, a sentence."""

import re
from collections.abc import Iterable, Iterator

from ppharvest.documents.plain import one_line

_ROW = re.compile(r"\d+\t[^\t ]+ [^\t]*")
_NUMBER = re.compile(r"^\d+\t")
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
    if not _NUMBER.match(beginning):
        return False
    rows = [line for line in re.split(r"[\r\n]+", beginning) if line.strip()]
    # The last line may have been cut anywhere.
    whole = rows[:-1] or rows
    return bool(_SENTENCES.search(name)) or sum(map(bool, map(_ROW.fullmatch, whole))) > 0.9 * len(
        whole
    )


def read_leipzig_sentences(lines: Iterable[str]) -> Iterator[str]:
    """Each sentence is a paragraph: they are shuffled, so none continues the one before."""
    sentences = (one_line(_NUMBER.sub("", line).partition("\t")[0]) for line in lines)
    return filter(None, sentences)
