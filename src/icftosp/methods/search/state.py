"""The arrays that the compiled search works on."""

import math
import mmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.compiling import borrowed, inlined
from icftosp.methods.search.parameters import SearchParameters
from icftosp.problem.shop import Shop
from icftosp.problem.uptime import ROUNDING, Uptime

NOWHERE = -1
_ROUNDING = ROUNDING / 2
"""Half of what the replay forgives, since limits are found by subtraction here."""
_NEGLIGIBLE = 1e-10
"""The share of a typical time or profit that stands in for 0 in a ratio."""

Record = Any
Records = NDArray[Any]

_REAL = "f8"
_WHOLE = "i8"  # with one kind of whole number, each function is compiled only once


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


ORDER = _record(
    duration=_REAL,
    profit=_REAL,
    release=_REAL,  # this, `due` and `deadline` are on the clock
    due=_REAL,
    late_cost=_REAL,
    deadline=_REAL,
    rate=_REAL,  # profit for each minute, with the shortest setup
    kind=_WHOLE,
    tester=_WHOLE,  # NOWHERE if it is rejected
    required=_WHOLE,
    pooled=_WHOLE,  # the number of the last move that put it into the pool
    shielded=_WHOLE,  # the number of the last move that forced it in
    home=_WHOLE,
    moving_cost=_REAL,
)
# An order's dates in one tester's working minutes, as all times of testers and slots are.
DATES = _record(release=_REAL, due=_REAL, deadline=_REAL, late_cost=_REAL)
# A time for which a tester is up without a pause.
STRETCH = _record(most_done=_REAL, down_before=_REAL, closes=_REAL)
TESTER = _record(
    capacity=_REAL,
    profit=_REAL,  # this, `setups`, `busy` and `required` are as the last kept move left them
    setups=_REAL,
    busy=_REAL,
    widest=_REAL,  # the widest gap that could be opened in its sequence
    size=_WHOLE,
    required=_WHOLE,
    old_size=_WHOLE,
    best_size=_WHOLE,
    touched=_WHOLE,  # whether this move has changed it
    unsaved=_WHOLE,  # whether it differs from the best plan
    calendar=_WHOLE,  # its row of `State.dates`
    first_stretch=_WHOLE,
    pauses=_WHOLE,  # it has one stretch more
)
# A place in a tester's sequence. Slot 0 is its initial state.
SLOT = _record(
    setup=_REAL,
    end=_REAL,
    latest=_REAL,  # a later end breaks a limit, its own or a later order's
    costless=_REAL,  # a later end adds to some late cost
    late_rate=_REAL,  # the late costs of this and the orders that follow with no wait
    release=_REAL,
    duration=_REAL,
    last_release=_REAL,  # with downtime, the latest one on the clock up to the slot
    profit=_REAL,  # this, `setups`, `busy` and `required` are sums up to the slot
    setups=_REAL,
    busy=_REAL,
    required=_WHOLE,
    order=_WHOLE,
    kind=_WHOLE,
    next_place=_WHOLE,  # without dates it skips the rest of a batch, whose places are all alike
)
TOTALS = _record(
    profit=_REAL,
    best_profit=_REAL,
    temperature=_REAL,
    time_price=_REAL,  # of a minute, in choosing a place
    slack_price=_REAL,  # of a busy minute, in judging a move
    setup_price=_REAL,  # of a minute of setup on top of that
    tiny_time=_REAL,
    tiny_profit=_REAL,
    steps=_WHOLE,  # all the work so far
    step_limit=_WHOLE,  # at which this move is given up
    missing=_WHOLE,  # how many required orders are left out
    best_missing=_WHOLE,
    move=_WHOLE,
    pooled=_WHOLE,  # how much of `State.pool` is in use
    touched=_WHOLE,  # how much of `State.touched` is in use
    needs_lot=_WHOLE,
    has_homes=_WHOLE,
    dated=_WHOLE,
    focus=_WHOLE,  # moves start from `focus_size` orders, from this one on by release
    focus_size=_WHOLE,
)
CANDIDATE = _record(rank=_REAL, order=_WHOLE)


class State(NamedTuple):
    parameters: Record
    """The fields of `SearchParameters`."""
    totals: Record
    orders: Records
    dates: Records
    """By calendar and order. Testers with the same downtime share a calendar."""
    stretches: Records
    testers: Records
    slots: Records
    """By tester and position."""
    setup: Floats
    setup_into: Floats
    eligible: Flags
    """By order and tester."""
    near: Indices
    """For each type, the other types with orders, the quickest to change to and from first."""
    by_kind: Indices
    """The orders by type and release, and then by release alone, as if of one further type."""
    kind_starts: Indices
    """Where each type's orders begin in `by_kind`."""
    old: Indices
    """The touched testers' orders before this move."""
    best: Indices
    pool: Records
    """The orders that this move may insert."""
    spare: Indices
    """Orders on their way into a sequence."""
    touched: Indices
    """The testers that this move has changed."""


@inlined
def borrowed_state(state: State) -> State:
    """It must be inlined, since Numba cannot return records in a tuple."""
    return State(
        state.parameters,
        state.totals,
        borrowed(state.orders),
        borrowed(state.dates),
        borrowed(state.stretches),
        borrowed(state.testers),
        borrowed(state.slots),
        borrowed(state.setup),
        borrowed(state.setup_into),
        borrowed(state.eligible),
        borrowed(state.near),
        borrowed(state.by_kind),
        borrowed(state.kind_starts),
        borrowed(state.old),
        borrowed(state.best),
        borrowed(state.pool),
        borrowed(state.spare),
        borrowed(state.touched),
    )


def empty_state(shop: Shop, parameters: SearchParameters) -> State:
    """Every order is rejected."""
    order_count = len(shop.kind)
    tester_count = len(shop.capacity)
    totals = _totals(shop)

    calendars = list({uptime.pauses: uptime for uptime in shop.uptime}.values())

    lanes = (tester_count, order_count + 2)  # each tester has room for every order
    slots = _lazy_zeros(lanes, SLOT)
    slots["kind"][:, 0] = shop.initial

    by_kind = np.lexsort((shop.release, shop.kind))
    by_release = np.argsort(shop.release, kind="stable")
    kind_sizes = np.bincount(shop.kind, minlength=len(shop.setup))
    eligible = shop.eligible & ~shop.hopeless()
    if shop.has_downtime:  # working minutes hide a release that follows the capacity within a pause
        eligible &= shop.release <= shop.capacity[:, None] * (1 + _ROUNDING)
    return State(
        parameters=_as_record(parameters),
        totals=totals,
        orders=_orders(shop, totals["tiny_time"]),
        dates=_dates(shop, calendars),
        stretches=np.concatenate([_stretches(uptime) for uptime in calendars]),
        testers=_testers(shop, calendars),
        slots=slots,
        setup=np.ascontiguousarray(shop.setup, dtype=float),
        setup_into=np.ascontiguousarray(shop.setup.T, dtype=float),
        eligible=np.ascontiguousarray(eligible.T),
        near=_near_types(shop, parameters.near_types),
        by_kind=np.append(by_kind, by_release),
        kind_starts=np.cumsum([0, *kind_sizes, order_count]),
        old=_lazy_zeros(lanes, np.dtype(np.intp)),
        best=_lazy_zeros(lanes, np.dtype(np.intp)),
        pool=np.zeros(order_count, CANDIDATE),
        spare=np.zeros(order_count, np.intp),
        touched=np.zeros(tester_count, np.intp),
    )


def _lazy_zeros(shape: tuple[int, int], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Memory is taken only where it is written. NumPy would ask for huge pages, and take it all."""
    memory = mmap.mmap(-1, math.prod(shape) * dtype.itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(memory, dtype).reshape(shape)


def typical_time(shop: Shop) -> float:
    return _typical(shop.duration) or _typical(shop.setup) or _typical(shop.capacity) or 1.0


def typical_profit(shop: Shop) -> float:
    return _typical(shop.profit) or _typical(shop.late_cost) * typical_time(shop) or 1.0


def _typical(values: Floats) -> float:
    """The median size of those that are not 0, or 0 if all are."""
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if sizes.size else 0.0


def _as_record(parameters: SearchParameters) -> Record:
    values = parameters.model_dump(exclude={"iterations"})
    fields = {}
    for name in values:
        is_count = SearchParameters.model_fields[name].annotation is int
        fields[name] = _WHOLE if is_count else _REAL
    return np.array([tuple(values.values())], _record(**fields))[0]


def _totals(shop: Shop) -> Record:
    has_deadlines = (shop.deadline < shop.capacity.max()).any()
    totals = np.zeros(1, TOTALS)[0]
    totals["tiny_time"] = _NEGLIGIBLE * typical_time(shop)
    totals["tiny_profit"] = _NEGLIGIBLE * typical_profit(shop)
    totals["needs_lot"] = shop.needs_lot
    totals["has_homes"] = shop.moving_cost.any()
    totals["dated"] = shop.release.any() or shop.late_cost.any() or has_deadlines
    totals["missing"] = shop.required.sum()
    totals["best_missing"] = len(shop.kind) + 1
    return totals


def _orders(shop: Shop, tiny_time: float) -> Records:
    orders = np.zeros(len(shop.kind), ORDER)
    for name in ("duration", "profit", "release", "due", "late_cost", "kind", "required"):
        orders[name] = getattr(shop, name)
    orders["home"] = shop.home
    orders["moving_cost"] = shop.moving_cost
    orders["deadline"] = shop.deadline * (1 + _ROUNDING)
    orders["tester"] = NOWHERE
    orders["rate"] = shop.profit / np.maximum(shop.duration + shop.least_setup(), tiny_time)
    return orders


def _dates(shop: Shop, calendars: list[Uptime]) -> Records:
    dates = np.zeros((len(calendars), len(shop.kind)), DATES)
    dates["late_cost"] = shop.late_cost
    for row, uptime in zip(dates, calendars, strict=True):
        row["release"] = uptime.worked(shop.release)
        row["due"] = uptime.worked(shop.due)
        row["deadline"] = uptime.room(shop.deadline, _ROUNDING)
    return dates


def _stretches(uptime: Uptime) -> Records:
    stretches = np.zeros(len(uptime.opens), STRETCH)
    stretches["most_done"] = uptime.most_done
    stretches["down_before"] = uptime.opens - uptime.done[:-1]
    stretches["closes"] = uptime.closes
    return stretches


def _testers(shop: Shop, calendars: list[Uptime]) -> Records:
    row_of = {uptime.pauses: row for row, uptime in enumerate(calendars)}
    first_stretches = np.cumsum([0, *(len(uptime.opens) for uptime in calendars)])
    testers = np.zeros(len(shop.capacity), TESTER)
    for tester, uptime, capacity in zip(testers, shop.uptime, shop.capacity, strict=True):
        tester["capacity"] = uptime.room(capacity, _ROUNDING)
        tester["calendar"] = row_of[uptime.pauses]
        tester["first_stretch"] = first_stretches[tester["calendar"]]
        tester["pauses"] = len(uptime.pauses)
    return testers


def _near_types(shop: Shop, count: int) -> Indices:
    used = np.unique(shop.kind)
    distance = (shop.setup + shop.setup.T)[:, used]
    distance[used, np.arange(len(used))] = np.inf
    nearest = np.argsort(distance, axis=1, kind="stable")[:, :count]
    return np.ascontiguousarray(used[nearest])
