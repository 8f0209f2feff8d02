"""Warnings of the faults that show without a solve. Like cases make one warning, with a count."""

from collections.abc import Iterator

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.checks.solution import name_text
from icftosp.inspection.big_m import INTEGRALITY_TOLERANCE, BigM
from icftosp.inspection.duplicates import duplicate_rows
from icftosp.inspection.words import MOST_NAMED, named, number, sentence, verb
from icftosp.milp.logic import enforcing, without_logic
from icftosp.milp.model import Model
from icftosp.milp.original import Original
from icftosp.prose import counted

_MOST_APART = 3
"""Up to so many like cases get a warning each."""
_WIDEST_RANGE = 1e9
_DROPPED = 1e-9
"""HiGHS and SCIP take a coefficient of this size for 0."""
_FAINT_COST = 1e-5
_HUGE = 1e10
"""From here on, the gap between two neighbouring floats passes the solvers' tolerance of 1e-6."""


def fault_warnings(original: Original, big_ms: list[BigM]) -> list[str]:
    model = original.model
    return [
        *_big_m_warnings(model, big_ms),
        *_duplicate_warnings(without_logic(model)),
        *_empty_row_warnings(model),
        *_unused_column_warnings(original),
        *_matrix_warnings(model, big_ms),
        *_objective_warnings(model),
        *_huge_limit_warnings(enforcing(model, model.indicators), big_ms),
    ]


def _big_m_warnings(model: Model, big_ms: list[BigM]) -> Iterator[str]:
    reducible = [big_m for big_m in big_ms if big_m.least < big_m.size]
    needed = [big_m for big_m in big_ms if big_m.size <= big_m.least < np.inf]
    unbounded = [big_m for big_m in big_ms if big_m.least == np.inf]
    for alike in (reducible, needed, unbounded):
        if len(alike) <= _MOST_APART:
            yield from (_big_m_text(model, big_m) for big_m in alike)
            continue
        others = named("row", model.row_names[[big_m.row for big_m in alike[1:]]])
        yield (
            f"{_big_m_text(model, alike[0])} Such a big-M stands in {len(alike):,} rows in all, "
            "and --json gives the figures for each. "
            f"The others are {others}."
        )


def _big_m_text(model: Model, big_m: BigM) -> str:
    switches = named("column", model.column_names[list(big_m.columns)])
    fault = (
        f"Row {name_text(model.row_names[big_m.row])} has a big-M of {number(big_m.size)} on "
        f"{switches}, so an integrality tolerance of {INTEGRALITY_TOLERANCE:g} lets the row be "
        f"broken by up to {big_m.size * INTEGRALITY_TOLERANCE:.3g}."
    )
    if big_m.unbounded_column is not None:
        column = name_text(model.column_names[big_m.unbounded_column])
        return f"{fault} No smaller value follows from the bounds: give column {column} a bound."
    bounds = "the bounds"
    if big_m.uses_implied_bounds:
        bounds += ", with those that other rows imply,"
    if big_m.least >= big_m.size:
        return f"{fault} No smaller value follows from the bounds: tighten them, or change units."
    advice = f"The least value that {bounds} allow is {number(big_m.least)}"
    if big_m.side not in (model.row_lower[big_m.row], model.row_upper[big_m.row]):
        advice += f", and the row's side then becomes {number(big_m.side)}"
    return f"{fault} {advice}."


def _duplicate_warnings(model: Model) -> Iterator[str]:
    duplicates = duplicate_rows(model)
    cases = []
    for duplicate in duplicates[:MOST_NAMED]:
        row = name_text(model.row_names[duplicate.row])
        case = f"row {row} duplicates row {name_text(model.row_names[duplicate.of])}"
        if duplicate.factor != 1:
            case += f" times {duplicate.factor:.6g}"
        if duplicate.is_looser:
            case += ", with a looser side"
        cases.append(case)
    if len(duplicates) <= _MOST_APART:
        yield from map(sentence, cases)
        return
    if len(duplicates) > len(cases):
        cases.append("and so on")
    yield f"{len(duplicates):,} rows are duplicates, and add nothing: {'; '.join(cases)}."


def _empty_row_warnings(model: Model) -> Iterator[str]:
    lengths = np.bincount(model.matrix.indices, minlength=len(model.row_names))
    names = model.row_names[lengths == 0]
    if len(names):
        yield sentence(f"{named('row', names)} {verb(len(names), 'is', 'are')} empty")


def _unused_column_warnings(original: Original) -> Iterator[str]:
    model = original.model
    in_no_row = np.diff(model.matrix.indptr) == 0
    in_no_row[model.sets.columns] = False
    in_no_row[model.indicators.switches] = False
    has_cost = model.objective != 0
    # Writers carry the objective's constant in a fixed column, even if that constant is 0.
    is_fixed = (model.lower == model.upper) & ~original.semi
    is_constant = is_fixed & (has_cost | (model.lower == 1))
    names = model.column_names[in_no_row & ~has_cost & ~is_constant]
    if len(names):
        are = verb(len(names), "is", "are")
        yield sentence(f"{named('column', names)} {are} unused: in no row, and with no cost")
    names = model.column_names[in_no_row & has_cost & ~is_constant]
    if len(names):
        are = verb(len(names), "is", "are")
        yield sentence(f"{named('column', names)} {are} in the objective, but in no row")


def _matrix_warnings(model: Model, big_ms: list[BigM]) -> Iterator[str]:
    sizes = np.abs(model.matrix.data)
    if not len(sizes):
        return
    is_dropped = sizes <= _DROPPED
    if is_dropped.any():
        yield (
            f"The matrix has {counted(int(is_dropped.sum()), 'coefficient')} of {_DROPPED:g} or "
            f"less, which solvers may take for 0. The smallest is {_entry(model, sizes.argmin())}."
        )
    is_told = is_dropped | _big_m_rows(model, big_ms)[model.matrix.indices]
    if is_told.all():
        return
    least = np.where(is_told, np.inf, sizes).argmin()
    most = np.where(is_told, 0, sizes).argmax()
    if sizes[most] > _WIDEST_RANGE * sizes[least]:
        yield (
            f"The matrix ranges from {_entry(model, least)} to {_entry(model, most)}, "
            "which is wider than solvers handle safely: change the units."
        )
    elif sizes[most] >= _HUGE:
        yield f"The matrix has numbers as large as {_entry(model, most)}: change the units."


def _entry(model: Model, at: np.intp) -> str:
    matrix = model.matrix
    column = name_text(model.column_names[np.searchsorted(matrix.indptr, at, side="right") - 1])
    row = name_text(model.row_names[matrix.indices[at]])
    return f"{number(matrix.data[at])} (row {row}, column {column})"


def _objective_warnings(model: Model) -> Iterator[str]:
    def cost(column: np.intp) -> str:
        return f"{number(model.objective[column])} (column {name_text(model.column_names[column])})"

    sizes = np.abs(model.objective)
    if not sizes.any():
        return
    least = np.where(sizes > 0, sizes, np.inf).argmin()
    most = sizes.argmax()
    if sizes[most] > _WIDEST_RANGE * sizes[least]:
        yield (
            f"The objective ranges from {cost(least)} to {cost(most)}, "
            "so solvers may overlook its smaller costs."
        )
    elif sizes[most] < _FAINT_COST:
        yield (
            f"The largest cost is only {cost(most)}, so solvers may stop short of the optimum: "
            "scale the objective up."
        )
    elif sizes[most] >= _HUGE:
        yield f"The objective has costs as large as {cost(most)}: scale it down."


def _huge_limit_warnings(model: Model, big_ms: list[BigM]) -> Iterator[str]:
    huge_sides = _is_huge(model.row_lower) | _is_huge(model.row_upper)
    huge_bounds = _is_huge(model.lower) | _is_huge(model.upper)
    for noun, limit, names in (
        ("row", "side", model.row_names[huge_sides & ~_big_m_rows(model, big_ms)]),
        ("column", "bound", model.column_names[huge_bounds]),
    ):
        if len(names):
            yield (
                sentence(
                    f"{named(noun, names)} {verb(len(names), 'has', 'have')} a {limit} of "
                    f"{_HUGE:g} or more in size, where rounding errors pass the solvers' tolerance"
                )
                + " If it stands for no limit, leave it out."
            )


def _is_huge(values: Floats) -> Flags:
    huge: Flags = np.isfinite(values) & (np.abs(values) >= _HUGE)
    return huge


def _big_m_rows(model: Model, big_ms: list[BigM]) -> Flags:
    rows = np.zeros(len(model.row_names), dtype=bool)
    rows[[big_m.row for big_m in big_ms]] = True
    return rows
