"""A replayed schedule, with what is known of how good it is."""

import itertools
import math
from dataclasses import dataclass

from icftosp.problem.instance import Instance, Tester
from icftosp.problem.profits import profit_floor, reaches
from icftosp.problem.schedule import Sequences, Step, replay
from icftosp.problem.uptime import Uptime
from icftosp.prose import counted

_TIME_DIGITS = 12
"""The significant digits of the testers' time that rounding leaves alone."""


@dataclass(frozen=True)
class Change:
    """An order that is not where the previous plan had it."""

    order: str
    was: str | None
    """The tester's name, or None if the order was not planned. Such a change costs nothing."""
    now: str | None
    reason: str


@dataclass(frozen=True)
class Plan:
    profit: float
    bound: float
    """No schedule earns more. With a previous plan, none that keeps the frozen lots does so once
    it has paid for its further changes."""
    optimal: bool
    sequence: tuple[Step, ...]
    """Tester by tester."""
    rejected: tuple[str, ...]
    testing_time: float
    setup_time: float
    idle_time: float
    method: str
    notes: tuple[str, ...]
    down_time: float = 0.0
    """With the testing, setup and idle time, it makes up the testers' capacity."""
    changes: tuple[Change, ...] = ()
    change_cost: float | None = None
    """None without a previous plan."""
    frozen: tuple[str, ...] = ()
    thawed: tuple[tuple[str, str], ...] = ()
    """The frozen orders that can no longer run as they were planned, each with the reason."""

    @property
    def gap_of(self) -> str:
        """What `bound`, `gap` and `optimal` speak of."""
        words = "the profit"
        if self.change_cost:
            words += f" less {self.change_cost:,.12g} for each change"
        if self.frozen:
            words += f", with {counted(len(self.frozen), 'order')} frozen"
        return words

    @property
    def gap(self) -> float:
        return 0.0 if self.optimal else relative_gap(self.profit, self.bound)


def relative_gap(profit: float, bound: float) -> float:
    if bound <= profit:
        return 0.0
    return (bound - profit) / max(abs(bound), abs(profit))


def make_plan(
    instance: Instance, sequences: Sequences, bound: float, method: str, notes: list[str]
) -> Plan:
    schedule = replay(instance, sequences)
    accepted = set(itertools.chain.from_iterable(sequences))
    rejected = [order.id for index, order in enumerate(instance.orders) if index not in accepted]
    testing = math.fsum(instance.orders[index].duration for index in accepted)
    setup = math.fsum(step.setup for step in schedule.steps)
    down = math.fsum(map(_down_time, instance.floor))
    optimal = reaches(schedule.profit, bound, profit_floor(instance))
    return Plan(
        profit=schedule.profit,
        bound=schedule.profit if optimal else bound,
        optimal=optimal,
        sequence=schedule.steps,
        rejected=tuple(rejected),
        testing_time=testing,
        setup_time=setup,
        idle_time=_idle_time(instance, testing + setup + down),
        method=method,
        notes=tuple(notes),
        down_time=down,
    )


def _down_time(tester: Tester) -> float:
    return float(tester.capacity - Uptime.of(tester.downtime).worked(tester.capacity))


def _idle_time(instance: Instance, busy: float) -> float:
    capacity = math.fsum(tester.capacity for tester in instance.floor)
    if busy >= capacity:
        return 0.0
    decimals = _TIME_DIGITS - math.floor(math.log10(capacity))
    return round(capacity - busy, decimals)
