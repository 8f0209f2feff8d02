"""Tells which sheets hold shifts, holidays or maintenance."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from icftosp.books.columns import Column, Evidence, Rank
from icftosp.books.dates import is_calendar_date
from icftosp.books.floor.week_text import weekdays
from icftosp.books.header_search import find_header
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions
from icftosp.books.sheet import HEADER_ROWS, Row, Sheet
from icftosp.books.units import plain
from icftosp.books.vocabulary.floor import CALENDAR, CALENDAR_SHEETS, HOLIDAY_LIST
from icftosp.books.vocabulary.headings import SHEET_NAMES
from icftosp.errors import InputError

WEEKDAY = "weekday"
"""The meaning of a column that is headed by a day of the week."""
_FEWEST_WEEKDAY_COLUMNS = 3
_NEEDS = (("day", "from"), ("day", "to", "duration"), ("from", "reason", "tester"))


def calendar_headers(
    book: Path, spare: Mapping[Path, Sequence[Sheet]], options: BookOptions
) -> list[Header]:
    """Those of the book's own sheets that are plainly calendars, and of each --calendar."""
    headers = []
    for path in dict.fromkeys([book, *options.calendars]):
        sheets = [sheet for sheet in spare[path] if not _is_named_otherwise(sheet, options)]
        candidates = list(filter(None, (_header(sheet, options.columns) for sheet in sheets)))
        plain_ones = list(filter(_is_plainly_a_calendar, candidates))
        if path not in options.calendars or (path == book and plain_ones):
            headers += plain_ones
        elif candidates:
            headers += candidates
        else:
            raise InputError(
                f"{path}: no calendar found: expected columns such as Tester, Days, From and "
                "To; others can be named, with --column and a meaning from --help"
            )
    return headers


def _is_named_otherwise(sheet: Sheet, options: BookOptions) -> bool:
    name = plain(sheet.name).strip()
    given = [plain(text).strip() for text in (options.setups_sheet, options.testers_sheet) if text]
    return name in given or any(name in names for names in SHEET_NAMES.values())


def kind_of_sheet(sheet: Sheet) -> str | None:
    """A key of CALENDAR_SHEETS. A name with several, as "Shifts and holidays", tells no kind."""
    name = plain(sheet.name).replace("_", " ")
    kinds = [kind for kind, names in CALENDAR_SHEETS.items() if names.occur_in(name)]
    telling = list(filter(None, kinds))
    if len(telling) == 1:
        return telling[0]
    return "" if kinds else None


def _header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    header = find_header(sheet, CALENDAR, _NEEDS, mapping)
    if by_weekday := _with_weekdays(sheet, mapping):
        return by_weekday
    if header and header.every("day", "from"):
        return header
    return find_header(sheet, HOLIDAY_LIST, [("day",)] * 2, mapping)


def _with_weekdays(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """That of a table with a column for each day of the week."""
    for row in sheet.rows[:HEADER_ROWS]:
        days = _weekday_columns(row)
        if len(days) >= _FEWEST_WEEKDAY_COLUMNS:
            others = find_header(replace(sheet, rows=[row]), CALENDAR, [CALENDAR] * 2, mapping)
            candidates = others.candidates if others else {}
            return Header(sheet, row, candidates | {WEEKDAY: days})
    return None


def _weekday_columns(row: Row) -> list[Column]:
    cells = [cell for cell in row.cells.values() if cell.text[0].isalpha() and weekdays(cell.text)]
    return [Column(cell, WEEKDAY, Rank(Evidence.HEADING)) for cell in cells]


def _is_plainly_a_calendar(header: Header) -> bool:
    """By its name, or by days in every row. A list of setups has a From and a To as well."""
    if kind_of_sheet(header.sheet) is not None:
        return True
    if header.unknown or not header.every("day", "tester"):
        return False
    if header.every(WEEKDAY):
        return True
    rows = header.rows()
    days = header.every("day", "from")
    cells_by_row = ([column.of(row) for column in days] for row in rows)
    return bool(rows and header.every("from")) and all(
        any(is_calendar_date(cell) or weekdays(cell.text) for cell in cells)
        for cells in cells_by_row
    )
