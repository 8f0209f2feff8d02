"""When a row of a calendar applies: each week, or once."""

import math
import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from icftosp.books.columns import Column, option
from icftosp.books.date_columns import is_given
from icftosp.books.date_text import Moment
from icftosp.books.dates import (
    Dates,
    could_be_compact,
    could_be_serial,
    from_serial,
    is_calendar_date,
)
from icftosp.books.floor.calendar_sheets import WEEKDAY
from icftosp.books.floor.week_text import (
    DAY,
    Hours,
    clock_text,
    since_midnight,
    spans_of_hours,
    time_of_day,
    weekdays,
)
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions
from icftosp.books.sheet import Cell, Row
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import YES
from icftosp.books.vocabulary.floor import ALL_DAY, DAY_OFF, NO_END, NOW

_EVERY_DAY = frozenset(range(7))
_LONGEST_NIGHT = 16 * 60
"""Hours that end before they start run past midnight, if that makes them no longer than this."""
_BETWEEN_DATES = re.compile(r"\s+(?:-|to)\s+|\s*[–—~至]\s*")


class NoStartError(Exception):
    """The calendar has days or dates, and the plan has no start."""


class When(NamedTuple):
    start: float
    end: float
    days: frozenset[int] | None = None
    """With weekdays, the times are minutes since each one's midnight, and else since the start."""
    off: bool = False
    """Whether the cell itself says that no one works then."""


class CalendarTimes:
    def __init__(self, header: Header, rows: list[Row], options: BookOptions) -> None:
        self._header = header
        self._options = options
        columns = header.every("day", "from", "to", "duration")
        cells = [column.of(row) for column in columns for row in rows]
        self._numbers = Numbers(header.sheet, cells, options.decimal)
        self._dates = None
        if options.start:
            parts = [part for cell in cells for part in _ends_of_a_range(cell)]
            self._dates = Dates(header.sheet, parts, options.start, options.date_order)

    def of(self, row: Row) -> list[When]:
        if self._header.every(WEEKDAY):
            return self._by_weekday_columns(row)
        if self._counts_from_the_start(row):
            return [self._from_the_start(row)]
        if self._dates_in(row, "day", "from", "to"):
            return self._once(row)
        days = self._weekdays(row)
        if any(plain(column.of(row).text) in DAY_OFF for column in self._hour_columns(row)[:1]):
            return [When(0, DAY, days, off=True)]
        return [When(*hours, days) for hours in self._hours(row)]

    def _filled(self, row: Row, *meanings: str) -> list[Column]:
        return [column for column in self._header.every(*meanings) if is_given(column.of(row))]

    def _hour_columns(self, row: Row) -> list[Column]:
        return [column for column in self._header.every("from", "duration") if column.of(row).text]

    def _by_weekday_columns(self, row: Row) -> list[When]:
        times = []
        for column in self._header.every(WEEKDAY):
            text = column.of(row).text
            days = weekdays(column.heading.text)
            if not text or plain(text) in DAY_OFF:
                continue
            if plain(text) in YES and self._filled(row, "from"):
                times += [When(*hours, days) for hours in self._hours(row)]
            elif spans := spans_of_hours(text):
                times += [When(*self._overnight(span, column, row), days) for span in spans]
            else:
                cause = f"{text!r:.60} does not say when; write hours such as 06:00-22:00, or Off"
                raise self._header.fault(column, row, cause)
        return times or [When(0, DAY, _EVERY_DAY, off=True)]

    def _weekdays(self, row: Row) -> frozenset[int]:
        self._start()
        columns = self._header.every("day")
        if not columns and self._hour_columns(row):
            return _EVERY_DAY
        filled = self._filled(row, "day")
        column = (filled or columns or self._header.every("from"))[0]
        text = column.of(row).text
        if days := weekdays(text):
            return days
        fault = f"{text!r:.60} is neither a date nor a weekday" if text else "the day is missing"
        raise self._header.fault(column, row, f"{fault}; write it as 2026-12-25 or Mon-Fri")

    def _hours(self, row: Row) -> list[Hours]:
        """Within a day. The whole of it, if the row gives none."""
        for column in self._filled(row, "from", "duration"):
            text = column.of(row).text
            is_a_length = is_number(column.of(row)) and self._filled(row, "from")
            if not is_a_length and not _is_date(column.of(row)) and (spans := spans_of_hours(text)):
                return [self._overnight(span, column, row) for span in spans]
        start = self._clock(row, "from")
        end = self._clock(row, "to")
        if start is None:
            if ends := self._filled(row, "duration" if end is None else "to"):
                raise self._header.fault(ends[0], row, "the time at which it starts is missing")
            return [(0, DAY)]
        if end is None:
            return [(start, start + self._duration(row))]
        return [self._overnight((start, end), self._filled(row, "to")[0], row)]

    def _overnight(self, hours: Hours, column: Column, row: Row) -> Hours:
        start, end = hours
        if end > start:
            return hours
        if end == start or end == 0 or end + DAY - start <= _LONGEST_NIGHT:
            return start, end + DAY
        cause = (
            f"it ends at {clock_text(end)}, before it starts at {clock_text(start)}; "
            "if it does last into the next day, split it at midnight"
        )
        raise self._header.fault(column, row, cause)

    def _clock(self, row: Row, meaning: str) -> float | None:
        for column in self._filled(row, meaning):
            cell = column.of(row)
            if plain(cell.text) in NOW:
                return since_midnight(self._start())
            if _is_date(cell) or (plain(cell.text) in ALL_DAY and not is_number(cell)):
                continue
            minutes = time_of_day(cell, bare=True)
            if minutes is None:
                cause = (
                    f"{cell.text!r:.60} is neither a date nor a time of day; "
                    "write it as 2026-12-21 08:00 or as 08:00"
                )
                raise self._header.fault(column, row, cause)
            return minutes
        return None

    def _duration(self, row: Row) -> float:
        columns = self._filled(row, "duration")
        if not columns:
            column = self._header.every("to", "duration", "from", "day")[0]
            advice = 'write one, or "until further notice"'
            if not self._header.every("to", "duration"):
                advice = "name their column with --column HEADING=to, or HEADING=duration:h"
            cause = f"it has a start, but no end and no duration; {advice}"
            raise self._header.fault(column, row, cause)
        column = columns[0]
        cell = column.of(row)
        if not column.unit.parts and _is_bare_number(cell):
            advice = f"{option(column.heading, 'duration:h')} or duration:min"
            raise self._header.fault(column, row, f"{cell.text} has no unit; say {advice}")
        return self._numbers.minutes(cell, column.heading.text, column.unit)

    def _counts_from_the_start(self, row: Row) -> bool:
        """As under "From (h)". Without a unit, a number could as well be an hour of the day."""
        starts = self._filled(row, "from")
        if self._filled(row, "day") or not starts or _is_date(starts[0].of(row)):
            return False
        column = starts[0]
        if not _is_bare_number(column.of(row)):
            return False
        if not column.unit.minutes:
            cause = (
                f"{column.of(row).text} is no date, and the row has no day; if it counts from "
                f"the start of the plan, say {option(column.heading, 'from:min')} or from:h"
            )
            raise self._header.fault(column, row, cause)
        return True

    def _from_the_start(self, row: Row) -> When:
        first = self._filled(row, "from")[0]
        start = self._numbers.minutes(first.of(row), first.heading.text, first.unit, signed=True)
        if self._has_no_end(row):
            return When(start, math.inf)
        ends = self._filled(row, "to")
        if not ends:
            return When(start, start + self._duration(row))
        last = ends[0]
        unit = last.unit if last.unit.minutes else first.unit
        end = self._numbers.minutes(last.of(row), last.heading.text, unit, signed=True)
        return self._in_order(start, end, row)

    def _once(self, row: Row) -> list[When]:
        starts = self._dates_in(row, "from") or self._dates_in(row, "day")
        if not starts:
            self._clock(row, "from")  # raises if a mistyped date stands there
            column = self._header.every("from", "day")[0]
            raise self._header.fault(column, row, "the date on which it starts is missing")
        first = starts[0]
        ends = self._dates_in(row, "to") or starts[1:]
        start = self._minutes(first)
        if self._has_no_end(row):
            return [When(start + self._time_beside(first, row), math.inf)]
        starts_with_the_day = first.when.time() == time.min
        if not ends and starts_with_the_day and not self._lasts_whole_days(row):
            return [When(start + begin, start + end) for begin, end in self._hours(row)]
        start += self._time_beside(first, row)
        clock = self._clock(row, "to")
        if ends:
            last = ends[0]
            if clock is None:
                clock = 0 if last.has_time else DAY
            return [self._in_order(start, self._minutes(last) + clock, row)]
        if clock is None:
            return [When(start, start + self._duration(row))]
        hours = since_midnight(first.when), clock
        begin, end = self._overnight(hours, self._filled(row, "to")[0], row)
        return [When(start, start + end - begin)]

    def _has_no_end(self, row: Row) -> bool:
        return any(plain(column.of(row).text) in NO_END for column in self._filled(row, "to"))

    def _time_beside(self, first: Moment, row: Row) -> float:
        """The time of day at which it starts, where that has a column of its own."""
        if first.when.time() != time.min:
            return 0
        return self._clock(row, "from") or 0

    def _lasts_whole_days(self, row: Row) -> bool:
        lengths = [column for column in self._filled(row, "duration") if is_number(column.of(row))]
        return bool(lengths) and not self._filled(row, "to") and self._duration(row) % DAY == 0

    def _in_order(self, start: float, end: float, row: Row) -> When:
        if end > start:
            return When(start, end)
        column = self._filled(row, "to", "day", "from")[0]
        begins = " ".join(other.of(row).text for other in self._filled(row, "from", "day"))
        relation = "before" if end < start else "as soon as"
        raise self._header.fault(column, row, f"it ends {relation} it starts, at {begins}")

    def _dates_in(self, row: Row, *meanings: str) -> list[Moment]:
        moments = []
        for column in self._filled(row, *meanings):
            if plain(column.of(row).text) in NOW:
                moments.append(Moment(self._start(), has_time=True))
            for cell in filter(_is_date, _ends_of_a_range(column.of(row))):
                self._start()
                assert self._dates
                is_serial = could_be_serial(cell)
                moments.append(
                    from_serial(cell) if is_serial else self._dates.read(cell, column.heading.text)
                )
        return moments

    def _minutes(self, moment: Moment) -> float:
        return (moment.when - self._start()) / timedelta(minutes=1)

    def _start(self) -> datetime:
        if self._options.start is None:
            raise NoStartError
        return self._options.start


def _is_date(cell: Cell) -> bool:
    if time_of_day(cell) is not None or (":" in cell.text and spans_of_hours(cell.text)):
        return False
    return is_calendar_date(cell) or could_be_serial(cell) or could_be_compact(cell)


def _is_bare_number(cell: Cell) -> bool:
    return cell.value is None and not re.search(r"[^\d.,\s-]", cell.text) and is_number(cell)


def _ends_of_a_range(cell: Cell) -> list[Cell]:
    """Two cells for "24 Dec - 26 Dec", and else the cell itself."""
    parts = [cell._replace(text=text) for text in _BETWEEN_DATES.split(cell.text)]
    return parts if len(parts) == 2 and all(map(_is_date, parts)) else [cell]
