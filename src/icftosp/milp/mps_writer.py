"""Writes the one MPS dialect that all five solvers read alike.

HiGHS can write MPS too, but runs are keyed by the file's hash, so the bytes must not move with a solver's
version; and numbers here keep every digit.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from icftosp.files import atomic_writer
from icftosp.milp.model import Model

Field = bytes | NDArray[np.bytes_]
_COLUMNS_AT_ONCE = 20_000


def write_mps(model: Model, path: Path) -> None:
    low, high, names = model.row_lower, model.row_upper, model.row_names
    if np.any(np.isinf(low) & np.isinf(high)):
        raise ValueError("every row needs a lower or an upper side")
    ranged = np.isfinite(high - low) & (low != high)
    from_above = np.isinf(low)
    from_above[ranged] = _loses_upper_side(low[ranged], high[ranged])
    side = np.where(from_above, high, low)
    with atomic_writer(path) as file:
        # FREE stops CBC from guessing at fixed columns; CPLEX misreads OBJSENSE on one line.
        file.write(b"NAME model FREE\n" + (b"OBJSENSE\n    MAX\n" if model.maximize else b""))
        file.write(b"ROWS\n N objective\n")
        _lines(file, np.where(low == high, b"E", np.where(from_above, b"L", b"G")), names)
        file.write(b"COLUMNS\n")
        _write_columns(file, model)
        file.write(b"RHS\n")
        _lines(file, b"   rhs", names[side != 0], _numbers(side[side != 0]))
        if ranged.any():
            file.write(b"RANGES\n")
            _lines(file, b"   range", names[ranged], _numbers((high - low)[ranged]))
        file.write(b"BOUNDS\n")
        _write_bounds(file, model)
        file.write(b"ENDATA\n")


def _loses_upper_side(low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.bool_]:
    """A reader adds the range to the side that is written, and a wide range leaves no digits for a small sum."""
    return np.abs(low + (high - low) - high) > 1e-7 * np.maximum(1, np.abs(high))


def _write_columns(file: BinaryIO, model: Model) -> None:
    starts, size = model.matrix.indptr, len(model.objective)
    row_names = np.append(model.row_names, np.array([b"objective"]))
    # A column that stands in no row is declared by its cost, even a zero one.
    has_cost = (model.objective != 0) | (np.diff(starts) == 0)
    for first in range(0, size, _COLUMNS_AT_ONCE):
        last = min(first + _COLUMNS_AT_ONCE, size)
        entries = slice(starts[first], starts[last])
        columns = np.repeat(np.arange(first, last), np.diff(starts[first : last + 1]))
        costly = first + np.flatnonzero(has_cost[first:last])
        at = starts[costly] - starts[first]
        rows = np.insert(model.matrix.indices[entries], at, len(model.row_names))
        values = np.insert(model.matrix.data[entries], at, model.objective[costly])
        columns = np.insert(columns, at, costly)
        fields = model.column_names[columns], row_names[rows], _numbers(values)
        _lines(file, b"  ", *_with_markers(fields, model.integer[columns]))


def _with_markers(
    fields: Sequence[NDArray[np.bytes_]], integer: NDArray[np.bool_]
) -> list[NDArray[np.bytes_]]:
    """A marker line before and after each stretch of integer columns. A shuffled model has very many."""
    edges = np.flatnonzero(np.diff(integer, prepend=False, append=False))
    markers = (
        np.array(b"MARKER"),
        np.array(b"'MARKER'"),
        np.resize([b"'INTORG'", b"'INTEND'"], len(edges)),
    )
    return [
        np.insert(field.astype(np.promote_types(field.dtype, "S8")), edges, marker)
        for field, marker in zip(fields, markers, strict=True)
    ]


def _write_bounds(file: BinaryIO, model: Model) -> None:
    low, high, names = model.lower, model.upper, model.column_names
    fixed, free = low == high, np.isinf(low) & np.isinf(high)
    _lines(file, b"FR bound", names[free])
    _lines(file, b"MI bound", names[np.isinf(low) & ~free])
    # Readers take an integer column with no upper bound for a binary one.
    _lines(file, b"PL bound", names[model.integer & np.isinf(high) & ~free])
    for kind, values, wanted in (
        (b"FX bound", low, fixed),
        (b"LO bound", low, ~fixed & np.isfinite(low) & ((low != 0) | (high < 0))),
        (b"UP bound", high, ~fixed & np.isfinite(high)),
    ):
        _lines(file, kind, names[wanted], _numbers(values[wanted]))


def _numbers(values: NDArray[np.float64]) -> NDArray[np.bytes_]:
    distinct = np.unique(values)
    texts = np.array(
        [repr(value + 0.0).removesuffix(".0") for value in distinct.tolist()], dtype=np.bytes_
    )
    return texts[np.searchsorted(distinct, values)]


def _lines(file: BinaryIO, *fields: Field) -> None:
    """Lay the fields side by side as fixed-width records, then squeeze their padding out."""
    parts = [np.asarray(part) for field in fields for part in (b" ", field)] + [np.asarray(b"\n")]
    table = np.empty(np.broadcast(*parts).shape, dtype=[("", part.dtype) for part in parts])
    for name, part in zip(table.dtype.names or (), parts, strict=True):
        table[name] = part
    file.write(table.tobytes().translate(None, b"\0"))
