"""The planner's own rows, kept so that a plan can be written beside them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.books.vocabulary.floor import RUNNING_LOTS
from icftosp.errors import InputError

Value = str | float | datetime | timedelta | None
Key = tuple[str, int]
"""A heading, and how many columns to the left share it."""
Cells = dict[Key, tuple[Value, str]]
"""Each value with its number format."""
_SHOWN_ANYWAY = ("order", "type", "quantity", "tester", "attribute", *RUNNING_LOTS)
_FIGURES = ("time", "rate", "profit", "price", "cost", "margin", "late-cost", "currency")
_SETTLED_BY_THE_PLAN = ("release", "retest", "must-run", "status", "hold")

_SHORT_TEXT = 24
# Leading zeros, units and long codes would be lost in a number.
_BARE_NUMBER = re.compile(r"-?(?!0\d)[\d.,' ]{1,15}")


@dataclass(frozen=True)
class SourceRow:
    order: str
    cells: Cells
    left_out: str | None = None
    """Why it is no order of the instance."""
    details: Mapping[Key, bool] = field(default_factory=dict)
    """The columns that help the floor to know a lot, each with whether a short account has it."""


class SourceCells:
    """A row's cells as a workbook should hold them: dates as dates, and numbers as numbers."""

    def __init__(
        self,
        header: Header,
        numbers: Numbers,
        labels: Iterable[Column],
        dates: Mapping[tuple[int, int], datetime],
    ) -> None:
        """The text of `labels` is never a number. `dates` are by row and column."""
        self._headings = header.row
        self._known = header.known
        self._numbers = numbers
        self._labels = {column.heading.column for column in labels}
        self._dates = dates

    def of(self, row: Row) -> Cells:
        cells: Cells = {}
        for column in sorted(self._headings.cells.keys() | row.cells.keys()):
            heading = self._headings.at(column).text or column_letters(column)
            namesakes = 0
            while (heading, namesakes) in cells:
                namesakes += 1
            cell = row.at(column)
            cells[heading, namesakes] = (self._value(cell), cell.format)
        return cells

    def details(self, used: Sequence[Column], rows: Sequence[Row]) -> dict[Key, bool]:
        """Those that an operator may need. A short account has only names and due dates."""
        meanings = {column.heading.column: column.meaning for column in used}
        details = {}
        for number, key in zip(sorted(self._headings.cells), self.of(Row(0, {}, 0)), strict=True):
            cells = [cell for row in rows if (cell := row.cells.get(number))]
            meaning = meanings.get(number)
            is_figure = number in self._known and self._known[number].meaning in _FIGURES
            if cells and meaning not in (*_SHOWN_ANYWAY, *_SETTLED_BY_THE_PLAN) and not is_figure:
                is_label = not meaning and all(len(cell.text) <= _SHORT_TEXT for cell in cells)
                details[key] = is_label or meaning in ("due", "deadline")
        return details

    def _value(self, cell: Cell) -> Value:
        if cell.value is not None:
            return cell.value
        if date := self._dates.get((cell.row, cell.column)):
            return date
        if cell.number is not None:
            return cell.number
        is_label = cell.column in self._labels
        if not is_label and _BARE_NUMBER.fullmatch(cell.text) and is_number(cell):
            with suppress(InputError):
                return self._numbers.read(cell, "", "", signed=True).value
        return cell.text or None
