"""A grid of cells that know their place, and a CSV file as one."""

import csv
import datetime
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from icftosp.errors import InputError
from icftosp.problem.instance import MAX_ORDERS, MAX_TYPES

MAX_FILE_MB = 32
MAX_ROWS = MAX_ORDERS + 100
MAX_COLUMNS = MAX_TYPES + 100
HEADER_ROWS = 50
"""A header must come within so many rows that are not blank."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


class Cell(NamedTuple):
    row: int
    column: int
    text: str
    number: float | None = None
    """Set where a workbook stores a true number."""
    multiline: bool = False
    value: datetime.datetime | datetime.timedelta | None = None
    """Set where a workbook stores a date or a time."""
    format: str = ""
    repeated: bool = False
    """Whether it was filled from a merged cell above."""


class Row(NamedTuple):
    number: int
    cells: dict[int, Cell]
    """By column; blank cells are left out."""
    width: int
    """With the blank cells."""

    def at(self, column: int) -> Cell:
        return self.cells.get(column) or Cell(self.number, column, "")


@dataclass(frozen=True)
class Sheet:
    place: str
    name: str
    rows: list[Row]
    delimiter: str | None = None
    hidden: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden or filtered out."""

    def error(self, cell: Cell, cause: str, heading: str = "") -> InputError:
        letters = column_letters(cell.column)
        column = f"{letters} ({heading})" if heading else letters
        return InputError(f"{self.place}: row {cell.row}, column {column}: {cause}")

    def rows_below(self, header: Row) -> list[Row]:
        rows = [row for row in self.rows if row.number > header.number]
        ragged = len({row.width for row in rows}) > 1
        for row in rows if self.delimiter else ():
            # An unquoted 1,234 pushes every later cell along, though the last may be blank.
            if max(row.cells) > max(header.cells) or (ragged and row.width > header.width):
                raise self.error(
                    row.at(row.width - 1), "a cell with no heading; is a separator out of place?"
                )
            for cell in row.cells.values():
                if cell.multiline and cell.text.count(self.delimiter or "") >= max(header.cells):
                    raise self.error(
                        cell, "a stray quotation mark makes this cell swallow the next row"
                    )
        return rows


def csv_sheet(path: Path, text: str) -> Sheet:
    if (
        max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS
        or len(re.findall(r"(?m)\S[ \t]*\r?$", text)) > MAX_ROWS
    ):
        raise InputError(f"{path}: more than the limit of {MAX_ORDERS:,} rows")
    hint = re.match(r'"?sep=(.)"?[\r\n]', text)

    def records(delimiter: str) -> Iterable[list[str]]:
        return csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )

    def cells_in_like_rows(delimiter: str) -> int:
        widths = Counter(
            len(record) for record in islice(records(delimiter), 200) if len(record) > 1
        )
        return max(((width - 1) * count for width, count in widths.items()), default=0)

    try:
        delimiter = hint[1] if hint else max("\t;,|", key=cells_in_like_rows)
        cells = ([(text, None) for text in record] for record in records(delimiter))
        return Sheet(str(path), path.stem, grid_rows(str(path), cells), delimiter)
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: not readable as CSV: {error}") from None


def grid_rows(place: str, records: Iterable[Sequence[tuple[object, str | None]]]) -> list[Row]:
    """`records` hold each cell's value and number format."""
    rows = []
    for number, record in enumerate(records, 1):
        filled = (
            _cell(number, column, *entry)
            for column, entry in enumerate(record)
            if entry[0] not in (None, "")
        )
        if cells := {cell.column: cell for cell in islice(filled, MAX_COLUMNS + 1) if cell.text}:
            rows.append(Row(number, cells, len(record)))
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"{place}: row {number}: more than the limit of {MAX_TYPES:,} columns")
    return rows


def _cell(row: int, column: int, value: object, number_format: str | None) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(
            row, column, repr(value).removesuffix(".0"), float(value), format=number_format or ""
        )
    if isinstance(value, datetime.time):
        length = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return Cell(row, column, str(value), value=length, format=number_format or "")
    if isinstance(value, datetime.datetime | datetime.timedelta):
        return Cell(row, column, str(value), value=value, format=number_format or "")
    text = str(value)
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text, multiline = text.strip(), "\n" in text
    # ="007" is how an export keeps Excel from dropping zeros.
    return Cell(
        row,
        column,
        text[2:-1] if text.startswith('="') and text.endswith('"') else text,
        None,
        multiline,
    )


def column_letters(column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters
