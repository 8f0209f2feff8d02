"""A grid of cells that know their place."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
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
_ERROR_VALUE = re.compile(r"#(N/[ABD]|NV|\u041d/\u0414|[^\d\s]+(/0)?[!?]|#{2,})", re.IGNORECASE)
"""A CSV file has them in the language of the program that saved it."""
_UNCALCULATED = (
    "holds a formula that was never calculated; open the workbook in a spreadsheet program and "
    "save it"
)


class Formula(str):
    """One whose value the workbook does not store."""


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
    uncalculated: bool = False
    by_letter: bool = False
    """Whether it is a heading that its text does not tell from the others."""
    table: str = ""
    """For a heading that another table may have too, which table it is in."""

    @property
    def is_broken(self) -> bool:
        """Whether a formula has left an error such as #N/A here, or no value at all."""
        return self.uncalculated or bool(_ERROR_VALUE.fullmatch(self.text))


class Aside(NamedTuple):
    """A text that is no part of a table: a title, a footnote or a comment."""

    where: str
    text: str
    row: int = 0
    columns: tuple[int, ...] = ()
    """Those that it speaks of, if its place tells."""
    binds: bool = True
    """Whether a unit that it states holds for every row."""
    is_footnote: bool = False
    """Whether it is taken to matter unless it is known not to."""
    is_guess: bool = False
    """Whether it may speak of none of its `columns`."""
    heads_orders: bool = False
    """Whether it stands above the orders, where only a name is harmless."""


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
    struck: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each cell that is struck through."""
    spans: Mapping[tuple[int, int], range] = field(default_factory=dict)
    """The columns of each merged cell, by its row and first column."""
    asides: Sequence[Aside] = ()
    """The texts that stand in no cell."""

    def error(self, cell: Cell, cause: str, heading: str = "") -> InputError:
        if cell.uncalculated:
            cause = _UNCALCULATED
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
    if isinstance(value, Formula):
        return Cell(row, column, str(value), uncalculated=True)
    if isinstance(value, str):
        return _text_cell(row, column, value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = repr(value).removesuffix(".0")
        return Cell(row, column, text, number=float(value), format=number_format)
    if isinstance(value, datetime.time):
        length = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
        return Cell(row, column, str(value), value=length, format=number_format)
    if type(value) is datetime.date:  # as Strict Open XML stores a day
        value = datetime.datetime.combine(value, datetime.time.min)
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
