"""Read the text column of a Parquet file, a few rows at a time."""

from collections.abc import Iterator
from typing import Any

from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import BLOCK, ByteStream, Unreadable, damaged
from ppharvest.documents.texts import TEXT_NAMES, Record

SIGNATURE = b"PAR1"
NEEDS_EXTRA = "Parquet, which needs the extra ppharvest[parquet]"

_MOST_ROWS = 256
_BATCH_BYTES = 200_000_000


def read_parquet(stream: ByteStream, text_column: str | None = None) -> Iterator[Record]:
    try:
        import pyarrow
        from pyarrow.parquet import ParquetFile
    except ImportError as error:
        remedy = "Install it with: pip install 'ppharvest[parquet]'"
        raise Unreadable(stream.name, NEEDS_EXTRA, remedy) from error
    with stream.random_access() as file:
        try:
            table = ParquetFile(file, pre_buffer=False, buffer_size=4 * BLOCK)
            columns = _columns(table.schema_arrow, stream.name, text_column)
            for number, row in enumerate(_rows(table, columns, stream), 1):
                text, title, url = (_string(row.get(column)) for column in columns)
                # Dictionary encoding can repeat a text without end at no cost in bytes.
                stream.inflation.add(len(text))
                yield Record(number, text, one_line(title), one_line(url))
        except (pyarrow.ArrowException, OSError, UnicodeError) as error:
            raise damaged(stream.name, error) from error


def _columns(schema: Any, name: str, wanted: str | None) -> list[str]:
    """The names of the text, the title and the address; empty for one that is missing."""
    strings = {
        field.name.lower(): field.name
        for field in schema
        if not field.type.num_fields
        and any(kind in str(field.type) for kind in ("string", "binary"))
    }
    keys = [wanted.lower()] if wanted else TEXT_NAMES
    text = next((strings[key] for key in keys if key in strings), None)
    if text is None:
        found = one_line(", ".join(schema.names))[:200]
        remedy = f"Its columns are {found}. Name the one that holds the text with --text-column."
        raise Unreadable(name, "a Parquet file with no text column", remedy)
    return [text, strings.get("title", ""), strings.get("url", "")]


def _rows(table: Any, columns: list[str], stream: ByteStream) -> Iterator[dict[str, object]]:
    wanted = list(filter(None, columns))
    for number in range(table.num_row_groups):
        group = table.metadata.row_group(number)
        chunks = map(group.column, range(group.num_columns))
        size = sum(one.total_uncompressed_size for one in chunks if one.path_in_schema in wanted)
        stream.inflation.check(size)
        # At worst every row repeats one value that is as large as the whole group.
        rows = max(1, min(_MOST_ROWS, _BATCH_BYTES // (size + 1)))
        for batch in table.iter_batches(rows, [number], wanted, use_threads=False):
            yield from batch.to_pylist()


def _string(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value or "")
