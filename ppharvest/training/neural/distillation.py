"""Train the encoder on a teacher's parses, and store it as arrays that numpy runs."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from torch import Tensor, nn

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser import encoder
from ppharvest.parser.encoder import describe, word_key
from ppharvest.records import Floats
from ppharvest.spelling import unaccented
from ppharvest.training.neural.biaffine import BiaffineParser, Schedule
from ppharvest.training.parses import Parses

_WIDTH, _ARC_WIDTH, _DROPOUT = 96, 80, 0.15
_TOKENS_SHOWN, _MOST_PASSES = 4_200_000, 12
_MOST_WORDS, _TEACHER_VECTOR_WIDTH, _DICTIONARY_LABELS = 45_000, 96, 8
_FINE_WORDS = 20_000
# A feature, or a word's own embedding, is learnt from so many uses on.
_LEAST_USES = 8
# How often a rare word is shown as unknown, and a sentence as if typed with no accents.
_HIDING, _RARE, _UNACCENTED = 0.12, 30, 0.03


def distil(
    parses: Parses,
    table: WordTable,
    static_vectors: Callable[[Sequence[str]], Floats],
    advance: Callable[[], None],
) -> dict[str, NDArray[Any]]:
    """The encoder's arrays. They hold all that it knows of words, and need no word table."""
    parser = new_parser(parses, table, static_vectors)
    shown = min(_TOKENS_SHOWN, _MOST_PASSES * len(parses.labels))
    parser.fit(parses, np.arange(len(parses.sample.texts)), Schedule(shown, 1000, 0.006), advance)
    return stored_arrays(parser)


def new_parser(
    parses: Parses, table: WordTable, static_vectors: Callable[[Sequence[str]], Floats]
) -> BiaffineParser:
    torch.manual_seed(0)
    inputs = _Inputs(parses.sample.forms(), table, static_vectors)
    return BiaffineParser(inputs, _WIDTH, _ARC_WIDTH, parses.inventory, _DROPOUT)


def stored_arrays(parser: BiaffineParser) -> dict[str, NDArray[Any]]:
    assert isinstance(parser.inputs, _Inputs)
    with torch.no_grad():
        return parser.inventory.to_arrays() | dict(parser.inputs.stored()) | dict(_stored(parser))


class _Inputs(nn.Module):
    """A token's input is the sum of its spelling features and of all that is known of its word."""

    def __init__(
        self, forms: list[str], table: WordTable, static_vectors: Callable[[Sequence[str]], Floats]
    ) -> None:
        super().__init__()
        uses = Counter(forms)
        spellings = _commonest_words(uses, table)
        self._words = {key: row for row, key in enumerate(spellings, 1)}
        types = {form: number for number, form in enumerate(uses)}
        self._types = torch.tensor([types[form] for form in forms])
        # Each type as it is, as an unknown word, and with no accents.
        views = [
            [describe(form, self._words) for form in types],
            [self._as_unknown(form) for form in types],
            [describe(unaccented(form) or form, self._words) for form in types],
        ]
        word_features = [[""], *(_word_features(form, table) for form in spellings.values())]
        spelling_uses: Counter[str] = Counter()
        word_uses: Counter[str] = Counter()
        for count, (row, names), (_, unknown) in zip(uses.values(), *views[:2], strict=True):
            spelling_uses.update(dict.fromkeys({*names, *unknown}, count))
            word_uses.update(dict.fromkeys(word_features[row], count))
        self._spelling_names, word_names = _common(spelling_uses), _common(word_uses)
        self._rows = torch.tensor([[row for row, _ in view] for view in views])
        self._spellings = torch.stack(
            [_numbered([names for _, names in view], self._spelling_names) for view in views]
        )
        self._word_features = _numbered(word_features, word_names)
        self._hiding = torch.tensor([_HIDING * (count < _RARE) for count in uses.values()])
        self._vectors = torch.from_numpy(_vectors(list(spellings.values()), table, static_vectors))
        self.project = nn.Linear(self._vectors.shape[1], _WIDTH, bias=False)
        self.spelling = nn.EmbeddingBag(len(self._spelling_names), _WIDTH, mode="sum")
        self.word = nn.EmbeddingBag(len(word_names), _WIDTH, mode="sum", padding_idx=0)
        for embedding in (self.spelling, self.word):
            nn.init.zeros_(embedding.weight)

    def _as_unknown(self, form: str) -> tuple[int, list[str]]:
        row = self._words.pop(word_key(form), 0)
        description = describe(form, self._words)
        if row:
            self._words[word_key(form)] = row
        return description

    def _of_words(self, rows: Tensor) -> Tensor:
        found: Tensor = self.project(self._vectors[rows]) + self.word(self._word_features[rows])
        return found

    def forward(self, tokens: Tensor) -> Tensor:
        types = self._types[tokens]
        view = torch.zeros_like(types)
        if self.training:
            view[torch.rand(types.shape) < self._hiding[types]] = 1
            view[torch.rand(len(types)) < _UNACCENTED] = 2
        spelling = self.spelling(self._spellings[view, types].flatten(0, 1))
        inputs: Tensor = spelling + self._of_words(self._rows[view, types].flatten())
        return inputs.view(*types.shape, -1)

    def stored(self) -> Iterator[tuple[str, NDArray[Any]]]:
        words = self._of_words(torch.arange(len(self._vectors)))
        yield "word_names", pack_strings(sorted(self._words, key=self._words.__getitem__))
        table = _on_grid(words, encoder.WORD_STEP, np.int8)
        # The rarer words do as well on a grid twice as coarse, which compresses better.
        table[_FINE_WORDS:] = 2 * np.rint(table[_FINE_WORDS:] / 2).clip(-63, 63)
        yield "words", table
        yield "spelling_names", pack_strings(self._spelling_names)
        yield "spellings", _on_grid(self.spelling.weight, encoder.INPUT_STEP, np.int8)


def _commonest_words(uses: Counter[str], table: WordTable) -> dict[str, str]:
    """Each word's key, with its commonest spelling."""
    counts = Counter(dict(zip(table.forms, table.frequency.tolist(), strict=True)))
    counts.update({form: 3 * count for form, count in uses.items() if count > 1})
    spellings: dict[str, str] = {}
    for form, count in counts.most_common():
        if count and len(spellings) < _MOST_WORDS:
            spellings.setdefault(word_key(form), form)
    return spellings


def _word_features(form: str, table: WordTable) -> list[str]:
    labels = (table.dictionary_class(form.lower()) or table.dictionary_class(form)).split()
    return [f"w {word_key(form)}", *labels[:_DICTIONARY_LABELS]]


def _vectors(
    words: list[str], table: WordTable, static_vectors: Callable[[Sequence[str]], Floats]
) -> Floats:
    """The corpus's vector and the teacher's, side by side. Row 0 is for unknown words."""
    taught = static_vectors(words)
    taught -= taught.mean(axis=0)
    taught /= np.linalg.norm(taught, axis=1, keepdims=True) + 1e-9
    taught = PCA(min(_TEACHER_VECTOR_WIDTH, *taught.shape), random_state=0).fit_transform(taught)
    counted = table.vectors[[table.vector_of(word) for word in words]].astype(np.float32)
    both = np.hstack([one / (1.5 * one.std() + 1e-6) for one in (counted, taught)])
    return np.insert(both, 0, 0, axis=0).astype(np.float32)


def _common(uses: Counter[str]) -> list[str]:
    """The first name stands for all the rare ones."""
    return ["", *sorted(name for name, count in uses.items() if name and count >= _LEAST_USES)]


def _numbered(features: list[list[str]], names: list[str]) -> Tensor:
    numbers, width = {name: row for row, name in enumerate(names)}, max(map(len, features))
    return torch.tensor(
        [[numbers.get(name, 0) for name in row] + [0] * (width - len(row)) for row in features]
    )


def _stored(parser: BiaffineParser) -> Iterator[tuple[str, NDArray[Any]]]:
    """Each layer is one matrix, with its bias as the last row."""

    def matrix(bias: Tensor, *weights: Tensor) -> NDArray[Any]:
        return _on_grid(torch.cat([*weights, bias[:, None]], 1).T, encoder.WEIGHT_STEP, np.int16)

    for depth, layer in enumerate(parser.layers):
        own = dict(layer.named_parameters())
        directions = [
            matrix(
                own[f"bias_ih_{side}"] + own[f"bias_hh_{side}"],
                own[f"weight_ih_{side}"],
                own[f"weight_hh_{side}"],
            )
            for side in ("l0", "l0_reverse")
        ]
        yield f"lstm_{depth}", np.stack(directions)
    for name, module in parser.named_children():
        if isinstance(module, nn.Linear):
            yield name, matrix(module.bias, module.weight)


def _on_grid(values: Tensor, step: float, kind: type[np.signedinteger[Any]]) -> NDArray[Any]:
    limit = np.iinfo(kind).max
    steps: NDArray[Any] = np.rint(values.detach().numpy() / step).clip(-limit, limit)
    return np.ascontiguousarray(steps, kind)
