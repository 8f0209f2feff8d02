"""Estimates the profit that a tester's plan would lose by making room for one more order."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Floats
from icftosp.methods.exact.knapsack import profit_rates
from icftosp.planner.plan import Plan
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import Step, latest_end
from icftosp.problem.shop import Shop


class _Stretch(NamedTuple):
    """Some steps in a row, with running sums over those that may go, the worst paid first."""

    busy: float
    time_freed: Floats
    profit_lost: Floats


class Lane:
    """One tester's steps. It drops those within an order's dates that pay least for their time.

    It counts in the tester's working minutes.
    """

    def __init__(self, shop: Shop, tester: int, steps: list[Step], orders: list[int]) -> None:
        self._shop = shop
        self._tester = tester
        self._worked = shop.uptime[tester].worked
        starts = self._worked(np.array([step.start for step in steps]))
        self._begins = starts - [step.setup for step in steps]
        self._ends = self._worked(np.array([step.end for step in steps]))
        self._profits = np.array([step.profit for step in steps])
        self._required = shop.required[orders]
        self._kinds = np.append(shop.initial[tester], shop.kind[orders])
        self._stretch = cache(self._find_stretch)
        self._added_setup = cache(self._find_added_setup)

    def loss_by_making_room(self, order: int) -> float:
        """Infinite if no room can be made."""
        shop = self._shop
        soonest = shop.end(0, 0, order, self._tester)
        end_by = min(shop.deadline[order], shop.capacity[self._tester])
        if soonest > latest_end(end_by):
            return np.inf
        opens = self._worked(shop.release[order])
        closes = self._worked(min(end_by, max(shop.due[order], soonest)))
        first = int(np.searchsorted(self._ends, opens, side="right"))
        last = int(np.searchsorted(self._begins, closes))
        busy, freed, lost = self._stretch(first, last)
        idle = max(closes - opens - busy, 0)
        needed = shop.duration[order] + self._added_setup(first, last, int(shop.kind[order])) - idle
        count = int(np.searchsorted(freed, needed))
        if count == len(lost):
            return np.inf
        if count == 0 and len(lost) > 1:  # had there been room, the plan would have used it
            count = 1
        # Other orders would fill about half of the time that the last one to go leaves over.
        return float(np.interp(needed, freed, lost) + lost[count]) / 2

    def _find_stretch(self, first: int, last: int) -> _Stretch:
        times = self._ends[first:last] - self._begins[first:last]
        may_go = ~self._required[first:last]
        freed = times[may_go]
        lost = self._profits[first:last][may_go]
        worst_first = np.argsort(profit_rates(lost, freed))
        return _Stretch(
            busy=times.sum(),
            time_freed=np.append(0, np.cumsum(freed[worst_first])),
            profit_lost=np.append(0, np.cumsum(lost[worst_first])),
        )

    def _find_added_setup(self, first: int, last: int, kind: int) -> float:
        """The least that a visit to this type adds, before, between or after these steps."""
        setup = self._shop.setup
        before = self._kinds[first : last + 1]
        after = self._kinds[first + 1 : last + 2]
        added = setup[before, kind]
        added[: len(after)] += setup[kind, after] - setup[before[: len(after)], after]
        return float(added.min())


def lanes_of(instance: Instance, shop: Shop, plan: Plan, position: Mapping[str, int]) -> list[Lane]:
    """`position` gives each order's position by its name."""
    steps_of: dict[str, list[Step]] = {tester.name: [] for tester in instance.floor}
    for step in plan.sequence:
        steps_of[step.tester].append(step)
    lanes = []
    for tester, steps in enumerate(steps_of.values()):
        orders = [position[step.order] for step in steps]
        lanes.append(Lane(shop, tester, steps, orders))
    return lanes
