"""A replayed schedule, with what is known of how good it is."""

import math
from dataclasses import dataclass

from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Sequences, Step, replay


@dataclass(frozen=True)
class Plan:
    profit: float
    bound: float
    """No schedule earns more."""
    optimal: bool
    sequence: tuple[Step, ...]
    """Tester by tester."""
    rejected: tuple[str, ...]
    testing_time: float
    setup_time: float
    idle_time: float
    method: str
    notes: tuple[str, ...]

    @property
    def gap(self) -> float:
        return 0.0 if self.optimal else relative_gap(self.profit, self.bound)


def relative_gap(profit: float, bound: float) -> float:
    return max(bound - profit, 0) / (max(abs(bound), abs(profit)) or 1)


def reaches(value: float, other: float) -> bool:
    """Whether the value is as high as the other, but for rounding."""
    return value >= other - 1e-9 * abs(other)


def make_plan(
    instance: Instance, sequences: Sequences, bound: float, method: str, notes: list[str]
) -> Plan:
    schedule, accepted = (
        replay(instance, sequences),
        {index for sequence in sequences for index in sequence},
    )
    testing = math.fsum(instance.orders[index].duration for index in accepted)
    setup = math.fsum(step.setup for step in schedule.steps)
    optimal = reaches(schedule.profit, bound)
    return Plan(
        profit=schedule.profit,
        bound=schedule.profit if optimal else bound,
        optimal=optimal,
        sequence=schedule.steps,
        rejected=tuple(
            order.id for index, order in enumerate(instance.orders) if index not in accepted
        ),
        testing_time=testing,
        setup_time=setup,
        idle_time=max(
            round(math.fsum(tester.capacity for tester in instance.floor) - testing - setup, 9), 0.0
        ),
        method=method,
        notes=tuple(notes),
    )
