"""Builds a model one named block of columns or rows at a time."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from icftosp.milp.model import Model

Index = NDArray[np.intp]
Term = tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike]


class ModelBuilder:
    """A block has a label and equally long index arrays; its members are named like `z_3_7`."""

    def __init__(self, *, maximize: bool) -> None:
        self._maximize = maximize
        self._columns: list[list[NDArray[Any]]] = []
        self._rows: list[list[NDArray[Any]]] = []
        self._entries: list[Sequence[NDArray[Any]]] = []
        self._labels: set[str] = set()
        self._column_count = self._row_count = 0

    def columns(
        self,
        label: str,
        *indices: ArrayLike,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        objective: ArrayLike = 0,
    ) -> Index:
        """Add a column for each index tuple, and return the columns' positions."""
        names = self._names(label, indices)
        self._columns.append([names, *_spread(len(names), lower, upper, integer, objective)])
        self._column_count += len(names)
        return np.arange(self._column_count - len(names), self._column_count)

    def rows(
        self,
        label: str,
        *indices: ArrayLike,
        terms: Sequence[Term],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        """Add a row for each index tuple, or a single row if there are no indices.

        A term `(coefficients, columns)` gives each row one entry; a single row takes them all.
        A term `(coefficients, columns, rows)` is a sum: it says which row of the block takes each entry.
        """
        names = self._names(label, indices)
        for coefficients, columns, *into in terms:
            row = np.asarray(into[0]) if into else np.arange(len(names))
            if row.size and not 0 <= row.min() <= row.max() < len(names):
                raise ValueError(f"a term of {label} reaches outside its {len(names)} rows")
            entries = np.broadcast_arrays(
                np.asarray(coefficients, float), row + self._row_count, columns
            )
            self._entries.append([part.ravel() for part in entries])
        self._rows.append([names, *_spread(len(names), lower, upper)])
        self._row_count += len(names)

    def model(self) -> Model:
        column_names, lower, upper, integer, objective = map(
            np.concatenate, zip(*self._columns, strict=True)
        )
        row_names, row_lower, row_upper = map(np.concatenate, zip(*self._rows, strict=True))
        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = coo_array((values, places), shape=(self._row_count, self._column_count)).tocsc()
        matrix.eliminate_zeros()
        return Model(
            self._maximize, objective, lower, upper, integer > 0, matrix, row_lower, row_upper,
            column_names, row_names,
        )  # fmt: skip

    def _names(self, label: str, indices: Sequence[ArrayLike]) -> NDArray[np.bytes_]:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", label) or label in self._labels:
            raise ValueError(f"a block needs a label of its own, in letters and digits: {label!r}")
        self._labels.add(label)
        names = np.array([label.encode()])
        for index in indices:
            numbers = np.asarray(index, dtype=np.intp)
            suffixes = np.array([b"_%d" % number for number in range(numbers.max(initial=0) + 1)])
            names = np.strings.add(names, suffixes[numbers])
        return names


def chosen(values: Mapping[str, float], label: str) -> dict[tuple[int, ...], int]:
    """The non-zero members of a block of integer columns in a solution: `{(3, 7): 1}` for `z_3_7`."""
    return {
        tuple(map(int, name.split("_")[1:])): round(value)
        for name, value in values.items()
        if name.startswith(f"{label}_") and round(value)
    }


def _spread(size: int, *values: ArrayLike) -> list[NDArray[np.float64]]:
    return [np.broadcast_to(np.asarray(value, dtype=float), size) for value in values]
