"""A lexicon's frames in the formats of other grammars and tools."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from ppharvest.errors import UsageError
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, RELIABLE, Evidence
from ppharvest.lexicon.exports.base import Entry, ExportOptions
from ppharvest.lexicon.exports.cg3 import write_cg3
from ppharvest.lexicon.exports.listings import write_jsonl, write_paper, write_tsv, write_wcdg
from ppharvest.lexicon.exports.xip import write_xip
from ppharvest.lexicon.strengths import attractions, frame_strengths

__all__ = ["FORMATS", "ExportOptions", "export", "format_of"]

GRAMMAR_CATEGORIES = ("VERB", "NOUN", "PROPN", "ADJ", "ADV")


class Format(NamedTuple):
    write: Callable[[Sequence[Entry], ExportOptions], Iterator[str]]
    # A grammar has no use for pooled entries such as <number>, or for heads of other categories.
    for_grammar: bool = False
    # The threshold if the user sets none.
    min_significance: float = 0


FORMATS = {
    "paper": Format(write_paper),
    "tsv": Format(write_tsv),
    "jsonl": Format(write_jsonl),
    # An XIP feature carries no weight, so it is given only at p < 0.001.
    "xip": Format(write_xip, for_grammar=True, min_significance=10.83),
    "cg3": Format(write_cg3, for_grammar=True),
    "wcdg": Format(write_wcdg, for_grammar=True),
}


def format_of(output: Path | None) -> str:
    """The format that a file's name suggests."""
    suffix = output.suffix[1:].lower() if output else ""
    return suffix if suffix in FORMATS else "paper"


def export(evidence: Evidence, out: BinaryIO, name: str, options: ExportOptions) -> int:
    """Write in UTF-8 and in alphabetical order, and say how many frames passed the thresholds."""
    if name not in FORMATS:
        raise UsageError(f"There is no export format '{name}'. Choose among {', '.join(FORMATS)}.")
    for category, tag in options.tags.items():
        if category not in GRAMMAR_CATEGORIES or not re.fullmatch(r"\w[\w.-]*", tag):
            raise UsageError(
                f"Cannot rename the tag '{category}' to '{tag}'. Write --tag VERB=V, for one of "
                f"{', '.join(GRAMMAR_CATEGORIES)}."
            )
    write, for_grammar, least = FORMATS[name]
    least = least if options.min_significance is None else options.min_significance
    entries = _entries(evidence, options.min_count, least)
    if for_grammar:
        entries = [
            one
            for one in entries
            if one.category in GRAMMAR_CATEGORIES and one.lemma[:1] not in ("", "<")
        ]
    out.writelines(f"{line}\n".encode() for line in write(entries, options))
    return len(entries)


def _entries(evidence: Evidence, min_count: int, min_significance: float) -> list[Entry]:
    frames = frame_strengths(evidence)
    significance = np.where(frames.significance > 0, frames.significance, 0)
    rows = (frames.counts[:, CANDIDATE] >= min_count) & (significance >= min_significance)
    head, link, counts = frames.head[rows], frames.link[rows], frames.counts[rows]
    columns = (
        [frames.words[place].lemma for place in head.tolist()],
        [frames.words[place].category for place in head.tolist()],
        [frames.links[place] for place in link.tolist()],
        counts[:, CANDIDATE].astype(int).tolist(),
        counts[:, RELIABLE].astype(int).tolist(),
        counts[:, EXPECTED].tolist(),
        frames.head_count[rows].astype(int).tolist(),
        frames.mc[rows].round(8).tolist(),
        significance[rows].round(2).tolist(),
        attractions(evidence, frames.words, frames.links, head, link)[0].round(4).tolist(),
    )
    return list(map(Entry._make, zip(*columns, strict=True)))
