"""The plain models that lie around and within one with special ordered sets or indicators."""

from dataclasses import replace

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.milp.model import NO_INDICATORS, NO_SETS, Indicators, Model, Sets


def without_logic(model: Model) -> Model:
    """A relaxation, with no sets and none of the indicators' rows."""
    if not model.has_logic:
        return model
    rows = np.setdiff1d(np.arange(len(model.row_lower)), model.indicators.rows)
    return replace(
        model,
        matrix=model.matrix[rows],
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        row_names=model.row_names[rows],
        sets=NO_SETS,
        indicators=NO_INDICATORS,
    )


def enforcing(model: Model, indicators: Indicators) -> Model:
    """With these indicators' sides on their rows, whatever the switches are."""
    if not indicators:
        return model
    lower = model.row_lower.copy()
    upper = model.row_upper.copy()
    lower[indicators.rows] = indicators.lower
    upper[indicators.rows] = indicators.upper
    return replace(model, row_lower=lower, row_upper=upper)


def held_at(model: Model, x: Floats) -> Model:
    """With the choices that `x` makes stated as bounds and sides.

    Whatever meets those, with the switches as in `x`, also meets the sets and the indicators.
    """
    if not model.has_logic:
        return model
    indicators = model.indicators
    is_active = np.rint(x[indicators.switches]) == indicators.values
    zeros = model.sets.columns[left_out(model.sets, x)]
    lower = model.lower.copy()
    upper = model.upper.copy()
    lower[zeros] = np.maximum(lower[zeros], 0)
    upper[zeros] = np.minimum(upper[zeros], 0)
    return replace(enforcing(model, indicators.only(is_active)), lower=lower, upper=upper)


def for_any_choice(model: Model) -> Model:
    """A plain model whose rays any solution of this one can follow. It serves nothing else."""
    if not model.has_logic:
        return model
    lower = model.lower.copy()
    upper = model.upper.copy()
    lower[model.sets.columns] = 0
    upper[model.sets.columns] = 0
    strict = enforcing(model, model.indicators)
    return replace(strict, lower=lower, upper=upper, sets=NO_SETS, indicators=NO_INDICATORS)


def left_out(sets: Sets, x: Floats) -> Flags:
    """The members that must be 0 if each set keeps its largest one, or largest two neighbours."""
    sizes = np.abs(x[sets.columns])
    pairs = pair_starts(sets)
    kept_size = sizes.copy()
    kept_size[pairs] += sizes[pairs + 1]
    largest_first = np.lexsort((-kept_size, sets.owners))
    kept = largest_first[np.diff(sets.owners, prepend=-1) != 0]
    is_left_out = np.ones(len(sizes), dtype=bool)
    is_left_out[kept] = False
    is_left_out[np.intersect1d(kept, pairs) + 1] = False
    return is_left_out


def pair_starts(sets: Sets) -> Indices:
    """The members that may be non-zero together with the next one."""
    has_next = np.diff(sets.owners, append=-1) == 0
    return np.flatnonzero(has_next & (sets.kinds[sets.owners] == 2))
