"""How sure a difference between two contenders is. Input is paired by instance, in log shifted values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_RESAMPLES = 2000


@dataclass(frozen=True)
class Contrast:
    """`ratio` is a's shifted geometric mean over b's: above 1, a is slower."""

    a: str
    b: str
    instances: int
    ratio: float
    low: float
    high: float
    p: float
    """Holm-corrected."""
    enough: bool
    """Whether so few instances could show a difference at all."""
    significant: bool


def signed_rank_p(differences: Floats, alternative: Literal["two-sided", "greater"] = "two-sided") -> float:
    moved = differences[np.abs(differences) > 1e-12]
    if not len(moved):
        return 1.0
    from scipy.stats import wilcoxon  # half a second that a lone contender's report need not wait

    method: Literal["exact", "approx"] = "exact" if len(moved) <= 50 else "approx"
    return float(wilcoxon(moved, alternative=alternative, method=method).pvalue)


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)


def contrasts(pairs: Sequence[tuple[str, str, Floats, Floats]], shift: float, alpha: float) -> list[Contrast]:
    """One family of tests, each given as two names and their values."""
    p_values = holm([signed_rank_p(a - b) for _, _, a, b in pairs])
    resampled: dict[bytes, Floats] = {}

    def means(values: Floats) -> Floats:
        """The mean, then that of each resample. One seed for all, so that both sides draw the same instances."""
        if (key := values.tobytes()) not in resampled:
            rng, size = np.random.default_rng(0), len(values)
            draws = [values[rng.integers(size, size=(100, size))].mean(axis=1) for _ in range(_RESAMPLES // 100)]
            resampled[key] = np.maximum(np.exp(np.concatenate([[values.mean()], *draws])) - shift, 1e-9)
        return resampled[key]

    found = []
    for (name_a, name_b, a, b), p in zip(pairs, p_values, strict=True):
        ratios = means(a) / means(b)
        low, high = np.quantile(ratios[1:], [alpha / 2, 1 - alpha / 2])
        enough = len(pairs) * 2.0 ** (1 - len(a)) < alpha  # the corrected p if every instance agreed
        significant = bool(enough and p < alpha and not low <= 1 <= high)
        found.append(Contrast(name_a, name_b, len(a), ratios[0], low, high, p, enough, significant))
    return found
