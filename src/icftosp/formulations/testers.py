"""What the formulations share in dealing with several testers and required orders."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from icftosp.milp.builder import Index, ModelBuilder, Term
from icftosp.problem.shop import Flags, Shop


def on_tester(label: str, tester: int) -> str:
    """A block's label: `x` on the first tester, as in a model of one, and `xT2` on the second."""
    return f"{label}T{tester + 1}" if tester else label


def count_columns(label: str, tester: int, members: Iterable[Sequence[int]]) -> Counter[str]:
    """The inverse of `chosen`: each member of a block by its column's name, with how often it is listed."""
    return Counter("_".join([on_tester(label, tester), *map(str, member)]) for member in members)


def tester_groups(shop: Shop, *, merged: bool) -> list[list[int]]:
    """Merged, like testers share one set of columns, which leaves a solver no symmetry to search through."""
    return shop.like_testers() if merged else [[tester] for tester in range(len(shop.capacity))]


def take_once(model: ModelBuilder, accepting: Sequence[Index], required: Flags) -> None:
    """`accepting` has, for each tester, a binary column for each order."""
    orders = np.flatnonzero(required | (len(accepting) > 1))
    lower = np.where(required[orders], 1, -np.inf)
    model.rows("once", orders + 1, terms=[(1, x[orders]) for x in accepting], lower=lower, upper=1)


def enter_types(
    model: ModelBuilder, tester: int, shop: Shop, x: Index, arcs: Index, into: Index
) -> None:
    """An accepted order needs one of the `arcs` that enter its type from outside. `into` has each arc's type.

    Without these rows, the LP would go round the orders of one type and pay for a fraction of the setup.
    """
    types, kind = np.unique(shop.kind, return_inverse=True)
    entries = model.columns(on_tester("entries", tester), types)
    terms: list[Term] = [(1, arcs, np.searchsorted(types, into)), (-1, entries)]
    model.rows(on_tester("count", tester), types, terms=terms, lower=0, upper=0)
    model.rows(
        on_tester("typeEntered", tester),
        np.arange(len(x)) + 1,
        terms=[(1, x), (-1, entries[kind])],
        upper=0,
    )
