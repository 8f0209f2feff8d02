"""The figures of one run, and the mean of many. docs/method.md defines them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from icftosp.solvers.monitor import Point


@dataclass(frozen=True)
class Scale:
    """A figure that contenders are compared on. Less is better."""

    name: str
    column: str
    shift: float | None = None
    """With a shift, means are geometric and compare as ratios. Without, they are plain and compare as differences."""

    @property
    def neutral(self) -> int:
        return 0 if self.shift is None else 1

    def values(self, figures: Any) -> Any:
        """The figures in a form in which plain means may be taken."""
        return figures if self.shift is None else np.log(figures + self.shift)

    def figures(self, values: Any) -> Any:
        return values if self.shift is None else np.exp(values) - self.shift

    def effect(self, a: Any, b: Any) -> Any:
        if self.shift is None:
            return a - b
        return np.maximum(self.figures(a), 1e-9) / np.maximum(self.figures(b), 1e-9)


PRIMAL_GAP = Scale("primal_gap", "primal_gap")
BOUND_GAP = Scale("bound_gap", "bound_gap")


def gap(primal: float | None, dual: float | None) -> float:
    if primal is None or dual is None:
        return 1.0
    scale = max(abs(primal), abs(dual))
    if abs(primal - dual) <= max(
        1e-5, 1e-9 * scale
    ):  # or noise around an optimum of 0 would be a gap of 100%
        return 0.0
    return min(abs(primal - dual) / scale, 1.0)


def shifted_geometric_mean(values: ArrayLike, shift: float) -> float:
    return float(np.exp(np.mean(np.log(np.asarray(values, dtype=float) + shift))) - shift)


def primal_integral(trajectory: Sequence[Point], best: float | None, horizon: float) -> float:
    return _integral(trajectory, lambda point: gap(point[1], best), horizon)


def primal_dual_integral(trajectory: Sequence[Point], horizon: float) -> float:
    return _integral(trajectory, lambda point: gap(point[1], point[2]), horizon)


def _integral(
    trajectory: Sequence[Point], height: Callable[[Point], float], horizon: float
) -> float:
    area, since, level = 0.0, 0.0, 1.0
    for point in trajectory:
        moment = min(max(point[0], since), horizon)
        area += level * (moment - since)
        since, level = moment, height(point)
    return area + level * (horizon - since)
