"""A user's model as its file states it, and the draft that a reader fills in on the way there."""

from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from icftosp.milp.model import Model

INFINITE = 1e20
"""From here on, all five solvers take a bound or a side for infinite."""
LARGEST_COEFFICIENT = 1e15  # HiGHS reads no model with a larger one


@dataclass(frozen=True, eq=False)
class Original:
    model: Model
    """With the file's own names. A semi-continuous column has the bounds that hold when it is not 0."""
    semi: NDArray[np.bool_]
    """The columns that may be 0 as well as within their bounds."""
    constant: float = 0.0


def quoted(name: bytes) -> str:
    """A name from a file, fit for a message."""
    return repr(name.decode(errors="replace")[:120])


class Draft:
    """Typed arrays hold the numbers: lists of floats would take four times the memory."""

    def __init__(self) -> None:
        self.maximize = False
        self.constant = 0.0
        self.columns: dict[bytes, int] = {}
        self.cost, self.lower, self.upper = array("d"), array("d"), array("d")
        self.integer, self.semi = array("b"), array("b")
        self.row_names: list[bytes] = []
        self.row_lower, self.row_upper = array("d"), array("d")
        self.entry_rows, self.entry_columns, self.entry_values = array("i"), array("i"), array("d")

    def column(self, name: bytes) -> int:
        """The column's position. A new name adds a continuous column from 0 upwards."""
        position = self.columns.setdefault(name, len(self.columns))
        if position == len(self.cost):
            self.cost.append(0)
            self.lower.append(0)
            self.upper.append(np.inf)
            self.integer.append(False)
            self.semi.append(False)
        return position

    def add_row(self, name: bytes, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def finish(self) -> Original:
        """Raises ValueError for a model that the solvers would refuse, or read in different ways."""
        if not self.columns:
            raise ValueError("the model has no columns")
        places = np.asarray(self.entry_rows), np.asarray(self.entry_columns)
        shape = len(self.row_names), len(self.columns)
        matrix = coo_array((np.asarray(self.entry_values), places), shape=shape).tocsc()
        matrix.eliminate_zeros()
        model = Model(
            maximize=self.maximize,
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
        original = Original(model, np.array(self.semi, dtype=bool), self.constant)
        _refuse_extremes(original)
        return original


def _with_infinities(values: "array[float]") -> NDArray[np.float64]:
    numbers = np.asarray(values)
    return np.where(np.abs(numbers) >= INFINITE, np.copysign(np.inf, numbers), numbers)


def _refuse_extremes(original: Original) -> None:
    model = original.model
    columns, rows = ("column", model.column_names), ("row", model.row_names)
    for (kind, names), wrong, fault in (
        (columns, (model.lower > model.upper) & ~original.semi, "a lower bound above its upper"),
        (
            columns,
            (model.lower == np.inf) | (model.upper == -np.inf),
            "an infinite bound on the wrong side",
        ),
        (columns, np.abs(model.objective) >= INFINITE, "an infinite cost"),
        (rows, model.row_lower > model.row_upper, "a lower side above its upper"),
        (
            rows,
            (model.row_lower == np.inf) | (model.row_upper == -np.inf),
            "an infinite side that nothing can meet",
        ),
    ):
        if wrong.any():
            raise ValueError(f"{kind} {quoted(names[wrong.argmax()])} has {fault}")
    if abs(original.constant) >= INFINITE:
        raise ValueError("the objective has an infinite constant")
    huge = np.abs(model.matrix.data) >= LARGEST_COEFFICIENT
    if huge.any():
        entries, at = model.matrix.tocoo(), huge.argmax()
        raise ValueError(
            f"column {quoted(model.column_names[entries.col[at]])} has the coefficient {entries.data[at]:g} in row "
            f"{quoted(model.row_names[entries.row[at]])}; solvers need them below {LARGEST_COEFFICIENT:g}"
        )
