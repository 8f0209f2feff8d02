"""Builds a model one named block of columns or rows at a time."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array

from icftosp.arrays import Floats, Indices
from icftosp.milp.model import Model

Index = Indices
Term = tuple[ArrayLike, ArrayLike] | tuple[ArrayLike, ArrayLike, ArrayLike]


class _Columns(NamedTuple):
    names: NDArray[np.bytes_]
    lower: Floats
    upper: Floats
    integer: Floats
    objective: Floats


class _Rows(NamedTuple):
    names: NDArray[np.bytes_]
    lower: Floats
    upper: Floats


class _Entries(NamedTuple):
    values: Floats
    rows: NDArray[Any]
    columns: NDArray[Any]


Block = TypeVar("Block", _Columns, _Rows, _Entries)


class ModelBuilder:
    """A block has a label and equally long index arrays; its members are named like `z_3_7`."""

    def __init__(self, *, maximize: bool) -> None:
        self._maximize = maximize
        self._columns: list[_Columns] = []
        self._rows: list[_Rows] = []
        self._entries: list[_Entries] = []
        self._labels: set[str] = set()
        self._column_count = 0
        self._row_count = 0

    @property
    def row_count(self) -> int:
        return self._row_count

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
        first = self._column_count
        self._columns.append(
            _Columns(names, *_spread(len(names), lower, upper, integer, objective))
        )
        self._column_count += len(names)
        return np.arange(first, self._column_count)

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
        A term `(coefficients, columns, rows)` is a sum: it names the block's row for each entry.
        """
        names = self._names(label, indices)
        for coefficients, columns, *into in terms:
            row = np.asarray(into[0]) if into else np.arange(len(names))
            if row.size and not 0 <= row.min() <= row.max() < len(names):
                raise ValueError(f"a term of {label} reaches outside its {len(names)} rows")
            values = np.asarray(coefficients, float)
            entries = np.broadcast_arrays(values, row + self._row_count, columns)
            self._entries.append(_Entries(*(part.ravel() for part in entries)))
        self._rows.append(_Rows(names, *_spread(len(names), lower, upper)))
        self._row_count += len(names)

    def model(self) -> Model:
        columns = _joined(_Columns, self._columns)
        rows = _joined(_Rows, self._rows)
        entries = _joined(_Entries, self._entries)
        places = (entries.rows.astype(np.int32), entries.columns.astype(np.int32))
        shape = (self._row_count, self._column_count)
        matrix = coo_array((entries.values, places), shape=shape).tocsc()
        matrix.eliminate_zeros()
        return Model(
            maximize=self._maximize,
            objective=columns.objective,
            lower=columns.lower,
            upper=columns.upper,
            integer=columns.integer > 0,
            matrix=matrix,
            row_lower=rows.lower,
            row_upper=rows.upper,
            column_names=columns.names,
            row_names=rows.names,
        )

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
    """A solution's non-zero members of a block of integer columns: `{(3, 7): 1}` for `z_3_7`."""
    members = {}
    for name, value in values.items():
        if name.startswith(f"{label}_") and round(value):
            indices = name.split("_")[1:]
            members[tuple(map(int, indices))] = round(value)
    return members


def _spread(size: int, *values: ArrayLike) -> list[Floats]:
    return [np.broadcast_to(np.asarray(value, dtype=float), size) for value in values]


def _joined(kind: type[Block], blocks: Sequence[Block]) -> Block:
    """One block with the members of all."""
    fields = zip(*blocks, strict=True)
    return kind(*(np.concatenate(field) for field in fields))
