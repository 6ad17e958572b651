"""Contextual embeddings from a pretrained transformer, which stays frozen."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from torch import Tensor, nn

from ppharvest.errors import InputError
from ppharvest.records import Floats, Ints
from ppharvest.training.samples import Sample

# Syntax is clearest about two thirds of the way up, so the layers above are never run.
_DEPTH = 2 / 3
_PIECES_AT_ONCE, _LONGEST, _CALIBRATING_SENTENCES = 1000, 500, 48
# How far past its range in the calibrating sentences an input may go.
_HEADROOM = 2.0


class Transformer:
    def __init__(self, name: str, typical: Sequence[str]) -> None:
        """`name` is a model on the Hugging Face hub, or a folder. `typical` are some sentences."""
        library: Any = transformers
        library.logging.set_verbosity_error()
        library.logging.disable_progress_bar()
        try:
            config = library.AutoConfig.from_pretrained(name)
            config.num_hidden_layers = max(round(_DEPTH * config.num_hidden_layers), 1)
            self._tokeniser = library.AutoTokenizer.from_pretrained(name)
            self._model = library.AutoModel.from_pretrained(
                name, config=config, use_safetensors=True
            ).eval()
        except (OSError, ValueError, KeyError, AttributeError) as error:
            raise InputError(
                f"{name}: this teacher could not be loaded ({str(error).splitlines()[0]}). Name a "
                "BERT-like model of the Hugging Face hub, or its folder, with safetensors weights."
            ) from error
        self.width: int = config.hidden_size
        self._longest = min(_LONGEST, config.max_position_embeddings - 2)
        self._quantise(typical[:: len(typical) // _CALIBRATING_SENTENCES + 1])

    def embed(self, sample: Sample) -> NDArray[np.float16]:
        """One row a token: the mean of its pieces."""
        found = np.zeros((len(sample.spans), self.width), np.float16)
        for numbers, offsets, states in self._run(sample.texts):
            for number, pieces, state in zip(numbers, offsets, states, strict=True):
                own = slice(*sample.starts[number : number + 2])
                start, end = sample.spans[own].T[:, :, None]
                overlaps = ((pieces[:, 0] < end) & (pieces[:, 1] > start)).astype(np.float32)
                found[own] = overlaps @ state / np.maximum(overlaps.sum(1, keepdims=True), 1)
        return found

    def static_vectors(self, words: Sequence[str]) -> Floats:
        """Each word out of context: the mean of its pieces in the model's input table."""
        table = self._model.get_input_embeddings().weight.detach().numpy()
        spaced = [f" {word}" for word in words]
        pieces = self._tokeniser(spaced, add_special_tokens=False)["input_ids"]
        return np.array([table[one or [0]].mean(axis=0) for one in pieces], np.float32)

    def _run(self, texts: Sequence[str]) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Sentences of about the same length together, with their pieces' spans and states."""
        options = {"truncation": True, "max_length": self._longest}
        sizes = np.array(list(map(len, self._tokeniser(list(texts), **options)["input_ids"])))
        order = np.argsort(sizes, kind="stable")
        cuts = np.flatnonzero(np.diff(np.cumsum(sizes[order]) // _PIECES_AT_ONCE)) + 1
        for group in np.split(order, cuts):
            batch = self._tokeniser(
                [texts[number] for number in group],
                padding=True,
                return_offsets_mapping=True,
                return_tensors="pt",
                **options,
            )
            offsets = batch.pop("offset_mapping").numpy()
            with torch.no_grad():
                states = self._model(**batch).last_hidden_state.numpy()
            yield group, offsets, states

    def _quantise(self, texts: Sequence[str]) -> None:
        """Products in 8 bits take half the time."""
        layers = {
            name: one for name, one in self._model.named_modules() if isinstance(one, nn.Linear)
        }
        inputs: dict[nn.Module, list[Tensor]] = {layer: [] for layer in layers.values()}
        for layer in layers.values():
            layer.register_forward_pre_hook(
                lambda one, given: inputs[one].append(given[0].flatten(0, -2))
            )
        for _ in self._run(texts):
            pass
        for name, layer in layers.items():
            if inputs[layer]:
                self._model.set_submodule(name, _Quantised(layer, torch.cat(inputs.pop(layer))))


class _Quantised(nn.Module):
    """A few inputs of a transformer's layers dwarf the others, and would take all 8 bits.

    So each input is first brought to the same range, and the weights make up for it.
    """

    def __init__(self, layer: nn.Linear, seen: Tensor) -> None:
        super().__init__()
        mean = seen.mean(0)
        reach = (seen - mean).abs().amax(0)
        self._scale = 1 / reach.clamp(min=float(reach.median()) + 1e-6)
        self._shift = -mean * self._scale
        scaled = nn.Linear(layer.in_features, layer.out_features)
        scaled.weight.data = layer.weight.detach() / self._scale
        scaled.bias.data = nn.functional.linear(mean, layer.weight, layer.bias).detach()
        tools: Any = torch.ao.quantization
        with warnings.catch_warnings(action="ignore"):
            self._product: nn.Module = tools.quantize_dynamic(
                nn.Sequential(scaled), {nn.Linear: tools.per_channel_dynamic_qconfig}
            )

    def forward(self, inputs: Tensor) -> Tensor:
        levelled = torch.addcmul(self._shift, inputs, self._scale).clamp_(-_HEADROOM, _HEADROOM)
        outputs: Tensor = self._product(levelled)
        return outputs
