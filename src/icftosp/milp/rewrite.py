"""Restates a user's model in plain rows and neutral names, so that all solvers read it alike.

Runs are keyed by the rewritten file, so a change here must leave alone the files that were right.
"""

from dataclasses import replace

import numpy as np

from icftosp.milp.builder import Index, ModelBuilder
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Indicators, Model, Sets
from icftosp.milp.original import LARGEST_COEFFICIENT, Original

COLUMN_LABEL = "c"
"""The original's columns are c_1, c_2 and so on, in its order."""
_WIDEST_SWITCH = 1e6
_STEP = 1e3
_LEAST_WEIGHT_STEP = 1e-6
"""Solvers refuse weights that they cannot tell apart, or order them at will."""


def rewritten(original: Original) -> Model:
    source = _without_fixed_switches(original.model)
    semi = original.semi
    lower = np.where(semi, np.minimum(source.lower, 0), source.lower)
    upper = np.where(semi, np.maximum(source.upper, 0), source.upper)
    rows = np.flatnonzero(np.isfinite(source.row_lower) | np.isfinite(source.row_upper))
    entries = source.matrix[rows].tocoo()

    model = ModelBuilder(maximize=source.maximize)
    numbers = np.arange(1, len(lower) + 1)
    x = model.columns(
        COLUMN_LABEL,
        numbers,
        lower=lower,
        upper=upper,
        integer=source.integer,
        objective=source.objective,
    )
    terms = [(entries.data, x[entries.col], entries.row)]
    model.rows(
        "r", rows + 1, terms=terms, lower=source.row_lower[rows], upper=source.row_upper[rows]
    )
    _switch_semis(model, original, x)
    if original.constant:  # python-mip drops an objective constant
        model.columns("constant", lower=1, upper=1, objective=original.constant)
    if not source.has_logic:
        return model.model()
    indicators = _add_indicator_rows(model, source)
    return replace(model.model(), sets=_binding_sets(source.sets), indicators=indicators)


def _without_fixed_switches(model: Model) -> Model:
    """A solver may not take a fixed column for a binary one."""
    indicators = model.indicators
    can_be_0 = model.lower[indicators.switches] <= 0
    can_be_1 = model.upper[indicators.switches] >= 1
    is_open = can_be_0 & can_be_1
    is_active = ~is_open & (can_be_1 == indicators.values)
    has_side = np.isfinite(indicators.lower) | np.isfinite(indicators.upper)
    model = enforcing(model, indicators.only(is_active))
    return replace(model, indicators=indicators.only(is_open & has_side))


def _add_indicator_rows(model: ModelBuilder, source: Model) -> Indicators:
    """A ranged one becomes two, since Gurobi and CPLEX have no range on an indicator."""
    stated = source.indicators
    is_ranged = np.isfinite(stated.upper - stated.lower) & (stated.lower != stated.upper)
    ranged = np.flatnonzero(is_ranged)
    first_row = model.row_count
    for label, rows in (("if", stated.rows), ("ifmost", stated.rows[ranged])):
        entries = source.matrix[rows].tocoo()
        model.rows(label, rows + 1, terms=[(entries.data, entries.col, entries.row)])
    return replace(
        stated.only(np.append(np.arange(len(stated)), ranged)),
        rows=np.arange(first_row, model.row_count),
        lower=np.append(stated.lower, np.full(len(ranged), -np.inf)),
        upper=np.append(np.where(is_ranged, np.inf, stated.upper), stated.upper[ranged]),
    )


def _binding_sets(stated: Sets) -> Sets:
    """Without those too small to forbid anything. Where weights tie, places stand for them."""
    names = np.array([b"s_%d" % (number + 1) for number in range(len(stated))], dtype=np.bytes_)
    sets = replace(stated, names=names).only(np.flatnonzero(stated.sizes > stated.kinds))
    is_tie = (np.diff(sets.owners) == 0) & (np.diff(sets.weights) < _LEAST_WEIGHT_STEP)
    needs_places = np.isin(sets.owners, sets.owners[1:][is_tie])
    places = np.arange(len(sets.owners)) - np.searchsorted(sets.owners, sets.owners) + 1
    return replace(sets, weights=np.where(needs_places, places, sets.weights))


def _switch_semis(model: ModelBuilder, original: Original, x: Index) -> None:
    """CBC takes a semi-continuous column for an integer one, and cannot read a semi-integer one."""
    lower = original.model.lower
    upper = original.model.upper
    holds_zero = (lower <= 0) & (upper >= 0)
    # These could do without a switch, but the files that key stored runs have one.
    starts_at_zero = (lower == 0) & (upper < LARGEST_COEFFICIENT)
    semi = np.flatnonzero(original.semi & (~holds_zero | starts_at_zero))
    # A binary switch on a very wide range would let the integrality tolerance buy values next to 0.
    # There the switch counts steps instead: the ranges [k × least, k × 1000 × least] for
    # k = 0, 1, 2, ... cover just what is allowed.
    far_up = (lower[semi] > 0) & (upper[semi] > _WIDEST_SWITCH * lower[semi])
    far_down = (upper[semi] < 0) & (lower[semi] < _WIDEST_SWITCH * upper[semi])
    least = np.where(far_down, _STEP * upper[semi], lower[semi])
    most = np.where(far_up, _STEP * lower[semi], upper[semi])
    most_steps = np.where(far_up | far_down, np.inf, 1)
    on = model.columns("on", semi + 1, upper=most_steps, integer=True)
    model.rows("least", semi + 1, terms=[(1, x[semi]), (-least, on)], lower=0)
    model.rows("most", semi + 1, terms=[(1, x[semi]), (-most, on)], upper=0)
