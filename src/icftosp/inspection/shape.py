"""A model's kinds of rows and columns, and the ranges of its numbers."""

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.inspection.parts import binary_columns
from icftosp.milp.logic import enforcing
from icftosp.milp.model import Model
from icftosp.milp.original import Original


def row_kinds(model: Model) -> dict[str, int]:
    model = enforcing(model, model.indicators)
    has_lower = np.isfinite(model.row_lower)
    has_upper = np.isfinite(model.row_upper)
    equal = model.row_lower == model.row_upper
    return _counts(
        equality=equal,
        at_most=has_upper & ~has_lower,
        at_least=has_lower & ~has_upper,
        ranged=has_lower & has_upper & ~equal,
        free=~has_lower & ~has_upper,
    )


def column_kinds(original: Original) -> dict[str, int]:
    integer = original.model.integer
    semi = original.semi
    binary = binary_columns(original)
    return _counts(
        continuous=~integer & ~semi,
        binary=binary,
        integer=integer & ~binary & ~semi,
        semi_continuous=semi & ~integer,
        semi_integer=semi & integer,
    )


def set_kinds(model: Model) -> dict[str, int]:
    return _counts(sos1=model.sets.kinds == 1, sos2=model.sets.kinds == 2)


def ranges(model: Model) -> dict[str, tuple[float, float] | None]:
    """The least and the greatest size of each kind of number, apart from 0 and infinity."""
    model = enforcing(model, model.indicators)
    return {
        "matrix": _range(model.matrix.data),
        "objective": _range(model.objective),
        "sides": _range(np.concatenate([model.row_lower, model.row_upper])),
        "bounds": _range(np.concatenate([model.lower, model.upper])),
    }


def _counts(**kinds: Flags) -> dict[str, int]:
    return {kind: int(members.sum()) for kind, members in kinds.items()}


def _range(values: Floats) -> tuple[float, float] | None:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return (float(sizes.min()), float(sizes.max())) if len(sizes) else None
