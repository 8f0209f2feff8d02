"""When two objective values count as different.

The tolerance is relative. Near 0 that would make any noise a difference, so a value below the
objective's *floor* counts as having the floor's size. The floor grows and shrinks with the
objective's coefficients, so no verdict depends on the unit of money.
"""

import numpy as np
from numpy.typing import ArrayLike

_DUST = 1e-4
"""At the default tolerance, this share of a typical cost is all that a firm solution resolves."""


def exceeds(a: float, b: float, tolerance: float, floor: float = 1.0) -> bool:
    """Whether a is clearly above b. A NaN is not."""
    return a - b > tolerance * max(floor, abs(a), abs(b))


def differ(a: float, b: float, tolerance: float, floor: float = 1.0) -> bool:
    return exceeds(a, b, tolerance, floor) or exceeds(b, a, tolerance, floor)


def objective_floor(costs: ArrayLike) -> float:
    """The smallest cost, unless that is mere dust beside the typical one."""
    sizes = np.abs(np.asarray(costs, dtype=float))
    sizes = sizes[sizes > 0]
    if not len(sizes):
        return 1.0
    return float(max(sizes.min(), _DUST * np.median(sizes)))
