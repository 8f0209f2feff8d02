"""An instance with all its rules as arrays, for the code that solves it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem import timing
from icftosp.problem.homes import HomedOrder
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end
from icftosp.problem.uptime import ALWAYS_UP, Uptime

EVERY_ORDER = slice(None)
NO_HOME = -1


@dataclass(frozen=True, eq=False)
class Shop:
    """Where a method takes an `order`, that may be any index into the orders' arrays.

    Where it may be given no `tester`, it then answers for one that is never down, and is every
    order's home. No real tester does better.
    """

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
    uptime: tuple[Uptime, ...]
    """By tester."""
    home: Indices
    moving_cost: Floats
    """What an order earns less on any tester but its `home`."""

    @classmethod
    def of(cls, instance: Instance) -> "Shop":
        orders = instance.orders
        floor = instance.floor
        release = np.array([order.release for order in orders], dtype=float)
        due = [order.due if order.late_cost else np.inf for order in orders]
        deadline = [np.inf if order.deadline is None else order.deadline for order in orders]
        home, moving_cost = _homes(instance)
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
            uptime=tuple(Uptime.of(tester.downtime) for tester in floor),
            home=home,
            moving_cost=moving_cost,
        )

    @property
    def has_downtime(self) -> bool:
        return any(uptime.pauses for uptime in self.uptime)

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
            home=np.full(len(orders), NO_HOME),
            moving_cost=np.zeros(len(orders)),
        )

    def end(self, previous: Any, setup: Any, order: Any, tester: int | None = None) -> Any:
        """When the order ends on a tester that is free from `previous` and needs this setup."""
        uptime = self._uptime_of(tester)
        release = self.release[order]
        start = timing.start_time(previous, setup, release, self.needs_lot, uptime=uptime)
        return timing.end_time(start, self.duration[order], uptime)

    def latest_free(self, end: Any, setup: Any, order: Any, tester: int | None = None) -> Any:
        """The inverse of `end`: the latest `previous` after which the order still ends by `end`."""
        return timing.latest_free(end, setup, self.duration[order], self._uptime_of(tester))

    def _uptime_of(self, tester: int | None) -> Uptime:
        return ALWAYS_UP if tester is None else self.uptime[tester]

    def profit_on(self, tester: int | None, order: Any = EVERY_ORDER) -> Any:
        if tester is None:
            return self.profit[order]
        return self.profit[order] - self.moving_cost[order] * (self.home[order] != tester)

    def earnings(self, order: Any, end: Any, tester: int | None = None) -> Any:
        minutes_late = np.maximum(end - self.due[order], 0)
        return self.profit_on(tester, order) - self.late_cost[order] * minutes_late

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
        least_setup = self.least_setup()
        one_of_each = {uptime.pauses: tester for tester, uptime in enumerate(self.uptime)}
        ends = np.full(len(self.kind), np.inf)
        for tester in one_of_each.values():
            ends = np.minimum(ends, self.end(0, least_setup, EVERY_ORDER, tester))
        return ends

    def hopeless(self) -> Flags:
        """The orders that no tester could finish in time even after the shortest setup."""
        least_setup = self.least_setup()
        hopeless = np.ones(len(self.kind), dtype=bool)
        for tester, capacity in enumerate(self.capacity):
            ends = self.end(0, least_setup, EVERY_ORDER, tester)
            in_time = ends <= latest_end(np.minimum(self.deadline, capacity))
            hopeless &= ~(in_time & self.eligible[tester])
        return hopeless

    def horizon(self, limit: float, order: Any = EVERY_ORDER) -> float:
        """When a tester that must end by `limit` is sure to have ended, if it runs only these."""
        longest_setup = np.where(self.setup <= latest_end(limit), self.setup, 0).max(axis=0)
        work = longest_setup[self.kind[order]] + self.duration[order]
        released = self.release[order].max(initial=0)
        all_work = work.sum()
        all_done = max(timing.end_time(released, all_work, uptime) for uptime in self.uptime)
        return float(min(limit, all_done))

    def like_testers(self) -> list[list[int]]:
        """The testers in groups whose members could swap their sequences."""
        groups: dict[tuple[object, ...], list[int]] = {}
        for tester, eligible in enumerate(self.eligible):
            traits = (
                self.capacity[tester],
                self.initial[tester],
                eligible.tobytes(),
                self.uptime[tester].pauses,
                tester if tester in self.home else NO_HOME,
            )
            groups.setdefault(traits, []).append(tester)
        return list(groups.values())


def _homes(instance: Instance) -> tuple[Indices, Floats]:
    number = {tester.name: index for index, tester in enumerate(instance.floor)}
    home = np.full(len(instance.orders), NO_HOME)
    moving_cost = np.zeros(len(instance.orders))
    for index, order in enumerate(instance.orders):
        if isinstance(order, HomedOrder):
            home[index] = number[order.home]
            moving_cost[index] = order.moving_cost
    return home, moving_cost


def _eligibility(instance: Instance) -> Flags:
    number = {tester.name: index for index, tester in enumerate(instance.floor)}
    eligible = np.ones((len(number), len(instance.orders)), dtype=bool)
    for index, order in enumerate(instance.orders):
        if order.testers is not None:
            eligible[:, index] = False
            eligible[[number[name] for name in order.testers], index] = True
    return eligible
