"""An exact 0/1 knapsack: dynamic programming on a core that grows around the break item."""

import math

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats
from icftosp.methods.budget import Budget

_MOST_DIGITS = 13
_ROUNDING = 1e-14
_LARGEST_WHOLE = 2**52
_LEAST_POWER = -290
_BYTES_PER_STORED_STATE = 4
_BYTES_PER_LIVE_STATE = 160

Origins = NDArray[np.int32]
"""For each state, 2 × its parent, plus 1 if it has flipped the item."""


def break_item(weights: Floats, capacity: float) -> int:
    return int(np.searchsorted(np.cumsum(weights), capacity, side="right"))


def profit_rates(profits: Floats, weights: Floats) -> Floats:
    """Profit per weight, which is infinite for an item that weighs nothing."""
    rates: Floats = np.divide(
        profits, weights, out=np.full(len(profits), np.inf), where=weights > 0
    )
    return rates


def best_packing(
    weights: Floats,
    profits: Floats,
    capacity: float,
    *,
    at_least: float,
    step: float,
    budget: Budget,
) -> Flags | None:
    """The most profitable items that fit, or None if they earn less than `at_least`.

    Items come with positive profits, in falling order of profit per weight. Two packings that
    differ in profit differ by `step` or more.
    """
    count = len(weights)
    split = break_item(weights, capacity)
    packed = np.arange(count) < split
    # A state is the greedy packing with some core items flipped.
    weight = np.array([weights[packed].sum()])
    profit = np.array([profits[packed].sum()])
    found = profit[0] >= at_least
    if split == count:
        return packed if found else None
    at_least = max(at_least, profit[0] + step)
    # Past the last item nothing is left to gain, and before the first nothing is left to drop.
    rate = np.append(profit_rates(profits, weights), [0, np.inf])
    relaxed = profit[0] + rate[split] * (capacity - weight[0])
    bound_if_flipped = relaxed - np.abs(profits - rate[split] * weights)

    history: list[tuple[int, Origins]] = []
    best_flips: list[int] = []
    stored = 0
    next_add = split
    next_drop = split - 1
    while len(weight) and (next_add < count or next_drop >= 0):
        is_turn_to_add = next_add - split <= split - 1 - next_drop
        if next_drop < 0 or (next_add < count and is_turn_to_add):
            item = next_add
            next_add += 1
        else:
            item = next_drop
            next_drop -= 1
        if bound_if_flipped[item] < at_least:
            continue
        budget.check_time()
        size = _BYTES_PER_STORED_STATE * stored + _BYTES_PER_LIVE_STATE * len(weight)
        budget.check_memory(size, "the knapsack's states")
        sign = 1 if item >= split else -1
        weight, profit, origin = _undominated(
            weight, profit, sign * weights[item], sign * profits[item]
        )
        fullest = int(np.searchsorted(weight, capacity, side="right")) - 1
        if fullest >= 0 and profit[fullest] >= at_least:
            found = True
            at_least = profit[fullest] + step
            best_flips = _flips([*history, (item, origin)], fullest)
        room = capacity - weight
        alive = profit + room * np.where(room >= 0, rate[next_add], rate[next_drop]) >= at_least
        weight = weight[alive]
        profit = profit[alive]
        history.append((item, origin[alive]))
        stored += len(weight)
    packed[best_flips] ^= True
    return packed if found else None


def _undominated(
    weight: Floats, profit: Floats, more_weight: float, more_profit: float
) -> tuple[Floats, Floats, Origins]:
    """Each state with and without one more flip, less those that a lighter one matches."""
    weights = np.concatenate([weight, weight + more_weight])
    profits = np.concatenate([profit, profit + more_profit])
    order = np.argsort(weights, kind="stable")
    weights = weights[order]
    profits = profits[order]
    beats_lighter = np.append(True, profits[1:] > np.maximum.accumulate(profits)[:-1])
    kept = np.flatnonzero(beats_lighter)
    last_of_its_weight = np.append(np.diff(weights[kept]) > 0, True)
    kept = kept[last_of_its_weight]
    flipped, parent = np.divmod(order[kept], len(weight))
    return weights[kept], profits[kept], (2 * parent + flipped).astype(np.int32)


def _flips(history: list[tuple[int, Origins]], state: int) -> list[int]:
    items = []
    for item, origin in reversed(history):
        state, flipped = divmod(int(origin[state]), 2)
        if flipped:
            items.append(item)
    return items


def common_unit(values: Floats) -> float | None:
    """The largest decimal of which every value is a whole multiple, if there is one."""
    positive = values[values > 0]
    if not len(positive):
        return 1.0
    first_digit = math.floor(math.log10(positive.min()))
    if first_digit < _LEAST_POWER:
        return None
    for power in range(first_digit, first_digit - _MOST_DIGITS, -1):
        scaled = positive / 10.0**power
        whole = np.rint(scaled)
        if whole.sum() >= _LARGEST_WHOLE:
            return None
        if np.all(np.abs(scaled - whole) <= _ROUNDING * whole):
            return float(f"{np.gcd.reduce(whole.astype(np.int64))}e{power}")
    return None
