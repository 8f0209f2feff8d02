"""Finds a few required orders that cannot all be run."""

import time
from collections.abc import Iterator

import numpy as np

from icftosp.arrays import Flags, Indices
from icftosp.errors import DeclinedError, NoPlanError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.labels import best_sequences
from icftosp.problem.detours import quickest_setups
from icftosp.problem.instance import Instance
from icftosp.problem.shop import Shop
from icftosp.prose import listed

_MOST_SECONDS = 5
_MOST_SECONDS_FOR_A_SET = 1.25
_MEMORY_MB = 1024
_FEW = 16
"""How many orders the exact method is asked about at once."""
_MOST_CASES = 200
"""How many sets of testers are looked at, and how many releases for each."""
_MOST_NAMED = 20


def no_plan_error(instance: Instance, shop: Shop, conflict: list[int]) -> NoPlanError:
    """With a conflict it is proved that no plan exists."""
    if not conflict:
        return NoPlanError(
            "No plan that takes every required order was found in the time, though one may exist. "
            "Allow more time, or require fewer orders."
        )
    ids = tuple(instance.orders[order].id for order in sorted(conflict))
    if len(ids) > 1:
        advice = "Stop requiring one of them, move a date, or add tester time."
        cause = f"orders {listed(ids, _MOST_NAMED)} cannot all be run. {advice}"
    elif shop.eligible[:, conflict].any():
        cause = f"order {ids[0]} cannot be finished in time."
    else:
        cause = f"order {ids[0]} has no tester that may run it."
    return NoPlanError(f"No plan exists: the required {cause}", True, ids)


def plain_conflict(shop: Shop, seconds: float) -> list[int]:
    """Required orders that need more time than their testers have, if any are found in time."""
    deadline = time.monotonic() + seconds
    stuck = np.flatnonzero(shop.required & shop.hopeless())
    if stuck.size:
        return [int(stuck[0])]
    for testers, confined in _confined(shop):
        releases = np.unique(shop.release[confined])
        stride = len(releases) // _MOST_CASES + 1
        for release in releases[::stride]:
            released_since = confined[shop.release[confined] >= release]
            conflict = _overload(shop, testers, released_since, release)
            if conflict or time.monotonic() > deadline:
                return conflict
    return []


def _overload(shop: Shop, testers: Flags, by_deadline: Indices, release: float) -> list[int]:
    """The fewest of these orders that overfill the time from the release to some deadline."""
    room = np.zeros(len(by_deadline))
    for tester in np.flatnonzero(testers):
        uptime = shop.uptime[tester]
        ends = np.minimum(shop.deadline[by_deadline], shop.capacity[tester])
        room += np.maximum(uptime.room(ends) - uptime.worked(release), 0)
    overfull = np.flatnonzero(np.cumsum(shop.duration[by_deadline]) > room)
    if not overfull.size:
        return []
    last = overfull[0]
    due_by_then = by_deadline[: last + 1]
    longest_first = due_by_then[np.argsort(-shop.duration[due_by_then], kind="stable")]
    fitting = np.searchsorted(np.cumsum(shop.duration[longest_first]), room[last], side="right")
    conflict: list[int] = longest_first[: fitting + 1].tolist()
    return conflict


def _confined(shop: Shop) -> Iterator[tuple[Flags, Indices]]:
    """Sets of testers, smallest first and last all, each with the required orders that need it.

    The orders come by deadline.
    """
    required = np.flatnonzero(shop.required)
    required = required[np.argsort(shop.deadline[required], kind="stable")]
    eligible = shop.eligible[:, required]
    distinct = {testers.tobytes(): testers for testers in eligible.T}
    smallest = sorted(distinct.values(), key=np.count_nonzero)[:_MOST_CASES]
    everyone = np.ones(len(shop.capacity), dtype=bool)
    for testers in (*smallest, everyone):
        has_another = eligible[~testers].any(axis=0)
        yield testers, required[~has_another]


def small_conflict(shop: Shop, known: list[int], seconds: float) -> list[int]:
    """Narrows the known conflict down, or else looks for one. Empty if none is found in time."""
    if len(known) == 1 or len(known) > _FEW:
        return known
    try:
        trials = _Trials(shop, min(seconds, _MOST_SECONDS))
    except TimeoutError:
        return known
    conflict = known or trials.first_conflict()
    for order in list(conflict):
        rest = [other for other in conflict if other != order]
        if trials.clash(rest):
            conflict = rest
    return conflict


class _Trials:
    """Tries sets of required orders on their own, with setups that no other order could shorten."""

    def __init__(self, shop: Shop, seconds: float) -> None:
        self._shop = shop
        self._deadline = time.monotonic() + seconds
        self._setup = quickest_setups(shop, Budget(seconds, _MEMORY_MB).check_time)

    def first_conflict(self) -> list[int]:
        """Among orders with neighbouring deadlines, in sets that overlap by half."""
        stride = _FEW // 2
        for _, confined in _confined(self._shop):
            for first in range(0, max(len(confined) - stride, 1), stride):
                if time.monotonic() >= self._deadline:
                    return []
                orders: list[int] = confined[first : first + _FEW].tolist()
                if self.clash(orders):
                    return orders
        return []

    def clash(self, orders: list[int]) -> bool:
        """Whether it is proved in time that they cannot all be run."""
        seconds = min(self._deadline - time.monotonic(), _MOST_SECONDS_FOR_A_SET)
        if not orders or seconds <= 0:
            return False
        try:
            alone = self._shop.only(orders, self._setup)
            return best_sequences(alone, Budget(seconds, _MEMORY_MB)) is None
        except (DeclinedError, TimeoutError):
            return False
