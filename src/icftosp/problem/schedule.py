"""The replay that defines a valid schedule. It, and no MILP, is the ground truth."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from icftosp.problem.instance import Instance


class ScheduleError(ValueError):
    """The sequence cannot be run."""

    def __init__(self, message: str, overrun: float = math.inf) -> None:
        super().__init__(message)
        self.overrun = overrun


@dataclass(frozen=True)
class Step:
    """One order on the tester. Its setup ends at `start`."""

    order: str
    type: str
    setup: float
    start: float
    end: float
    profit: float


@dataclass(frozen=True)
class Schedule:
    steps: tuple[Step, ...]

    @property
    def profit(self) -> float:
        return math.fsum(step.profit for step in self.steps)


def latest_end(capacity: float) -> float:
    """The capacity plus room for floating-point rounding alone, so that 0.1 + 0.2 fits in 0.3."""
    return capacity * (1 + 1e-11)


def replay(instance: Instance, sequence: Iterable[int]) -> Schedule:
    """Run the orders at these positions of `instance.orders`, in turn."""
    types, current = instance.order_types, instance.initial_type
    clock = 0.0
    steps = []
    seen: set[int] = set()
    for index in sequence:
        if not 0 <= index < len(instance.orders):
            raise ScheduleError(f"there is no order at position {index}")
        order = instance.orders[index]
        if index in seen:
            raise ScheduleError(f"order {order.id} appears twice")
        seen.add(index)
        setup = instance.setup[current][types[index]]
        start = clock + setup
        clock, current = start + order.duration, types[index]
        steps.append(Step(order.id, order.type, setup, start, clock, order.profit))
    if clock > latest_end(instance.capacity):
        message = f"it ends at minute {clock:.12g}, past the capacity of {instance.capacity:.12g}"
        raise ScheduleError(message, overrun=clock - instance.capacity)
    return Schedule(tuple(steps))
