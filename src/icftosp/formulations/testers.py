"""What the formulations share in dealing with several testers and required orders."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from icftosp.arrays import Flags, Indices
from icftosp.milp.builder import ModelBuilder, Term
from icftosp.problem.shop import Shop

INSTANT_SHARE = 1e-4
"""A step this short beside a row's largest time is instant: the integrality tolerance buys it."""


def on_tester(label: str, tester: int) -> str:
    """A block's label: `x` on the first tester, as in a model of one, and `xT2` on the second."""
    return f"{label}T{tester + 1}" if tester else label


def count_columns(label: str, tester: int, members: Iterable[Sequence[int]]) -> Counter[str]:
    """The inverse of `chosen`: how often each member of a block is listed, by its column's name."""
    own_label = on_tester(label, tester)
    return Counter("_".join([own_label, *map(str, member)]) for member in members)


def tester_groups(shop: Shop, *, merged: bool) -> list[list[int]]:
    """Merged, like testers share their columns, which leaves a solver no symmetry to search."""
    if merged:
        return shop.like_testers()
    return [[tester] for tester in range(len(shop.capacity))]


def take_once(model: ModelBuilder, accepting: Sequence[Indices], required: Flags) -> None:
    """`accepting` has, for each tester, a binary column for each order."""
    orders = np.flatnonzero(required | (len(accepting) > 1))
    lower = np.where(required[orders], 1, -np.inf)
    model.rows("once", orders + 1, terms=[(1, x[orders]) for x in accepting], lower=lower, upper=1)


def enter_types(
    model: ModelBuilder, tester: int, shop: Shop, x: Indices, arcs: Indices, into: Indices
) -> None:
    """An accepted order needs one of the `arcs` that enter its type. `into` has each arc's type.

    Otherwise the LP would go round the orders of one type, and pay a fraction of the setup.
    """
    orders = np.arange(1, len(x) + 1)
    types, kind = np.unique(shop.kind, return_inverse=True)
    entries = model.columns(on_tester("entries", tester), types)
    counted: list[Term] = [(1, arcs, np.searchsorted(types, into)), (-1, entries)]
    model.rows(on_tester("count", tester), types, terms=counted, lower=0, upper=0)
    entered = [(1, x), (-1, entries[kind])]
    model.rows(on_tester("typeEntered", tester), orders, terms=entered, upper=0)
