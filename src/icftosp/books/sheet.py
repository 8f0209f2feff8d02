"""A grid of cells that know their place."""

import datetime
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from icftosp.errors import InputError
from icftosp.problem.instance import MAX_ORDERS, MAX_TYPES
from icftosp.prose import listed

_ROOM_FOR_NOTES = 100
MAX_ROWS = MAX_ORDERS + _ROOM_FOR_NOTES
MAX_COLUMNS = MAX_TYPES + _ROOM_FOR_NOTES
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
        if self.delimiter:
            self._check_separators(header, rows, self.delimiter)
        return rows

    def _check_separators(self, header: Row, rows: list[Row], delimiter: str) -> None:
        last_column = max(header.cells)
        ragged = len({row.width for row in rows}) > 1
        for row in rows:
            # An unquoted 1,234 pushes every later cell along, though the last may be blank.
            if max(row.cells) > last_column or (ragged and row.width > header.width):
                cause = "a cell with no heading; is a separator out of place?"
                raise self.error(row.at(row.width - 1), cause)
            for cell in row.cells.values():
                if cell.multiline and cell.text.count(delimiter) >= last_column:
                    cause = "a stray quotation mark makes this cell swallow the next row"
                    raise self.error(cell, cause)


def grid_rows(place: str, records: Iterable[Sequence[tuple[object, str | None]]]) -> list[Row]:
    """`records` hold each cell's value and number format."""
    rows = []
    for number, record in enumerate(records, 1):
        filled = (
            _cell(number, column, value, number_format or "")
            for column, (value, number_format) in enumerate(record)
            if value not in (None, "")
        )
        cells = {cell.column: cell for cell in islice(filled, MAX_COLUMNS + 1) if cell.text}
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"{place}: row {number}: more than the limit of {MAX_TYPES:,} columns")
        if cells:
            rows.append(Row(number, cells, len(record)))
    return rows


def _cell(row: int, column: int, value: object, number_format: str) -> Cell:
    if isinstance(value, str):
        return _text_cell(row, column, value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = repr(value).removesuffix(".0")
        return Cell(row, column, text, number=float(value), format=number_format)
    if isinstance(value, datetime.time):
        length = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return Cell(row, column, str(value), value=length, format=number_format)
    if isinstance(value, datetime.datetime | datetime.timedelta):
        return Cell(row, column, str(value), value=value, format=number_format)
    return _text_cell(row, column, str(value))


def _text_cell(row: int, column: int, text: str) -> Cell:
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    multiline = "\n" in text
    text = text.strip()
    # ="007" is how an export keeps Excel from dropping zeros.
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return Cell(row, column, text, multiline=multiline)


def rows_named(numbers: Sequence[int]) -> str:
    noun = "rows" if len(numbers) > 1 else "row"
    return f"{noun} {listed(numbers)}"


def column_letters(column: int) -> str:
    letters = ""
    rest = column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters
