"""Writes the one MPS dialect that all five solvers read alike.

HiGHS can write MPS too, but runs are keyed by the file's hash, so the bytes must not move with a
solver's version; and numbers here keep every digit.
"""

from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icftosp.arrays import Flags, Floats, Indices
from icftosp.files import atomic_writer
from icftosp.milp.decimals import padded_texts
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Model

Texts = NDArray[np.bytes_]
_COLUMNS_AT_ONCE = 20_000
_SIDE_TOLERANCE = 1e-7


def write_mps(model: Model, path: Path) -> None:
    model = enforcing(model, model.indicators)
    low = model.row_lower
    high = model.row_upper
    names = model.row_names
    if np.any(np.isinf(low) & np.isinf(high)):
        raise ValueError("every row needs a lower or an upper side")
    ranged = np.isfinite(high - low) & (low != high)
    from_above = np.isinf(low)
    from_above[ranged] = _loses_upper_side(low[ranged], high[ranged])
    row_types = np.where(from_above, b"L", b"G")
    row_types[low == high] = b"E"
    side = np.where(from_above, high, low)
    with atomic_writer(path) as file:
        file.write(b"NAME model FREE\n")  # FREE stops CBC from guessing at fixed columns
        if model.maximize:
            file.write(b"OBJSENSE\n    MAX\n")  # CPLEX misreads it on one line
        file.write(b"ROWS\n N objective\n")
        _lines(file, row_types, names)
        file.write(b"COLUMNS\n")
        _write_columns(file, model)
        file.write(b"RHS\n")
        _lines(file, b"   rhs", names[side != 0], padded_texts(side[side != 0]))
        if ranged.any():
            file.write(b"RANGES\n")
            _lines(file, b"   range", names[ranged], padded_texts((high - low)[ranged]))
        file.write(b"BOUNDS\n")
        _write_bounds(file, model)
        _write_sets(file, model)
        _write_indicators(file, model)
        file.write(b"ENDATA\n")


def _loses_upper_side(low: Floats, high: Floats) -> Flags:
    """A reader adds the range to the written side, and a wide one leaves a small sum no digits."""
    as_read = low + (high - low)
    return np.abs(as_read - high) > _SIDE_TOLERANCE * np.maximum(1, np.abs(high))


def _write_columns(file: BinaryIO, model: Model) -> None:
    starts = model.matrix.indptr
    size = len(model.objective)
    objective_row = len(model.row_names)
    row_names = np.append(model.row_names, np.array([b"objective"]))
    # A column that stands in no row is declared by its cost, even a zero one.
    has_cost = (model.objective != 0) | (np.diff(starts) == 0)
    for first in range(0, size, _COLUMNS_AT_ONCE):
        last = min(first + _COLUMNS_AT_ONCE, size)
        entries = slice(starts[first], starts[last])
        columns = np.repeat(np.arange(first, last), np.diff(starts[first : last + 1]))

        costly = first + np.flatnonzero(has_cost[first:last])
        before = starts[costly] - starts[first]
        rows = np.insert(model.matrix.indices[entries], before, objective_row)
        values = np.insert(model.matrix.data[entries], before, model.objective[costly])
        columns = np.insert(columns, before, costly)

        # A marker line before and after each stretch of integer columns. A shuffle has very many.
        edges = np.flatnonzero(np.diff(model.integer[columns], prepend=False, append=False))
        markers = np.resize([b"'INTORG'", b"'INTEND'"], len(edges))
        _lines(
            file,
            b"  ",
            _inserted(model.column_names[columns], edges, b"MARKER"),
            _inserted(row_names[rows], edges, b"'MARKER'"),
            _inserted(padded_texts(values), edges, markers),
        )


def _inserted(field: Texts, before: Indices, texts: ArrayLike) -> Texts:
    wide_enough = np.promote_types(field.dtype, np.asarray(texts).dtype)
    return np.insert(field.astype(wide_enough), before, texts)


def _write_bounds(file: BinaryIO, model: Model) -> None:
    low = model.lower
    high = model.upper
    names = model.column_names
    fixed = low == high
    free = np.isinf(low) & np.isinf(high)
    _lines(file, b"FR bound", names[free])
    _lines(file, b"MI bound", names[np.isinf(low) & ~free])
    # Readers take an integer column with no upper bound for a binary one.
    _lines(file, b"PL bound", names[model.integer & np.isinf(high) & ~free])
    _lines(file, b"FX bound", names[fixed], padded_texts(low[fixed]))
    has_lower = ~fixed & np.isfinite(low) & ((low != 0) | (high < 0))
    _lines(file, b"LO bound", names[has_lower], padded_texts(low[has_lower]))
    has_upper = ~fixed & np.isfinite(high)
    _lines(file, b"UP bound", names[has_upper], padded_texts(high[has_upper]))


def _write_sets(file: BinaryIO, model: Model) -> None:
    sets = model.sets
    if not sets:
        return
    starts = np.searchsorted(sets.owners, np.arange(len(sets)))
    indents = np.full(len(sets.columns), b"  ")
    file.write(b"SOS\n")
    _lines(
        file,
        _inserted(indents, starts, np.where(sets.kinds == 1, b"S1", b"S2")),
        _inserted(model.column_names[sets.columns], starts, sets.names),
        _inserted(padded_texts(sets.weights), starts, b""),
    )


def _write_indicators(file: BinaryIO, model: Model) -> None:
    indicators = model.indicators
    if not indicators:
        return
    rows = model.row_names[indicators.rows]
    switches = model.column_names[indicators.switches]
    file.write(b"INDICATORS\n")
    _lines(file, b"IF", rows, switches, np.where(indicators.values, b"1", b"0"))


def _lines(file: BinaryIO, *fields: bytes | Texts) -> None:
    """Lay the fields side by side as fixed-width records, then squeeze their padding out."""
    parts = []
    for field in fields:
        parts += [np.asarray(b" "), np.asarray(field)]
    parts.append(np.asarray(b"\n"))
    table = np.empty(np.broadcast(*parts).shape, dtype=[("", part.dtype) for part in parts])
    for name, part in zip(table.dtype.names or (), parts, strict=True):
        table[name] = part
    file.write(table.tobytes().translate(None, b"\0"))
