"""The planner's own rows, kept so that a plan can be written beside them."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.sheet import Cell, Row, column_letters
from icftosp.errors import InputError

Value = str | float | datetime | timedelta | None


@dataclass(frozen=True)
class SourceRow:
    order: str
    cells: dict[tuple[str, int], tuple[Value, str]]
    """The value and number format, by heading and by how many columns to the left share that heading."""
    left_out: str | None = None
    """Why it is no order of the instance."""


def source_row(
    header: Header,
    row: Row,
    order: str,
    left_out: str | None,
    numbers: Numbers,
    names: Collection[int],
    dates: Mapping[tuple[int, int], datetime],
) -> SourceRow:
    """`names` are the columns whose text is never a number."""
    cells: dict[tuple[str, int], tuple[Value, str]] = {}
    for column in sorted(header.row.cells.keys() | row.cells.keys()):
        cell, heading = row.at(column), header.row.at(column).text or column_letters(column)
        value = (
            cell.value
            if cell.value is not None
            else dates.get((cell.row, column)) or _value(cell, numbers, column in names)
        )
        cells[heading, sum(other == heading for other, _ in cells)] = value, cell.format
    return SourceRow(order, cells, left_out)


def _value(cell: Cell, numbers: Numbers, is_name: bool) -> Value:
    if cell.number is not None:
        return cell.number
    # Leading zeros, units and long codes would be lost in a number.
    if not is_name and re.fullmatch(r"-?(?!0\d)[\d.,' ]{1,15}", cell.text) and is_number(cell):
        with suppress(InputError):
            return numbers.read(cell, "", "", signed=True).value
    return cell.text or None
