"""Adding lexicons together without counting a page twice unnoticed."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.answers import add_answers, read_answers
from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.lexicon.storage.quotes import read_examples, read_quotes, write_examples
from ppharvest.lexicon.tables import COLUMNS, Table, join, unpack

_AT_ONCE = 50_000


@dataclass(slots=True)
class MergeReport:
    """What a merge did, a sentence for each lexicon and for each thing counted twice."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def merge(paths: Sequence[Path], into: Path, *, allow_shared: bool = False) -> MergeReport:
    """Add lexicons to `into`, which is created if absent: all of them, or none.

    A lexicon does not know which counts came from which page. So when all the pages of one are
    in another the larger stands for both, and any other overlap is refused unless allowed.
    """
    report, is_new = MergeReport(), not into.exists()
    with ExitStack() as stack:
        sources = [stack.enter_context(Lexicon.open(path)) for path in paths]
        for source in sources:
            if source.language != sources[0].language:
                raise LexiconError(
                    f"{source.path} is a lexicon of '{source.language}' and {sources[0].path} of "
                    f"'{sources[0].language}'. Merge lexicons of one language."
                )
            source.verify()
        sources = [source for source in sources if is_new or not source.path.samefile(into)]
        sources.sort(key=lambda one: (-_page_count(one), one.facts("pruned below")))
        if not sources:
            raise LexiconError(f"{into} cannot be merged with itself. Name another lexicon.")
        target = stack.enter_context(Lexicon.open_for_writing(into, sources[0].language, ""))
        with target.write_lock():
            try:
                with target.database.transaction(write=True):
                    for source in sources:
                        with source.database.transaction():
                            _merge_one(source, target, allow_shared, report)
                            _merge_answers(source, target, report)
            except LexiconError:
                if is_new and not any(target.pages()):
                    target.close()
                    into.unlink()
                raise
    return report


def _merge_one(source: Lexicon, target: Lexicon, allow_shared: bool, report: MergeReport) -> None:
    pages, held = _page_count(source), _page_count(target)
    shared = int(target.has_pages(page.digest for page in source.pages()).sum())
    if 0 < shared == pages:
        report.notes.append(f"{source.path}: left out, as all of its pages were already counted.")
        return
    if 0 < shared == held and not source.facts("pruned below"):
        report.notes.append(f"{source.path}: holds every page so far, so its counts were taken.")
        with target.database.transaction():
            for name in COLUMNS:
                target.segments.replace(name, [])
            target.database.sql.execute("DELETE FROM facts WHERE name = 'pruned below'")
    elif shared and not allow_shared:
        raise LexiconError(
            f"{source.path} shares {shared:,} of its {pages:,} pages with the other lexicons, so "
            "they would count twice. Nothing was merged. Count the missing text with `learn`, "
            "which skips known pages, or give --allow-shared."
        )
    else:
        repeated = sum(int(target.has_paragraphs(some).sum()) for some in _paragraphs(source))
        if shared or repeated:
            report.warnings.append(
                f"{source.path}: {shared:,} pages and {repeated:,} paragraphs now count twice."
            )
        report.notes.append(f"{source.path}: added {pages - shared:,} pages.")
    _copy(source, target)


def _merge_answers(source: Lexicon, target: Lexicon, report: MergeReport) -> None:
    """They are taken even from a lexicon whose counts are left out."""
    held, answers = {one.digest: one for one in read_answers([target])}, read_answers([source])
    if new := [one for one in answers if one.digest not in held]:
        add_answers(target, new)
        report.notes.append(f"{source.path}: added {len(new):,} of its answers.")
    if refused := sum(held.get(one.digest, one).head[:2] != one.head[:2] for one in answers):
        report.warnings.append(
            f"{source.path}: left out {refused:,} of its answers, which contradict earlier ones."
        )


def _copy(source: Lexicon, target: Lexicon) -> None:
    """Runs in both files' transactions. Entering the target's again blames it for its errors."""
    words = np.zeros(source.vocabulary.size(), np.int64)
    listed = source.database.sql.execute("SELECT id FROM words WHERE id >= 0")
    while numbers := [number for (number,) in listed.fetchmany(_AT_ONCE)]:
        named = source.vocabulary.words(numbers)
        with target.database.transaction():
            words[numbers] = target.vocabulary.word_numbers(named, create=True)
    names = source.vocabulary.links()

    def renumbered(table: Table) -> Table:
        try:
            # Only the links in use, so that merging takes back the numbers that pruning freed.
            used = np.flatnonzero(np.bincount(unpack(table.keys)[1]))
            links = np.zeros(len(names), np.int64)
            links[used] = target.vocabulary.link_numbers([names[at] for at in used], create=True)
            return table.renumber(words, links)
        except IndexError as error:
            raise DamageError("it counts a word that it does not list") from error

    for name in COLUMNS:
        for piece in source.segments.scan(name):
            piece = renumbered(piece).summed()
            with target.database.transaction():
                target.segments.add(name, piece)
    examples = read_examples(source.segments)
    quotes, examples = read_quotes(source.database.sql, examples), renumbered(examples)
    with target.database.transaction():
        target.database.upgrade()
        examples = join([read_examples(target.segments), examples])
        write_examples(target.database.sql, target.segments, examples, quotes)
        target.record(source.pages(), ())
        for some in _paragraphs(source):
            target.record((), some)
        for name in ("counted by", "pruned below"):
            for value in source.facts(name):
                target.note(name, value)


def _page_count(lexicon: Lexicon) -> int:
    with lexicon.database.transaction():
        return int(lexicon.database.sql.execute("SELECT count(*) FROM pages").fetchone()[0])


def _paragraphs(lexicon: Lexicon) -> Iterator[list[int]]:
    listed = lexicon.database.sql.execute("SELECT digest FROM paragraphs")
    while rows := listed.fetchmany(_AT_ONCE):
        yield [digest for (digest,) in rows]
