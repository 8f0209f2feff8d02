"""The columns that add rules to the orders: dates, late costs, must-run and testers."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.date_columns import DateColumns, UnusedColumnError, is_given
from icftosp.books.eligibility import testers_named
from icftosp.books.headings import Header
from icftosp.books.money import CurrencyError, Purse
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row
from icftosp.books.units import plain, words_of
from icftosp.books.vocabulary.cells import NO, YES
from icftosp.books.vocabulary.headings import LATE_COST_PER_MINUTE
from icftosp.errors import InputError
from icftosp.prose import counted

Figures = list[float | None]
"""One for each row; None where it has none."""


class Rules:
    """A fault in one of these columns is only a warning, so that a command that worked before the
    column was understood still works.

    It is an error once the user has asked for the column, by naming it or with the option that it
    needs.
    """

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
        self._has_start = options.start is not None
        self._findings = findings
        self.dates = DateColumns(header, rows, numbers, options, findings)
        self.read: list[Column] = []
        self.settled: list[Column] = []
        """Those that were read, and those that have had their warning."""

    def fields(
        self, purse: Purse, testers: Mapping[str, str], lot_sizes: Sequence[int]
    ) -> list[dict[str, Any]]:
        """For each row, the fields that it adds to its `Order`."""
        release = self.values("release", self.dates.minutes, asked=self._has_start)
        due = self.values("due", self.dates.minutes, asked=self._has_start)
        read_deadlines = partial(self._deadlines, releases=release)
        deadline = self.values("deadline", read_deadlines, asked=self._has_start)
        read_costs = partial(self._late_costs, purse=purse, due=due, lot_sizes=lot_sizes)
        late_cost = self.values("late-cost", read_costs, asked=self._has_start)
        required = self.values("must-run", self._required, asked=False)
        read_testers = partial(self._eligible, testers=testers)
        eligible = self.values("tester", read_testers, asked=bool(testers))
        self._tell_of_dates(due, late_cost)
        return list(map(_order_fields, release, due, deadline, late_cost, required, eligible))

    def _tell_of_dates(self, due: Figures, late_cost: Figures) -> None:
        pairs = zip(due, late_cost, strict=True)
        hard = sum(date is not None and cost is None for date, cost in pairs)
        if hard:
            self._findings.notes.append(
                f"A due date with no late cost is a deadline, as for {counted(hard, 'order')} here."
            )
        if self.dates.any_without_time:
            self._findings.notes.append(
                "A date without a time is the start of that day for a release, "
                "and its end otherwise."
            )

    def values(
        self, meaning: str, read: Callable[[Column], list[Any]], *, asked: bool
    ) -> list[Any]:
        """For each row, what `read` makes of the meaning's column; None where it is not used."""
        nothing = [None] * len(self._rows)
        if meaning not in self._header.candidates:
            return nothing
        column = self._header.candidates[meaning][0]
        self.settled.append(column)
        try:
            self._header.column(meaning)  # raises where another is as clear
            values = read(column)
        except CurrencyError:
            raise
        except (InputError, UnusedColumnError) as fault:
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

    def _deadlines(self, column: Column, releases: Figures) -> Figures:
        deadlines = self.dates.minutes(column)
        for row, deadline, release in zip(self._rows, deadlines, releases, strict=True):
            if deadline is not None and release is not None and 0 <= deadline < release:
                raise self._header.fault(column, row, "the deadline comes before the release")
        return deadlines

    def _late_costs(
        self, column: Column, purse: Purse, due: Figures, lot_sizes: Sequence[int]
    ) -> Figures:
        """For each minute, and for the whole lot."""
        self._check_late_cost_is_usable(column)
        unit = column.unit
        costs: Figures = []
        for row, date, lot_size in zip(self._rows, due, lot_sizes, strict=True):
            if not is_given(column.of(row)):
                costs.append(None)
                continue
            cost = purse.amount(self._header, self._numbers, column, row, signed=False)
            if unit.each or unit.per_pieces:
                cost *= lot_size / (unit.per_pieces or 1)
            cost /= unit.per_minutes or 1
            if cost and date is None:
                raise self._header.fault(column, row, "a late cost needs a due date")
            costs.append(cost)
        return costs

    def _check_late_cost_is_usable(self, column: Column) -> None:
        due_was_read = any(other.meaning == "due" for other in self.read)
        if "due" in self._header.candidates and not due_was_read:
            raise UnusedColumnError("the due dates were not used")
        name = "".join(words_of(column.heading.text))
        if not (column.mapped or column.unit.per_minutes or name == LATE_COST_PER_MINUTE):
            raise UnusedColumnError(
                "it does not say for how long a delay; give /min, /h or /d, "
                f"as with {option(column.heading, 'late-cost:/d')}"
            )

    def _required(self, column: Column) -> list[bool]:
        return [self._says_yes(column, row) for row in self._rows]

    def _says_yes(self, column: Column, row: Row) -> bool:
        text = column.of(row).text
        if column.of(row).is_broken:
            raise self._header.fault(column, row, f"{text} is neither yes nor no")
        if column.values:
            return column.lists(text)
        if not text or plain(text) in NO:
            return False
        if plain(text) in YES:
            return True
        advice = option(column.heading, f"{column.meaning}:{text}")
        cause = f"{text!r:.60} is neither yes nor no; list what means yes, as with {advice}"
        raise self._header.fault(column, row, cause)

    def _eligible(self, column: Column, testers: Mapping[str, str]) -> list[tuple[str, ...] | None]:
        # Each text is read once, in its first row.
        first_rows = {column.of(row).text: row for row in reversed(self._rows)}
        if not testers:
            if len(first_rows) > 1:
                raise UnusedColumnError(
                    "the plan is for one tester; to have it honoured, "
                    "list the testers with --testers FILE"
                )
            return [None] * len(self._rows)
        names = {}
        for text, row in reversed(first_rows.items()):
            names[text] = testers_named(self._header, column, row, testers)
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
    if due is not None and late_cost is None:
        deadline = due if deadline is None else min(deadline, due)
    # A date that has passed before the lot is there makes a rejected order, not a refused book.
    if deadline is not None and deadline < release:
        if due is None or not required:
            due = deadline
            late_cost = None
        deadline = release
    return {
        "release": release,
        "due": due,
        "late_cost": late_cost or 0,
        "deadline": deadline,
        "required": bool(required),
        "testers": testers,
    }
