"""Seeded random instances.

Only `random.Random.random` and basic arithmetic are used: Python promises the same stream from
those on every machine and version, which NumPy's generators and `randint` do not.
"""

import itertools
from collections.abc import Callable
from random import Random
from typing import Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from icftosp.problem.instance import MAX_ORDERS, MAX_TESTERS, MAX_TYPES, Instance, Order, Tester

Matrix = list[list[int]]
UNIT_TIMES = (1, 9)
PROFIT_RATES = (6, 9)
_LARGEST_LOT = 100_000


class Shape(BaseModel):
    """What all instances of a suite share. configs/instances/random.yaml explains each control."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    capacity_share: float = Field(default=0.5, gt=0, le=100)
    setup_weight: float = Field(default=1.0, ge=0, le=1000)
    profit_correlation: float = Field(default=0.5, ge=0, le=1)
    lot_size: tuple[int, int] = (5, 20)
    initial: Literal["idle", "running"] = "idle"
    structure: Literal["physical", "paper", "arbitrary"] = "physical"
    testers: int = Field(default=1, ge=1, le=MAX_TESTERS)
    eligible_share: float = Field(default=1.0, gt=0, le=1)
    required_share: float = Field(default=0.0, ge=0, le=1)
    date_tightness: float | None = Field(default=None, ge=0, le=1)
    date_spread: float = Field(default=0.5, ge=0, le=1)
    setup_needs_lot: bool = False
    shift_share: float = Field(default=1.0, ge=0.01, le=1)
    days: int = Field(default=5, ge=1, le=10_000)
    maintenance_share: float = Field(default=0.0, ge=0, le=1)

    @model_validator(mode="after")
    def _lots_are_a_range(self) -> Self:
        if not 1 <= self.lot_size[0] <= self.lot_size[1] <= _LARGEST_LOT:
            raise ValueError(f"lot_size must be [smallest, largest], from 1 to {_LARGEST_LOT}")
        return self


def generate(
    orders: int, types: int, seed: int = 1, index: int = 1, shape: Shape | None = None
) -> Instance:
    """The instance depends on these arguments alone, not on what else its suite holds."""
    if not (1 <= orders <= MAX_ORDERS and 1 <= types < MAX_TYPES):
        raise ValueError(f"need 1 to {MAX_ORDERS} orders and 1 to {MAX_TYPES - 1} types")
    shape = shape or Shape()
    name = f"{shape.structure}-n{orders}-k{types}-s{seed}-{index}"
    book = _orders(Random(f"orders {orders} {types} {seed} {index}"), orders, types, shape)
    testing = sum(int(order.duration) for order in book)
    mean_setup = shape.setup_weight * testing / orders
    setup = _STRUCTURES[shape.structure](Random(f"setups {name}"), types, mean_setup)
    work = testing + min(types, orders) * mean_setup
    capacity = round(shape.capacity_share * work / shape.testers / shape.shift_share)
    testers = _testers(Random(f"downtime {name}"), shape, capacity, book)
    # Each rule draws from a stream of its own, so that switching it on changes nothing else.
    if shape.date_tightness is not None:
        rng = Random(f"dates {name}")
        book = [
            _dated(rng, order, capacity, mean_setup, shape.date_tightness, shape.date_spread)
            for order in book
        ]
    if shape.required_share:
        rng = Random(f"required {name}")
        book = [
            order.model_copy(update={"required": rng.random() < shape.required_share})
            for order in book
        ]
    test_types = [f"T{number}" for number in range(1, types + 1)]
    if shape.eligible_share < 1 and shape.testers > 1:
        rng = Random(f"eligible {name}")
        able = {kind: _qualified(rng, testers, shape.eligible_share) for kind in test_types}
        book = [order.model_copy(update={"testers": able[order.type]}) for order in book]
    return Instance(
        name=name + _rules_suffix(shape),
        testers=testers if shape.testers > 1 or testers[0].downtime else None,
        capacity=capacity,
        initial=testers[0].initial,
        types=("idle", *test_types),
        setup=tuple(map(tuple, setup)),
        setup_needs_lot=shape.setup_needs_lot,
        orders=tuple(book),
    )


def _testers(rng: Random, shape: Shape, capacity: int, book: list[Order]) -> tuple[Tester, ...]:
    testers = []
    for index in range(shape.testers):
        initial = "idle" if shape.initial == "idle" else book[index % len(book)].type
        downtime = (*_nights(shape, capacity), *_maintenance(rng, shape, capacity))
        name = f"M{index + 1}"
        testers.append(Tester(name=name, capacity=capacity, initial=initial, downtime=downtime))
    return tuple(testers)


def _nights(shape: Shape, capacity: int) -> list[tuple[int, int]]:
    """The end of each day, after its shifts."""
    day = capacity / shape.days
    nights = [
        (round((k + shape.shift_share) * day), round((k + 1) * day)) for k in range(shape.days)
    ]
    return [(start, end) for start, end in nights if start < end]


def _maintenance(rng: Random, shape: Shape, capacity: int) -> list[tuple[int, int]]:
    length = round(shape.maintenance_share * capacity)
    start = _between(rng, 0, capacity - length)
    return [(start, start + length)] if length else []


def _rules_suffix(shape: Shape) -> str:
    parts = {
        f"-m{shape.testers}": shape.testers > 1,
        f"-e{shape.eligible_share:g}": shape.testers > 1 and shape.eligible_share < 1,
        f"-t{shape.date_tightness or 0:g}r{shape.date_spread:g}": shape.date_tightness is not None,
        f"-q{shape.required_share:g}": shape.required_share > 0,
        "-lot": shape.setup_needs_lot,
        f"-d{shape.days}u{shape.shift_share:g}": shape.shift_share < 1,
        f"-w{shape.maintenance_share:g}": shape.maintenance_share > 0,
    }
    return "".join(part for part, present in parts.items() if present)


def _dated(
    rng: Random, order: Order, capacity: int, mean_setup: float, tightness: float, spread: float
) -> Order:
    """After Cesaret, Oğuz and Salman (2012): at its deadline, an order has lost all its profit."""
    release = _between(rng, 0, int(tightness * capacity))
    slack = capacity * (1 - tightness + spread * (rng.random() - 0.5))
    due = release + round(mean_setup + max(slack, order.duration))
    grace = 1 + round(spread * order.duration)
    dates = {
        "release": release,
        "due": due,
        "deadline": due + grace,
        "late_cost": round(order.profit / grace, 2),
    }
    return order.model_copy(update={key: float(value) for key, value in dates.items()})


def _qualified(rng: Random, testers: tuple[Tester, ...], share: float) -> tuple[str, ...]:
    """The testers that may run one type: about this share of them, and at least one."""
    ranked = sorted(range(len(testers)), key=lambda _: rng.random())
    count = max(int(share * len(testers) + rng.random()), 1)
    return tuple(testers[k].name for k in sorted(ranked[:count]))


def _between(rng: Random, low: int, high: int) -> int:
    return low + int(rng.random() * (high - low + 1))


def _orders(rng: Random, orders: int, types: int, shape: Shape) -> list[Order]:
    rates = [_between(rng, *PROFIT_RATES) for _ in range(types)]
    shortest, longest = UNIT_TIMES
    correlation = shape.profit_correlation
    book = []
    for position in range(orders):
        # The first orders take one type each, so that no type is left without an order.
        kind = position if position < types else _between(rng, 0, types - 1)
        unit_time = _between(rng, shortest, longest)
        unrelated_time = shortest + (longest - shortest) * rng.random()
        paid_time = correlation * unit_time + (1 - correlation) * unrelated_time
        book.append(
            Order(
                id=str(position + 1),
                type=f"T{kind + 1}",
                unit_time=unit_time,
                lot_size=_between(rng, *shape.lot_size),
                unit_profit=round(rates[kind] * paid_time),
            )
        )
    return book


class _Tooling(NamedTuple):
    handler: int
    kit: int
    temperature: int  # 0 cold, 1 room, 2 and 3 hot
    program: int


class _Changes(NamedTuple):
    """The minutes that each part of a changeover takes. Heating and cooling are for one level."""

    handler: int
    kit: int
    heating: int
    cooling: int
    program: int


_MINUTES = _Changes(handler=60, kit=30, heating=15, cooling=25, program=10)


def _physical(rng: Random, types: int, mean_setup: float) -> Matrix:
    """A changeover costs what must change, and like each part it obeys the triangle inequality."""
    states = [_Tooling(handler=0, kit=0, temperature=1, program=0)]
    for program in range(1, types + 1):
        handler = _between(rng, 1, 3)
        kit = 10 * handler + _between(rng, 1, 3)  # a kit fits only its own handler
        temperature = _between(rng, 0, 3)
        states.append(_Tooling(handler, kit, temperature, program))

    def matrix(minutes: _Changes) -> Matrix:
        return [[_changeover(old, new, minutes) for new in states] for old in states]

    # The parts are rounded, not their sums: rounding a sum could break the inequality.
    scale = mean_setup / _mean_changeover(matrix(_MINUTES))
    return matrix(_Changes(*(round(part * scale) for part in _MINUTES)))


def _changeover(old: _Tooling, new: _Tooling, minutes: _Changes) -> int:
    heating = new.temperature - old.temperature
    return (
        minutes.handler * (old.handler != new.handler)
        + minutes.kit * (old.kit != new.kit)
        + minutes.heating * max(heating, 0)
        + minutes.cooling * max(-heating, 0)
        + minutes.program * (old.program != new.program)
    )


def _paper_like(rng: Random, types: int, mean_setup: float) -> Matrix:
    """Nearly flat and symmetric, with a rare pair of close relatives, as in the paper's Table 3."""
    setup = [[0] * (types + 1) for _ in range(types + 1)]
    for a, b in itertools.combinations(range(types + 1), 2):
        are_relatives = a > 0 and rng.random() < 0.1
        setup[a][b] = 7 if are_relatives else _between(rng, 16, 25)
        setup[b][a] = setup[a][b]
    return _scaled(setup, mean_setup)


def _arbitrary(rng: Random, types: int, mean_setup: float) -> Matrix:
    """Independent entries and a non-zero diagonal: a detour through a third type often pays."""
    setup = [[0] * (types + 1) for _ in range(types + 1)]
    for a, b in itertools.product(range(types + 1), repeat=2):
        setup[a][b] = _between(rng, 1, 10) if a == b else _between(rng, 10, 100)
    return _scaled(setup, mean_setup)


def _mean_changeover(setup: Matrix) -> float:
    total = sum(sum(row) - row[a] for a, row in enumerate(setup))
    return total / (len(setup) * (len(setup) - 1))


def _scaled(setup: Matrix, mean_setup: float) -> Matrix:
    scale = mean_setup / _mean_changeover(setup)
    return [[round(entry * scale) for entry in row] for row in setup]


_STRUCTURES: dict[str, Callable[[Random, int, float], Matrix]] = {
    "physical": _physical,
    "paper": _paper_like,
    "arbitrary": _arbitrary,
}
