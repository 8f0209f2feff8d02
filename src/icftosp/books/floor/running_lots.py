"""The lots that are on a tester now, and how long each still needs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from icftosp.books.column_names import read_heading
from icftosp.books.columns import Column, option
from icftosp.books.date_columns import DateColumns, UnusedColumnError, is_given
from icftosp.books.floor.week_text import DAY, since_midnight, time_of_day
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, scaled
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row
from icftosp.books.vocabulary.floor import RUNNING_LOTS
from icftosp.errors import InputError
from icftosp.prose import listed


@dataclass(frozen=True)
class RunningLot:
    order: str
    type: str
    tester: str
    place: str
    end: float | None = None
    """Minutes from the start. Where the book gives none, it follows from `work`."""
    work: float = 0
    """The minutes of testing that are left."""
    units: int | None = None
    """Those that are left, if that is known."""


class RunningLots:
    """Those of one sheet."""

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

    def read(
        self,
        lots: Mapping[int, RunningLot],
        lot_size: Callable[[Row], int],
        unit_time: Callable[[Row], float],
    ) -> list[RunningLot]:
        """Adds to the `lots`, by their rows, an end or the work that is left.

        A lot with an end needs no other figure, so those are read only on demand.
        """
        ends = self._ends()
        done = []
        unsaid = []
        for row in self._rows:
            lot = lots[row.number]
            end = ends.get(row.number)
            minutes = self._minutes_left(row)
            units = self._units_left(row, lot_size)
            if end is not None and end < 0:
                self._warn_of_a_past_end(lot, has_rest=minutes is not None or units is not None)
            if end is not None and (end >= 0 or (minutes is None and units is None)):
                done.append(replace(lot, end=max(end, 0), units=units))
            elif minutes is not None:
                done.append(replace(lot, work=minutes, units=units))
            else:
                if units is None:
                    unsaid.append(lot.order)
                    units = lot_size(row)
                done.append(replace(lot, work=units * unit_time(row), units=units))
        if unsaid:
            self._findings.warnings.append(
                f"Running, with no end time and no remaining quantity: {listed(unsaid)}. The whole "
                'lot was taken as still to run; fill in a column "End time" or "Remaining qty", '
                "or name your own with --column HEADING=end or HEADING=remaining."
            )
        return done

    def _warn_of_a_past_end(self, lot: RunningLot, *, has_rest: bool) -> None:
        taken = "what is left of it counts" if has_rest else f"{lot.tester} was taken to be free"
        self._findings.warnings.append(
            f"{lot.place}: {lot.order} is running, but its end is before the start of the plan, "
            f"so {taken}. Correct its end or its status."
        )

    def _ends(self) -> dict[int, float]:
        column = self._header.column("end")
        if not column:
            return {}
        ends = {}
        dated = []
        for row in self._rows:
            clock = None if column.unit.minutes else time_of_day(column.of(row))
            if clock is None:
                dated.append(row)
            else:
                ends[row.number] = clock
        try:
            dates = DateColumns(self._header, dated, self._numbers, self._options, self._findings)
            minutes = dates.minutes(column)
            ends = {number: self._next_time(clock, column) for number, clock in ends.items()}
        except UnusedColumnError as fault:
            self._findings.warnings.append(f'Column "{column.heading.text}" was not used: {fault}.')
            return {}
        given = zip(dated, minutes, strict=True)
        return ends | {row.number: end for row, end in given if end is not None}

    def _next_time(self, clock: float, column: Column) -> float:
        start = self._options.start
        if start is None:
            raise UnusedColumnError(
                "it holds times of day; give --start, or if they are lengths of time, "
                f"{option(column.heading, 'remaining-time')}"
            )
        note = "A running lot's end without a date is the next time that the clock shows it."
        if note not in self._findings.notes:
            self._findings.notes.append(note)
        return (clock - since_midnight(start)) % DAY

    def _minutes_left(self, row: Row) -> float | None:
        column = self._header.column("remaining-time")
        if not column or not is_given(column.of(row)):
            return None
        return self._numbers.minutes(column.of(row), column.heading.text, column.unit)

    def _units_left(self, row: Row, lot_size: Callable[[Row], int]) -> int | None:
        column = self._header.column("remaining")
        if not column:
            return lot_size(row) if self._sizes_are_what_is_left() else None
        if not is_given(column.of(row)):
            return None
        units = _units(self._header, column, row, self._options)
        if self._header.every("quantity") and units > lot_size(row):
            cause = f"{units:,} units remain of a lot of {lot_size(row):,}"
            raise self._header.fault(column, row, cause)
        return units

    def _sizes_are_what_is_left(self) -> bool:
        sizes = self._header.clearest("quantity")
        return any(read_heading(column.heading, RUNNING_LOTS) for column in sizes)


def _units(header: Header, column: Column, row: Row, options: BookOptions) -> int:
    cell = column.of(row)
    counts = [] if column.unit.scale else [cell]
    numbers = Numbers(header.sheet, [cell], options.decimal, counts)
    value, own = numbers.read(cell, column.heading.text, "scale")
    units = scaled(value, own.scale or column.unit.scale or 1)
    if not units.is_integer():
        advice = option(column.heading, "remaining:k")
        cause = f"{cell.text} is no whole number of units; if it is in thousands, give {advice}"
        raise header.fault(column, row, cause)
    return int(units)


def warn_of_begun_lots(
    header: Header, lot_sizes: Mapping[int, int], options: BookOptions, findings: Findings
) -> None:
    """`lot_sizes` are those of the orders that wait, by their rows."""
    column = header.column("remaining")
    if not column:
        return
    begun = []
    for row in header.rows():
        if row.number not in lot_sizes:
            continue
        with suppress(InputError):
            if _units(header, column, row, options) not in (0, lot_sizes[row.number]):
                begun.append(row.number)
    if begun:
        findings.warnings.append(
            f'"{column.heading.text}" counts for running lots alone, so the lots in rows '
            f"{listed(begun)} were planned whole. To plan what remains of each, "
            f"give {option(column.heading, 'quantity')}."
        )
