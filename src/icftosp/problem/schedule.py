"""The replay that defines a valid schedule. It, and no MILP, is the ground truth."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from icftosp.problem.instance import LONE_TESTER, Instance, Order, Tester

Sequences = list[list[int]]
"""For each tester, the positions in `instance.orders` of what it runs, in turn."""
AnySequences = Sequence[int] | Sequence[Sequence[int]]
"""Those, or for a lone tester just its own sequence."""
Times = TypeVar("Times", float, Any)


class ScheduleError(ValueError):
    """The sequences cannot be run."""

    def __init__(self, message: str, overrun: float = math.inf) -> None:
        super().__init__(message)
        self.overrun = overrun


@dataclass(frozen=True)
class Step:
    """One order on its tester. Its setup ends at `start`, and its late cost is taken off its `profit`."""

    order: str
    type: str
    setup: float
    start: float
    end: float
    profit: float
    tester: str = LONE_TESTER
    late: float = 0.0
    """The minutes by which it ends after its due date."""


@dataclass(frozen=True)
class Schedule:
    steps: tuple[Step, ...]
    """Tester by tester."""

    @property
    def profit(self) -> float:
        return math.fsum(step.profit for step in self.steps)

    @property
    def late_orders(self) -> int:
        return sum(step.late > 0 for step in self.steps)


def latest_end(limit: Times) -> Times:
    """A capacity or deadline plus room for floating-point rounding alone, so that 0.1 + 0.2 fits in 0.3."""
    return limit * (1 + 1e-11)


def per_tester(sequences: AnySequences) -> Sequences:
    items: list[Any] = list(sequences)
    nested = items and isinstance(items[0], Iterable)
    return [list(map(operator.index, sequence)) for sequence in (items if nested else [items])]


def replay(instance: Instance, sequences: AnySequences) -> Schedule:
    floor, lanes = instance.floor, per_tester(sequences)
    if len(lanes) != len(floor) and any(lanes):
        raise ScheduleError(
            f"expected a sequence for each of {len(floor)} testers, and got {len(lanes)}"
        )
    seen: set[int] = set()
    for index in (index for lane in lanes for index in lane):
        if not 0 <= index < len(instance.orders):
            raise ScheduleError(f"there is no order at position {index}")
        if index in seen:
            raise ScheduleError(f"order {instance.orders[index].id} appears twice")
        seen.add(index)
    for index, order in enumerate(instance.orders):
        if order.required and index not in seen:
            raise ScheduleError(f"order {order.id} is required, and left out")
    steps = []
    for tester, lane in zip(floor, lanes, strict=False):
        steps += _run(instance, tester, [instance.orders[index] for index in lane])
    return Schedule(tuple(steps))


def _run(instance: Instance, tester: Tester, orders: list[Order]) -> list[Step]:
    position = {name: index for index, name in enumerate(instance.types)}
    clock, current, steps = 0.0, tester.initial, []
    for order in orders:
        if order.testers is not None and tester.name not in order.testers:
            raise ScheduleError(f"order {order.id} may not run on {tester.name}")
        setup = instance.setup[position[current]][position[order.type]]
        start = (
            max(clock, order.release) + setup
            if instance.setup_needs_lot
            else max(clock + setup, order.release)
        )
        clock, current = start + order.duration, order.type
        if order.deadline is not None and clock > latest_end(order.deadline):
            message = f"order {order.id} ends at minute {clock:.12g}, past its deadline of {order.deadline:.12g}"
            raise ScheduleError(message, overrun=clock - order.deadline)
        late = clock - order.due if order.due is not None and clock > latest_end(order.due) else 0.0
        profit = order.profit - order.late_cost * late
        steps.append(Step(order.id, order.type, setup, start, clock, profit, tester.name, late))
    if clock > latest_end(tester.capacity):
        who = tester.name if instance.testers else "it"
        message = f"{who} ends at minute {clock:.12g}, past the capacity of {tester.capacity:.12g}"
        raise ScheduleError(message, overrun=clock - tester.capacity)
    return steps
