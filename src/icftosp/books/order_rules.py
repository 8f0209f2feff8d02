"""The columns that add rules to the orders: dates, late costs, must-run and testers."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.dates import (
    Dates,
    could_be_compact,
    could_be_serial,
    from_serial,
    is_calendar_date,
    zone_of,
)
from icftosp.books.headings import Header
from icftosp.books.money import CurrencyError, Purse
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_rows import says_yes
from icftosp.books.sheet import Cell, Row
from icftosp.books.tester_sheet import testers_named
from icftosp.books.units import plain, words_of
from icftosp.errors import InputError
from icftosp.prose import listed

DATES = ("release", "due", "deadline")
_BLANK = re.compile(r"[-–—]*|n/?a|none|null|无|0000[-/]00[-/]00[ 0:]*")
_OPEN_DATE = re.compile(r"tb[acd]|待定|未定|待确认")


class _UnusedError(Exception):
    """The column is sound, but needs an option that was not given."""


class Rules:
    """A command that worked before a column was understood must still work, so a fault in one is only a warning.

    It is an error once the user has asked for the column, by naming it or with the option that it needs.
    """

    def __init__(
        self,
        header: Header,
        rows: list[Row],
        numbers: Numbers,
        options: BookOptions,
        findings: Findings,
    ) -> None:
        self._header, self._rows, self._numbers, self._options, self._findings = (
            header,
            rows,
            numbers,
            options,
            findings,
        )
        self.read: list[Column] = []
        self.settled: list[Column] = []
        """Those that were read, and those that have had their warning."""
        self.dates: dict[tuple[int, int], datetime] = {}
        """The calendar dates, by row and column."""
        self._by_day = False

    def fields(
        self, purse: Purse, testers: Mapping[str, str], lot_sizes: Sequence[int]
    ) -> list[dict[str, Any]]:
        """For each row, the fields that it adds to its `Order`."""
        asked = self._options.start is not None
        release, due = (
            self._column(meaning, self._moments, asked) for meaning in ("release", "due")
        )
        deadline = self._column("deadline", lambda column: self._deadlines(column, release), asked)
        late_cost = self._column(
            "late-cost", lambda column: self._late_costs(column, purse, due, lot_sizes), asked
        )
        required = self._column(
            "must-run",
            lambda column: [says_yes(self._header, column, row) for row in self._rows],
            False,
        )
        eligible = self._column(
            "tester", lambda column: self._eligible(column, testers), bool(testers)
        )
        if hard := sum(
            date is not None and cost is None for date, cost in zip(due, late_cost, strict=True)
        ):
            self._findings.notes.append(
                f"A due date with no late cost is a deadline; {hard:,} of the orders have one."
            )
        if self._by_day:
            self._findings.notes.append(
                "A date without a time is the start of that day for a release, and its end otherwise."
            )
        return list(map(_order_fields, release, due, deadline, late_cost, required, eligible))

    def _column(self, meaning: str, read: Callable[[Column], list[Any]], asked: bool) -> list[Any]:
        candidates = self._header.candidates.get(meaning, [])
        nothing = [None] * len(self._rows)
        if not candidates:
            return nothing
        column = candidates[0]
        self.settled.append(column)
        try:
            self._header.column(meaning)
            values = read(column)
        except (InputError, _UnusedError) as fault:
            if isinstance(fault, CurrencyError):
                raise
            advice = f"To leave the column out, give {option(column.heading, IGNORE)}"
            if isinstance(fault, InputError) and (asked or column.mapped):
                raise InputError(f"{fault}. {advice}") from None
            cause = str(fault).removeprefix(f"{self._header.sheet.place}: ")
            self._findings.warnings.append(
                f'Column "{column.heading.text}" was not used: {cause}. {advice}.'
            )
            return nothing
        self.read.append(column)
        return values

    def _filled(self, column: Column) -> list[Cell | None]:
        return [
            None if _BLANK.fullmatch(plain(cell.text)) else cell
            for cell in map(column.of, self._rows)
        ]

    def _moments(self, column: Column) -> list[float | None]:
        """Minutes from the start."""
        cells, start, name = self._filled(column), self._options.start, column.heading.text
        if undecided := [
            cell.row for cell in cells if cell and _OPEN_DATE.fullmatch(plain(cell.text))
        ]:
            cells = [
                None if cell and _OPEN_DATE.fullmatch(plain(cell.text)) else cell for cell in cells
            ]
            self._findings.warnings.append(
                f'"{name}" is still to be decided in rows {listed(undecided)}, which were planned without that date.'
            )
        given = [cell for cell in cells if cell]
        # Digits alone are dates only if the whole column could be.
        serials, compact = (
            not column.unit.minutes and bool(given) and all(map(could_be, given))
            for could_be in (could_be_serial, could_be_compact)
        )
        if not (serials or compact or any(map(is_calendar_date, given))):
            if clock := next(
                (cell for cell in given if not is_number(cell) and ":" in cell.text), None
            ):
                raise self._header.sheet.error(
                    clock, f"{clock.text!r:.60} is neither a date nor a number of minutes", name
                )
            lengths = [
                cell and self._numbers.minutes(cell, name, column.unit, signed=True)
                for cell in cells
            ]
            if given and not column.unit.minutes and not column.mapped:
                self._findings.warnings.append(
                    f'Column "{name}" holds bare numbers, which were read as minutes from the start. Confirm that with '
                    f"{option(column.heading, f'{column.meaning}:min')}, give h or d as the unit, or write dates."
                )
            return lengths
        if start is None:
            raise _UnusedError(
                "it holds calendar dates; to have them honoured, say when the plan begins, "
                "as with --start '2026-12-21 08:00'"
            )
        every_date = (
            own.of(row)
            for meaning in DATES
            for own in self._header.candidates.get(meaning, ())[:1]
            for row in self._rows
        )
        dates, minutes = Dates(self._header.sheet, every_date, start, self._options.date_order), {}
        for cell in given:
            when, has_time = from_serial(cell) if serials else dates.read(cell, name)
            self.dates[cell.row, cell.column], self._by_day = when, self._by_day or not has_time
            end_of_day = timedelta(days=not has_time and column.meaning != "release")
            minutes[cell.row] = (when - start + end_of_day).total_seconds() / 60
        if zones := sorted(set(filter(None, map(zone_of, given)))):
            told = self._findings.warnings if len(zones) > 1 else self._findings.notes
            told.append(
                f'The time zone in "{name}" ({listed(zones)}) was taken to be that of --start.'
            )
        return [cell and minutes[cell.row] for cell in cells]

    def _deadlines(self, column: Column, releases: list[float | None]) -> list[float | None]:
        deadlines = self._moments(column)
        for row, deadline, release in zip(self._rows, deadlines, releases, strict=True):
            if deadline is not None and release is not None and 0 <= deadline < release:
                raise self._header.fault(column, row, "the deadline comes before the release")
        return deadlines

    def _late_costs(
        self, column: Column, purse: Purse, due: list[float | None], lot_sizes: Sequence[int]
    ) -> list[float | None]:
        """For each minute, and for the whole lot."""
        if self._header.candidates.get("due") and not any(
            own.meaning == "due" for own in self.read
        ):
            raise _UnusedError("the due dates were not used")
        if (
            not column.mapped
            and not column.unit.per_minutes
            and "".join(words_of(column.heading.text)) != "latecost"
        ):
            advice = option(column.heading, "late-cost:/d")
            raise _UnusedError(
                f"it does not say for how long a delay; give /min, /h or /d, as with {advice}"
            )
        costs: list[float | None] = []
        unit = column.unit
        for row, cell, date, lot_size in zip(
            self._rows, self._filled(column), due, lot_sizes, strict=True
        ):
            factor = lot_size / (unit.per_pieces or 1) if unit.each or unit.per_pieces else 1
            amount = cell and purse.amount(self._header, self._numbers, column, row, signed=False)
            cost = amount and amount * factor / (unit.per_minutes or 1)
            if cost and date is None:
                raise self._header.fault(column, row, "a late cost needs a due date")
            costs.append(cost)
        return costs

    def _eligible(self, column: Column, testers: Mapping[str, str]) -> list[tuple[str, ...] | None]:
        texts = {column.of(row).text: row for row in reversed(self._rows)}
        if not testers:
            if len(texts) > 1:
                raise _UnusedError(
                    "the plan is for one tester; to have it honoured, list the testers with --testers FILE"
                )
            return [None] * len(self._rows)
        names = {
            text: testers_named(self._header, column, row, testers)
            for text, row in reversed(texts.items())
        }
        return [names[column.of(row).text] for row in self._rows]


def _order_fields(
    release: float | None,
    due: float | None,
    deadline: float | None,
    late_cost: float | None,
    required: bool | None,
    testers: tuple[str, ...] | None,
) -> dict[str, Any]:
    release = max(release or 0, 0)
    limits = [
        limit for limit in (deadline, due if late_cost is None else None) if limit is not None
    ]
    # A date that has passed before the lot is there makes a rejected order, and not a refused book.
    deadline = max(min(limits), release) if limits else None
    if limits and min(limits) < release:
        due, late_cost = min(limits), None
    return {
        "release": release,
        "due": due,
        "late_cost": late_cost or 0,
        "deadline": deadline,
        "required": bool(required),
        "testers": testers,
    }
