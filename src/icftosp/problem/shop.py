"""An instance with all its rules as arrays, for the code that solves it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem import timing
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end

EVERY_ORDER = slice(None)


@dataclass(frozen=True, eq=False)
class Shop:
    """Where a method takes an `order`, that may be any index into the orders' arrays."""

    duration: Floats
    profit: Floats
    kind: Indices
    release: Floats
    due: Floats
    """Infinite for an order without a late cost."""
    late_cost: Floats
    deadline: Floats
    """At most the largest capacity."""
    required: Flags
    eligible: Flags
    """By tester and order."""
    capacity: Floats
    initial: Indices
    setup: Floats
    needs_lot: bool

    @classmethod
    def of(cls, instance: Instance) -> "Shop":
        orders = instance.orders
        floor = instance.floor
        release = np.array([order.release for order in orders], dtype=float)
        due = [order.due if order.late_cost else np.inf for order in orders]
        deadline = [np.inf if order.deadline is None else order.deadline for order in orders]
        return cls(
            duration=instance.durations,
            profit=instance.profits,
            kind=instance.order_types,
            release=release,
            due=np.array(due, dtype=float),
            late_cost=np.array([order.late_cost for order in orders], dtype=float),
            deadline=np.minimum(deadline, instance.capacity),
            required=np.array([order.required for order in orders]),
            eligible=_eligibility(instance),
            capacity=np.array([tester.capacity for tester in floor], dtype=float),
            initial=np.array([instance.types.index(tester.initial) for tester in floor]),
            setup=instance.setups,
            needs_lot=instance.setup_needs_lot and bool(release.any()),
        )

    def only(self, orders: list[int], setup: Floats) -> "Shop":
        """Asks whether just these orders can all be run, with setups that wait for no lot."""
        return replace(
            self,
            duration=self.duration[orders],
            profit=np.zeros(len(orders)),
            kind=self.kind[orders],
            release=self.release[orders],
            due=self.due[orders],
            late_cost=np.zeros(len(orders)),
            deadline=self.deadline[orders],
            required=np.ones(len(orders), dtype=bool),
            eligible=self.eligible[:, orders],
            setup=setup,
            needs_lot=False,
        )

    def end(self, previous: Any, setup: Any, order: Any) -> Any:
        """When the order ends on a tester that is free from `previous` and needs this setup."""
        start = timing.start_time(previous, setup, self.release[order], self.needs_lot)
        return timing.end_time(start, self.duration[order])

    def latest_free(self, end: Any, setup: Any, order: Any) -> Any:
        """The inverse of `end`: the latest `previous` after which the order still ends by `end`."""
        return timing.latest_free(end, setup, self.duration[order])

    def earnings(self, order: Any, end: Any) -> Any:
        minutes_late = np.maximum(end - self.due[order], 0)
        return self.profit[order] - self.late_cost[order] * minutes_late

    def least_setup(self) -> Floats:
        """For each order, the shortest setup that can come before it."""
        orders_of_type = np.bincount(self.kind, minlength=len(self.setup))
        is_initial = np.bincount(self.initial, minlength=len(self.setup)) > 0
        can_precede = (orders_of_type > 0) | is_initial
        can_repeat = (orders_of_type > 1) | is_initial
        setups = np.where(can_precede[:, None], self.setup, np.inf)
        np.fill_diagonal(setups, np.where(can_repeat, self.setup.diagonal(), np.inf))
        least: Floats = setups.min(axis=0)[self.kind]
        return least

    def soonest_ends(self) -> Floats:
        """A quick bound: no order ends sooner than after its shortest setup, from time 0."""
        ends: Floats = self.end(0, self.least_setup(), EVERY_ORDER)
        return ends

    def hopeless(self) -> Flags:
        """The orders that no tester could finish in time even after the shortest setup."""
        longest = np.where(self.eligible, self.capacity[:, None], -1).max(axis=0)
        late: Flags = self.soonest_ends() > latest_end(np.minimum(self.deadline, longest))
        return late

    def horizon(self, limit: float, order: Any = EVERY_ORDER) -> float:
        """When a tester that must end by `limit` is sure to have ended, if it runs only these."""
        longest_setup = np.where(self.setup <= latest_end(limit), self.setup, 0).max(axis=0)
        work = longest_setup[self.kind[order]] + self.duration[order]
        all_done = timing.end_time(self.release[order].max(initial=0), work.sum())
        return float(min(limit, all_done))

    def like_testers(self) -> list[list[int]]:
        """The testers in groups whose members could swap their sequences."""
        groups: dict[tuple[object, ...], list[int]] = {}
        for tester, eligible in enumerate(self.eligible):
            traits = (self.capacity[tester], self.initial[tester], eligible.tobytes())
            groups.setdefault(traits, []).append(tester)
        return list(groups.values())


def _eligibility(instance: Instance) -> Flags:
    number = {tester.name: index for index, tester in enumerate(instance.floor)}
    eligible = np.ones((len(number), len(instance.orders)), dtype=bool)
    for index, order in enumerate(instance.orders):
        if order.testers is not None:
            eligible[:, index] = False
            eligible[[number[name] for name in order.testers], index] = True
    return eligible
