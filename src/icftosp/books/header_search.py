"""Finds the row that is a sheet's header."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest

from icftosp.books.column_names import read_heading
from icftosp.books.column_option import mapped_column
from icftosp.books.columns import IGNORE, Column, Pinned
from icftosp.books.headings import Header
from icftosp.books.numbers import is_number
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet, column_letters
from icftosp.books.units import plain, unit_of, words_of
from icftosp.books.vocabulary.headings import TABLES, Vocabulary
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
            best = headings
            to_beat = met
        if met == len(needs):
            break
    return _header(sheet, best, vocabulary, mapping) if best else None


def header_advice(
    sheet: Sheet, vocabulary: Vocabulary, wanted: Mapping[str, str], mapping: Mapping[str, str]
) -> str:
    """For a sheet in which none is found. `wanted` has a usual heading for each meaning."""

    def words(row: Row) -> int:
        return sum(not is_number(cell) for cell in row.cells.values())

    row = max(sheet.rows[:HEADER_ROWS], key=words, default=None)
    if not row:
        return "it is empty"
    header = _header(sheet, row, vocabulary, mapping)
    return header.advice({key: usual for key, usual in wanted.items() if not header.every(key)})


def _header(sheet: Sheet, row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> Header:
    table = _table_of(vocabulary)
    row = _tagged(row, table)
    return Header(sheet, row, _candidates(row, vocabulary, mapping), table)


def check_mapping(mapping: Mapping[str, str], headers: Iterable[Header]) -> None:
    """Refuses a `--column` that makes no sense, or names no column."""
    cells = [cell for header in headers for cell in header.row.cells.values()]
    width = max(cell.column for cell in cells) + 1
    letters = {column_letters(number) for number in range(width + 1)}
    for given, text in mapping.items():
        table, _, name = given.partition(":")
        name = name if table in TABLES and not _any_is_named(cells, given) else given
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


def _table_of(vocabulary: Vocabulary) -> str:
    return next((table for table, known in TABLES.items() if known.keys() <= vocabulary.keys()), "")


def _tagged(row: Row, table: str) -> Row:
    """With what advice needs to name each column and no other."""
    counts = Counter(_key(cell.text) for cell in row.cells.values())
    others = [vocabulary for name, vocabulary in TABLES.items() if name != table]
    cells = {}
    for number, cell in row.cells.items():
        by_letter = counts[_key(cell.text)] > 1
        is_shared = any(read_heading(cell, vocabulary) for vocabulary in others)
        needs_table = table != "orders" or (is_shared and not by_letter)
        cells[number] = cell._replace(by_letter=by_letter, table=table if needs_table else "")
    return row._replace(cells=cells)


def _candidates(
    row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]
) -> dict[str, list[Column]]:
    could_be_title = len(row.cells) <= _MOST_CELLS_IN_A_TITLE
    table = _table_of(vocabulary)
    found: dict[str, list[Column]] = {}
    for number in range(max(row.width, *row.cells) + 1):
        cell = row.at(number)
        column = _column(cell, vocabulary, _told_of(cell, row, mapping, table))
        if not column:
            continue
        # A letter names its column in every row, and must not make a header of a title.
        if cell.text or column.meaning == IGNORE or not could_be_title:
            found.setdefault(column.meaning, []).append(column)
    for columns in found.values():
        columns.sort(key=lambda column: column.rank)
    return found


def _column(cell: Cell, vocabulary: Vocabulary, told: str | None) -> Column | None:
    own = read_heading(cell, vocabulary)
    column = mapped_column(cell, told) if told else None
    if not column or column.meaning not in (*vocabulary, IGNORE):
        return own
    if isinstance(told, Pinned) and own and own.meaning == column.meaning:
        return replace(column, rank=own.rank._replace(evidence=column.rank.evidence))
    return column


def _told_of(cell: Cell, row: Row, mapping: Mapping[str, str], table: str) -> str | None:
    """What `--column` says of it first. A name is a letter only where no column is headed so."""
    letters = column_letters(cell.column)
    for given, text in mapping.items():
        name = given.removeprefix(f"{table}:")
        may_be_letter = table == "orders" or name != given
        if _is_named(cell, name):
            return text
        if may_be_letter and name == letters and not _any_is_named(row.cells.values(), name):
            return text
    return None


def _any_is_named(cells: Iterable[Cell], name: str) -> bool:
    return any(_is_named(cell, name) for cell in cells)


def _is_named(cell: Cell, name: str) -> bool:
    return _key(cell.text) == _key(name)


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return " ".join(plain(name).split())
