"""Finds a few required orders that cannot all be run."""

import time
from collections.abc import Iterator

import numpy as np

from icftosp.errors import DeclinedError, NoPlanError
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.labels import best_sequences
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Flags, Indices, Shop
from icftosp.prose import listed

_SECONDS, _MEMORY_MB = 5, 1024
_FEW = 16
_MOST_CASES = 200
_MOST_NAMED = 20


def conflict_error(instance: Instance, shop: Shop, *, proved: bool) -> NoPlanError:
    """`proved` says that no plan exists. A conflict that is found here proves that too."""
    conflict = _Conflicts(shop).smallest() or (
        np.flatnonzero(shop.required).tolist() if proved else []
    )
    if not conflict:
        return NoPlanError(
            "No plan that takes every required order was found in the time, though one may exist. "
            "Allow more time, or require fewer orders."
        )
    ids = tuple(instance.orders[order].id for order in sorted(conflict))
    if len(ids) == 1:
        cause = (
            "cannot be finished in time"
            if shop.eligible[:, conflict].any()
            else "has no tester that may run it"
        )
        return NoPlanError(f"No plan exists: the required order {ids[0]} {cause}.", True, ids)
    named = listed(ids, _MOST_NAMED)
    advice = "Stop requiring one of them, move a date, or add tester time."
    return NoPlanError(
        f"No plan exists: the required orders {named} cannot all be run. {advice}", True, ids
    )


def plain_conflict(shop: Shop) -> list[int]:
    """Required orders that need more time than their testers have between a release and a deadline, if any do."""
    if (stuck := np.flatnonzero(shop.required & shop.hopeless())).size:
        return [int(stuck[0])]
    for testers, confined in _confined(shop):
        releases = np.unique(shop.release[confined])
        for release in releases[:: len(releases) // _MOST_CASES + 1]:
            inside = confined[shop.release[confined] >= release]
            ends = latest_end(np.minimum(shop.deadline[inside, None], shop.capacity[testers]))
            room = np.maximum(ends - release, 0).sum(axis=1)
            if (over := np.flatnonzero(np.cumsum(shop.duration[inside]) > room)).size:
                longest_first = sorted(
                    inside[: over[0] + 1].tolist(), key=lambda order: -shop.duration[order]
                )
                enough = np.searchsorted(
                    np.cumsum(shop.duration[longest_first]), room[over[0]], side="right"
                )
                return longest_first[: enough + 1]
    return []


def _confined(shop: Shop) -> Iterator[tuple[Flags, Indices]]:
    """Sets of testers, the smallest first and last all, each with the required orders that need it, by deadline."""
    required = np.flatnonzero(shop.required)
    required = required[np.argsort(shop.deadline[required], kind="stable")]
    eligible = shop.eligible[:, required]
    sets = sorted(np.unique(eligible.T, axis=0), key=np.sum)
    for testers in (*sets[:_MOST_CASES], np.ones(len(shop.capacity), dtype=bool)):
        yield testers, required[~eligible[~testers].any(axis=0)]


class _Conflicts:
    """Tries sets of required orders on their own. Rules are relaxed so that no other order could have helped them."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._deadline = shop, time.monotonic() + _SECONDS
        self._setup = shop.setup
        for via in np.unique(shop.kind):
            detour = (
                self._setup[:, via, None] + shop.duration[shop.kind == via].min() + self._setup[via]
            )
            self._setup = np.minimum(self._setup, detour)

    def smallest(self) -> list[int]:
        conflict = plain_conflict(self._shop) or next(
            filter(self._clash, self._neighbourhoods()), []
        )
        for order in list(conflict) if 1 < len(conflict) <= _FEW else ():
            if self._clash(rest := [other for other in conflict if other != order]):
                conflict = rest
        return conflict

    def _neighbourhoods(self) -> Iterator[list[int]]:
        for _, confined in _confined(self._shop):
            for first in range(0, max(len(confined) - _FEW // 2, 1), _FEW // 2):
                yield confined[first : first + _FEW].tolist()

    def _clash(self, orders: list[int]) -> bool:
        seconds = min(self._deadline - time.monotonic(), _SECONDS / 4)
        if not orders or seconds <= 0:
            return False
        try:
            return (
                best_sequences(self._shop.only(orders, self._setup), Budget(seconds, _MEMORY_MB))
                is None
            )
        except (DeclinedError, TimeoutError):
            return False
