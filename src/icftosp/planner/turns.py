"""Puts a tester's orders back into their previous sequence, wherever that loses nothing."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from icftosp.arrays import Floats, Indices
from icftosp.problem.shop import Shop
from icftosp.problem.uptime import ROUNDING

_NEW = -1
_ENTRIES_AT_ONCE = 200_000
_MOST_ORDERS = 2_000
"""For a longer sequence, timing even one set of rivals would hold the plan up."""
_PROFIT_ROUNDING = 1e-12


def in_old_turns(
    shop: Shop, tester: int, lane: list[int], was: list[int], fixed: int, deadline: float
) -> list[int]:
    """The same orders, with fewer pairs out of their old turn. The first `fixed` stay put."""
    old_turn = np.full(len(shop.kind), _NEW)
    old_turn[was] = np.arange(len(was))
    best = np.array(lane, dtype=np.intp)
    if not 1 < len(lane) <= _MOST_ORDERS or not _swapped_pairs(old_turn[best]):
        return lane
    least_profit = _profits(shop, tester, best[None])[0]
    least_profit -= _PROFIT_ROUNDING * np.abs(shop.profit[best]).sum()
    if not np.isfinite(least_profit):  # it fits only by the last of the replay's room for rounding
        return lane

    rivals = _rivals(best, old_turn, fixed)
    at_once = _ENTRIES_AT_ONCE // len(lane)
    while time.monotonic() < deadline and (some := list(itertools.islice(rivals, at_once))):
        lanes = np.array(some)
        as_good = lanes[_profits(shop, tester, lanes) >= least_profit]
        steadiest = min([best, *as_good], key=lambda each: _swapped_pairs(old_turn[each]))
        if steadiest is not best:
            best = steadiest
            rivals = _rivals(best, old_turn, fixed)
    return list(map(int, best))


def _swapped_pairs(turns: Indices) -> int:
    old = turns[turns != _NEW]
    return int(np.triu(old[:, None] > old).sum())


def _rivals(lane: Indices, old_turn: Indices, fixed: int) -> Iterator[Indices]:
    """Each changes a stretch that begins and ends out of turn, the longest stretches first."""
    turns = old_turn[lane]
    yield from _with_newcomers_anywhere(lane, turns, fixed)
    for length in range(len(lane) - fixed, 1, -1):
        for first in range(fixed, len(lane) - length + 1):
            stretch = slice(first, first + length)
            if _has_both_ends_out_of_turn(turns[stretch]):
                for order in _rearrangements(turns[stretch]):
                    rival = lane.copy()
                    rival[stretch] = lane[stretch][order]
                    yield rival


def _has_both_ends_out_of_turn(turns: Indices) -> bool:
    """A new order has no turn, and counts as out of it if any two others are."""
    old = turns[turns != _NEW]
    if (old[:-1] < old[1:]).all():
        return False
    return bool(turns[0] != old.min() and turns[-1] != old.max())


def _rearrangements(turns: Indices) -> Iterator[Indices]:
    """Sorted in two ways, and with either end moved to the other."""
    places = np.arange(len(turns))
    is_old = turns != _NEW
    among_the_new = places.copy()
    among_the_new[is_old] = places[is_old][np.argsort(turns[is_old])]
    yield among_the_new
    if not is_old.all():
        last_old = np.maximum.accumulate(np.where(is_old, places, 0))
        yield np.argsort(turns[last_old], kind="stable")  # a new order follows its predecessor
    if len(turns) > 2:
        yield np.roll(places, 1)
        yield np.roll(places, -1)


def _with_newcomers_anywhere(lane: Indices, turns: Indices, fixed: int) -> Iterator[Indices]:
    """The whole old sequence, with the new orders together at each place in it."""
    is_old = turns != _NEW
    old = lane[is_old][np.argsort(turns[is_old])]
    for place in range(fixed, len(old) + 1):
        yield np.insert(old, place, lane[~is_old])


def _profits(shop: Shop, tester: int, lanes: Indices) -> Floats:
    """Of each row, or minus infinity if it cannot be run."""
    limits = np.minimum(shop.deadline, shop.capacity[tester]) * (1 + ROUNDING / 2)
    ends = np.zeros(len(lanes))
    profits = np.zeros(len(lanes))
    kinds = np.full(len(lanes), shop.initial[tester])
    for orders in lanes.T:
        ends = shop.end(ends, shop.setup[kinds, shop.kind[orders]], orders, tester)
        profits += np.where(ends <= limits[orders], shop.earnings(orders, ends), -np.inf)
        kinds = shop.kind[orders]
    return profits
