"""The arrays that the compiled search works on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from icftosp.problem.shop import Shop

NOWHERE = -1
NEAR_TYPES = 24
_ROUNDING = (
    1 + 5e-12
)  # half of what the replay forgives, since limits are found by subtraction here

Records = NDArray[Any]


def _fields(real: str, whole: str) -> np.dtype[Any]:
    return np.dtype(
        [(name, "f8") for name in real.split()] + [(name, "i4") for name in whole.split()],
        align=True,
    )


# `tester` is NOWHERE for a rejected order. `pooled` and `shielded` hold the number of the move that last marked it so.
ORDER = _fields(
    "duration profit release due late_cost deadline rate", "kind tester required pooled shielded"
)
# `touched` marks a tester that this move has changed, and `unsaved` one that differs from the best plan.
TESTER = _fields(
    "capacity profit setups busy widest", "size required old_size best_size touched unsaved"
)
# Slot 0 of a tester is its initial state. An order may end by `latest` without breaking a limit, its own or a later
# order's, and by `costless` without adding to any late cost. From `profit` to `required`, the fields are sums up to
# the slot. `next_place` skips the rest of a batch where there are no dates, since those places are all alike.
SLOT = _fields(
    "setup end latest costless release duration profit setups busy",
    "required order kind next_place",
)
# `missing` counts the required orders that are left out. Moves start from the orders in the `focus`, by release.
TOTALS = _fields(
    "profit best_profit temperature time_price slack_price setup_price",
    "missing best_missing move pooled needs_lot dated focus focus_size",
)


class State(NamedTuple):
    orders: Records
    testers: Records
    slots: Records
    totals: Records
    """A single record."""
    setup: NDArray[np.float64]
    setup_into: NDArray[np.float64]
    eligible: NDArray[np.bool_]
    """By order and tester."""
    near: NDArray[np.int32]
    """For each type, the other types with orders, the quickest to change to and from first."""
    by_kind: NDArray[np.int32]
    """The orders by type and release, and then once more by release alone, as if all were of one further type."""
    kind_starts: NDArray[np.int32]
    """Where each type's orders begin in `by_kind`."""
    old: NDArray[np.int32]
    """The touched testers' orders before this move."""
    best: NDArray[np.int32]
    pool: Records
    """The orders that this move may insert."""
    spare: NDArray[np.int32]
    """Orders on their way into a sequence, and from the end backwards the touched testers."""


def empty_state(shop: Shop) -> State:
    count, floor, least = len(shop.kind), len(shop.capacity), shop.least_setup()
    orders = np.zeros(count, ORDER)
    for name in ("duration", "profit", "release", "due", "late_cost", "kind", "required"):
        orders[name] = getattr(shop, name)
    orders["deadline"], orders["tester"] = shop.deadline * _ROUNDING, NOWHERE
    orders["rate"] = shop.profit / np.maximum(shop.duration + least, 1e-9)
    testers = np.zeros(floor, TESTER)
    testers["capacity"] = shop.capacity * _ROUNDING
    # Pages of zeros take no memory until they are written, so each tester can have room for every order.
    slots = np.zeros((floor, count + 2), SLOT)
    slots["kind"][:, 0] = shop.initial
    totals = np.zeros(1, TOTALS)
    totals["needs_lot"], totals["best_missing"] = shop.needs_lot, count + 1
    totals["dated"] = (
        shop.release.any() or shop.late_cost.any() or (shop.deadline < shop.capacity.max()).any()
    )
    totals["missing"] = shop.required.sum()

    used = np.unique(shop.kind)
    distance = (shop.setup + shop.setup.T)[:, used]
    distance[used, np.arange(len(used))] = np.inf
    return State(
        orders=orders,
        testers=testers,
        slots=slots,
        totals=totals,
        setup=np.ascontiguousarray(shop.setup, dtype=float),
        setup_into=np.ascontiguousarray(shop.setup.T, dtype=float),
        eligible=np.ascontiguousarray((shop.eligible & ~shop.hopeless()).T),
        near=used[np.argsort(distance, axis=1, kind="stable")[:, :NEAR_TYPES]].astype(
            np.int32, order="C"
        ),
        by_kind=np.append(
            np.lexsort((shop.release, shop.kind)), np.argsort(shop.release, kind="stable")
        ).astype(np.int32),
        kind_starts=np.cumsum(
            [0, *np.bincount(shop.kind, minlength=len(shop.setup)), count], dtype=np.int32
        ),
        old=np.zeros((floor, count + 2), np.int32),
        best=np.zeros((floor, count + 2), np.int32),
        pool=np.zeros(count, _fields("key", "order")),
        spare=np.zeros(count + floor, np.int32),
    )
