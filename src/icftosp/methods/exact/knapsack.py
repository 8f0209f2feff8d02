"""An exact 0/1 knapsack: dynamic programming on a core that grows around the break item."""

import numpy as np
from numpy.typing import NDArray

from icftosp.methods.exact.budget import Budget

Floats = NDArray[np.float64]


def break_item(weights: Floats, capacity: float) -> int:
    return int(np.searchsorted(np.cumsum(weights), capacity, side="right"))


def best_packing(
    weights: Floats,
    profits: Floats,
    capacity: float,
    *,
    at_least: float,
    step: float,
    budget: Budget,
) -> NDArray[np.bool_] | None:
    """The most profitable items that fit, or None if they earn less than `at_least`.

    Items come with positive profits, in falling order of profit per weight. Two packings that differ in
    profit differ by `step` or more.
    """
    count, split = len(weights), break_item(weights, capacity)
    greedy = np.arange(count) < split
    weight, profit = np.array([weights[greedy].sum()]), np.array([profits[greedy].sum()])
    found = profit[0] >= at_least
    if split == count:
        return greedy if found else None
    at_least = max(at_least, profit[0] + step)
    rate = np.append(
        profits / np.maximum(weights, 1e-100), [0, 1e120]
    )  # past the end; before the start
    relaxed = profit[0] + rate[split] * (capacity - weight[0])
    bound_if_flipped = relaxed - np.abs(profits - rate[split] * weights)

    # A state is the greedy packing with some core items flipped. Its origin is 2 × parent + flipped.
    history: list[tuple[int, NDArray[np.int32]]] = []
    best: list[int] = []
    stored, add, drop = 0, split, split - 1
    while len(weight) and (add < count or drop >= 0):
        adding = drop < 0 or (add < count and add - split <= split - 1 - drop)
        item, sign = (add, 1) if adding else (drop, -1)
        add, drop = add + adding, drop - (not adding)
        if bound_if_flipped[item] < at_least:
            continue
        budget.check_time()
        budget.check_memory(4 * stored + 160 * len(weight), "the knapsack's states")
        weight, profit, origin = _undominated(
            weight, profit, sign * weights[item], sign * profits[item]
        )
        fullest = int(np.searchsorted(weight, capacity, side="right")) - 1
        if fullest >= 0 and profit[fullest] >= at_least:
            found, at_least = True, profit[fullest] + step
            best = _flips([*history, (item, origin)], fullest)
        room = capacity - weight
        alive = profit + room * np.where(room >= 0, rate[add], rate[drop]) >= at_least
        weight, profit = weight[alive], profit[alive]
        history.append((item, origin[alive]))
        stored += len(weight)
    greedy[best] ^= True
    return greedy if found else None


def _undominated(
    weight: Floats, profit: Floats, more_weight: float, more_profit: float
) -> tuple[Floats, Floats, NDArray[np.int32]]:
    """Each state with and without one more flip, less those that a lighter one matches."""
    weights = np.concatenate([weight, weight + more_weight])
    order = np.argsort(weights, kind="stable")
    weights, profits = weights[order], np.concatenate([profit, profit + more_profit])[order]
    kept = np.flatnonzero(np.append(True, profits[1:] > np.maximum.accumulate(profits)[:-1]))
    kept = kept[np.append(np.diff(weights[kept]) > 0, True)]
    flipped, parent = np.divmod(order[kept], len(weight))
    return weights[kept], profits[kept], (2 * parent + flipped).astype(np.int32)


def _flips(history: list[tuple[int, NDArray[np.int32]]], state: int) -> list[int]:
    items = []
    for item, origin in reversed(history):
        state, flipped = divmod(int(origin[state]), 2)
        if flipped:
            items.append(item)
    return items


def common_unit(values: Floats) -> float | None:
    """The largest decimal of which every value is a whole multiple, if there is one."""
    for digits in range(7):
        scaled = values * 10**digits
        whole = np.rint(scaled)
        if whole.sum() < 2**52 and np.all(np.abs(scaled - whole) <= 1e-14 * whole):
            return float(max(np.gcd.reduce(whole.astype(np.int64)), 1) / 10**digits)
    return None
