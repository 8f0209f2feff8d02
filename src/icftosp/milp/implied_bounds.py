"""Bounds that every solution keeps to, since the rows pass them on from column to column."""

import numpy as np

from icftosp.arrays import Floats
from icftosp.milp.model import Model

_FEWEST_ROUNDS = 3
_MOST_ROUNDS = 1000
_ARITHMETIC = 1e-11
"""A share of the sizes of a row's terms, well above the rounding errors of their sum."""
_DIGITS = 4
_SMALLEST = 1e-9
_NEARLY_WHOLE = 1e-6


def implied_bounds(model: Model) -> tuple[Floats, Floats]:
    """The model's own, or tighter. What is derived is rounded outwards, to a few digits."""
    lower = model.lower
    upper = model.upper
    for rounds in range(1, _MOST_ROUNDS + 1):
        lacking = np.isinf([lower, upper]).sum()
        lower, upper = _passed_on(model, lower, upper)
        if rounds >= _FEWEST_ROUNDS and lacking == np.isinf([lower, upper]).sum():
            break
    return lower, upper


def _passed_on(model: Model, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Each row is taken as `terms ≤ side`. A term can have what the least of the others leave."""
    entries = model.matrix.tocoo()
    most = np.full(len(upper), np.inf)
    most_negated = np.full(len(lower), np.inf)
    for sign, sides in ((1, model.row_upper), (-1, -model.row_lower)):
        has_side = np.isfinite(sides)[entries.row]
        rows = entries.row[has_side]
        columns = entries.col[has_side]
        values = sign * entries.data[has_side]
        least = values * np.where(values > 0, lower[columns], upper[columns])
        is_open = np.isinf(least)
        least[is_open] = 0
        others = np.bincount(rows, least)[rows] - least
        error = _ARITHMETIC * (np.bincount(rows, np.abs(least))[rows] + np.abs(sides[rows]))
        limits = (sides[rows] - others + error) / np.abs(values)
        limits[np.bincount(rows, is_open)[rows] > is_open] = np.inf
        np.minimum.at(most, columns[values > 0], limits[values > 0])
        np.minimum.at(most_negated, columns[values < 0], limits[values < 0])
    derived_lower = -_rounded_up(model, most_negated)
    derived_upper = _rounded_up(model, most)
    return np.maximum(lower, derived_lower), np.minimum(upper, derived_upper)


def _rounded_up(model: Model, limits: Floats) -> Floats:
    """An integer column's limit goes down to a whole number instead."""
    sizes = np.where(np.isfinite(limits), np.maximum(np.abs(limits), _SMALLEST), 1)
    scales = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(sizes)))
    whole = np.floor(limits + _NEARLY_WHOLE)
    return np.where(model.integer, whole, np.ceil(limits * scales) / scales)
