"""A replayed schedule, with what is known of how good it is."""

import math
from dataclasses import dataclass

from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Step, replay


@dataclass(frozen=True)
class Plan:
    profit: float
    bound: float
    """No schedule earns more."""
    optimal: bool
    sequence: tuple[Step, ...]
    rejected: tuple[str, ...]
    testing_time: float
    setup_time: float
    idle_time: float
    method: str
    notes: tuple[str, ...]

    @property
    def gap(self) -> float:
        return 0.0 if self.optimal else (self.bound - self.profit) / self.bound


def make_plan(instance: Instance, sequence: list[int], bound: float, method: str, notes: list[str]) -> Plan:
    schedule, accepted = replay(instance, sequence), set(sequence)
    testing = math.fsum(instance.orders[index].duration for index in sequence)
    setup = math.fsum(step.setup for step in schedule.steps)
    optimal = bound <= schedule.profit * (1 + 1e-9)
    return Plan(
        profit=schedule.profit,
        bound=schedule.profit if optimal else bound,
        optimal=optimal,
        sequence=schedule.steps,
        rejected=tuple(order.id for index, order in enumerate(instance.orders) if index not in accepted),
        testing_time=testing,
        setup_time=setup,
        idle_time=max(round(instance.capacity - testing - setup, 9), 0.0),
        method=method,
        notes=tuple(notes),
    )
