"""Special ordered sets and indicators as a reader finds them, and the checks on them."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Flags
from icftosp.milp.model import Indicators, Model, Sets
from icftosp.milp.quoting import quoted

ONE_WAY_ONLY = (
    "an indicator whose row decides the switch is not supported, since only CPLEX reads it"
)


@dataclass
class StatedSet:
    name: bytes
    """Empty if it has none."""
    kind: int
    line: int = 0
    """0 if it comes from no text."""
    members: list[tuple[int, float | None]] = field(default_factory=list)
    """Each one's column and weight. With no weights, they count in the order given."""


class StatedIndicator(NamedTuple):
    """Its row is among the others, with its sides."""

    row: int
    switch: int
    value: float
    line: int = 0


def with_logic(
    model: Model, semi: Flags, sets: list[StatedSet], indicators: list[StatedIndicator]
) -> Model:
    """Raises ValueError for what the solvers would refuse, or read differently."""
    if sets:
        model = replace(model, sets=_sets(model, sets))
    if indicators:
        _check_indicators(model, semi, indicators)
        model = _with_indicators(model, indicators)
    return model


def _sets(model: Model, stated: list[StatedSet]) -> Sets:
    names = []
    owners = []
    columns = []
    weights = []
    for owner, one in enumerate(stated):
        names.append(one.name or b"SOS%d" % (owner + 1))
        try:
            members = _in_order(model, one)
        except ValueError as error:
            raise _at(one.line, f"set {quoted(names[-1])} {error}") from None
        for weight, column in members:
            owners.append(owner)
            columns.append(column)
            weights.append(weight)
    return Sets(
        names=np.array(names, dtype=object),
        kinds=np.array([one.kind for one in stated], dtype=np.intp),
        owners=np.array(owners, dtype=np.intp),
        columns=np.array(columns, dtype=np.intp),
        weights=np.array(weights, dtype=float),
    )


def _in_order(model: Model, stated: StatedSet) -> list[tuple[float, int]]:
    """Each member's weight and column."""
    if stated.kind not in (1, 2):
        raise ValueError(f"is of type {stated.kind}; only SOS1 and SOS2 are supported")
    columns = [column for column, _ in stated.members]
    for column, following in pairwise(sorted(columns)):
        if column == following:
            raise ValueError(f"has column {quoted(model.column_names[column])} twice")
    weights = [weight for _, weight in stated.members if weight is not None]
    if not weights:
        return list(enumerate(columns, 1))
    if len(weights) < len(columns):
        raise ValueError("has weights for only some of its members")
    if not all(abs(weight) < np.inf for weight in weights):
        raise ValueError("has a weight that is not finite")
    members = sorted(zip(weights, columns, strict=True))
    for (weight, column), (next_weight, following) in pairwise(members):
        if weight == next_weight and stated.kind == 2:
            first, second = map(quoted, model.column_names[[column, following]])
            raise ValueError(f"gives {first} and {second} one weight, which leaves its order open")
    return members


def _check_indicators(model: Model, semi: Flags, stated: list[StatedIndicator]) -> None:
    is_whole = model.integer | ((model.lower == model.upper) & np.isin(model.lower, (0, 1)))
    is_binary = is_whole & ~semi & (model.lower >= 0) & (model.upper <= 1)
    rows = set()
    for row, switch, value, line in stated:
        fault = None
        if row in rows:
            fault = "has a second indicator; give each one a row of its own"
        elif value not in (0, 1):
            fault = f"is switched on by the value {value:g}, where only 0 or 1 can be"
        elif not is_binary[switch]:
            column = quoted(model.column_names[switch])
            fault = f"is switched by column {column}, which is not binary"
        if fault:
            raise _at(line, f"row {quoted(model.row_names[row])} {fault}")
        rows.add(row)


def _with_indicators(model: Model, stated: list[StatedIndicator]) -> Model:
    rows, switches, values, _ = np.array(sorted(stated), dtype=np.intp).T
    indicators = Indicators(rows, switches, values, model.row_lower[rows], model.row_upper[rows])
    lower = model.row_lower.copy()
    upper = model.row_upper.copy()
    lower[rows] = -np.inf
    upper[rows] = np.inf
    return replace(model, row_lower=lower, row_upper=upper, indicators=indicators)


def _at(line: int, cause: str) -> ValueError:
    return ValueError(f"line {line}: {cause}" if line else cause)
