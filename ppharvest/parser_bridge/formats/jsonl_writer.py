"""Writing attachments as JSON Lines, one a line, with their places in the document."""

import json
import math

from ppharvest.parser_bridge.trees import written
from ppharvest.records import Sentence

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def write_jsonl(sentence: Sentence, settled: bool) -> list[str]:
    """The text around each mention of the sentence's number."""
    parts = [""]
    opening = f'{{"file": {_encode(sentence.paragraph.source)}, "sentence": '
    for pp in sentence.pps:
        kept = pp.kept
        preposition = _phrase(sentence, pp.marker, pp.preposition, "ADP")
        noun = _word(sentence, pp.noun)
        for candidate in kept:
            attachment = {
                "head": _word(sentence, candidate.head),
                "preposition": preposition,
                "noun": noun,
                "reliability": "MF1" if pp.reliable else "MF2",
                "rule": candidate.rule or None,
                "settled": len(kept) == 1,
                "score": _figure(candidate.score),
                "confidence": _figure(candidate.confidence),
            }
            parts[-1] += opening
            parts.append(f", {_encode(attachment)[1:]}\n")
    return parts


def _word(sentence: Sentence, token: int) -> dict[str, object]:
    return _phrase(sentence, range(token, token + 1), sentence.lemmas[token], sentence.tags[token])


def _phrase(sentence: Sentence, tokens: range, lemma: str, tag: str) -> dict[str, object]:
    start = end = None
    if sentence.spans:
        first, last = sentence.spans[tokens.start][0], sentence.spans[tokens[-1]][1]
        text = sentence.paragraph.text[first:last]
        start, end = sentence.paragraph.locate(first), sentence.paragraph.locate_end(last)
    else:
        text = written(sentence, tokens)
    number = tokens.start + 1
    return {"text": text, "lemma": lemma, "tag": tag, "token": number, "start": start, "end": end}


def _figure(value: float | None) -> float | None:
    return float(f"{value:.4g}") if value is not None and math.isfinite(value) else None
