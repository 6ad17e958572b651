"""Both passes over batches of input."""

import pickle
import zlib
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from functools import cache
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

from ppharvest.attachment.corrections import read_corrections
from ppharvest.errors import ParserError
from ppharvest.files.inputs import Batch, Inputs, ParsedBatch, ReadingLog
from ppharvest.files.silence import unused_prepositions
from ppharvest.parser_bridge.moves import count_moved, safe_moves
from ppharvest.parser_bridge.ud.whole_trees import with_whole_tree
from ppharvest.records import PP, Candidate, Sentence
from ppharvest.summary import Summary
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Workspace

# The kept heads of each PP, in order.
Heads = Sequence[tuple[int, ...]]
_BYTES_IN_MEMORY = 50_000_000


class Parsed(NamedTuple):
    """A batch after the first pass. `given` is the parsed input that it was read from, if any."""

    sentences: list[Sentence]
    outside: bool
    given: ParsedBatch | None = None


class Passes:
    """The first pass, then with `settle` the second, then any corrections."""

    def __init__(
        self,
        workspace: Workspace,
        settle: bool = True,
        corrections: Path | None = None,
        reasons: bool = False,
    ):
        self._workspace, self._settle = workspace, settle
        self.pack = workspace.pack
        self._corrections = read_corrections(corrections) if corrections else None
        # Made on first use, so with the counts of any harvest that came in between.
        self._method = cache(lambda outside: workspace.method(outside=outside, reasons=reasons))

    def first(self, batch: Batch, totals: Summary) -> Parsed:
        """Raises ParserError if an outside parser fails on the batch."""
        workspace = self._workspace
        layout = self._settle and workspace.method_kind.needs_layout
        if isinstance(batch, ParsedBatch):
            sentences = [block.sentence for block in batch.blocks if block.sentence]
            parsed = Parsed(workspace.complete(sentences, layout), True, batch)
        else:
            sentences = workspace.first_pass(batch, layout)
            parsed = Parsed(sentences, workspace.settings.parser != "builtin")
        totals.sentences += len(sentences)
        totals.pps += sum(len(one.pps) for one in sentences)
        totals.ambiguous += sum(len(pp.candidates) > 1 for one in sentences for pp in one.pps)
        return parsed

    def second(self, parsed: Parsed, totals: Summary) -> Parsed:
        """Decides in place."""
        sentences = parsed.sentences
        pps = [pp for sentence in sentences for pp in sentence.pps]
        ambiguous = [pp for pp in pps if len(pp.candidates) > 1]
        if self._settle:
            self._method(parsed.outside).settle(sentences)
        if self._corrections:
            self._corrections.apply(sentences)
        if parsed.outside:
            for sentence in sentences:
                safe_moves(sentence)
            totals.moved += sum(map(count_moved, sentences))
        totals.settled += sum(pp.winner is not None for pp in ambiguous)
        totals.count_doubts(one.confidence for pp in pps if (one := _likeliest(pp)))
        if self._settle and (overrides := self._workspace.overrides):
            totals.overrides_matched |= overrides.matched
        if self._workspace.settings.whole_trees:
            language = self.pack.code
            return parsed._replace(sentences=[with_whole_tree(one, language) for one in sentences])
        return parsed

    def both(self, batch: Batch, totals: Summary) -> Parsed:
        return self.second(self.first(batch, totals), totals)

    def parse(self, inputs: Inputs, stage: str = "Attaching") -> Iterator[Parsed]:
        """The one reading of the inputs."""
        workspace = self._workspace
        log = ReadingLog(workspace, inputs.each, stage)
        for batch in inputs.batches(workspace, log):
            try:
                parsed = self.first(batch, workspace.summary)
            except ParserError as error:
                assert isinstance(batch, list)
                log.parser_failed(error, batch)
                continue
            unused = unused_prepositions(parsed.sentences, workspace.pack)
            log.batch_parsed(len(parsed.sentences), unused)
            yield parsed
        log.close()

    def decide(self, batches: Iterable[Parsed]) -> Iterator[Parsed]:
        for parsed in batches:
            yield self.second(parsed, self._workspace.summary)
        if self._settle:
            self._workspace.warn_of_idle_overrides()
        if self._corrections and (unused := self._corrections.unused()):
            warning = f"{unused} of the corrections matched no PP, and changed nothing."
            self._workspace.progress.warn(warning)


def _likeliest(pp: PP) -> Candidate | None:
    return max(pp.kept, key=lambda one: one.confidence or 0.0, default=None)


class KeptParse:
    """A first pass that can be gone through many times, each time as a fresh copy.

    A large one moves to a temporary file that has no name, so only this process can read it.
    """

    def __init__(self, batches: Iterable[Parsed]) -> None:
        self._file = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
        # What stays in memory of each batch, and where the rest lies in the file.
        self._batches: list[tuple[Parsed, range | None]] = []
        for parsed in batches:
            sentences, outside, given = parsed
            start = self._file.tell()
            try:
                data = pickle.dumps((sentences, given and given.blocks))
            except (pickle.PicklingError, AttributeError, TypeError):
                # A caller's own parser may give sentences of a class that cannot be serialised.
                self._batches.append((parsed, None))
                continue
            self._file.write(zlib.compress(data, level=int(start > _BYTES_IN_MEMORY)))
            rest = Parsed([], outside, given and given._replace(blocks=[]))
            self._batches.append((rest, range(start, self._file.tell())))

    def close(self) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[Parsed]:
        for (sentences, outside, given), place in self._batches:
            if place is None:
                sentences, blocks = deepcopy((sentences, given.blocks if given else []))
            else:
                self._file.seek(place.start)
                data = zlib.decompress(self._file.read(len(place)))
                with fewer_collections():
                    sentences, blocks = pickle.loads(data)
            yield Parsed(sentences, outside, given and given._replace(blocks=blocks))
