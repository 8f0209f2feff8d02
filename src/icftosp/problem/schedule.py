"""The replay that defines a valid schedule. It, and no MILP, is the ground truth."""

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from icftosp.problem.homes import HomedOrder, moving_cost
from icftosp.problem.instance import LONE_TESTER, Instance, Order, Tester
from icftosp.problem.timing import end_time, start_time
from icftosp.problem.uptime import ROUNDING, Uptime

Sequences = list[list[int]]
"""For each tester, the positions in `instance.orders` of what it runs, in turn."""
AnySequences = Sequence[int] | Sequence[Sequence[int]]
"""Those, or for a lone tester just its own sequence."""
Times = TypeVar("Times", float, Any)
Obstacle = Literal["eligibility", "deadline", "capacity"]


class ScheduleError(ValueError):
    """The sequences cannot be run."""

    def __init__(self, message: str, overrun: float = math.inf) -> None:
        super().__init__(message)
        self.overrun = overrun


@dataclass(frozen=True)
class Step:
    """One order on its tester. Testing begins at `start`, and `profit` is net of its late cost.

    `start` and `end` are on the clock, so downtime may lie between them. `setup` holds none.
    """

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
    """A capacity or deadline plus room for rounding alone, so that 0.1 + 0.2 fits in 0.3."""
    return limit * (1 + ROUNDING)


def per_tester(sequences: AnySequences) -> Sequences:
    items: list[Any] = list(sequences)
    is_nested = bool(items) and isinstance(items[0], Iterable)
    lanes = items if is_nested else [items]
    return [list(map(operator.index, lane)) for lane in lanes]


def replay(instance: Instance, sequences: AnySequences) -> Schedule:
    floor = instance.floor
    lanes = per_tester(sequences)
    if len(lanes) != len(floor) and any(lanes):
        raise ScheduleError(
            f"expected a sequence for each of {len(floor)} testers, and got {len(lanes)}"
        )
    _check_selection(instance, itertools.chain(*lanes))
    steps = []
    for tester, lane in zip(floor, lanes, strict=False):
        run = Run(instance, tester)
        for index in lane:
            run.add(instance.orders[index])
        if run.end > latest_end(tester.capacity):
            who = tester.name if instance.testers else "it"
            raise _overrun(who, run.end, "the capacity", tester.capacity)
        steps += run.steps
    return Schedule(tuple(steps))


def _check_selection(instance: Instance, positions: Iterable[int]) -> None:
    seen: set[int] = set()
    for index in positions:
        if not 0 <= index < len(instance.orders):
            raise ScheduleError(f"there is no order at position {index}")
        if index in seen:
            raise ScheduleError(f"order {instance.orders[index].id} appears twice")
        seen.add(index)
    for index, order in enumerate(instance.orders):
        if order.required and index not in seen:
            raise ScheduleError(f"order {order.id} is required, and left out")


class Run:
    """One tester's part of the replay, an order at a time."""

    def __init__(self, instance: Instance, tester: Tester) -> None:
        self.steps: list[Step] = []
        self._instance = instance
        self._tester = tester
        self._uptime = Uptime.of(tester.downtime)
        self._position = {name: index for index, name in enumerate(instance.types)}

    @property
    def end(self) -> float:
        return self.steps[-1].end if self.steps else 0.0

    def add(self, order: Order) -> None:
        """The capacity is left for the caller to check, once all are added."""
        step = self._next_step(order)
        obstacle = self._obstacle(order, step)
        if obstacle == "eligibility":
            raise ScheduleError(f"order {order.id} may not run on {self._tester.name}")
        if obstacle == "deadline":
            raise _overrun(f"order {order.id}", step.end, "its deadline", order.deadline or 0)
        self.steps.append(step)

    def try_to_add(self, order: Order) -> Obstacle | None:
        """Returns what keeps the order from running next, if anything does."""
        step = self._next_step(order)
        obstacle = self._obstacle(order, step)
        if not obstacle:
            self.steps.append(step)
        return obstacle

    def _obstacle(self, order: Order, step: Step) -> Obstacle | None:
        if order.testers is not None and self._tester.name not in order.testers:
            return "eligibility"
        if order.deadline is not None and step.end > latest_end(order.deadline):
            return "deadline"
        return "capacity" if step.end > latest_end(self._tester.capacity) else None

    def _next_step(self, order: Order) -> Step:
        instance = self._instance
        uptime = self._uptime
        tester = self._tester.name
        current = self.steps[-1].type if self.steps else self._tester.initial
        setup = instance.setup[self._position[current]][self._position[order.type]]
        ready = start_time(self.end, setup, order.release, instance.setup_needs_lot, max, uptime)
        end = float(end_time(ready, order.duration, uptime))
        start = min(float(uptime.resumed(ready)), end)
        late = 0.0
        if order.due is not None and end > latest_end(order.due):
            late = end - order.due
        profit = order.profit - order.late_cost * late - moving_cost(order, tester)
        return Step(order.id, order.type, setup, start, end, profit, tester, late)


def home_sequences(instance: Instance) -> Sequences:
    """The orders that have a home, in their old turns, less those that can no longer run there."""
    runs = {tester.name: Run(instance, tester) for tester in instance.floor}
    sequences: dict[str, list[int]] = {name: [] for name in runs}
    homed = [(i, order) for i, order in enumerate(instance.orders) if isinstance(order, HomedOrder)]
    for index, order in sorted(homed, key=lambda pair: pair[1].turn):
        if not runs[order.home].try_to_add(order):
            sequences[order.home].append(index)
    return list(sequences.values())


def _overrun(who: str, end: float, limit_name: str, limit: float) -> ScheduleError:
    message = f"{who} ends at minute {end:.12g}, past {limit_name} of {limit:.12g}"
    return ScheduleError(message, overrun=end - limit)
