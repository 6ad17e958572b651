"""Both passes over batches of input."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from ppharvest.attachment.corrections import read_corrections
from ppharvest.attachment.methods import Method
from ppharvest.attachment.rivals import add_rivals
from ppharvest.errors import ParserError
from ppharvest.files.inputs import Batch, Inputs, ParsedBatch
from ppharvest.files.reading_log import Decisions, ReadingLog
from ppharvest.parser_bridge.trees import safe_moves
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Workspace


class Passes:
    """The first pass, then with `settle` the second, then any corrections."""

    def __init__(
        self,
        workspace: Workspace,
        settle: bool,
        corrections: Path | None = None,
        for_harvest: bool = False,
    ) -> None:
        self._workspace, self._settle = workspace, settle
        self._corrections = read_corrections(corrections) if corrections else None
        # A harvest has the ranker tell it how unsure each PP is.
        self._layout = (settle or for_harvest) and workspace.settings.method == "ranker"

    def run(self, batch: Batch) -> tuple[list[Sentence], Decisions]:
        """Raises ParserError if an outside parser fails on the batch."""
        sentences = first_pass(self._workspace, batch, self._layout)
        pps = [pp for sentence in sentences for pp in sentence.pps]
        given = [len(pp.candidates) for pp in pps]
        outside = is_outside(self._workspace, batch)
        if self._settle:
            (self._outside_method if outside else self._builtin_method).settle(sentences)
        if self._corrections:
            self._corrections.apply(sentences)
        if outside:
            for sentence in sentences:
                safe_moves(sentence)
        heads = [tuple([one.head for one in pp.candidates if one.kept]) for pp in pps]
        settled = sum(
            count > 1 and len(kept) == 1 for count, kept in zip(given, heads, strict=True)
        )
        moved = sum(not one.rule for pp in pps if (one := pp.winner)) if outside else 0
        ambiguous = sum(count > 1 for count in given)
        return sentences, Decisions(len(sentences), ambiguous, settled, moved, heads)

    def over(
        self, inputs: Inputs, log: ReadingLog, before: Sequence[tuple[int, ...]] | None = None
    ) -> Iterator[tuple[Batch, list[Sentence]]]:
        for batch in inputs.batches(self._workspace, log):
            try:
                sentences, decisions = self.run(batch)
            except ParserError as error:
                assert isinstance(batch, list)
                log.parser_failed(error, batch)
                continue
            log.add(decisions, before)
            yield batch, sentences
        log.close()
        if self._corrections and (unused := self._corrections.unused()):
            log.warn(f"{unused} of the corrections matched no PP, and changed nothing.")

    @cached_property
    def _builtin_method(self) -> Method:
        return self._workspace.method(outside=False)

    @cached_property
    def _outside_method(self) -> Method:
        return self._workspace.method(outside=True)


def first_pass(workspace: Workspace, batch: Batch, layout: bool) -> list[Sentence]:
    if not isinstance(batch, ParsedBatch):
        return workspace.first_pass(batch, layout)
    sentences = [block.sentence for block in batch.blocks if block.sentence]
    workspace.complete(sentences, layout)
    return sentences


def is_outside(workspace: Workspace, batch: Batch) -> bool:
    return isinstance(batch, ParsedBatch) or workspace.settings.parser != "builtin"


def settled_batches(
    workspace: Workspace,
    inputs: Inputs,
    corrections: Path | None = None,
    before: Sequence[tuple[int, ...]] | None = None,
) -> Iterator[list[Sentence]]:
    """The sentences after both passes. `before` is what `kept_heads` gave before a harvest."""
    log = inputs.open_log(workspace, "Attaching")
    for _, sentences in Passes(workspace, True, corrections).over(inputs, log, before):
        yield sentences


def kept_heads(workspace: Workspace, inputs: Inputs) -> list[tuple[int, ...]]:
    """The kept heads of every PP, in order, with the lexicon as it stands."""
    sentences = (one for batch in settled_batches(workspace, inputs) for one in batch)
    return [tuple(one.head for one in pp.kept) for sentence in sentences for pp in sentence.pps]


def first_pass_sentences(workspace: Workspace, inputs: Inputs) -> Iterator[Sentence]:
    """What a harvest makes its queries from: a PP with one given head comes with its rivals."""
    passes = Passes(workspace, settle=False, for_harvest=True)
    for batch, sentences in passes.over(inputs, inputs.open_log(workspace, "Parsing")):
        if is_outside(workspace, batch) and not workspace.settings.method_options.prune_only:
            for sentence in sentences:
                add_rivals(sentence)
        yield from sentences
