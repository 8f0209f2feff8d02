"""The figures of one run, and the mean of many. docs/method.md defines them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from icftosp.solvers.monitor import Point

_NOISE_OF_FLOOR = 1e-5
_NOISE_OF_SIZE = 1e-9
_LEAST_MEAN = 1e-9
"""So that a mean of 0 has a ratio."""


@dataclass(frozen=True)
class Scale:
    """A figure that contenders are compared on. Less is better."""

    name: str
    column: str
    shift: float | None = None
    """With one, means are geometric and compare as ratios. Without, they compare as differences."""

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
        return np.maximum(self.figures(a), _LEAST_MEAN) / np.maximum(self.figures(b), _LEAST_MEAN)


PRIMAL_GAP = Scale("primal_gap", "primal_gap")
BOUND_GAP = Scale("bound_gap", "bound_gap")


def gap(primal: float | None, dual: float | None, floor: float = 1.0) -> float:
    """`floor` is the objective's; see tolerance.py."""
    if primal is None or dual is None:
        return 1.0
    distance = abs(primal - dual)
    size = max(abs(primal), abs(dual))
    # Noise around an optimum of 0 would otherwise be a gap of 100%.
    if distance <= max(_NOISE_OF_FLOOR * floor, _NOISE_OF_SIZE * size):
        return 0.0
    return min(distance / size, 1.0)


def shifted_geometric_mean(values: ArrayLike, shift: float) -> float:
    logarithms = np.log(np.asarray(values, dtype=float) + shift)
    return float(np.exp(np.mean(logarithms)) - shift)


def primal_integral(
    trajectory: Sequence[Point], best: float | None, horizon: float, floor: float = 1.0
) -> float:
    gaps = [(time, gap(incumbent, best, floor)) for time, incumbent, _ in trajectory]
    return _integral(gaps, horizon)


def primal_dual_integral(trajectory: Sequence[Point], horizon: float, floor: float = 1.0) -> float:
    gaps = [(time, gap(incumbent, bound, floor)) for time, incumbent, bound in trajectory]
    return _integral(gaps, horizon)


def _integral(gaps: Sequence[tuple[float, float]], horizon: float) -> float:
    """The area under a gap that starts at 1, and steps to each given height at its time."""
    area = 0.0
    since = 0.0
    level = 1.0
    for time, height in gaps:
        moment = min(max(time, since), horizon)
        area += level * (moment - since)
        since = moment
        level = height
    return area + level * (horizon - since)
