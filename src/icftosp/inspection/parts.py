"""Parts and relaxations of a model."""

from dataclasses import replace

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.milp.model import Model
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
    return not (original.model.integer.any() or original.semi.any())


def relaxation(original: Original) -> Original:
    """No column is integer, and a semi-continuous one may take any value between its extremes."""
    model = original.model
    only_zero = original.semi & (model.lower > model.upper)
    lower = np.where(original.semi, np.minimum(model.lower, 0), model.lower)
    upper = np.where(original.semi, np.maximum(model.upper, 0), model.upper)
    lower[only_zero] = 0
    upper[only_zero] = 0
    none = np.zeros_like(original.semi)
    relaxed = replace(model, lower=lower, upper=upper, integer=none)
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
    """These rows, and the columns that stand in them."""
    model = original.model
    matrix = model.matrix[rows]
    columns = np.flatnonzero(np.diff(matrix.indptr))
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
    )
    return replace(original, model=part, semi=original.semi[columns])


def entries(model: Model) -> tuple[Indices, Indices, Floats]:
    """The row, column and value of each entry of the matrix, in the order in which it is stored."""
    matrix = model.matrix.tocoo()
    return matrix.row.astype(np.intp), matrix.col.astype(np.intp), matrix.data
