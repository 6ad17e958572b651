"""Writing attachments as JSON Lines, one a line, with their places in the document."""

import json
import math

from ppharvest.parser_bridge.extents import Extent, Extents
from ppharvest.records import Sentence

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def write_jsonl(sentence: Sentence, settled: bool) -> list[str]:
    """The text around each mention of the sentence's number."""
    parts = [""]
    opening = f'{{"file": {_encode(sentence.paragraph.source)}, "sentence": '
    extents = Extents(sentence)

    def word(tokens: range, lemma: str, tag: str) -> dict[str, object]:
        text, span = extents.of(tokens)
        start, end = span or (None, None)
        first = tokens.start + 1
        return {
            "text": text,
            "lemma": lemma,
            "tag": tag,
            "token": first,
            "start": start,
            "end": end,
        }

    def token(at: int) -> dict[str, object]:
        return word(range(at, at + 1), sentence.lemmas[at], sentence.tags[at])

    for pp in sentence.pps:
        kept = pp.kept
        preposition, noun = word(pp.marker, pp.preposition, "ADP"), token(pp.noun)
        for candidate in kept:
            attachment = {
                "head": token(candidate.head),
                "preposition": preposition,
                "noun": noun,
                "reliability": "MF1" if pp.reliable else "MF2",
                "rule": candidate.rule or None,
                "settled": len(kept) == 1,
                "score": _figure(candidate.score),
                "confidence": _figure(candidate.confidence),
                "phrase": _phrase(extents.phrase(pp)),
                "head_phrase": _phrase(extents.head(pp, candidate.head)),
                "subject": _phrase(extents.subject(pp, candidate.head)),
                "object": _phrase(extents.object(pp, candidate.head)),
            }
            parts[-1] += opening
            parts.append(f", {_encode(attachment)[1:]}\n")
    return parts


def _phrase(extent: Extent | None) -> dict[str, object] | None:
    if extent is None:
        return None
    start, end = extent.span or (None, None)
    return {"text": extent.text, "start": start, "end": end}


def _figure(value: float | None) -> float | None:
    return float(f"{value:.4g}") if value is not None and math.isfinite(value) else None
