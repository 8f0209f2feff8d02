"""What the formulations share in dealing with several testers and required orders."""

from collections.abc import Sequence

import numpy as np

from icftosp.milp.builder import Index, ModelBuilder
from icftosp.problem.shop import Flags, Shop


def on_tester(label: str, tester: int) -> str:
    """A block's label: `x` on the first tester, as in a model of one, and `xT2` on the second."""
    return f"{label}T{tester + 1}" if tester else label


def tester_groups(shop: Shop, *, merged: bool) -> list[list[int]]:
    """Merged, like testers share one set of columns, which leaves a solver no symmetry to search through."""
    return shop.like_testers() if merged else [[tester] for tester in range(len(shop.capacity))]


def take_once(model: ModelBuilder, accepting: Sequence[Index], required: Flags) -> None:
    """`accepting` has, for each tester, a binary column for each order."""
    orders = np.flatnonzero(required | (len(accepting) > 1))
    lower = np.where(required[orders], 1, -np.inf)
    model.rows("once", orders + 1, terms=[(1, x[orders]) for x in accepting], lower=lower, upper=1)
