"""A plan with all that is said of it, for every format that shows it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from icftosp.books.book import Book
from icftosp.planner.plan import Plan
from icftosp.planner.reasons import Reason
from icftosp.problem.instance import Instance, Order, Tester
from icftosp.problem.schedule import Step
from icftosp.prose import counted
from icftosp.report.wording import amount, percent


class Totals(NamedTuple):
    orders: int
    late_orders: int
    testing: float
    setup: float
    profit: float

    @classmethod
    def of(cls, steps: Sequence[Step]) -> "Totals":
        return cls(
            orders=len(steps),
            late_orders=sum(step.late > 0 for step in steps),
            testing=math.fsum(step.end - step.start for step in steps),
            setup=math.fsum(step.setup for step in steps),
            profit=math.fsum(step.profit for step in steps),
        )


@dataclass(frozen=True)
class PlanView:
    plan: Plan
    book: Book
    reasons: Mapping[str, Reason]
    start: datetime | None = None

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

    @property
    def left_out(self) -> list[tuple[str, str]]:
        """The rows that were never up for planning, each with the reason."""
        return [(row.order, row.left_out) for row in self.book.source if row.left_out]

    def moment(self, minutes: float) -> datetime | float:
        """On the calendar, to the second, if the plan has a start and the calendar reaches that far."""
        if self.start is None or abs(minutes) > 1e8:
            return minutes
        return self.start + timedelta(seconds=round(60 * minutes))

    def clock(self, minutes: float) -> str:
        moment = self.moment(round(minutes) if self.start else minutes)
        return f"{moment:%a %d %b %H:%M}" if isinstance(moment, datetime) else amount(minutes)

    def _when(self, minutes: float) -> str:
        return self.clock(minutes) if self.start else f"minute {amount(minutes)}"

    @property
    def headline(self) -> str:
        plan, warnings = self.plan, self.book.findings.warnings
        profit = f"Profit {amount(plan.profit)}"
        if not plan.optimal:
            profit += f", not proved best: no plan earns more than {amount(plan.bound)} (gap {percent(plan.gap)})"
        if warnings:
            scope = ", the most for what was read" if plan.optimal else " for what was read"
            return (
                f"{profit}{scope}; {counted(len(warnings), 'warning')} below could change the plan."
            )
        return f"{profit}, proved best." if plan.optimal else f"{profit}."

    def reason(self, name: str) -> str:
        reason, order = self.reasons[name], self.orders[name]
        soonest = f": its earliest end is {self._when(reason.figure)}" if reason.figure else ""
        if reason.cause == "deadline":
            # A date that had passed before the release is kept as the due date.
            missed = (
                order.due
                if order.deadline == order.release and order.due is not None
                else order.deadline
            )
            return f"it cannot meet its deadline of {self._when(missed or 0)}{soonest}"
        if reason.cause == "too_long":
            return f"it does not fit in the time of any tester that may run it{soonest}"
        if reason.cause == "loss":
            late = " after its late cost" if reason.figure != order.profit else ""
            return f"it does not pay: at best it earns {amount(reason.figure or 0)}{late}"
        if reason.cause == "cost" and reason.figure is not None:
            if reason.estimate:
                return (
                    f"taking it would cost about {amount(float(f'{reason.figure:.2g}'))} of profit (an estimate)"
                    if reason.figure
                    else "taking it would cost next to nothing (an estimate)"
                )
            return (
                f"taking it would cost {amount(reason.figure)} of profit"
                if round(reason.figure, 6)
                else "another plan takes it and earns the same"
            )
        text = {
            "no_tester": "no tester that has time may run it",
            "crowded": "other orders fill its time; the book is too large to estimate what taking each would cost",
            "forbidden": "every changeover to its type is forbidden",
            "required": "it does not fit beside the required orders",
            "cost": "it would take most of a tester's time from other orders",
        }[reason.cause]
        return text + " (an estimate)" * reason.estimate
