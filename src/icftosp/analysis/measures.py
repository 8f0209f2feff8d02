"""The figures of one run, and the mean of many. docs/method.md defines them."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from icftosp.solvers.monitor import Point


def gap(primal: float | None, dual: float | None) -> float:
    if primal is None or dual is None:
        return 1.0
    scale = max(abs(primal), abs(dual))
    if abs(primal - dual) <= 1e-9 * max(1, scale):
        return 0.0
    return min(abs(primal - dual) / scale, 1.0)


def shifted_geometric_mean(values: ArrayLike, shift: float) -> float:
    return float(np.exp(np.mean(np.log(np.asarray(values, dtype=float) + shift))) - shift)


def primal_integral(trajectory: Sequence[Point], best: float | None, horizon: float) -> float:
    return _integral(trajectory, lambda point: gap(point[1], best), horizon)


def primal_dual_integral(trajectory: Sequence[Point], horizon: float) -> float:
    return _integral(trajectory, lambda point: gap(point[1], point[2]), horizon)


def _integral(trajectory: Sequence[Point], height: Callable[[Point], float], horizon: float) -> float:
    area, since, level = 0.0, 0.0, 1.0
    for point in trajectory:
        moment = min(max(point[0], since), horizon)
        area += level * (moment - since)
        since, level = moment, height(point)
    return area + level * (horizon - since)
