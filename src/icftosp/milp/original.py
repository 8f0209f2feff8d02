"""A user's model as its file states it, and the draft that a reader fills in on the way there."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from icftosp.arrays import Flags, Floats
from icftosp.milp.model import Model
from icftosp.milp.quoting import quoted
from icftosp.milp.stated_logic import StatedIndicator, StatedSet, with_logic

Sense = Literal["min", "max"]

INFINITE = 1e20
"""From here on, all five solvers take a bound or a side for infinite."""
LARGEST_COEFFICIENT = 1e15  # HiGHS reads no model with a larger one


@dataclass(frozen=True, eq=False)
class Original:
    model: Model
    """With the file's own names. A semi-continuous column has the bounds of its non-zero values."""
    semi: Flags
    """The columns that may be 0 as well as within their bounds."""
    constant: float = 0.0
    notes: tuple[str, ...] = ()
    """For each thing that the file leaves open, which reading was taken."""


class Draft:
    """Typed arrays hold the numbers: lists of floats would take four times the memory.

    `np.asarray` gives a view of one, through which many of its entries can be set at once.
    """

    def __init__(self) -> None:
        self.sense: Sense | None = None
        self.constant = 0.0
        self.objective_side = 0.0
        """The objective's RHS in an MPS file. Writers differ on the sign of that constant."""
        self.notes: list[str] = []

        self.columns: dict[bytes, int] = {}
        self.cost = array("d")
        self.lower = array("d")
        self.upper = array("d")
        self.lower_stated = array("b")
        self.integer = array("b")
        self.semi = array("b")

        self.row_names: list[bytes] = []
        self.row_lower = array("d")
        self.row_upper = array("d")

        self.entry_rows = array("i")
        self.entry_columns = array("i")
        self.entry_values = array("d")

        self.sets: list[StatedSet] = []
        self.indicators: list[StatedIndicator] = []

    def column(self, name: bytes) -> int:
        """The column's position. A new name adds a continuous column from 0 upwards."""
        position = self.columns.setdefault(name, len(self.columns))
        if position == len(self.cost):
            self.cost.append(0)
            self.lower.append(0)
            self.upper.append(np.inf)
            self.lower_stated.append(False)
            self.integer.append(False)
            self.semi.append(False)
        return position

    def add_columns(self, names: Sequence[bytes]) -> None:
        """Does for many new names at once what `column` does for one."""
        self.columns.update(zip(names, count(len(self.columns))))
        for values in (self.cost, self.lower, self.lower_stated, self.integer, self.semi):
            _extend(values, np.zeros(len(names)))
        _extend(self.upper, np.full(len(names), np.inf))

    def add_row(self, name: bytes, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def add_rows(self, names: Sequence[bytes], lower: ArrayLike, upper: ArrayLike) -> None:
        self.row_names.extend(names)
        _extend(self.row_lower, lower)
        _extend(self.row_upper, upper)

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Entries in one place add up."""
        _extend(self.entry_rows, rows)
        _extend(self.entry_columns, columns)
        _extend(self.entry_values, values)

    def finish(self) -> Original:
        """Raises ValueError for a model that the solvers would refuse, or read differently."""
        if not self.columns:
            raise ValueError("the model has no columns")
        places = (np.asarray(self.entry_rows), np.asarray(self.entry_columns))
        shape = (len(self.row_names), len(self.columns))
        matrix = coo_array((np.asarray(self.entry_values), places), shape=shape).tocsc()
        matrix.eliminate_zeros()
        model = Model(
            maximize=self.sense == "max",
            objective=np.array(self.cost),
            lower=_with_infinities(self.lower),
            upper=_with_infinities(self.upper),
            integer=np.array(self.integer, dtype=bool),
            matrix=matrix,
            row_lower=_with_infinities(self.row_lower),
            row_upper=_with_infinities(self.row_upper),
            # As objects, since one long name would widen every entry of a text array.
            column_names=np.array(list(self.columns), dtype=object),
            row_names=np.array(self.row_names, dtype=object),
        )
        semi = np.array(self.semi, dtype=bool)
        _refuse_impossible_ranges(model, semi)
        _refuse_huge_numbers(model, self.constant)
        model = with_logic(model, semi, self.sets, self.indicators)
        return Original(model, semi, self.constant, tuple(self.notes))


def _extend(values: "array[Any]", more: ArrayLike) -> None:
    values.frombytes(np.asarray(more, dtype=values.typecode).tobytes())


def _with_infinities(values: "array[float]") -> Floats:
    numbers = np.asarray(values)
    return np.where(np.abs(numbers) >= INFINITE, np.copysign(np.inf, numbers), numbers)


def _refuse_impossible_ranges(model: Model, semi: Flags) -> None:
    crossed = (model.lower > model.upper) & ~semi
    _refuse("column", model.column_names, crossed, "a lower bound above its upper")
    out_of_reach = (model.lower == np.inf) | (model.upper == -np.inf)
    _refuse("column", model.column_names, out_of_reach, "an infinite bound on the wrong side")
    crossed = model.row_lower > model.row_upper
    _refuse("row", model.row_names, crossed, "a lower side above its upper")
    out_of_reach = (model.row_lower == np.inf) | (model.row_upper == -np.inf)
    _refuse("row", model.row_names, out_of_reach, "an infinite side that nothing can meet")


def _refuse_huge_numbers(model: Model, constant: float) -> None:
    _refuse("column", model.column_names, np.abs(model.objective) >= INFINITE, "an infinite cost")
    if abs(constant) >= INFINITE:
        raise ValueError("the objective has an infinite constant")
    huge = np.abs(model.matrix.data) >= LARGEST_COEFFICIENT
    if huge.any():
        entries = model.matrix.tocoo()
        at = huge.argmax()
        column = quoted(model.column_names[entries.col[at]])
        row = quoted(model.row_names[entries.row[at]])
        raise ValueError(
            f"column {column} has the coefficient {entries.data[at]:g} in row {row}; "
            f"solvers need them below {LARGEST_COEFFICIENT:g}"
        )


def _refuse(kind: str, names: NDArray[np.bytes_], wrong: Flags, fault: str) -> None:
    if wrong.any():
        raise ValueError(f"{kind} {quoted(names[wrong.argmax()])} has {fault}")
