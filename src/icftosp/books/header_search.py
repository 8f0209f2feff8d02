"""Finds the row that is a sheet's header."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import zip_longest

from icftosp.books.column_names import read_heading
from icftosp.books.column_option import mapped_column
from icftosp.books.columns import IGNORE, Column
from icftosp.books.headings import Header
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet, column_letters
from icftosp.books.units import plain, unit_of, words_of
from icftosp.books.vocabulary.headings import ORDERS, Vocabulary
from icftosp.errors import InputError

_FEWEST_NEEDS_MET = 2
_MOST_CELLS_IN_A_TITLE = 2
_LETTER_OR_SIGN = re.compile(r"[^\W\d]|[$%]")


def find_header(
    sheet: Sheet,
    vocabulary: Vocabulary,
    needs: Sequence[Collection[str]],
    mapping: Mapping[str, str],
) -> Header | None:
    """The first row that meets the most needs. Any one of its meanings meets a need."""
    best = None
    to_beat = _FEWEST_NEEDS_MET - 1
    for row, following in zip_longest(sheet.rows[:HEADER_ROWS], sheet.rows[1 : HEADER_ROWS + 1]):
        headings = _with_units(row, following) if following else row
        candidates = _candidates(headings, vocabulary, mapping)
        met = sum(not candidates.keys().isdisjoint(need) for need in needs)
        if met > to_beat:
            best = Header(sheet, headings, candidates)
            to_beat = met
        if met == len(needs):
            break
    return best


def check_mapping(mapping: Mapping[str, str], headers: Iterable[Header]) -> None:
    """Refuses a `--column` that makes no sense, or names no column."""
    cells = [cell for header in headers for cell in header.row.cells.values()]
    width = max(cell.column for cell in cells) + 1
    letters = {column_letters(number) for number in range(width + 1)}
    for name, text in mapping.items():
        mapped_column(Cell(0, 0, name), text)
        if name not in letters and not _any_is_named(cells, name):
            found = ", ".join(cell.text for cell in cells)
            raise InputError(f"--column: no column is headed {name!r}; there are: {found:.300}")


def _with_units(row: Row, following: Row) -> Row:
    """A row of nothing but units is part of the header above it."""
    units = {
        number: cell.text
        for number, cell in following.cells.items()
        if cell.text not in (row.at(number).text, "-")
    }
    if not units or not all(map(_is_unit, units.values())):
        return row
    cells = dict(row.cells)
    for number in cells.keys() & units.keys():
        cells[number] = cells[number]._replace(text=f"{cells[number].text} ({units[number]})")
    return row._replace(cells=cells)


def _is_unit(text: str) -> bool:
    return bool(_LETTER_OR_SIGN.search(text) and unit_of(words_of(text)))


def _candidates(
    row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]
) -> dict[str, list[Column]]:
    could_be_title = len(row.cells) <= _MOST_CELLS_IN_A_TITLE
    found: dict[str, list[Column]] = {}
    for number in range(max(row.width, *row.cells) + 1):
        cell = row.at(number)
        told = _told_of(cell, row, mapping, by_letter=vocabulary is ORDERS)
        column = mapped_column(cell, told) if told else None
        if not column or column.meaning not in (*vocabulary, IGNORE):
            column = read_heading(cell, vocabulary)
        if not column:
            continue
        # A letter names its column in every row, and must not make a header of a title.
        if cell.text or column.meaning == IGNORE or not could_be_title:
            found.setdefault(column.meaning, []).append(column)
    for columns in found.values():
        columns.sort(key=lambda column: column.rank)
    return found


def _told_of(cell: Cell, row: Row, mapping: Mapping[str, str], *, by_letter: bool) -> str | None:
    """What `--column` says of it. A name is a letter only where no column is headed so."""
    for name, text in mapping.items():
        if _is_named(cell, name):
            return text
    letters = column_letters(cell.column)
    if by_letter and letters in mapping and not _any_is_named(row.cells.values(), letters):
        return mapping[letters]
    return None


def _any_is_named(cells: Iterable[Cell], name: str) -> bool:
    return any(_is_named(cell, name) for cell in cells)


def _is_named(cell: Cell, name: str) -> bool:
    return plain(cell.text).split() == plain(name).split()
