"""The report: one page that holds its own style, script and data, and asks for nothing else."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from itertools import islice
from pathlib import Path
from string import Template
from typing import BinaryIO

from ppharvest.attachment import corrections
from ppharvest.attachment.confirmed.questions import Questions
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.answers import read_answers
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import PP, Origin, Sentence
from ppharvest.reports.escaping import to_json
from ppharvest.reports.explanation import (
    REASONS_SHOWN,
    ExplainedCandidate,
    ExplainedPP,
    explain_sentences,
)
from ppharvest.reports.grounds import describe_grounds
from ppharvest.summary import DOUBTFUL_BELOW, Summary, site_of
from ppharvest.written import Written

_SCRIPTS = ("model.js", "summary.js", "arcs.js", "evidence.js", "list.js")
_BATCH = 2_000
_EXAMPLES = 2
_TALLY_ROWS = 100
_QUESTIONS = 1_000

Data = dict[str, object]


def write_report(
    out: BinaryIO,
    sentences: Iterable[Sentence],
    evidence: Evidence,
    summary: Summary,
    before: Sequence[tuple[int, ...]] | None = None,
    pack: Pack | None = None,
) -> None:
    """`before` has the kept heads of every PP before the harvest, if there was one.

    Sentences are written as they come, and `summary` is read only after the last.
    """
    start, end = _frame()
    packer = _Packer(before, Questions(read_answers(evidence.lexicons)))
    out.write(f'{start}{{"sentences":['.encode())
    for place, packed in enumerate(packer.pack(iter(sentences), evidence, pack)):
        out.write((",\n" * bool(place) + _embed(packed)).encode())
    rest = {
        "examples": list(packer.examples),
        "questions": packer.questions.best(_QUESTIONS),
        "doubtfulBelow": DOUBTFUL_BELOW,
        "language": summary.language,
        "harvested": before is not None,
        "about": _about(summary, evidence),
        "totals": _totals(summary, harvested=before is not None),
        "tallies": _tallies(summary, evidence),
        "correctionsHeader": {"format": corrections.FORMAT, "version": corrections.VERSION},
    }
    out.write(f"],\n{_embed(rest).removeprefix('{')}{end}".encode())


class _Packer:
    """Makes explanations smaller: no empty field, and each example once."""

    def __init__(self, before: Sequence[tuple[int, ...]] | None, questions: Questions) -> None:
        self._before, self.questions = iter(before or ()), questions
        self.examples: dict[tuple[str, str, tuple[int, ...]], int] = {}

    def pack(
        self, sentences: Iterator[Sentence], evidence: Evidence, pack: Pack | None
    ) -> Iterator[Data]:
        while batch := list(islice(sentences, _BATCH)):
            explanations = explain_sentences(batch, evidence, pack)
            for sentence, explained in zip(batch, explanations, strict=True):
                self.questions.add(sentence)
                written = Written.of(sentence)
                pps = zip(sentence.pps, explained["pps"], strict=True)
                yield {
                    "source": explained["source"],
                    "words": written.words,
                    "pps": [self._pp(pp, facts, written) for pp, facts in pps],
                }

    def _pp(self, pp: PP, facts: ExplainedPP, written: Written) -> Data:
        earlier = next(self._before, None)
        marked = [one for one in pp.candidates if one.overruled_by is Origin.CORRECTION]
        chosen = {written.places[one.head] for one in marked if one.note != corrections.CONFIRMED}
        corrected = pp.winner in marked
        changed = earlier is not None and set(earlier) != {one.head for one in pp.kept}
        confidences = [one["confidence"] for one in facts["candidates"] if one["kept"]]
        return _filled(
            {
                **facts,
                "winner": None,
                "candidates": [
                    self._candidate(one, pp.preposition, one["head"] in chosen)
                    for one in facts["candidates"]
                ],
                "confidence": max((one for one in confidences if one is not None), default=None),
                "correction": facts["winner"] if corrected else None,
                "before": [written.places[head] for head in earlier or ()]
                if changed and not corrected
                else None,
            }
        )

    def _candidate(self, one: ExplainedCandidate, preposition: str, corrected: bool) -> Data:
        quotes = [
            (
                example["text"],
                example["source"],
                tuple(x for span in example["match"] for x in span),
            )
            for example in one["examples"][:_EXAMPLES]
        ]
        numbers = [self.examples.setdefault(quote, len(self.examples)) for quote in quotes]
        reasons = one["reasons"][:REASONS_SHOWN] if one["kept"] else []
        return _filled(
            {
                **one,
                "pair": list(one["pair"].values()),
                "triple": list(one["triple"].values()),
                "score": one["score"] if one["confidence"] is None else None,
                "examples": numbers or None,
                "corrected": corrected,
                "reasons": [list(reason.values()) for reason in reasons] or None,
                "grounds": describe_grounds(one, preposition) or None,
                "verb_uses": None,
                "similar_nouns": None,
            }
        )


def _filled(data: Mapping[str, object]) -> Data:
    return {
        k: value
        for k, value in data.items()
        if not (value is None or value is False or value == "")
    }


def _embed(value: object) -> str:
    """With no `<` in it, nothing in the data can end its script element."""
    return to_json(value).replace("<", "\\u003c")


def _frame() -> tuple[str, str]:
    """The page before its data, and after. The policy lets only this script and style run."""

    def read(name: str) -> str:
        return (files(__package__) / "page" / name).read_text(encoding="utf-8")

    def digest(text: str) -> str:
        return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

    style, script = read("report.css"), "\n".join(map(read, _SCRIPTS))
    policy = (
        f"default-src 'none'; script-src {digest(script)}; style-src {digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    start, end = (
        Template(half).substitute(policy=policy, style=style, script=script)
        for half in read("report.html").split("$data")
    )
    return start, end


def _about(summary: Summary, evidence: Evidence) -> str:
    """Names lexicons without their folders, since a report is made to be passed on."""
    names = " + ".join(Path(lexicon.path).name for lexicon in evidence.lexicons)
    counted = f"{names}, {evidence.totals.tokens:,} tokens" if names else "no lexicon"
    return f"ppharvest · {summary.language} · {counted}"


def _totals(summary: Summary, harvested: bool) -> list[tuple[str, int]]:
    totals = [
        ("sentences", summary.sentences),
        ("PPs", summary.pps),
        ("ambiguous", summary.ambiguous),
        ("settled", summary.settled),
    ]
    if summary.doubtful:
        totals.append(("doubtful", summary.doubtful))
    if summary.moved:
        totals.append(("moved", summary.moved))
    if harvested:
        totals += [
            ("changed by the harvest", summary.changed_by_harvest),
            ("queries", summary.queries),
            ("pages used", summary.pages),
            ("pages skipped", summary.pages_skipped.total()),
        ]
    return totals


def _tallies(summary: Summary, evidence: Evidence) -> list[tuple[str, list[tuple[str, int]]]]:
    pages = (page for lexicon in evidence.lexicons for page in lexicon.pages())
    in_lexicon = Counter(site_of(page.address) for page in pages if page.address)
    tallies = {
        "Pages of this run, by origin": summary.pages_by_site,
        "Pages of earlier runs, by origin": in_lexicon - summary.pages_by_site,
        "Pages skipped": summary.pages_skipped,
        "Paragraphs skipped": summary.paragraphs_skipped,
        "Queries skipped": summary.queries_skipped,
        "Documents skipped": summary.documents_skipped,
        "Sentences skipped": summary.sentences_skipped,
    }
    return [(title, _largest(counts)) for title, counts in tallies.items() if counts.total()]


def _largest(counts: Counter[str]) -> list[tuple[str, int]]:
    rows = sorted((+counts).items(), key=lambda row: (-row[1], row[0]))
    if others := rows[_TALLY_ROWS:]:
        rows[_TALLY_ROWS:] = [(f"{len(others):,} others", sum(count for _, count in others))]
    return rows
