"""Setups as a matrix, with the types across the top and down the side."""

import re
from dataclasses import dataclass
from functools import cached_property

from icftosp.books.asides import is_remark, line
from icftosp.books.column_names import read_heading
from icftosp.books.header_search import header_advice
from icftosp.books.matrix_direction import says_transposed
from icftosp.books.setups import SetupCell, Setups, type_key
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet
from icftosp.books.totals import is_total
from icftosp.books.units import Unit, caption_minutes, plain
from icftosp.books.vocabulary.headings import CORNER_FROM, CORNER_TO, SETUPS
from icftosp.problem.instance import MAX_TYPES

_FIGURE = re.compile(r"[-\d.,:]+")
_TO_BEFORE_FROM = re.compile(rf"(?:{CORNER_TO.pattern_within_text}).*{CORNER_FROM.pattern}")
_SIDE_COLUMNS = 2  # the types may stand after a column of something else


@dataclass(frozen=True)
class Matrix:
    sheet: Sheet
    header: Row
    side: int
    """The column that names the rows' types."""

    @property
    def is_transposed(self) -> bool:
        """Whether its corner, a label over its columns or a note says that it runs from them."""
        if _TO_BEFORE_FROM.match(plain(self.header.at(self.side).text)):
            return True
        above = [row for row in self.sheet.rows if row.number < self.header.number]
        labels = [
            cell for row in above[-1:] for cell in row.cells.values() if cell.column > self.side
        ]
        roles = {column.meaning for cell in labels if (column := read_heading(cell, SETUPS))}
        if roles == {"from"}:
            return True
        texts = [line(row.cells.values()).text for row in (*above, *self.remarks)]
        texts += [self.header.at(self.side).text, *(aside.text for aside in self.sheet.asides)]
        return any(map(says_transposed, texts))

    @property
    def unit(self) -> Unit:
        """From its corner, a title or a footnote."""
        captions = [self.header.at(self.side)]
        for row in self.sheet.rows:
            if row.number < self.header.number or len(row.cells) == 1:
                captions += row.cells.values()
        for caption in captions:
            if minutes := caption_minutes(caption.text):
                return Unit(minutes=minutes)
        return Unit()

    @cached_property
    def remarks(self) -> list[Row]:
        across = set(map(_folded, self.header.cells.values()))
        below = self.sheet.rows_below(self.header)
        return [row for row in below if is_remark(row) and _folded(row.at(self.side)) not in across]

    @cached_property
    def rows(self) -> list[Row]:
        others = {row.number for row in self.remarks}
        below = (row for row in self.sheet.rows_below(self.header) if row.number not in others)
        return [row for row in below if not is_total(row.at(self.side).text, alone=True)]

    def cells(self, setups: Setups) -> list[SetupCell]:
        """From each row's type to each column's. Adds the types to `setups`."""
        rows = self.rows
        targets = self._add_types(setups, self._type_headings(rows), new=True)
        sources = self._add_types(setups, [row.at(self.side) for row in rows], new=False)
        cells = []
        for source, row in zip(sources, rows, strict=True):
            for target, heading in targets.items():
                cells.append((source, target, row.at(heading.column)))
        return cells

    def _type_headings(self, rows: list[Row]) -> list[Cell]:
        """A column that has no row and no number is a note, not a type."""
        down = {_folded(row.at(self.side)) for row in rows}
        headings = []
        for column, cell in self.header.cells.items():
            if column <= self.side or is_total(cell.text, alone=True):
                continue
            if _folded(cell) in down or any(_is_figure(row.at(column)) for row in rows):
                headings.append(cell)
        return headings

    def _add_types(self, setups: Setups, cells: list[Cell], *, new: bool) -> dict[str, Cell]:
        by_key: dict[str, Cell] = {}
        for cell in cells:
            key = setups.add_type(cell, self.sheet, new=new)
            if key in by_key:
                raise self.sheet.error(
                    cell, f"type {cell.text!r} stands twice; {if_a_list(self.sheet)}"
                )
            by_key[key] = cell
        return by_key


def if_a_list(sheet: Sheet) -> str:
    """Advice for a sheet that is no good as a matrix."""
    wanted = {"from": "From", "to": "To", "setup": "Setup time"}
    return f"if this is a list and no matrix, {header_advice(sheet, SETUPS, wanted, {})}"


def find_matrix(sheet: Sheet) -> Matrix | None:
    """Its header is the first row whose headings come again down a column to their left."""
    for position, row in enumerate(sheet.rows[:HEADER_ROWS]):
        below = sheet.rows[position + 1 : position + MAX_TYPES + 2]
        if not below:
            break
        for side in sorted(below[0].cells)[:_SIDE_COLUMNS]:
            if _heads_a_matrix(row, below, side):
                return Matrix(sheet, row, side)
        is_full_row = len(row.cells) > 2 and len(row.cells) == len(below[0].cells)
        if is_full_row and all(map(_is_figure, row.cells.values())):
            break  # the figures have begun, and further down one of them could pass for a heading
    return None


def _heads_a_matrix(row: Row, below: list[Row], side: int) -> bool:
    corner_is_further_right = re.match(r"from\b", plain(row.at(side + 1).text))
    across = {_folded(cell) for column, cell in row.cells.items() if column > side}
    if corner_is_further_right or not across:
        return False
    down = {_folded(other.at(side)) for other in below}
    return len(across & down) >= len(across) / 2


def _folded(cell: Cell) -> str:
    return type_key(cell.text).casefold()


def _is_figure(cell: Cell) -> bool:
    return bool(_FIGURE.fullmatch(cell.text))
