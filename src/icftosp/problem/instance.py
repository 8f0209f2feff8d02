"""An order book, and the testers that can run it."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from icftosp.arrays import Floats, Indices

MAX_ORDERS = 200_000
MAX_TYPES = 1_000
MAX_TESTERS = 200
MAX_DOWNTIMES = 100_000
"""For each tester."""
MAX_NUMBER = 1e12
LONE_TESTER = "Tester"
"""The name of the tester of an instance that lists none."""


def _no_truth_value(value: object) -> object:
    """pydantic would take true for 1. It reads "2.5" as a number, which is wanted."""
    return str(value) if isinstance(value, bool) else value


Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
Minutes = Annotated[
    float, Field(allow_inf_nan=False, ge=0, le=MAX_NUMBER), BeforeValidator(_no_truth_value)
]
Money = Annotated[
    float,
    Field(allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER),
    BeforeValidator(_no_truth_value),
]
Moment = Money
"""Minutes from the start. One before it is negative."""
_FROM_THE_TESTERS: Any = Field(default=None, validate_default=True)


class Order(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    id: Name
    type: Name
    unit_time: Minutes
    lot_size: int = Field(default=1, ge=1, le=10**9)
    unit_profit: Money
    release: Minutes = 0
    due: Moment | None = None
    late_cost: Annotated[Money, Field(ge=0)] = 0
    """For each minute that the order ends after `due`."""
    deadline: Minutes | None = None
    required: bool = False
    testers: tuple[Name, ...] | None = None
    """The names of those that may run it. None allows all."""

    @field_validator("late_cost")
    @classmethod
    def _has_a_due_date(cls, cost: float, others: ValidationInfo) -> float:
        if cost and others.data.get("due") is None:
            raise ValueError("a late cost needs a due date, `due`")
        return cost

    @field_validator("deadline")
    @classmethod
    def _follows_the_release(cls, deadline: float | None, others: ValidationInfo) -> float | None:
        release = others.data.get("release", 0)
        if deadline is not None and deadline < release:
            raise ValueError(f"the deadline comes before the release at minute {release:.12g}")
        return deadline

    @property
    def duration(self) -> float:
        return self.unit_time * self.lot_size

    @property
    def profit(self) -> float:
        return self.unit_profit * self.lot_size


def _runs_forwards(interval: tuple[float, float]) -> tuple[float, float]:
    start, end = interval
    if end < start:
        raise ValueError(f"it ends at minute {end:.12g}, before it starts at minute {start:.12g}")
    return interval


Interval = Annotated[tuple[Minutes, Minutes], AfterValidator(_runs_forwards)]


class Tester(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Name
    capacity: Minutes
    initial: Name
    downtime: tuple[Interval, ...] = Field(default=(), max_length=MAX_DOWNTIMES)
    """Each from its first minute until its second. They may overlap, and come in any order."""


Testers = Annotated[tuple[Tester, ...], Field(min_length=1, max_length=MAX_TESTERS)]


class Instance(BaseModel):
    """`setup[a][b]` is the time from `types[a]` to `types[b]`.

    Give either `testers`, or the `capacity` and `initial` type of a lone tester. With `testers`,
    `capacity` is filled in as the largest of theirs, and `initial` as the first one's.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Name
    testers: Testers | None = None
    capacity: Minutes = _FROM_THE_TESTERS
    initial: Name = _FROM_THE_TESTERS
    types: tuple[Name, ...] = Field(min_length=1, max_length=MAX_TYPES)
    setup: tuple[tuple[Minutes, ...], ...]
    setup_needs_lot: bool = False
    """Whether a setup must wait for its order's release."""
    orders: tuple[Order, ...] = Field(min_length=1, max_length=MAX_ORDERS)

    @field_validator("capacity", "initial", mode="before")
    @classmethod
    def _stands_in_one_place(cls, given: object, others: ValidationInfo) -> object:
        testers = others.data.get("testers")
        if not testers and given is None:
            raise ValueError("Field required")
        if not testers:
            return given
        largest = max(tester.capacity for tester in testers)
        own = largest if others.field_name == "capacity" else testers[0].initial
        if given not in (None, own):
            raise ValueError("with `testers`, each tester has its own")
        return own

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        self._check_types()
        self._check_setup()
        self._check_orders()
        return self

    def _check_types(self) -> None:
        counts = Counter(self.types)
        commonest, count = counts.most_common(1)[0]
        if count > 1:
            raise ValueError(f"types: duplicate type {commonest!r}")
        for index, tester in enumerate(self.floor):
            if tester.initial not in counts:
                place = f"testers[{index}].initial" if self.testers else "initial"
                raise ValueError(f"{place}: unknown type {tester.initial!r}")

    def _check_setup(self) -> None:
        size = len(self.types)
        if len(self.setup) != size:
            raise ValueError(f"setup: {len(self.setup)} rows for {size} types")
        for index, row in enumerate(self.setup):
            if len(row) != size:
                raise ValueError(f"setup[{index}]: {len(row)} entries for {size} types")

    def _check_orders(self) -> None:
        known = set(self.types)
        testers = _distinct((tester.name for tester in self.testers or ()), "testers", "name")
        _distinct((order.id for order in self.orders), "orders", "id")
        for index, order in enumerate(self.orders):
            if order.type not in known:
                raise ValueError(f"orders[{index}].type: unknown type {order.type!r}")
            if order.testers and not testers.issuperset(order.testers):
                unknown = min(set(order.testers) - testers)
                raise ValueError(f"orders[{index}].testers: unknown tester {unknown!r}")

    @property
    def floor(self) -> tuple[Tester, ...]:
        """The testers, whether listed or not."""
        if self.testers:
            return self.testers
        return (Tester(name=LONE_TESTER, capacity=self.capacity, initial=self.initial),)

    # The arrays are made on demand: cached ones would take part in `==` and outlive `model_copy`.

    @property
    def durations(self) -> Floats:
        return np.array([order.duration for order in self.orders])

    @property
    def profits(self) -> Floats:
        return np.array([order.profit for order in self.orders])

    @property
    def order_types(self) -> Indices:
        """Each order's type, as an index into `types`."""
        index = {name: position for position, name in enumerate(self.types)}
        return np.array([index[order.type] for order in self.orders], dtype=np.intp)

    @property
    def initial_type(self) -> int:
        return self.types.index(self.initial)

    @property
    def setups(self) -> Floats:
        return np.array(self.setup)


def _distinct(names: Iterable[str], place: str, key: str) -> set[str]:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen:
            raise ValueError(f"{place}[{index}].{key}: duplicate {key} {name!r}")
        seen.add(name)
    return seen
