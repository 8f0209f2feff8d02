"""How sure a difference between two contenders is. Input is paired by instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from icftosp.analysis.measures import Scale
from icftosp.arrays import Floats

Pair = tuple[str, str, Floats, Floats]
"""Two names, and their values on the same instances, as `Scale.values` gives them."""
_RESAMPLES = 2000
_MOST_EXACT = 50
"""With more instances, a rank sum is taken to be normally distributed."""
_ROUNDING_NOISE = 1e-12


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

    @property
    def differences(self) -> Floats:
        return self.values[0] - self.values[1]

    @cached_property
    def effect(self) -> float:
        """a's mean over b's, or less b's, as the scale has it. Above its `neutral`, a is worse."""
        of_a, of_b = self.values
        return float(self.scale.effect(of_a.mean(), of_b.mean()))

    @cached_property
    def interval(self) -> tuple[float, float]:
        of_a, of_b = self.values
        shares = _resampled_shares(self.instances)
        effects = self.scale.effect(shares @ of_a, shares @ of_b)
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
        of_a, of_b = self.values
        return replace(self, a=self.b, b=self.a, values=(of_b, of_a))


def contrasts(
    pairs: Sequence[Pair], scale: Scale, alpha: float, share: float = 1
) -> list[Contrast]:
    """One family of tests, which may spend this share of the significance level."""
    if not pairs:
        return []
    corrected = holm([signed_rank_p(a - b) for _, _, a, b in pairs])
    p_values = np.minimum(corrected / share, 1)
    # A clean sweep of n instances has p = 2 / 2^n.
    needed = math.floor(math.log2(len(pairs) / (alpha * share))) + 2
    return [
        Contrast(name_a, name_b, (a, b), scale, alpha, float(p), needed)
        for (name_a, name_b, a, b), p in zip(pairs, p_values, strict=True)
    ]


def tournament(
    pairs: Sequence[Pair], scale: Scale, alpha: float, share: float = 1
) -> list[Contrast]:
    """Like `contrasts`, for every pair of some contenders, of which at most one can win.

    To win, a contender must pass every one of its tests, so those need no correction for their
    number: among equals, the chance of a winner is no more than that of one false test.
    """
    if not pairs:
        return []
    alone = [contrasts([pair], scale, alpha, share)[0] for pair in pairs]
    names = {test.a for test in alone} | {test.b for test in alone}
    beaten = {test.a if test.effect > scale.neutral else test.b for test in alone}
    unbeaten = names - beaten
    leaders_tests = [test for test in alone if test.a in unbeaten or test.b in unbeaten]
    has_winner = all(test.significant for test in leaders_tests)
    uncorrected = leaders_tests if has_winner else []
    corrected = holm([test.p for test in alone])
    return [
        test if test in uncorrected else replace(test, p=float(p))
        for test, p in zip(alone, corrected, strict=True)
    ]


def signed_rank_p(differences: Floats) -> float:
    """Wilcoxon's two-sided test. Importing SciPy's would double the time of a small report."""
    moved = differences[np.abs(differences) > _ROUNDING_NOISE]
    count = len(moved)
    _, group, ties = np.unique(np.abs(moved), return_inverse=True, return_counts=True)
    mean_ranks = np.cumsum(ties) - (ties - 1) / 2
    ranks = mean_ranks[group]
    lesser = min(ranks[moved > 0].sum(), ranks[moved < 0].sum())
    if count <= _MOST_EXACT:
        one_sided = float(_rank_sum_chances(count)[math.ceil(lesser)])
        return min(2 * one_sided, 1.0)
    expected = count * (count + 1) / 4
    variance = (ranks**2).sum() / 4
    return math.erfc((expected - lesser) / math.sqrt(2 * variance))


@lru_cache
def _rank_sum_chances(count: int) -> Floats:
    """For each sum, the chance that the ranks, each taken on a coin's toss, add up to no more."""
    chances = np.ones(1)
    for rank in range(1, count + 1):
        left_out = np.pad(chances, (0, rank))
        taken = np.pad(chances, (rank, 0))
        chances = (left_out + taken) / 2
    return np.cumsum(chances)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values)
    tests_left = np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * tests_left)
    return np.minimum(corrected, 1)


@lru_cache(maxsize=2)
def _resampled_shares(count: int) -> Floats:
    """How much of each bootstrap sample each instance makes up."""
    rng = np.random.default_rng(0)  # so that a report comes out the same twice
    draws = rng.multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    return draws / count
