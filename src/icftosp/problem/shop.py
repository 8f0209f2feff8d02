"""An instance with all its rules as arrays, for the code that solves it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Shop:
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
        orders, floor = instance.orders, instance.floor
        number = {tester.name: index for index, tester in enumerate(floor)}
        eligible = np.tile([order.testers is None for order in orders], (len(floor), 1))
        for index, order in enumerate(orders):
            if order.testers:
                eligible[[number[name] for name in order.testers], index] = True
        release = np.array([order.release for order in orders], dtype=float)
        deadline = np.array(
            [np.inf if order.deadline is None else order.deadline for order in orders]
        )
        return cls(
            duration=instance.durations,
            profit=instance.profits,
            kind=instance.order_types,
            release=release,
            due=np.array(
                [order.due if order.late_cost else np.inf for order in orders], dtype=float
            ),
            late_cost=np.array([order.late_cost for order in orders], dtype=float),
            deadline=np.minimum(deadline, instance.capacity),
            required=np.array([order.required for order in orders]),
            eligible=eligible,
            capacity=np.array([tester.capacity for tester in floor], dtype=float),
            initial=np.array([instance.types.index(tester.initial) for tester in floor]),
            setup=instance.setups,
            needs_lot=instance.setup_needs_lot and bool(release.any()),
        )

    def only(self, orders: list[int], setup: Floats) -> "Shop":
        """The question whether just these orders can all be run, with these setups, which need not wait for a lot."""
        own = {
            name: getattr(self, name)[orders]
            for name in ("duration", "kind", "release", "due", "deadline")
        }
        nothing, eligible = np.zeros(len(orders)), self.eligible[:, orders]
        return replace(
            self,
            **own,
            profit=nothing,
            late_cost=nothing,
            required=nothing == 0,
            eligible=eligible,
            setup=setup,
            needs_lot=False,
        )

    def end(self, previous: Any, setup: Any, order: Any) -> Any:
        """When the order ends on a tester that is free from `previous` and needs this setup for it."""
        release = self.release[order]
        start = (
            np.maximum(previous, release) + setup
            if self.needs_lot
            else np.maximum(previous + setup, release)
        )
        return start + self.duration[order]

    def earnings(self, order: Any, end: Any) -> Any:
        return self.profit[order] - self.late_cost[order] * np.maximum(end - self.due[order], 0)

    def least_setup(self) -> Floats:
        """For each order, the shortest setup that can come before it."""
        count = np.bincount(self.kind, minlength=len(self.setup))
        starts = np.isin(np.arange(len(count)), self.initial)
        possible = np.tile(((count > 0) | starts)[:, None], len(count))
        np.fill_diagonal(possible, (count > 1) | starts)
        least: Floats = np.where(possible, self.setup, np.inf).min(axis=0)[self.kind]
        return least

    def hopeless(self) -> Flags:
        """The orders that no tester could finish in time even after the shortest setup."""
        soonest = self.end(0, self.least_setup(), slice(None))
        longest = np.where(self.eligible, self.capacity[:, None], -1).max(axis=0)
        late: Flags = soonest > latest_end(np.minimum(self.deadline, longest))
        return late

    def like_testers(self) -> list[list[int]]:
        """The testers in groups whose members could swap their sequences."""
        groups: dict[tuple[object, ...], list[int]] = {}
        for tester, traits in enumerate(
            zip(self.capacity, self.initial, map(bytes, self.eligible), strict=True)
        ):
            groups.setdefault(traits, []).append(tester)
        return list(groups.values())
