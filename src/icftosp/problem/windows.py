"""When each order can end on one tester, in some best schedule. It takes memory for every pair of orders."""

from dataclasses import dataclass

import numpy as np

from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Flags, Floats, Shop


@dataclass(frozen=True, eq=False)
class Windows:
    earliest: Floats
    latest: Floats

    @classmethod
    def of(cls, shop: Shop, tester: int) -> "Windows":
        """`latest` has no room for rounding. `earliest` is infinite for an order that cannot run here."""
        between = shop.setup[np.ix_(shop.kind, shop.kind)]
        np.fill_diagonal(between, np.inf)
        latest = np.minimum(
            np.minimum(shop.deadline, _last_end(shop, tester)), _last_paying_end(shop)
        )
        everyone = slice(None)
        earliest = np.full(len(latest), np.inf)
        ends = shop.end(0, shop.setup[shop.initial[tester], shop.kind], everyone)
        # Bellman and Ford's method, since a detour through other orders may be the quickest way in.
        while (
            better := shop.eligible[tester] & (ends < earliest) & (ends <= latest_end(latest))
        ).any():
            earliest[better] = ends[better]
            ends = shop.end(earliest[better, None], between[better], everyone).min(axis=0)
        return cls(earliest, latest)

    @classmethod
    def as_given(cls, shop: Shop, tester: int) -> "Windows":
        """With no reasoning: from the start to the deadline."""
        return cls(
            np.where(shop.eligible[tester], 0, np.inf),
            np.minimum(shop.deadline, shop.capacity[tester]),
        )

    @property
    def possible(self) -> Flags:
        return np.isfinite(self.earliest)


def _last_end(shop: Shop, tester: int) -> float:
    """The capacity, unless all the work together takes less."""
    capacity = shop.capacity[tester]
    longest = np.where(shop.setup <= latest_end(capacity), shop.setup, 0).max(axis=0)
    return float(min(capacity, shop.release.max() + (longest[shop.kind] + shop.duration).sum()))


def _last_paying_end(shop: Shop) -> Floats:
    """An order that has stopped paying can be dropped, unless it is required or shortens the way to the next one."""
    with np.errstate(divide="ignore", invalid="ignore"):
        paying = np.where(
            shop.late_cost > 0, shop.due + np.maximum(shop.profit, 0) / shop.late_cost, np.inf
        )
    if (
        shop.needs_lot
    ):  # then its time may pass for free, while the next order waits for its release
        return np.full(len(paying), np.inf)
    targets = np.unique(shop.kind)
    sources = np.union1d(targets, shop.initial)
    direct, saving = shop.setup[np.ix_(sources, targets)], np.zeros(len(shop.setup))
    for via in np.unique(shop.kind[np.isfinite(paying)]):
        saving[via] = (direct - shop.setup[sources, via, None] - shop.setup[via, targets]).max()
    return np.where(shop.required | (saving[shop.kind] > shop.duration), np.inf, paying)
