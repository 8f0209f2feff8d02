"""Shortcuts: where setups break the triangle inequality, the way through a third type is quicker.

A tester passes through a type only by running one of its orders, called a stepping stone.
"""

from collections.abc import Callable

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem.shop import EVERY_ORDER, Shop

ROUNDING = 1e-13
"""A detour that saves less than this share of the direct setup saves nothing."""
_ENDS_AT_ONCE = 1 << 18

TimeCheck = Callable[[], None]
"""Is called between the steps of a long computation, and may raise to end it."""


def _unhurried() -> None:
    pass


def savings(
    setup: Floats, sources: Indices, vias: Indices, targets: Indices, rounding: float
) -> Floats:
    """By type: the most setup time that a detour through it saves. Only `vias` are looked at."""
    direct = setup[np.ix_(sources, targets)] * (1 - rounding)
    saved = np.zeros(len(setup))
    for via in vias:
        saved[via] = (direct - setup[sources, via, None] - setup[via, targets]).max()
    return saved


def stepping_stones(shop: Shop, candidates: Flags, rounding: float = 0) -> Flags:
    """Those of the candidate orders that can save more setup time than they take."""
    targets = np.unique(shop.kind)
    sources = np.union1d(targets, shop.initial)
    vias = np.unique(shop.kind[candidates])
    saved = savings(shop.setup, sources, vias, targets, rounding)
    return candidates & (saved[shop.kind] > shop.duration)


def quickest_setups(shop: Shop, check_time: TimeCheck = _unhurried) -> Floats:
    """The least time from each type to each other, over any stepping stones, if nothing waits."""
    quickest = shop.setup
    for via in np.unique(shop.kind):
        check_time()
        stone = shop.duration[shop.kind == via].min()
        quickest = np.minimum(quickest, quickest[:, via, None] + stone + quickest[via])
    return quickest


def least_leads(shop: Shop) -> Floats:
    """By type and order: a quick lower bound on the time from that type to the order's start."""
    direct = shop.setup[:, shop.kind]
    first_stone = (direct + shop.duration).min(axis=1, keepdims=True)
    leads: Floats = np.minimum(direct, first_stone + shop.least_setup())
    return leads


def earliest_ends(
    shop: Shop, tester: int, end_by: Floats | float, check_time: TimeCheck = _unhurried
) -> Floats:
    """Each order's earliest end on the tester, or infinity if it cannot end by `end_by` there.

    This is Bellman and Ford's method, over the first moment at which the tester is free in a type.
    """
    earliest = np.full(len(shop.kind), np.inf)
    free = np.full(len(shop.setup), np.inf)
    free[shop.initial[tester]] = 0
    stale = np.isfinite(free)
    types_at_once = max(_ENDS_AT_ONCE // len(shop.kind), 1)
    while stale.any():
        check_time()
        sources = np.flatnonzero(stale)[:types_at_once]
        stale[sources] = False
        setups = shop.setup[sources][:, shop.kind]
        ends = shop.end(free[sources, None], setups, EVERY_ORDER, tester).min(axis=0)
        better = shop.eligible[tester] & (ends < earliest) & (ends <= end_by)
        earliest[better] = ends[better]
        before = free.copy()
        np.minimum.at(free, shop.kind[better], ends[better])
        stale |= free < before
    return earliest
