"""Read the column of text in a CSV, TSV or XLSX table."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeVar

from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import Unreadable, format_suffix
from ppharvest.documents.texts import TEXT_NAMES, Record
from ppharvest.spelling import fold

MAX_CELL_CHARACTERS = 10_000_000
# The texts of a workbook are held in memory together.
MAX_WORKBOOK_BYTES = 300_000_000
MAX_COLUMNS = 500

Row = Sequence[str]
_Item = TypeVar("_Item")

_DELIMITERS = "\t;,|"
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 200, 1_000_000
# A title and a few notes may stand above the header.
_HEADER_WITHIN = 10
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*$')
_LABELS = re.compile(r'"?\w+"?(?:([\t;,|])"?\w+"?)+')
_FEWEST_WORDS = 3


class NoTextColumn(Unreadable):
    """Another sheet of the workbook may still have one."""


def looks_like_table(start: str, column: str | None) -> bool:
    """For a file whose name does not say so: even rows, numbered or under a header."""
    lines = start.splitlines(keepends=True)[:50]
    if len(lines) < 2 or not (delimiter := _delimiter(lines)):
        return False
    header, *rows = _sample_rows(lines, delimiter)
    if delimiter == "\t" and len(rows) > 1 and all(row[0].isdigit() for row in rows[:-1]):
        return all(len(row) == len(header) for row in rows[:-1])
    if not all(len(cell) < 40 and cell.count(" ") < 4 and cell == cell.strip() for cell in header):
        return False
    rows = rows[:-1] or rows
    is_regular = sum(len(row) == len(header) for row in rows) > 0.9 * len(rows)
    is_named = not {*TEXT_NAMES, _label(column or "text")}.isdisjoint(map(_label, header))
    return is_regular and (is_named or (len(header) > 2 and len(rows) > 1 and all(header[1:])))


def read_delimited(
    lines: Iterable[str], name: str, column: str | None
) -> Iterator[Record | Unreadable]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    lines = iter(lines)
    first = _sample(lines, len)
    if first and (hint := _EXCEL_HINT.match(first[0])):
        delimiter, first[0] = hint[1], "\n"
    else:
        delimiter = _delimiter(first) or ("\t" if format_suffix(name) != ".csv" else "")
    # With a single column, commas are the text's own unless the cells are quoted.
    delimiter = delimiter or "\x1f"
    quote = None if _has_stray_quotes(first, delimiter) else '"'
    rows = csv.reader(chain(first, lines), delimiter=delimiter, quotechar=quote, strict=True)
    try:
        yield from _column_of(rows, name, column, delimiter)
    except csv.Error as error:
        place = f"{name}:{rows.line_num}"
        remedy = "Close or double its quotation marks, or save the table as XLSX."
        if "field limit" in str(error):
            raise Unreadable(
                place, f"a cell of over {MAX_CELL_CHARACTERS:,} characters", remedy
            ) from error
        raise Unreadable(place, "not valid CSV", remedy) from error


def read_workbook(content: bytes, name: str, column: str | None) -> Iterator[Record]:
    """Every visible sheet that has the column. Rows of later sheets are numbered SHEET.ROW."""
    import openpyxl

    from ppharvest.documents.packages import open_package

    with open_package(content, name, "XLSX") as package:
        package.check_size(
            *(one for one in package.names if one.endswith(".xml")), most=MAX_WORKBOOK_BYTES
        )
    faults: list[NoTextColumn] = []
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for number, sheet in enumerate(sheets, 1):
            # The size that a sheet declares is often wrong.
            sheet.reset_dimensions()
            try:
                for record in _column_of(
                    _cells(sheet.iter_rows(values_only=True), name), name, column
                ):
                    assert isinstance(record, Record)
                    yield record._replace(line=number, part=record.line) if number > 1 else record
            except NoTextColumn as fault:
                faults.append(fault)
    except Unreadable:
        raise
    except Exception as error:  # On damaged files openpyxl raises errors of every kind.
        raise Unreadable(name, "a damaged XLSX file", "Get a whole copy.") from error
    if faults and len(faults) == len(sheets):
        raise faults[0]


def _cells(rows: Iterable[Sequence[object]], name: str) -> Iterator[Row]:
    for number, row in enumerate(rows):
        if number > 1 << 20:
            raise Unreadable(name, "more rows than a sheet can have", "Save it as CSV.")
        # Excel writes a carriage return within a cell as `_x000D_`.
        yield ["" if one is None else str(one).replace("_x000D_", "") for one in row[:MAX_COLUMNS]]


def _sample(items: Iterator[_Item], size: Callable[[_Item], int]) -> list[_Item]:
    taken, characters = [], 0
    for item in islice(items, _SAMPLE_ROWS):
        taken.append(item)
        if (characters := characters + size(item)) > _SAMPLE_CHARACTERS:
            break
    return taken


def _sample_rows(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    try:
        return [row for row in csv.reader(lines, delimiter=delimiter) if any(row)] or [[]]
    except csv.Error:
        return [[]]


def _delimiter(lines: Sequence[str]) -> str:
    """The sign that parts most rows into the same number of cells, if any does."""
    best, best_share = "", 0.6
    for delimiter in _DELIMITERS:
        rows = _sample_rows(lines, delimiter)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        ((width, count),) = widths.most_common(1)
        first = next((at for at, row in enumerate(rows[:_HEADER_WITHIN]) if len(row) == width), 0)
        # In prose a space follows every comma, and a header has none.
        spaced = all(cell[:1] == " " for row in rows for cell in row[1:] if cell)
        is_prose = spaced and any(cell.count(" ") > 3 for row in rows[: first + 1] for cell in row)
        if count / (len(rows) - first) > best_share and not is_prose and count > (first > 0):
            best, best_share = delimiter, count / (len(rows) - first)
    # Rows may be ragged, but a header such as `id;text` still shows what parts them.
    header = _LABELS.fullmatch(lines[0].strip()) if lines else None
    return best or (header[1] if header else "")


def _has_stray_quotes(lines: Sequence[str], delimiter: str) -> bool:
    """Tab-separated files are often written with no quoting, and a text may open with a quote."""
    if delimiter not in "\t\x1f":
        return False
    try:
        for _ in csv.reader(lines, delimiter=delimiter, strict=True):
            pass
    except csv.Error as error:
        is_whole = len(lines) < _SAMPLE_ROWS and sum(map(len, lines)) <= _SAMPLE_CHARACTERS
        return is_whole or "end of data" not in str(error)
    return False


def _label(cell: str) -> str:
    return fold(cell).strip().lower()


def _column_of(
    rows: Iterable[Row], name: str, wanted: str | None, delimiter: str = ""
) -> Iterator[Record | Unreadable]:
    rows = iter(rows)
    sample = _sample(rows, lambda row: sum(map(len, row)))
    if not any(map(any, sample)):
        raise NoTextColumn(name, "empty", "Give a table that holds some text.")
    header, column = _find_column(sample, name, wanted)
    width = len(sample[header - 1]) if header and delimiter else MAX_COLUMNS
    for number, row in enumerate(chain(sample, rows), 1):
        if number <= header or column >= len(row):
            continue
        if not any(row[width:]):
            yield from [Record(number, row[column])] if row[column].strip() else []
        elif column == width - 1:
            # The text's own commas were not quoted, but no other column can be in the way.
            yield Record(number, delimiter.join(row[column:]))
        else:
            remedy = f"Put quotation marks around each cell that holds {delimiter!r}."
            yield Unreadable(f"{name}:{number}", "a row with more cells than the header", remedy)


def _find_column(rows: Sequence[Row], name: str, wanted: str | None) -> tuple[int, int]:
    """The number of rows down to the header, and the place of the column."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows[: _HEADER_WITHIN + 1]]
    top = next((at for at, count in enumerate(filled) if count > min(1, max(filled) - 1)), 0)
    for label in [_label(wanted)] if wanted else TEXT_NAMES:
        for number, row in enumerate(rows[: _HEADER_WITHIN if wanted else top + 1], 1):
            if label in (labels := list(map(_label, row))):
                return number, labels.index(label)
    width = max(map(len, rows))
    if wanted:
        found = [int(wanted) - 1] if wanted.isdecimal() and 0 < int(wanted[:9]) <= width else []
    else:
        found = [at for at in range(width) if _holds_prose(rows[top + 1 :] or rows, at)]
    if len(found) == 1:
        first = rows[top][found[0]] if found[0] < len(rows[top]) else ""
        has_header = first.count(" ") < _FEWEST_WORDS and not first.rstrip().endswith((".", "!"))
        return top + has_header, found[0]
    listed = ", ".join(
        f"{at + 1} ({one_line(cell)[:30]})"
        for at, cell in enumerate(rows[top][:20])
        if cell.strip() and (not found or at in found)
    )
    if wanted:
        reason = f"no column named {wanted!r}"
    else:
        reason = (
            "a table with several columns of text" if found else "a table with no column of text"
        )
    remedy = f"Give --text-column with the name or the number of one: {listed}."
    raise NoTextColumn(name, reason, remedy)


def _holds_prose(rows: Sequence[Row], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column].strip()]
    words = sum(
        word[-1].isalpha() or word[0].isalpha() for cell in cells for word in cell[:500].split()
    )
    return words > _FEWEST_WORDS * len(cells)
