"""An order book for one tester."""

from collections import Counter
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

MAX_ORDERS = 200_000
MAX_TYPES = 1_000
MAX_NUMBER = 1e12


def _no_truth_value(value: object) -> object:
    """pydantic would take true for 1. It reads "2.5" as a number, which is wanted."""
    return str(value) if isinstance(value, bool) else value


Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
Minutes = Annotated[float, Field(allow_inf_nan=False, ge=0, le=MAX_NUMBER), BeforeValidator(_no_truth_value)]
Money = Annotated[float, Field(allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER), BeforeValidator(_no_truth_value)]


class Order(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    id: Name
    type: Name
    unit_time: Minutes
    lot_size: int = Field(default=1, ge=1, le=10**9)
    unit_profit: Money

    @property
    def duration(self) -> float:
        return self.unit_time * self.lot_size

    @property
    def profit(self) -> float:
        return self.unit_profit * self.lot_size


class Instance(BaseModel):
    """`setup[a][b]` is the time from `types[a]` to `types[b]`; the tester starts in type `initial`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: Name
    capacity: Minutes
    initial: Name
    types: tuple[Name, ...] = Field(min_length=1, max_length=MAX_TYPES)
    setup: tuple[tuple[Minutes, ...], ...]
    orders: tuple[Order, ...] = Field(min_length=1, max_length=MAX_ORDERS)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        size, known = len(self.types), set(self.types)
        if len(known) < size:
            raise ValueError(f"types: duplicate type {Counter(self.types).most_common(1)[0][0]!r}")
        if self.initial not in known:
            raise ValueError(f"initial: unknown type {self.initial!r}")
        if len(self.setup) != size:
            raise ValueError(f"setup: {len(self.setup)} rows for {size} types")
        for index, row in enumerate(self.setup):
            if len(row) != size:
                raise ValueError(f"setup[{index}]: {len(row)} entries for {size} types")
        seen: set[str] = set()
        for index, order in enumerate(self.orders):
            if order.type not in known:
                raise ValueError(f"orders[{index}].type: unknown type {order.type!r}")
            if order.id in seen:
                raise ValueError(f"orders[{index}].id: duplicate id {order.id!r}")
            seen.add(order.id)
        return self

    # The arrays are made on demand: cached ones would take part in `==` and outlive `model_copy`.

    @property
    def durations(self) -> NDArray[np.float64]:
        return np.array([order.duration for order in self.orders])

    @property
    def profits(self) -> NDArray[np.float64]:
        return np.array([order.profit for order in self.orders])

    @property
    def order_types(self) -> NDArray[np.intp]:
        """Each order's type, as an index into `types`."""
        index = {name: position for position, name in enumerate(self.types)}
        return np.array([index[order.type] for order in self.orders], dtype=np.intp)

    @property
    def initial_type(self) -> int:
        return self.types.index(self.initial)

    @property
    def setups(self) -> NDArray[np.float64]:
        return np.array(self.setup)
