"""How many times as slow one contender is as another, by a test that may be read at any time.

It is the betting confidence sequence for a mean of Waudby-Smith and Ramdas, "Estimating means of
bounded random variables by betting", JRSS B 86 (2024). A gambler bets, instance by instance, that
`a` is more than some factor slower than `b`. If it is not, then by Ville's inequality his wealth
ever reaches 1 / alpha with a chance of at most alpha. The choice of the bound is our own.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from icftosp.arrays import Flags, Floats

_WEIGHT = 5
"""One instance may count for as much as so many usual ones."""
_BOLDEST = 0.9
"""The largest share of his wealth that one instance can cost the gambler."""
_TINY = 1e-12
_FACTORS = 2 ** np.linspace(-12, 12, 24 * 48 + 1)
"""Where an interval may end, in steps of 1.5%."""


@dataclass(frozen=True, eq=False)
class Duel:
    a: Floats
    b: Floats
    """Each side's figure on the instances, in the order of the race."""
    shift: float
    limit: float
    """No figure is larger."""
    alpha: float
    """The chance of ever wrongly holding `a` to be more than a factor slower."""

    @property
    def reversed(self) -> "Duel":
        return Duel(self.b, self.a, self.shift, self.limit, self.alpha)

    def instances_until_slower(self, factor: float) -> int | None:
        """After how many `a` was certainly more than so much slower, if ever."""
        if not len(self.a):
            return None
        certain = np.flatnonzero(self._certain(np.array([factor]))[0])
        return int(certain[0]) + 1 if len(certain) else None

    @cached_property
    def factor(self) -> float:
        """The change of speed at which the two shifted geometric means would be equal."""
        of_a, of_b = self._levelled(_FACTORS)
        leads = (of_b - of_a).mean(axis=1)
        return float(np.exp(np.interp(0, leads, np.log(_FACTORS))))

    @cached_property
    def interval(self) -> tuple[float, float]:
        """Of the factor. It is 0 or inf at an end that the instances so far leave open."""
        inverse = self.reversed._least_factor()
        return self._least_factor(), 1 / inverse if inverse else math.inf

    def _least_factor(self) -> float:
        refuted = self._certain(_FACTORS).any(axis=1)
        # An early refutation stands even if later instances pull the estimate past it.
        first_open = np.argmin(refuted & (self.factor > _FACTORS))
        return float(_FACTORS[first_open - 1]) if first_open else 0.0

    def _levelled(self, factors: Floats) -> tuple[Floats, Floats]:
        """A row for each factor: both sides' shifted logarithms, once they have met half way."""
        root = np.sqrt(factors)[:, np.newaxis]
        return np.log(self.a / root + self.shift), np.log(self.b * root + self.shift)

    def _certain(self, factors: Floats) -> Flags:
        """For each factor and instance, whether the gambler is rich enough by then."""
        of_a, of_b = self._levelled(factors)
        lags = of_a - of_b
        # A bound and a stake may depend on earlier instances alone, so the first gets no bet.
        bounds = self._bounds(of_a, of_b, factors)
        gains = np.clip(lags[:, 1:] / bounds[:, :-1], -1, 1)
        seen = np.clip(lags / bounds, -1, 1)
        # About the stake that would have paid best so far.
        stakes = np.cumsum(seen, axis=1) / np.maximum(np.cumsum(seen**2, axis=1), _TINY)
        stakes = np.clip(stakes, 0, _BOLDEST)
        growth = np.pad(np.log1p(stakes[:, :-1] * gains), ((0, 0), (1, 0)))
        is_rich = np.cumsum(growth, axis=1) >= -math.log(self.alpha)
        # So that a finding never goes against the plain means, which nothing has cut.
        return np.asarray(is_rich & (np.cumsum(lags, axis=1) > 0))

    def _bounds(self, of_a: Floats, of_b: Floats, factors: Floats) -> Floats:
        """After each instance, the most that the next may count for.

        The time limit gives a true bound, but where runs are far shorter than the shift, it is so
        much wider than any real difference that no race would end. A usual difference is the
        mean so far, but at least what it costs the faster side to take twice as long.
        """
        counts = np.arange(1, len(self.a) + 1)
        faster = np.minimum(np.cumsum(of_a, axis=1), np.cumsum(of_b, axis=1)) / counts
        doubling = np.log(2 - self.shift / np.exp(faster))
        lags = np.log((self.a + self.shift) / (self.b + self.shift))
        usual = np.maximum(doubling, np.abs(np.cumsum(lags)) / counts)
        worst_upset = np.maximum.accumulate(of_b - of_a, axis=1)
        possible = np.log1p(self.limit * np.sqrt(factors)[:, np.newaxis] / self.shift)
        bounds = np.minimum(np.maximum(_WEIGHT * usual, worst_upset), possible)
        return np.asarray(np.maximum(bounds, _TINY))
