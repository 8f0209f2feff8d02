"""Looks for the prices that give the lowest bound, on coarse ticks first and then on finer ones."""

import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from icftosp.arrays import Floats
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.knapsack import break_item, profit_rates
from icftosp.methods.lagrangian.grids import Grids
from icftosp.methods.lagrangian.relaxation import Relaxation
from icftosp.problem.shop import Shop

_LEAST_STAGES = 3
_STAGE_SHARE = 0.4
_LAST_STAGE_SHARE = 0.9
"""Both are of the time that is left."""
_STEPS_PER_STAGE = 150
_LEAST_STEPS = 5
"""A first stage with no time for so many is not begun."""
_FIRST_STRIDE = 0.06
"""As a share of a usual order's profit."""
_STRIDE_LEFT_AT_THE_END = 0.1
_STRIDE_OF_NEXT_STAGE = 0.3
_CROWDING = 10
"""In strides."""
_LEAST_WORTH = 0.01
"""Of the mean, so that an order without a profit can have a price too."""


def lower_the_bound(
    shop: Shop, budget: Budget, report: Callable[[float], None]
) -> Relaxation | None:
    """Reports each bound. Returns the last relaxation at its best prices, if there was time."""
    relaxation = None
    with suppress(TimeoutError, DeclinedError):
        grids = Grids(shop, budget)
        ticks = grids.ticks + [grids.ticks[-1]] * (_LEAST_STAGES - len(grids.ticks))
        prices = _first_prices(shop)
        strides = _FIRST_STRIDE * _scales(shop)
        for stage, tick in enumerate(ticks, 1):
            grids.check(tick, passes=1 if relaxation else _LEAST_STEPS)
            finer = Relaxation(shop, grids.groups, tick, budget)
            share = _LAST_STAGE_SHARE if stage == len(ticks) else _STAGE_SHARE
            prices = _descend(finer, prices, strides, share * budget.seconds_left(), report)
            relaxation = finer
            strides *= _STRIDE_OF_NEXT_STAGE
    return relaxation


def _descend(
    relaxation: Relaxation,
    prices: Floats,
    first_strides: Floats,
    seconds: float,
    report: Callable[[float], None],
) -> Floats:
    """An order that runs more than once gets dearer. The relaxation is left at the best prices."""
    started = time.monotonic()
    direction = _Direction(len(prices))
    best_prices = prices
    best = relaxation.bound_at(prices)
    report(best)
    for step in range(1, _STEPS_PER_STAGE + 1):
        progress = max(step / _STEPS_PER_STAGE, (time.monotonic() - started) / seconds)
        if progress > 1:
            break
        strides = first_strides * _STRIDE_LEFT_AT_THE_END**progress
        excess = relaxation.visits(_CROWDING * strides) - 1
        prices = np.maximum(prices + strides * direction.after(excess), relaxation.least_prices)
        bound = relaxation.bound_at(prices)
        if bound < best:
            best = bound
            best_prices = prices
            report(best)
    if prices is not best_prices:
        relaxation.bound_at(best_prices)
    return best_prices


class _Direction:
    """Adam, of D. Kingma and J. Ba (2015): the recent mean of each slope, over its usual size."""

    _MOMENTUM = 0.8
    _MEMORY = 0.95
    _LEAST_SIZE = 0.1

    def __init__(self, count: int) -> None:
        self._mean = np.zeros(count)
        self._square = np.zeros(count)
        self._steps = 0

    def after(self, slopes: Floats) -> Floats:
        self._steps += 1
        self._mean += (1 - self._MOMENTUM) * (slopes - self._mean)
        self._square += (1 - self._MEMORY) * (slopes**2 - self._square)
        mean = self._mean / (1 - self._MOMENTUM**self._steps)
        size = np.sqrt(self._square / (1 - self._MEMORY**self._steps))
        direction: Floats = mean / (size + self._LEAST_SIZE)
        return direction


def _scales(shop: Shop) -> Floats:
    """How far each price may have to move: between its own order's profit and the mean."""
    worth = np.abs(shop.profit)
    scales: Floats = np.sqrt(np.maximum(worth, _LEAST_WORTH * worth.mean()) * worth.mean())
    return scales


def _first_prices(shop: Shop) -> Floats:
    """What each order earns beyond the worth of its time, were the testers one knapsack."""
    work = np.minimum(shop.duration + shop.least_setup(), shop.capacity.max())
    rates = profit_rates(np.maximum(shop.profit, 0), work)
    best_first = np.argsort(-rates)
    limits = zip(shop.uptime, np.minimum(shop.capacity, shop.deadline.max()), strict=True)
    room = sum(uptime.room(limit) for uptime, limit in limits)
    last = break_item(work[best_first], room)
    rate = rates[best_first[last]] if last < len(rates) else 0.0
    prices: Floats = np.maximum(shop.profit - rate * work, 0)
    return prices
