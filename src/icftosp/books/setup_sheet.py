"""Setups, from a from/to matrix or from rows of from, to and time."""

import re
import unicodedata
from dataclasses import dataclass, field

from icftosp.books.headings import SETUP_HEADINGS, Header, find_header, insist_on_minutes, plain
from icftosp.books.numbers import Numbers
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet
from icftosp.errors import InputError
from icftosp.problem.instance import MAX_TYPES

_FIGURE = re.compile(r"[-\d.,]+")
_NO_VALUE = re.compile(r"[-–—−－]*|n/?a|x", re.IGNORECASE)  # noqa: RUF001


def type_key(text: str) -> str:
    """What makes two spellings one type: spreadsheets turn 1 into 1.0, and people double spaces."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", " ".join(unicodedata.normalize("NFKC", text).split()))


@dataclass
class Setups:
    sheet: Sheet
    layout: str
    names: dict[str, str] = field(default_factory=dict)
    """Each type's name as first written, by its key."""
    times: dict[tuple[str, str], float | Cell] = field(default_factory=dict)
    """A cell stands where it held no value."""

    def add_type(self, cell: Cell, *, new: bool = False) -> str:
        """Unless the type must be `new`, a known one in other capitals is the same."""
        if not cell.text:
            raise self.sheet.error(cell, "the type is missing")
        key = (not new and self.find(cell.text)) or type_key(cell.text)
        self.names.setdefault(key, key if key.isdigit() else cell.text)
        if len(self.names) > MAX_TYPES:
            raise self.sheet.error(cell, f"more than the limit of {MAX_TYPES:,} types")
        return key

    def find(self, text: str) -> str | None:
        if (key := type_key(text)) in self.names:
            return key
        alike = [other for other in self.names if other.casefold() == key.casefold()]
        return alike[0] if len(alike) == 1 else None

    def time(self, source: str, target: str, *, needed: bool) -> float:
        time = self.times.get((source, target))
        if isinstance(time, float):
            return time
        if source == target or not needed:
            return 0.0
        cause = f"the setup from {self.names[source]!r} to {self.names[target]!r} is missing"
        raise self.sheet.error(time, cause) if time else InputError(f"{self.sheet.place}: {cause}")


def holds_setups(sheet: Sheet) -> bool:
    return bool(_list_header(sheet) or _matrix_header(sheet))


def read_setups(sheet: Sheet, decimal: str | None) -> Setups:
    if header := _list_header(sheet):
        setups = Setups(sheet, "rows of from, to and time")
        source, target, time = (header.columns[role].column for role in SETUP_HEADINGS)
        entries = [
            (setups.add_type(row.at(source)), setups.add_type(row.at(target)), row.at(time))
            for row in sheet.rows_below(header.row)
        ]
    elif corner := _matrix_header(sheet):
        setups = Setups(sheet, "a matrix, from each row's type to each column's")
        entries = _matrix_entries(setups, *corner)
    else:
        raise InputError(
            f"{sheet.place}: no setups found: expected a matrix with the types across the top and down the side, "
            "or columns From, To and Time"
        )
    numbers = Numbers(sheet, (cell for _, _, cell in entries), decimal)
    for a, b, cell in entries:
        value = cell if _NO_VALUE.fullmatch(cell.text) else numbers.read(cell)
        if setups.times.setdefault((a, b), value) != value:
            raise sheet.error(cell, f"a second, different setup from {setups.names[a]!r} to {setups.names[b]!r}")
    return setups


def _list_header(sheet: Sheet) -> Header | None:
    header = find_header(sheet, SETUP_HEADINGS, SETUP_HEADINGS)
    return header if header and len(header.columns) == len(SETUP_HEADINGS) else None


def _matrix_header(sheet: Sheet) -> tuple[Row, int] | None:
    """The first row whose headings come again down a column to their left, and that column."""
    for position, row in enumerate(sheet.rows[:HEADER_ROWS]):
        below = sheet.rows[position + 1 : position + MAX_TYPES + 2]
        for side in sorted(below[0].cells)[:2] if below else ():
            across = {type_key(cell.text).casefold() for column, cell in row.cells.items() if column > side}
            down = {type_key(other.at(side).text).casefold() for other in below}
            corner = re.match(r"from\b", plain(row.at(side + 1).text))
            if across and 2 * len(across & down) >= len(across) and not corner:
                return row, side
        if len(row.cells) > 2 and below and len(row.cells) == len(below[0].cells) and _is_numeric(row):
            break  # the figures have begun, and further down one of them could pass for a heading
    return None


def _is_numeric(row: Row) -> bool:
    return all(_FIGURE.fullmatch(cell.text) for cell in row.cells.values())


def _matrix_entries(setups: Setups, header: Row, side: int) -> list[tuple[str, str, Cell]]:
    sheet, corner = setups.sheet, header.at(side)
    if re.match(r"(to\b|到).*(from|從|从)", plain(corner.text)):
        raise sheet.error(
            corner, f"{corner.text!r} suggests that rows are targets; rows must be the types changed from"
        )
    for caption in (corner, *(cell for row in sheet.rows if row.number < header.number for cell in row.cells.values())):
        insist_on_minutes(sheet, caption)
    rows = sheet.rows_below(header)
    across = _distinct(setups, [cell for column, cell in header.cells.items() if column > side], new=True)
    down = _distinct(setups, [row.at(side) for row in rows], new=False)
    # A column that has no row and no number is a note, not a type.
    for key, cell in list(across.items()):
        if key not in down and not any(_FIGURE.fullmatch(row.at(cell.column).text) for row in rows):
            del across[key], setups.names[key]
    return [(a, b, row.at(cell.column)) for a, row in zip(down, rows, strict=True) for b, cell in across.items()]


def _distinct(setups: Setups, cells: list[Cell], *, new: bool) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for cell in cells:
        if is_total(cell.text):
            raise setups.sheet.error(cell, "this looks like a line of totals; delete it")
        if found.setdefault(setups.add_type(cell, new=new), cell) is not cell:
            raise setups.sheet.error(cell, f"type {cell.text!r} stands twice")
    return found


def is_total(text: str) -> bool:
    return bool(re.fullmatch(r"((grand |sub ?)?totals?|sum|summe|gesamt|[合總总小][計计]):?", plain(text)))
