"""Parts and relaxations of a model."""

from dataclasses import replace

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.milp.model import NO_INDICATORS, NO_SETS, Model
from icftosp.milp.original import Original

_NEARLY_WHOLE = 1e-6


def whole_bounds(model: Model) -> tuple[Floats, Floats]:
    """The bounds, with those of integer columns rounded inwards."""
    lower = np.where(model.integer, np.ceil(model.lower - _NEARLY_WHOLE), model.lower)
    upper = np.where(model.integer, np.floor(model.upper + _NEARLY_WHOLE), model.upper)
    return lower, upper


def with_whole_bounds(original: Original) -> Original:
    lower, upper = whole_bounds(original.model)
    return replace(original, model=replace(original.model, lower=lower, upper=upper))


def binary_columns(original: Original) -> Flags:
    lower, upper = whole_bounds(original.model)
    binary: Flags = original.model.integer & ~original.semi & (lower == 0) & (upper == 1)
    return binary


def is_lp(original: Original) -> bool:
    return original.model.is_lp and not original.semi.any()


def relaxation(original: Original) -> Original:
    """No column is integer, and a semi-continuous one may take any value between its extremes.

    There are no sets, and the indicators' rows are free.
    """
    model = original.model
    only_zero = original.semi & (model.lower > model.upper)
    lower = np.where(original.semi, np.minimum(model.lower, 0), model.lower)
    upper = np.where(original.semi, np.maximum(model.upper, 0), model.upper)
    lower[only_zero] = 0
    upper[only_zero] = 0
    none = np.zeros_like(original.semi)
    relaxed = replace(
        model, lower=lower, upper=upper, integer=none, sets=NO_SETS, indicators=NO_INDICATORS
    )
    return replace(original, model=relaxed, semi=none)


def without_objective(original: Original) -> Original:
    model = replace(original.model, objective=np.zeros_like(original.model.objective))
    return replace(original, model=model, constant=0.0)


def without_names(original: Original) -> Original:
    """Names take far longer than numbers to pass to another process."""
    model = original.model
    nameless = replace(
        model,
        column_names=np.zeros(len(model.column_names), dtype="S1"),
        row_names=np.zeros(len(model.row_names), dtype="S1"),
    )
    return replace(original, model=nameless)


def with_rows(original: Original, rows: Indices) -> Original:
    """These rows, in rising order, and the columns that stand in them or switch them.

    All sets stay, with their members.
    """
    model = original.model
    matrix = model.matrix[rows]
    sets = model.sets
    indicators = model.indicators.only(np.isin(model.indicators.rows, rows))
    is_used = np.diff(matrix.indptr) > 0
    is_used[sets.columns] = True
    is_used[indicators.switches] = True
    columns = np.flatnonzero(is_used)
    part = replace(
        model,
        objective=model.objective[columns],
        lower=model.lower[columns],
        upper=model.upper[columns],
        integer=model.integer[columns],
        column_names=model.column_names[columns],
        matrix=matrix[:, columns],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        row_names=model.row_names[rows],
        sets=replace(sets, columns=np.searchsorted(columns, sets.columns)),
        indicators=replace(
            indicators,
            rows=np.searchsorted(rows, indicators.rows),
            switches=np.searchsorted(columns, indicators.switches),
        ),
    )
    return replace(original, model=part, semi=original.semi[columns])


def entries(model: Model) -> tuple[Indices, Indices, Floats]:
    """The row, column and value of each entry of the matrix, in the order in which it is stored."""
    matrix = model.matrix.tocoo()
    return matrix.row.astype(np.intp), matrix.col.astype(np.intp), matrix.data
