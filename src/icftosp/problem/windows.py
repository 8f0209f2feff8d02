"""When each order can end on one tester, in some best schedule."""

from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.problem.detours import earliest_ends, stepping_stones
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop


@dataclass(frozen=True, eq=False)
class Windows:
    earliest: Floats
    """Infinite for an order that cannot run here."""
    latest: Floats
    """With no room for rounding."""

    @classmethod
    def of(cls, shop: Shop, tester: int) -> "Windows":
        allowed = np.minimum(shop.deadline, shop.horizon(shop.capacity[tester]))
        latest = np.minimum(allowed, _last_paying_end(shop))
        return cls(earliest_ends(shop, tester, latest_end(latest)), latest)

    @classmethod
    def as_given(cls, shop: Shop, tester: int) -> "Windows":
        """With no reasoning: from the start to the deadline."""
        earliest = np.where(shop.eligible[tester], 0, np.inf)
        return cls(earliest, np.minimum(shop.deadline, shop.capacity[tester]))

    @property
    def possible(self) -> Flags:
        return np.isfinite(self.earliest)


def _last_paying_end(shop: Shop) -> Floats:
    """An order that has stopped paying can be dropped, unless it is required or a shortcut."""
    last = np.full(len(shop.kind), np.inf)
    droppable = (shop.late_cost > 0) & ~shop.required
    # A setup that waits for its lot can make any order a shortcut: its time may pass for free.
    if shop.needs_lot or not droppable.any():
        return last
    droppable &= ~stepping_stones(shop, droppable)
    grace = np.maximum(shop.profit[droppable], 0) / shop.late_cost[droppable]
    last[droppable] = shop.due[droppable] + grace
    return last
