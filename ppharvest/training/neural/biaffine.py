"""A BiLSTM that tags and parses, after Dozat and Manning. Teacher and encoder are one each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ppharvest.parser.encoder import DISTANCES, distance_bucket
from ppharvest.records import Floats, Ints
from ppharvest.training.parses import ALTERNATIVES, Inventory, Parses
from ppharvest.training.samples import Sample

# Given tokens as [sentences, length], their inputs as [sentences, length, width].
Embed = Callable[[Tensor], Tensor]

_STATE_WIDTH, _LAYERS = 128, 2
# The arcs of PPs are what the product is for.
_PP_WEIGHT = 3.0
_WARM_UP = 0.04


class Schedule(NamedTuple):
    tokens_shown: int
    batch_tokens: int
    learning_rate: float


class Scores(NamedTuple):
    tags: Tensor
    cases: Tensor
    # [sentences, dependent, head]
    arcs: Tensor
    as_dependent: Tensor
    as_head: Tensor


class BiaffineParser(nn.Module):
    def __init__(
        self, inputs: nn.Module, width: int, arc_width: int, inventory: Inventory, dropout: float
    ) -> None:
        super().__init__()
        self.inputs, self.inventory, self.dropout = inputs, inventory, nn.Dropout(dropout)
        self.layers = nn.ModuleList(
            nn.LSTM(size, _STATE_WIDTH, batch_first=True, bidirectional=True)
            for size in (width, *[2 * _STATE_WIDTH] * (_LAYERS - 1))
        )
        self.tags = nn.Linear(2 * _STATE_WIDTH + width, len(inventory.tags))
        self.cases = nn.Linear(2 * _STATE_WIDTH, len(inventory.cases))
        self.dependent = nn.Linear(2 * _STATE_WIDTH, arc_width)
        self.head = nn.Linear(2 * _STATE_WIDTH, arc_width)
        self.biaffine = nn.Linear(arc_width, arc_width)
        self.distances = nn.Linear(arc_width, DISTANCES)
        self.labels = nn.Linear(2 * arc_width, len(inventory.labels))

    def forward(self, tokens: Tensor) -> Scores:
        inputs = states = self.dropout(self.inputs(tokens))
        for depth, layer in enumerate(self.layers):
            # Each layer but the first adds to the one below, which makes training much quicker.
            states = self.dropout(layer(states)[0]) + (states if depth else 0)
        dependent, head = self.dependent(states).relu(), self.head(states).relu()
        places = np.arange(tokens.shape[1])
        buckets = torch.from_numpy(distance_bucket(places - places[:, None]))
        arcs = self.biaffine(dependent) @ head.transpose(1, 2)
        arcs = arcs + self.distances(dependent).gather(2, buckets.expand_as(arcs))
        tags = self.tags(torch.cat([states, inputs], dim=2))
        return Scores(tags, self.cases(states), arcs, dependent, head)

    def label_scores(self, scores: Scores, heads: Tensor) -> Tensor:
        above = scores.as_head.gather(1, heads[:, :, None].expand_as(scores.as_head))
        labels: Tensor = self.labels(torch.cat([scores.as_dependent, above], dim=2))
        return labels

    def fit(
        self, parses: Parses, sentences: Ints, schedule: Schedule, advance: Callable[[], None]
    ) -> None:
        """Learn from these sentences, in passes. One that is listed twice is shown twice."""
        random, starts = np.random.default_rng(0), parses.sample.starts
        passes = max(round(schedule.tokens_shown / np.diff(starts)[sentences].sum()), 1)
        optimiser = torch.optim.AdamW(
            self.parameters(), betas=(0.9, 0.98), weight_decay=0.03, fused=True
        )
        is_pp = np.array(["pp" in tag.split(".") for tag in self.inventory.tags])
        weights = np.where(is_pp, _PP_WEIGHT, 1).astype(np.float32)[parses.tags[:, 0]]
        batches = []
        for _ in range(passes):
            found = list(_batches(starts, random.permutation(sentences), schedule.batch_tokens))
            batches += [found[number] for number in random.permutation(len(found))]
        self.train()
        for step, tokens in enumerate(batches, 1):
            done = step / (len(batches) + 1)
            rate = schedule.learning_rate * min(done / _WARM_UP, 1, 1.5 * (1 - done))
            optimiser.param_groups[0]["lr"] = rate
            loss = self._loss(parses, tokens, weights) / schedule.batch_tokens
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            nn.utils.clip_grad_norm_(self.parameters(), 2.0)
            optimiser.step()
            if 100 * step // len(batches) > 100 * (step - 1) // len(batches):
                advance()
        self.eval()

    def _loss(self, parses: Parses, tokens: Ints, weights: Floats) -> Tensor:
        def of(column: Ints | Floats) -> Tensor:
            return torch.from_numpy(column[tokens])

        def surprise(scores: Tensor, wanted: Ints, chances: Floats) -> Tensor:
            return -(scores.log_softmax(2).gather(2, of(wanted)) * of(chances)).sum(2)

        def errors(scores: Tensor, wanted: Ints) -> Tensor:
            flat = scores.flatten(0, 1), of(wanted).flatten()
            return functional.cross_entropy(*flat, ignore_index=-1, reduction="sum")

        scores: Scores = self(torch.from_numpy(tokens))
        return (
            surprise(scores.tags, parses.tags, parses.tag_chances).sum()
            + (surprise(scores.arcs, parses.heads, parses.head_chances) * of(weights)).sum()
            + 0.4 * errors(self.label_scores(scores, of(parses.heads)[:, :, 0]), parses.labels)
            + 0.4 * errors(scores.cases, parses.cases)
        )

    @torch.no_grad()
    def parse(self, sample: Sample, temperature: float = 1.0) -> Parses:
        size = len(sample.spans)
        tags, heads = np.zeros((2, size, ALTERNATIVES), np.int64)
        tag_chances, head_chances = np.zeros((2, size, ALTERNATIVES), np.float32)
        labels, cases = np.zeros((2, size), np.int64)
        for tokens in _batches(sample.starts, np.arange(len(sample.texts)), 2000):
            scores: Scores = self(torch.from_numpy(tokens))
            for found, names, chances in (
                (scores.tags, tags, tag_chances),
                (scores.arcs, heads, head_chances),
            ):
                count = min(ALTERNATIVES, found.shape[2])
                best = (found / temperature).softmax(2).topk(count)
                chances[tokens, :count], names[tokens, :count] = best[0].numpy(), best[1].numpy()
            labels[tokens] = self.label_scores(scores, scores.arcs.argmax(2)).argmax(2).numpy()
            cases[tokens] = scores.cases.argmax(2).numpy()
        return Parses(sample, self.inventory, tags, tag_chances, heads, head_chances, labels, cases)


def _batches(starts: Ints, sentences: Ints, size: int) -> Iterator[Ints]:
    """Sentences of one length at a time: with no padding, PyTorch's fast LSTM can be used."""
    lengths = np.diff(starts)[sentences]
    for length in np.unique(lengths[lengths > 0]).tolist():
        same = sentences[lengths == length]
        for group in np.array_split(same, min(-(-len(same) * length // size), len(same))):
            yield starts[group][:, None] + np.arange(length)
