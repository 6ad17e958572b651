"""A lexicon's frames in the formats of other grammars and tools."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ppharvest.errors import UsageError
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, RELIABLE, Evidence
from ppharvest.lexicon.exports.base import GRAMMAR_CATEGORIES, Entry, ExportOptions
from ppharvest.lexicon.exports.cg3 import write_cg3
from ppharvest.lexicon.exports.listings import write_jsonl, write_paper, write_tsv, write_wcdg
from ppharvest.lexicon.exports.xip import write_xip
from ppharvest.lexicon.methods.attraction import attractions
from ppharvest.lexicon.strengths import frame_strengths

__all__ = ["FORMATS", "ExportOptions", "export", "format_of"]

# Each format's writer, and its threshold on significance if the user sets none.
# An XIP feature carries no weight, so it is given only at p < 0.001.
FORMATS: dict[str, tuple[Callable[[Sequence[Entry], ExportOptions], Iterator[str]], float]] = {
    "paper": (write_paper, 0),
    "tsv": (write_tsv, 0),
    "jsonl": (write_jsonl, 0),
    "xip": (write_xip, 10.83),
    "cg3": (write_cg3, 0),
    "wcdg": (write_wcdg, 0),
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
    write, least = FORMATS[name]
    least = least if options.min_significance is None else options.min_significance
    entries = _entries(evidence, options.min_count, least)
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
