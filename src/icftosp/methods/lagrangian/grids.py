"""The ticks on which the bound is worked out, from coarse to fine, and what each one costs."""

import math

import numpy as np

from icftosp.methods.budget import Budget
from icftosp.methods.exact.knapsack import common_unit
from icftosp.methods.lagrangian.network import CELL, Group, groups_of
from icftosp.problem.shop import Shop

_LEAST_TICKS_PER_ORDER = 12
_MOST_TICKS_PER_ORDER = 4096
_REFINEMENT = 4
_MOST_TICKS = 2**22
_MOST_SLIP = 0.03
"""Of the horizon."""
_SECONDS_PER_ARC = 1e-9
"""For each cell and each order that could follow it. Usually it takes far less."""
_SECONDS_PER_DETOUR = 2e-9
_SECONDS_PER_TABLE_ENTRY = 2e-8
_BYTES_PER_STEP = 4
_BYTES_WHILE_BUILDING = 40
_BYTES_PER_TICK = 40
_SHARE_FOR_WINDOWS = 0.2


class Grids:
    """Raises TimeoutError or DeclinedError, before the work, for what the budget cannot hold."""

    def __init__(self, shop: Shop, budget: Budget) -> None:
        self._budget = budget
        orders = len(shop.kind)
        types = len(shop.setup)
        for_windows = _SECONDS_PER_DETOUR * types**3 + _SECONDS_PER_TABLE_ENTRY * types * orders
        budget.check_time(needed=len(shop.capacity) * for_windows / _SHARE_FOR_WINDOWS)
        self.groups = [Group(shop, testers) for testers in groups_of(shop)]
        self.ticks = _ticks(shop, self.groups)

    def check(self, tick: float, passes: float) -> None:
        """Whether the networks fit in memory, and there is time for so many passes over them."""
        cells = np.array([group.cell_count(tick) for group in self.groups])
        orders = np.array([len(group.orders) for group in self.groups])
        ticks = sum(group.horizon / tick for group in self.groups)
        steps = orders**2
        tables = _BYTES_PER_STEP * steps.sum() + _BYTES_WHILE_BUILDING * steps.max()
        size = CELL.itemsize * cells.sum() + _BYTES_PER_TICK * ticks + tables
        # The networks of the tick before are still held.
        self._budget.check_memory(2 * size, "the bound's tables")
        building = _SECONDS_PER_TABLE_ENTRY * (steps.sum() + cells.sum())
        self._budget.check_time(needed=building + passes * _SECONDS_PER_ARC * (cells @ orders))


def _ticks(shop: Shop, groups: list[Group]) -> list[float]:
    """The finest is the book's own unit of time, if it has one that is not too fine."""
    horizon = max(group.horizon for group in groups) or 1.0
    works = np.concatenate([group.least_work for group in groups])
    usual_work = np.minimum(works, horizon).mean() if works.any() else horizon / max(len(works), 1)
    finest = max(usual_work / _MOST_TICKS_PER_ORDER, horizon / _MOST_TICKS)
    times = np.concatenate([shop.duration, shop.setup.ravel(), shop.release])
    unit = common_unit(times[times <= horizon]) or finest
    tick = unit * 2 ** max(math.ceil(math.log2(finest / unit)), 0)

    def is_fine_enough(tick: float) -> bool:
        slip = max(group.slip(tick) for group in groups) * tick
        return bool(tick <= usual_work / _LEAST_TICKS_PER_ORDER and slip <= _MOST_SLIP * horizon)

    coarse = tick
    while is_fine_enough(2 * coarse):
        coarse *= 2
    ticks = [coarse]
    while ticks[-1] > tick:
        ticks.append(max(ticks[-1] / _REFINEMENT, tick))
    return ticks
