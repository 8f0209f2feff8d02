"""A column of releases, due dates or deadlines, as minutes from the start of the plan."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from functools import partial

from icftosp.books.columns import Column, option
from icftosp.books.date_text import Moment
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
_DAY_AND_MONTH = re.compile(r"\d\d?[-/.]\d\d?\b")
_MONTHS = 12
_MANY_MIDNIGHTS = 0.25
"""The share of a column's times from which they may be dates that were typed without one."""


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
        read = partial(dates.read, heading=column.heading.text)
        moments = list(map(from_serial if is_serial else read, cells))
        if column.meaning != "release" and self._midnight_ends_the_day(column, moments):
            moments = [Moment(when, when.time() != time.min) for when, _ in moments]
        if dates.order:
            self._findings.date_orders.add(dates.order)
        self._warn_of_swapped(column, cells)
        minutes = {}
        for cell, moment in zip(cells, moments, strict=True):
            self.calendar[cell.row, cell.column] = moment.when
            since_start = moment.when - start
            if not moment.has_time:
                self.any_without_time = True
                if column.meaning != "release":
                    since_start += timedelta(days=1)  # the end of that day
            minutes[cell.row] = since_start.total_seconds() / 60
        self._tell_of_zones(column, cells)
        return minutes

    def _midnight_ends_the_day(self, column: Column, moments: list[Moment]) -> bool:
        """Exports write 00:00 after a date that has no time."""
        if self._options.midnight:
            return self._options.midnight == "end"
        times = [when.time() for when, has_time in moments if has_time]
        midnights = times.count(time.min)
        if not midnights:
            return False
        are_all = midnights == len(times) and len(moments) > 1
        is_clear = are_all or midnights < _MANY_MIDNIGHTS * len(times)
        told = self._findings.notes if is_clear else self._findings.warnings
        taken, other = ("end", "start") if are_all else ("start", "end")
        told.append(
            f'A time of 00:00 in "{column.heading.text}" was taken for the {taken} of that day. '
            f"For its {other}, give --midnight {other}; to confirm, --midnight {taken}."
        )
        return are_all

    def _warn_of_swapped(self, column: Column, cells: list[Cell]) -> None:
        """Excel, if it expects the month first, makes 4 March of 3/4 and leaves 13/4 as text."""
        stored = [cell.value for cell in cells if isinstance(cell.value, datetime)]
        has_texts = any(_DAY_AND_MONTH.match(cell.text) for cell in cells if not cell.value)
        could_be_swapped = all(when.day <= _MONTHS for when in stored)
        if has_texts and could_be_swapped and any(when.day != when.month for when in stored):
            self._findings.warnings.append(
                f'"{column.heading.text}" mixes true dates with dates as text, so the spreadsheet '
                f"may have swapped days and months: one is {stored[0].day} {stored[0]:%B}. "
                "Check them, and write all of them in one way."
            )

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


def is_on_the_calendar(column: Column, rows: Iterable[Row]) -> bool:
    """Whether the column holds dates, and not times from the start."""
    cells = list(filter(is_given, map(column.of, rows)))
    return _all_serial(column, cells) or _holds_dates(column, cells)


def _holds_dates(column: Column, cells: list[Cell]) -> bool:
    all_compact = _may_be_digits(column, cells) and all(map(could_be_compact, cells))
    return all_compact or any(map(is_calendar_date, cells))
