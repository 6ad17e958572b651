"""`train --teacher`: a large model parses raw text, and the pack's encoder learns from it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import DAMAGE
from ppharvest.atomic import atomic_write
from ppharvest.errors import InputError, UsageError
from ppharvest.languages.words import WordTable
from ppharvest.records import Ints
from ppharvest.summary import Progress
from ppharvest.training.held_out import folds_of
from ppharvest.training.parses import Parses
from ppharvest.training.samples import Sample

if TYPE_CHECKING:
    from ppharvest.training.neural.transformer import Transformer

Arrays = dict[str, NDArray[Any]]

# The last tokens of the silver text are kept from the encoder, for the ranker to learn from.
_PRACTICE_TOKENS, _LARGEST_PRACTICE_SHARE = 100_000, 0.8
_LEAST_SILVER_SENTENCES = 50
_TOKENS_AT_ONCE = 30_000


@dataclass(frozen=True, slots=True)
class Taught:
    """The treebanks and the raw text as the teacher parses them, and the encoder's arrays."""

    treebanks: Parses
    learnt: Parses
    practice: Parses
    encoder: Arrays


def require_libraries() -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise UsageError("--teacher needs PyTorch: pip install 'ppharvest[train]'.")


def work_folder(work: Path, teacher: str, inputs: Sequence[Path], silver_tokens: int) -> Path:
    """Where the slow stages of exactly this recipe are kept."""
    files = sorted(one for path in inputs for one in (path, *path.rglob("*")) if one.is_file())
    recipe = (
        teacher,
        silver_tokens,
        inputs[0].name,
        [(one.name, one.stat().st_size) for one in files],
    )
    return work / hashlib.sha256(ascii(recipe).encode()).hexdigest()[:12]


class Teaching:
    def __init__(self, teacher: str, gold: Parses, kept: Path, progress: Progress) -> None:
        """A stage whose result lies in `kept` is not run again."""
        self._teacher, self._gold, self._kept, self._progress = teacher, gold, kept, progress

    def run(self, treebank: Ints, raw: Callable[[], Sample], words: WordTable) -> Taught:
        """`treebank` numbers the treebank of each gold sentence."""
        arrays = self._stage("silver", lambda: self._parse(treebank, raw()))
        parses, first = Parses.from_arrays(arrays), int(arrays["first_raw"])
        starts = parses.sample.starts
        size = min(_PRACTICE_TOKENS, _LARGEST_PRACTICE_SHARE * (starts[-1] - starts[first]))
        last = int(starts.searchsorted(starts[-1] - size))
        encoder = self._stage("encoder", lambda: self._distil(parses.only(np.arange(last)), words))
        parts = np.split(np.arange(len(starts) - 1), [first, last])
        treebanks, learnt, practice = map(parses.only, parts)
        return Taught(treebanks, learnt, practice, encoder)

    def _stage(self, name: str, make: Callable[[], Arrays]) -> Arrays:
        path = self._kept / f"{name}.npz"
        if not path.exists():
            arrays = make()
            self._kept.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as file:
                np.savez_compressed(file, allow_pickle=False, **arrays)
        try:
            return dict(np.load(path, allow_pickle=False))
        except DAMAGE as error:
            raise InputError(f"{path}: this file is damaged. Delete it.") from error

    @cached_property
    def _transformer(self) -> "Transformer":
        from ppharvest.training.neural.transformer import Transformer

        return Transformer(self._teacher, self._gold.sample.texts)

    def _parse(self, treebank: Ints, raw: Sample) -> Arrays:
        from ppharvest.training.neural.teacher import Teacher

        if len(raw.texts) < _LEAST_SILVER_SENTENCES:
            raise InputError(
                f"--teacher needs raw text to parse, and {len(raw.texts)} sentences were set aside "
                "for it. Give --corpus a million words or more, in many documents."
            )
        gold, progress = self._gold, self._progress
        gold_parts, raw_parts = _in_parts(gold.sample), _in_parts(raw)
        progress.start("Teacher", len(gold_parts) + 100 + len(raw_parts))

        def embed(part: Sample) -> NDArray[np.float16]:
            progress.advance("Teacher")
            return self._transformer.embed(part)

        embeddings = np.concatenate(list(map(embed, gold_parts)))
        held_out = np.flatnonzero(folds_of(int((treebank == 0).sum()), 12) == 6)
        teacher = Teacher(gold, embeddings, treebank, held_out, lambda: progress.advance("Teacher"))
        # Parsed again, every treebank follows the conventions of the first.
        parses = [teacher.parse(gold.sample, embeddings)]
        parses += [teacher.parse(part, embed(part)) for part in raw_parts]
        return Parses.join(parses).to_arrays() | {"first_raw": np.array(len(treebank))}

    def _distil(self, parses: Parses, words: WordTable) -> Arrays:
        from ppharvest.training.neural.distillation import distil

        self._progress.start("Encoder", 100)
        vectors = self._transformer.static_vectors
        return distil(parses, words, vectors, lambda: self._progress.advance("Encoder"))


def _in_parts(sample: Sample) -> list[Sample]:
    parts = min(len(sample.spans) // _TOKENS_AT_ONCE + 1, len(sample.texts))
    return list(map(sample.only, np.array_split(np.arange(len(sample.texts)), parts)))
