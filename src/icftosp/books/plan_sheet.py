"""The sheet on which a workbook says when its plan begins."""

from datetime import datetime

from icftosp.books.date_text import ANY_ORDER, readings
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Cell, Sheet
from icftosp.books.units import words_of
from icftosp.books.vocabulary.headings import PLAN_START

_CELLS = 2  # the heading, and the date below or beside it


def holds_start(sheet: Sheet) -> bool:
    if not 0 < len(sheet.rows) <= _CELLS:
        return False
    heading, *others = _cells(sheet)
    return len(others) < _CELLS and "".join(words_of(heading.text)) in PLAN_START


def plan_start(sheet: Sheet | None, options: BookOptions, findings: Findings) -> datetime | None:
    """--start wins."""
    if options.start or not sheet:
        return options.start
    heading, *given = _cells(sheet)
    if not given:
        return None
    start = _moment(sheet, heading, given[0])
    findings.notes.append(
        f"The plan begins on {start:%Y-%m-%d %H:%M}, as sheet {sheet.name!r} says."
    )
    return start


def _cells(sheet: Sheet) -> list[Cell]:
    return [cell for row in sheet.rows for cell in row.cells.values()]


def _moment(sheet: Sheet, heading: Cell, cell: Cell) -> datetime:
    if isinstance(cell.value, datetime):
        return cell.value
    # A text with no year would be given the year 1.
    moment = readings(cell.text, 1).get(ANY_ORDER)
    if not moment or moment.when.year == 1:
        cause = f"{cell.text!r:.60} is not a date; write it as 2026-12-21 08:00"
        raise sheet.error(cell, cause, heading.text)
    return moment.when
