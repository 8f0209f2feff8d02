"""Whether a contender has moved between two folders by more than a harmless change would move it.

Repeats of one instance say nothing of other instances, so each instance gives one difference: that
of its means over the repeats. An instance whose repeats agree weighs more. Under a harmless change
the differences are as likely to be negative as positive, whatever the weights, and a t-test errs on
the safe side when their spreads differ.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from icftosp.arrays import Floats

_POWER = 0.9
_LEAST_VARIANCE = 0.1  # so that a few repeats that agree by luck do not outweigh all else
_NO_NOISE = 1e-6


@dataclass(frozen=True)
class Change:
    """New minus base, in the units of the values."""

    estimate: float
    low: float
    high: float
    by_instance: "pd.Series[float]"
    needed: int
    """With fewer instances than this, even a clean sweep could be luck."""
    detectable: float | None
    """The least change that is found nine times in ten. None if the runs show no noise."""
    leeway: float = 0.0
    """One time in ten, the estimate falls short of the true change by more than this."""

    @property
    def instances(self) -> int:
        return len(self.by_instance)

    @property
    def thin(self) -> bool:
        return self.instances < self.needed

    def direction(self, margin: float) -> int:
        """1 for a rise past the margin that luck does not explain, −1 for such a fall, or 0."""
        if self.thin:
            return 0
        if self.low > 0 and self.estimate > margin:
            return 1
        if self.high < 0 and self.estimate < -margin:
            return -1
        return 0


def change(values: pd.DataFrame, level: float) -> Change:
    """`values` has a row for each pair of runs: `instance`, `base` and `new`.

    `level` is the chance of a false rise.
    """
    groups = values.groupby("instance")[["base", "new"]]
    means = groups.mean()
    by_instance = (means["new"] - means["base"]).round(12)
    differences = by_instance.to_numpy()
    count = len(differences)
    needed = math.ceil(-math.log2(level))
    if count < 2:
        return Change(float(differences[0]), -math.inf, math.inf, by_instance, needed, None)

    critical = -float(stdtrit(count - 1, level))
    variances = groups.var().mean(axis=1).fillna(0).to_numpy()
    weights = _weights(variances, critical)
    estimate = float(np.average(differences, weights=weights))
    low, high = _interval(differences, weights, critical)

    # Where the runs are equal to the last digit, only the repeats tell what a change would stir up.
    variances_of_differences = 2 * variances / groups.size().to_numpy()
    error_of_repeats = math.sqrt((weights**2 * variances_of_differences).sum()) / weights.sum()
    error = max((high - low) / (2 * critical), error_of_repeats)
    leeway = float(stdtrit(count - 1, _POWER)) * error
    detectable = critical * error + leeway if error > _NO_NOISE else None
    return Change(estimate, low, high, by_instance, needed, detectable, leeway)


def _weights(variances: Floats, critical: float) -> Floats:
    """All are equal where a few instances would otherwise decide alone."""
    weights = 1 / (variances + _LEAST_VARIANCE)
    spread = critical**2 * weights.var(ddof=1) / len(weights)
    if spread > weights.mean() ** 2 / 2:
        return np.ones(len(weights))
    return weights


def _interval(differences: Floats, weights: Floats, critical: float) -> tuple[float, float]:
    """Fieller's: each m for which a t-test finds the mean of weight × (difference − m) near 0."""
    weighted = weights * differences
    spread = critical**2 / len(weights) * np.cov(weighted, weights)
    # The ends solve a m² − 2 b m + c = 0.
    a = weights.mean() ** 2 - spread[1, 1]
    b = weighted.mean() * weights.mean() - spread[0, 1]
    c = weighted.mean() ** 2 - spread[0, 0]
    root = math.sqrt(max(b * b - a * c, 0))
    return float((b - root) / a), float((b + root) / a)
