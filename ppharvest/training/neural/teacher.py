"""The teacher: a parser on top of a transformer. Too slow to ship, it parses text to learn from."""

from collections.abc import Callable

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from ppharvest.arrays import owners
from ppharvest.records import Ints
from ppharvest.training.neural.biaffine import BiaffineParser, Schedule
from ppharvest.training.parses import Parses
from ppharvest.training.samples import Sample

Embeddings = NDArray[np.float16]

_WIDTH, _ARC_WIDTH, _DROPOUT, _INPUT_DROPOUT = 256, 192, 0.3, 0.25
_TOKENS_SHOWN, _MOST_PASSES = 1_150_000, 18
_TEMPERATURES = (1.0, 1.15, 1.3, 1.5, 1.75, 2.0, 2.3)


class _Inputs(nn.Module):
    """Treebanks differ in their conventions, so the teacher is told which one it is reading."""

    def __init__(self, embeddings: Embeddings, treebank: Ints) -> None:
        super().__init__()
        self.embeddings, self.treebank = embeddings, treebank
        some = torch.from_numpy(embeddings[:: len(embeddings) // 20_000 + 1]).float()
        self._mean, self._spread = some.mean(0), some.std(0) + 1e-3
        self.dropout, self.project = nn.Dropout(_INPUT_DROPOUT), nn.Linear(some.shape[1], _WIDTH)
        self.conventions = nn.Embedding(int(treebank.max()) + 1, _WIDTH)
        nn.init.normal_(self.conventions.weight, std=0.1)

    def forward(self, tokens: Tensor) -> Tensor:
        found = torch.from_numpy(self.embeddings[tokens.numpy()]).float()
        inputs: Tensor = self.project(self.dropout((found - self._mean) / self._spread)) / 2
        treebank = torch.from_numpy(self.treebank[tokens.numpy()])
        return inputs + self.conventions.weight[treebank]


class Teacher:
    def __init__(
        self,
        gold: Parses,
        embeddings: Embeddings,
        treebank: Ints,
        held_out: Ints,
        advance: Callable[[], None],
    ) -> None:
        """`treebank` numbers each sentence's treebank; the teacher follows the first's conventions.

        The `held_out` sentences are not learnt: they tell how sure the teacher should be.
        """
        torch.manual_seed(0)
        lengths = np.diff(gold.sample.starts)
        self._inputs = _Inputs(embeddings, treebank[owners(lengths)])
        self._parser = BiaffineParser(self._inputs, _WIDTH, _ARC_WIDTH, gold.inventory, _DROPOUT)
        learnt = np.setdiff1d(np.arange(len(lengths)), held_out)
        shown = min(_TOKENS_SHOWN, _MOST_PASSES * len(embeddings))
        self._parser.fit(gold, learnt, Schedule(shown, 650, 0.003), advance)
        unseen, unseen_embeddings = gold.only(held_out), embeddings[gold.sample.tokens(held_out)]

        def miscalibration(temperature: float) -> float:
            self._temperature = temperature
            found = self.parse(unseen.sample, unseen_embeddings)
            right = found.heads[:, 0] == unseen.heads[:, 0]
            return abs(float(right.mean() - found.head_chances[:, 0].mean()))

        self._temperature = min(_TEMPERATURES, key=miscalibration)

    def parse(self, sample: Sample, embeddings: Embeddings) -> Parses:
        self._inputs.embeddings = embeddings
        self._inputs.treebank = np.zeros(len(embeddings), np.int64)
        return self._parser.parse(sample, self._temperature)
