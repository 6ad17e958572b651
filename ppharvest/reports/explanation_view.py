"""Explanations for the terminal: the chunks, then a table of candidates for each PP."""

from collections.abc import Sequence

from rich.text import Text

from ppharvest.reports.explanation import (
    REASONS_SHOWN,
    ExplainedCandidate,
    ExplainedPP,
    Explanation,
    Sightings,
)
from ppharvest.reports.grounds import describe_grounds
from ppharvest.reports.terminal import View, heading, indented, plain, quotation, table

_EXAMPLES = 2
_KEY = (
    "✓ kept. Counts: the head alone, with the preposition, and with the noun too; in brackets, "
    "those attached by a reliable rule. G²: association of head and preposition. "
    "Why: the winner's lead over its best rival, in log odds."
)


def draw_explanations(explanations: Sequence[Explanation]) -> View:
    for explanation in explanations:
        yield _chunks(explanation)
        if not explanation["pps"]:
            yield plain("No prepositional phrase to attach.", "dim")
        for pp in explanation["pps"]:
            yield from _decision(explanation["words"], pp)
        yield plain("")
    if any(explanation["pps"] for explanation in explanations):
        yield plain(_KEY, "dim")


def _chunks(explanation: Explanation) -> Text:
    """`[NP Le chat] [FV dort]`."""
    words = [plain(word) for word in explanation["words"]]
    for chunk in sorted(explanation["chunks"], key=lambda one: one["end"] - one["start"]):
        style = "cyan" if chunk["kind"] == "PP" else "dim"
        words[chunk["start"]] = Text.assemble((f"[{chunk['kind']} ", style), words[chunk["start"]])
        words[chunk["end"] - 1].append("]", style)
    return plain(" ").join(words)


def _decision(words: list[str], pp: ExplainedPP) -> View:
    kept = " or ".join(words[one["head"]] for one in pp["candidates"] if one["kept"])
    yield heading(f"{pp['phrase']} → {kept or 'no head'}{_remark(pp)}")
    if not pp["candidates"]:
        return
    rated = any(one["confidence"] is not None for one in pp["candidates"])
    headings = ["head", "conf." if rated else "score", "alone"]
    headings += [f"+ {pp['preposition']}", f"+ {pp['lemma']}", "G²"]
    rows = [_row(words, one, rated) for one in pp["candidates"]]
    yield indented(table(headings, rows, "<>>>>>"))
    winner = next((one for one in pp["candidates"] if one["head"] == pp["winner"]), None)
    for place, reason in enumerate(winner["reasons"][:REASONS_SHOWN] if winner else []):
        line = f"{'' if place else 'why:':<4} {reason['weight']:+5.1f} {reason['evidence']}"
        yield indented(plain(line), 4)
    for one in sorted(pp["candidates"], key=lambda one: not one["kept"]):
        origin = f"rule {one['rule']}" if one["rule"] else "added by the second pass"
        reasons = (
            plain(f": {origin}", "dim"),
            plain(f"; {one['note']}" * bool(one["note"]), "yellow"),
        )
        yield indented(Text.assemble(plain(words[one["head"]]), *reasons), 4)
        for line in describe_grounds(one, pp["preposition"]):
            yield indented(plain(line, "dim"), 6)
        for example in one["examples"][: _EXAMPLES if one["kept"] else 1]:
            yield indented(quotation(example["text"], example["source"]), 6)


def _remark(pp: ExplainedPP) -> str:
    if pp["winner"] is None:
        return " (left open)" * any(one["kept"] for one in pp["candidates"])
    if not pp["reliable"]:
        return ""
    upheld = any(one["kept"] and one["rule"] for one in pp["candidates"])
    return " (reliable rule)" if upheld else " (against a reliable rule)"


def _row(words: list[str], one: ExplainedCandidate, rated: bool) -> list[str | Text]:
    word = words[one["head"]]
    return [
        plain(f"✓ {word}", "bold green") if one["kept"] else plain(f"  {word}"),
        _figure(one["confidence"], ".0%") if rated else _figure(one["score"], ".3g"),
        f"{one['seen']:,}",
        _sightings(one["pair"]),
        _sightings(one["triple"]),
        _figure(one["association"], ",.1f"),
    ]


def _sightings(counts: Sightings) -> str:
    return f"{counts['candidate']:,} ({counts['reliable']:,})" if counts["candidate"] else "0"


def _figure(value: float | None, style: str) -> str:
    return "–" if value is None else format(value, style)
