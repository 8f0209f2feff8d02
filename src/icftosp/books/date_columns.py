"""A column of releases, due dates or deadlines, as minutes from the start of the plan."""

import re
from datetime import datetime, timedelta

from icftosp.books.columns import Column, option
from icftosp.books.dates import (
    Dates,
    could_be_compact,
    could_be_serial,
    from_serial,
    is_calendar_date,
    zone_of,
)
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Cell, Row
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import DASHES, NOT_GIVEN, UNDECIDED
from icftosp.prose import listed

_ZERO_DATE = re.compile(r"0000[-/]00[-/]00[ 0:]*")  # a database's way to say that there is none


class UnusedColumnError(Exception):
    """The column is sound, but needs an option that was not given."""


def is_given(cell: Cell) -> bool:
    text = plain(cell.text)
    return bool(text.strip(DASHES)) and text not in NOT_GIVEN and not _ZERO_DATE.fullmatch(text)


class DateColumns:
    def __init__(
        self,
        header: Header,
        rows: list[Row],
        numbers: Numbers,
        options: BookOptions,
        findings: Findings,
    ) -> None:
        self._header = header
        self._rows = rows
        self._numbers = numbers
        self._options = options
        self._findings = findings
        self.calendar: dict[tuple[int, int], datetime] = {}
        """The calendar dates that were read, by row and column."""
        self.any_without_time = False

    def minutes(self, column: Column) -> list[float | None]:
        """For each row; None where it has no date."""
        cells = self._decided(column)
        if _all_serial(column, cells) or _holds_dates(column, cells):
            minutes = self._from_calendar(column, cells)
        else:
            minutes = self._from_lengths(column, cells)
        return [minutes.get(row.number) for row in self._rows]

    def _decided(self, column: Column) -> list[Cell]:
        decided = []
        undecided = []
        for cell in filter(is_given, map(column.of, self._rows)):
            if plain(cell.text) in UNDECIDED:
                undecided.append(cell.row)
            else:
                decided.append(cell)
        if undecided:
            self._findings.warnings.append(
                f'"{column.heading.text}" is still to be decided in rows {listed(undecided)}, '
                "which were planned without that date."
            )
        return decided

    def _from_lengths(self, column: Column, cells: list[Cell]) -> dict[int, float]:
        name = column.heading.text
        for cell in cells:
            if ":" in cell.text and not is_number(cell):
                cause = f"{cell.text!r:.60} is neither a date nor a number of minutes"
                raise self._header.sheet.error(cell, cause, name)
        minutes = {
            cell.row: self._numbers.minutes(cell, name, column.unit, signed=True) for cell in cells
        }
        if cells and not column.unit.minutes and not column.mapped:
            self._findings.warnings.append(
                f'Column "{name}" holds bare numbers, which were read as minutes from the start. '
                f"Confirm that with {option(column.heading, f'{column.meaning}:min')}, "
                "give h or d as the unit, or write dates."
            )
        return minutes

    def _from_calendar(self, column: Column, cells: list[Cell]) -> dict[int, float]:
        start = self._options.start
        if start is None:
            raise UnusedColumnError(
                "it holds calendar dates; to have them honoured, say when the plan begins, "
                "as with --start '2026-12-21 08:00'"
            )
        dates = Dates(self._header.sheet, self._every_date(), start, self._options.date_order)
        is_serial = _all_serial(column, cells)
        minutes = {}
        for cell in cells:
            moment = from_serial(cell) if is_serial else dates.read(cell, column.heading.text)
            self.calendar[cell.row, cell.column] = moment.when
            since_start = moment.when - start
            if not moment.has_time:
                self.any_without_time = True
                if column.meaning != "release":
                    since_start += timedelta(days=1)  # the end of that day
            minutes[cell.row] = since_start.total_seconds() / 60
        self._tell_of_zones(column, cells)
        return minutes

    def _every_date(self) -> list[Cell]:
        columns = self._header.clearest("release", "due", "deadline")
        return [column.of(row) for column in columns for row in self._rows]

    def _tell_of_zones(self, column: Column, cells: list[Cell]) -> None:
        zones = sorted(set(filter(None, map(zone_of, cells))))
        if not zones:
            return
        told = self._findings.warnings if len(zones) > 1 else self._findings.notes
        told.append(
            f'The time zone in "{column.heading.text}" ({listed(zones)}) '
            "was taken to be that of --start."
        )


def _may_be_digits(column: Column, cells: list[Cell]) -> bool:
    """Digits alone are dates only without a unit of time, and if the whole column could be."""
    return bool(cells) and not column.unit.minutes


def _all_serial(column: Column, cells: list[Cell]) -> bool:
    return _may_be_digits(column, cells) and all(map(could_be_serial, cells))


def _holds_dates(column: Column, cells: list[Cell]) -> bool:
    all_compact = _may_be_digits(column, cells) and all(map(could_be_compact, cells))
    return all_compact or any(map(is_calendar_date, cells))
