"""What can still happen on each tester, after a partial schedule."""

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.methods.budget import Budget
from icftosp.methods.exact.knapsack import profit_rates
from icftosp.methods.exact.order_sets import Words, packed
from icftosp.problem.detours import least_leads
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import EVERY_ORDER, Shop
from icftosp.problem.windows import Windows


class Outlook:
    """For one tester. `later` marks the orders that one of the following testers can run."""

    def __init__(self, shop: Shop, tester: int, windows: Windows, later: Flags) -> None:
        self.number = tester
        self.initial = shop.initial[tester]
        self.later = later
        self.possible = windows.possible
        self.latest = np.where(self.possible, latest_end(windows.latest), -np.inf)
        self._uptime = shop.uptime[tester]
        further = range(tester + 1, len(shop.capacity))
        self._further_time = sum(shop.uptime[each].room(shop.capacity[each]) for each in further)
        # A forbidding setup would swamp the other times in a sum.
        self._work = shop.duration + np.minimum(shop.least_setup(), 2 * shop.capacity.max())
        free_by = shop.latest_free(latest_end(self.latest), least_leads(shop), EVERY_ORDER, tester)
        self._leave_by = np.where(later, np.inf, free_by)
        soonest = np.where(later | ~self.possible, 0, windows.earliest)
        self._gain = np.maximum(shop.earnings(EVERY_ORDER, soonest), 0)
        self._best_first = np.argsort(-profit_rates(self._gain, self._work))

    def lost(self, kind: int, times: Floats) -> Words:
        """The orders that can no longer be run, with the tester in this type at each time."""
        limits = np.sort(self._leave_by[kind])
        table = packed(self._leave_by[kind] < np.append(limits, np.inf)[:, None])
        return table[np.searchsorted(limits, times)]

    def most_to_gain(self, is_open: Flags, times: Floats) -> Floats:
        """A knapsack of the open orders in the time that is left, where one order may be split."""
        orders = self._best_first[is_open[:, self._best_first].any(axis=0)]
        is_open = is_open[:, orders]
        work = self._work[orders]
        horizon = np.where(is_open, self.latest[orders], 0).max(axis=1, initial=0)
        own_time = self._uptime.room(horizon) - self._uptime.worked(times)
        room = np.maximum(own_time, 0) + self._further_time
        left = room[:, None] - np.cumsum(is_open * work, axis=1) + work
        takes_time = work > 0
        share = np.clip(left / np.where(takes_time, work, 1), 0, 1)
        share[:, ~takes_time] = 1
        gains: Floats = (is_open * share) @ self._gain[orders]
        return gains


def outlooks(shop: Shop, budget: Budget) -> list[Outlook]:
    backwards = []
    later = np.zeros(len(shop.kind), dtype=bool)
    for tester in reversed(range(len(shop.capacity))):
        budget.check_time()
        windows = Windows.of(shop, tester)
        backwards.append(Outlook(shop, tester, windows, later))
        later = later | windows.possible
    return backwards[::-1]
