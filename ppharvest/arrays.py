"""Small numpy idioms: rows of unequal length, and arrays in files."""

import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ppharvest.records import Ints

Item = TypeVar("Item")

# What reading and using a damaged or foreign file of arrays can raise.
DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    EOFError,
    zipfile.BadZipFile,
    zlib.error,
)


def offsets(lengths: Ints) -> Ints:
    """Where each run starts, then where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def owners(lengths: Ints) -> Ints:
    """For each item of consecutive runs, the number of its run."""
    return np.repeat(np.arange(len(lengths)), lengths)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The ranges `start, start + 1, …` of the given lengths, end to end."""
    result: Ints = np.repeat(starts - offsets(lengths)[:-1], lengths) + np.arange(lengths.sum())
    return result


def run_starts(keys: NDArray[Any]) -> Ints:
    """Where each run of equal keys starts."""
    return np.flatnonzero(np.concatenate([[len(keys) > 0], keys[1:] != keys[:-1]]))


def distinct(keys: Ints) -> Ints:
    """The keys in order, each once. Sorting is faster here than `np.unique`, which hashes."""
    ordered = np.sort(keys)
    return ordered[run_starts(ordered)]


def pack_strings(strings: list[str]) -> NDArray[np.uint8]:
    """Strings with no line break as one array, which loads far faster than numpy's own."""
    return np.frombuffer("".join(f"{one}\n" for one in strings).encode(), dtype=np.uint8)


def unpack_strings(packed: NDArray[np.uint8]) -> list[str]:
    return packed.tobytes().decode().split("\n")[:-1]


def batches_of(
    items: Iterable[Item], size: int, weigh: Callable[[Item], int]
) -> Iterator[list[Item]]:
    """Consecutive items, cut as soon as their weights reach `size`."""
    batch, weight = [], 0
    for item in items:
        batch.append(item)
        weight += weigh(item)
        if weight >= size:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch
