"""A plan with all that is said of it, for every format that shows it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from icftosp.books.book import Book
from icftosp.books.floor.previous import Previous
from icftosp.planner.plan import Plan
from icftosp.planner.reasons import Reason
from icftosp.problem.instance import Instance, Order, Tester
from icftosp.problem.schedule import Step
from icftosp.prose import counted
from icftosp.report.changes_view import ChangesView
from icftosp.report.floor_view import FloorView
from icftosp.report.own_columns import OwnColumns
from icftosp.report.wording import amount, percent

_CALENDAR_MINUTES = 1e8  # about 190 years
_CAUSES = {
    "no_tester": "no tester that has time may run it",
    "crowded": (
        "other orders fill its time; the book is too large to estimate what taking each would cost"
    ),
    "forbidden": "every changeover to its type is forbidden",
    "required": "it does not fit beside the required orders",
    "cost": "it would take most of a tester's time from other orders",
}
"""The wording of the reasons that have no figure."""


class Totals(NamedTuple):
    orders: int
    late_orders: int
    testing: float
    setup: float
    profit: float

    @classmethod
    def of(cls, steps: Sequence[Step], orders: Mapping[str, Order]) -> "Totals":
        return cls(
            orders=len(steps),
            late_orders=sum(step.late > 0 for step in steps),
            testing=math.fsum(orders[step.order].duration for step in steps),
            setup=math.fsum(step.setup for step in steps),
            profit=math.fsum(step.profit for step in steps),
        )


@dataclass(frozen=True)
class PlanView:
    plan: Plan
    book: Book
    reasons: Mapping[str, Reason]
    start: datetime | None = None
    previous: Previous | None = None

    @property
    def instance(self) -> Instance:
        return self.book.instance

    @cached_property
    def orders(self) -> dict[str, Order]:
        return {order.id: order for order in self.instance.orders}

    @cached_property
    def lanes(self) -> dict[Tester, list[Step]]:
        steps: dict[str, list[Step]] = {tester.name: [] for tester in self.instance.floor}
        for step in self.plan.sequence:
            steps[step.tester].append(step)
        return dict(zip(self.instance.floor, steps.values(), strict=True))

    @cached_property
    def floor(self) -> FloorView:
        return FloorView(self.book, self.plan.sequence)

    @cached_property
    def own(self) -> OwnColumns:
        return OwnColumns(self.book.source)

    @cached_property
    def changes(self) -> ChangesView | None:
        return ChangesView(self.plan, self.book, self.previous) if self.previous else None

    @cached_property
    def remarks(self) -> dict[str, dict[str, str]]:
        """The columns of text that a workbook adds for this floor, by heading and by order."""
        states = self.changes.states if self.changes else {}
        return self.floor.remarks | ({"Since last plan": states} if states else {})

    @property
    def left_out(self) -> list[tuple[str, str]]:
        """The rows that were never up for planning, each with the reason."""
        return [(row.order, row.left_out) for row in self.book.source if row.left_out]

    def moment(self, minutes: float) -> datetime | float:
        """On the calendar, to the second, if the plan has a start and it is not too far off."""
        if self.start is None or abs(minutes) > _CALENDAR_MINUTES:
            return minutes
        return self.start + timedelta(seconds=round(60 * minutes))

    def clock(self, minutes: float) -> str:
        moment = self.moment(round(minutes) if self.start else minutes)
        return f"{moment:%a %d %b %H:%M}" if isinstance(moment, datetime) else amount(minutes)

    def _when(self, minutes: float) -> str:
        return self.clock(minutes) if self.start else f"minute {amount(minutes)}"

    @property
    def headline(self) -> str:
        plan = self.plan
        profit = f"{'Revenue' if self.book.is_by_revenue else 'Profit'} {amount(plan.profit)}"
        terms = f" for {plan.gap_of}" if plan.change_cost or plan.frozen else ""
        if not plan.optimal:
            bound = f"no plan earns more than {amount(plan.bound)}"
            if terms:
                bound = f"no plan gains more than {amount(plan.bound - plan.profit)}"
            measure = f" of {plan.gap_of}" if terms else ""
            profit += f", not proved best: {bound} (gap {percent(plan.gap)}{measure})"
        if self.book.findings.warnings:
            best = f", the best{terms}, and" if terms else ", the most"
            scope = f"{best if plan.optimal else ''} for what was read"
            warnings = counted(len(self.book.findings.warnings), "warning")
            return f"{profit}{scope}; {warnings} below could change the plan."
        return f"{profit}, proved best{terms}." if plan.optimal else f"{profit}."

    def reason(self, name: str) -> str:
        reason = self.reasons[name]
        order = self.orders[name]
        if reason.cause == "deadline":
            deadline = self._when(_missed_deadline(order))
            return f"it cannot meet its deadline of {deadline}{self._earliest_end(reason)}"
        if reason.cause == "too_long":
            earliest_end = self._earliest_end(reason)
            return f"it does not fit in the time of any tester that may run it{earliest_end}"
        if reason.cause == "loss":
            late = " after its late cost" if reason.figure != order.profit else ""
            return f"it does not pay: at best it earns {amount(reason.figure or 0)}{late}"
        if reason.cause == "cost" and reason.figure is not None:
            text = _cost_of_taking(reason.figure, reason.estimate)
            if not reason.figure and (self.plan.change_cost or self.plan.frozen):
                text += ", apart from changes to the previous plan"
        else:
            text = _CAUSES[reason.cause]
        return f"{text} (an estimate)" if reason.estimate else text

    def _earliest_end(self, reason: Reason) -> str:
        return f": its earliest end is {self._when(reason.figure)}" if reason.figure else ""


def _missed_deadline(order: Order) -> float:
    # A date that had passed before the release is kept as the due date.
    if order.deadline == order.release and order.due is not None:
        return order.due
    return order.deadline or 0


def _cost_of_taking(cost: float, is_estimate: bool) -> str:
    if is_estimate:
        if not cost:
            return "taking it would cost next to nothing"
        two_digits = float(f"{cost:.2g}")
        return f"taking it would cost about {amount(two_digits)} of profit"
    if round(cost, 6) == 0:
        return "another plan takes it and earns the same"
    return f"taking it would cost {amount(cost)} of profit"
