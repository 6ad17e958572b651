"""A few thousand sorted rows as bytes.

A block is a zlib stream: the width in bytes of each column, then each column's planes of bytes,
lowest first. Keys take two columns of differences. Small numbers thus give planes that deflate
well, and zlib's checksum catches damage even when nothing is deflated.
"""

import zlib

import numpy as np

from ppharvest.lexicon.tables import WORD_BITS, Table

BLOCK_ROWS = 4096


class DamageError(Exception):
    """Stored data that this program cannot have written."""


def encode(table: Table, *, deflate: bool) -> bytes:
    """Deflating is several times slower, and is left to pruning."""
    low = table.keys & (1 << WORD_BITS) - 1
    steps = np.diff((table.keys >> WORD_BITS), prepend=0)
    low[1:] -= np.where(steps[1:] == 0, low[:-1], 0)
    steps[0] = 0
    columns = np.vstack([steps, low, table.counts]).astype("<i8", order="C")
    widths = [(top.bit_length() + 7) // 8 for top in columns.max(axis=1).tolist()]
    planes = columns.view(np.uint8).reshape(len(columns), -1, 8)
    packer = zlib.compressobj(9 if deflate else 0, strategy=zlib.Z_RLE)
    pieces = [packer.compress(bytes(widths))]
    for column, width in zip(planes, widths, strict=True):
        for plane in range(width):
            pieces.append(packer.compress(column[:, plane].tobytes()))
            if deflate:  # Each plane gets a Huffman code of its own.
                pieces.append(packer.flush(zlib.Z_BLOCK))
    return b"".join([*pieces, packer.flush()])


def decode(data: bytes, first: int, rows: int, kinds: int) -> Table:
    """The rows of a block that starts at the key `first`."""
    columns = kinds + 2
    if not isinstance(data, bytes) or not 0 < rows <= BLOCK_ROWS:
        raise DamageError("a block of counts has an impossible size")
    unpacker = zlib.decompressobj()
    try:
        raw = unpacker.decompress(data, columns * (8 * rows + 1) + 1)
    except zlib.error as error:
        raise DamageError("a block of counts fails its checksum") from error
    widths = raw[:columns]
    if not unpacker.eof or len(raw) != columns + sum(widths) * rows or max(widths) > 8:
        raise DamageError("a block of counts is cut short")
    values = np.zeros((columns, rows), "<i8")
    planes = values.view(np.uint8).reshape(columns, rows, 8)
    stored = iter(np.frombuffer(raw, np.uint8, offset=columns).reshape(-1, rows))
    for column, width in zip(planes, widths, strict=True):
        for plane in range(width):
            column[:, plane] = next(stored)
    steps, low = values[:2]
    running = low.cumsum()
    low = running - np.maximum.accumulate(np.where(steps > 0, running - low, 0))
    keys = (steps.cumsum() + (first >> WORD_BITS)) << WORD_BITS | low
    if first < 0 or keys[0] != first or values.min() < 0 or (keys[1:] <= keys[:-1]).any():
        raise DamageError("a block of counts is out of order")
    return Table(keys, values[2:].copy())
