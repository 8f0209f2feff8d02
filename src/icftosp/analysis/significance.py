"""How sure a difference between two contenders is. Input is paired by instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from icftosp.analysis.measures import Scale

Floats = NDArray[np.float64]
Pair = tuple[str, str, Floats, Floats]
"""Two names, and their values on the same instances, as `Scale.values` gives them."""
_RESAMPLES = 2000
_MOST_EXACT = 50


@dataclass(frozen=True, eq=False)
class Contrast:
    a: str
    b: str
    values: tuple[Floats, Floats]
    scale: Scale
    alpha: float
    p: float
    """Corrected for every other test that the same verdict rests on."""
    needed: int
    """The fewest instances on which a clean sweep would be significant."""

    @property
    def instances(self) -> int:
        return len(self.values[0])

    @property
    def enough(self) -> bool:
        return self.instances >= self.needed

    @cached_property
    def effect(self) -> float:
        """a's mean over b's, or less b's where the scale takes differences. Above `scale.neutral`, a is worse."""
        return float(self.scale.effect(self.values[0].mean(), self.values[1].mean()))

    @cached_property
    def interval(self) -> tuple[float, float]:
        shares = _resampled_shares(self.instances)
        effects = self.scale.effect(shares @ self.values[0], shares @ self.values[1])
        low, high = np.quantile(effects, [self.alpha / 2, 1 - self.alpha / 2])
        return float(low), float(high)

    @property
    def significant(self) -> bool:
        if not self.enough or self.p >= self.alpha:
            return False
        low, high = self.interval
        return not low <= self.scale.neutral <= high

    def against(self, name: str) -> "Contrast":
        """The same, with this side as b."""
        if name == self.b:
            return self
        return Contrast(
            self.b, self.a, self.values[::-1], self.scale, self.alpha, self.p, self.needed
        )


def contrasts(
    pairs: Sequence[Pair], scale: Scale, alpha: float, share: float = 1
) -> list[Contrast]:
    """One family of tests, which may spend this share of the significance level."""
    if not pairs:
        return []
    p_values = np.minimum(holm([signed_rank_p(a - b) for _, _, a, b in pairs]) / share, 1)
    needed = (
        math.floor(math.log2(len(pairs) / (alpha * share))) + 2
    )  # a clean sweep of n has p = 2 / 2^n
    return [
        Contrast(name_a, name_b, (a, b), scale, alpha, float(p), needed)
        for (name_a, name_b, a, b), p in zip(pairs, p_values, strict=True)
    ]


def tournament(
    pairs: Sequence[Pair], scale: Scale, alpha: float, share: float = 1
) -> list[Contrast]:
    """Like `contrasts`, for every pair of some contenders, of which at most one can be named the winner.

    To win, a contender must pass every one of its tests, so those need no correction for their number: among equals,
    the chance of a winner is no more than that of one false test.
    """
    if not pairs:
        return []
    alone = [contrasts([pair], scale, alpha, share)[0] for pair in pairs]
    beaten = {pair.a if pair.effect > scale.neutral else pair.b for pair in alone}
    unbeaten = {name for pair in alone for name in (pair.a, pair.b)} - beaten
    own = [pair for pair in alone if unbeaten & {pair.a, pair.b}]
    has_winner = bool(own) and all(pair.significant for pair in own)
    corrected = holm([pair.p for pair in alone])
    return [
        pair if has_winner and pair in own else replace(pair, p=float(p))
        for pair, p in zip(alone, corrected, strict=True)
    ]


def signed_rank_p(differences: Floats) -> float:
    """Wilcoxon's two-sided test. SciPy has it too, but importing that would double the time of a small report."""
    moved = differences[np.abs(differences) > 1e-12]
    count = len(moved)
    _, group, ties = np.unique(np.abs(moved), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[group]
    lesser = min(ranks[moved > 0].sum(), ranks[moved < 0].sum())
    if count <= _MOST_EXACT:
        return min(2 * float(_rank_sum_chances(count)[math.ceil(lesser)]), 1.0)
    return math.erfc((count * (count + 1) / 4 - lesser) / math.sqrt((ranks**2).sum() / 2))


@lru_cache
def _rank_sum_chances(count: int) -> Floats:
    """For each sum, the chance that the ranks 1 to count, each taken on a coin's toss, add up to no more."""
    chances = np.ones(1)
    for rank in range(1, count + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return np.cumsum(chances)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(
        np.take(p_values, order) * np.arange(len(order), 0, -1)
    )
    return np.minimum(corrected, 1)


@lru_cache(maxsize=2)
def _resampled_shares(count: int) -> Floats:
    """How much of each bootstrap sample each instance makes up. It is seeded, so a report comes out the same twice."""
    return (
        np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES) / count
    )
