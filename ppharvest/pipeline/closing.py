"""The closing summary, as lines of text."""

from collections import Counter

from ppharvest.summary import Summary


def describe(summary: Summary) -> str:
    """One line for each kind of thing that the command handled, then its losses by reason."""
    pps = _list(
        (summary.pps, "found"),
        (summary.ambiguous, "ambiguous"),
        (summary.settled, "settled"),
        (summary.moved, "moved"),
    )
    rounds = f" in {summary.rounds} rounds" if summary.rounds > 1 else ""
    changed = f"{summary.changed_by_harvest:,} by the harvest"
    rows = {
        "Language": [summary.language],
        "Documents": _account(summary.documents, "read", summary.documents_skipped),
        "Sentences": _account(summary.sentences, "read", summary.sentences_skipped),
        "PPs": [pps or ("none found" if summary.sentences else "")],
        "Changed": [changed if summary.rounds and summary.settled else ""],
        "Queries": _account(summary.queries, f"made{rounds}", summary.queries_skipped),
        "Pages": _account(summary.pages, "used", summary.pages_skipped),
        "Paragraphs": _reasons(summary.paragraphs_skipped),
        "Words": [_list((summary.words_counted, "counted"))],
        "Lexicon": [summary.lexicon],
        "Cache": [summary.cache],
    }
    return "\n".join(
        f"{'' if place else label:<12}{line}"
        for label, lines in rows.items()
        for place, line in enumerate(lines)
        if line
    )


def _list(*counts: tuple[int, str]) -> str:
    return ", ".join(f"{number:,} {name}" for number, name in counts if number)


def _account(number: int, verb: str, skipped: Counter[str]) -> list[str]:
    reasons = _reasons(skipped)
    return [f"{number:,} {verb}", *reasons] if number or reasons else []


def _reasons(skipped: Counter[str]) -> list[str]:
    ordered = sorted((+skipped).items(), key=lambda item: (-item[1], item[0]))
    return [f"{number:,} skipped: {reason}" for reason, number in ordered]
