"""Check 1: a solution against the model."""

from collections.abc import Mapping

import numpy as np

from icftosp.milp.model import Model


def violation(model: Model, values: Mapping[str, float], objective: float | None, tolerance: float) -> str | None:
    """What is wrong with the solution or its claimed objective, or None."""
    names = [name.decode() for name in model.column_names]
    if strangers := values.keys() - names:
        return f"the model has no column {min(strangers)}"
    x = np.array([values.get(name, 0.0) for name in names], dtype=float)
    slack = tolerance * np.maximum(1, np.abs(x))
    for wrong, fault in (
        (~np.isfinite(x), "is no number"),
        ((x < model.lower - slack) | (x > model.upper + slack), "is out of bounds"),
        (model.integer & (np.abs(x - np.rint(x)) > tolerance), "is not whole"),
    ):
        if wrong.any():
            return f"{names[wrong.argmax()]} = {x[wrong.argmax()]:.10g} {fault}"

    activity = model.matrix @ x
    # The larger of a row's positive and negative parts.
    scale = np.maximum(1, (abs(model.matrix) @ np.abs(x) + np.abs(activity)) / 2)
    side = np.clip(activity, model.row_lower, model.row_upper)
    broken = np.abs(activity - side) > tolerance * np.maximum(scale, np.abs(side))
    if broken.any():
        row = broken.argmax()
        return f"row {model.row_names[row].decode()} is {activity[row]:.10g}, past its side {side[row]:.10g}"

    worth = float(model.objective @ x)
    if objective is None or differ(worth, objective, tolerance):
        return f"the solution is worth {worth:.10g}, not the claimed {objective}"
    return None


def exceeds(a: float, b: float, tolerance: float) -> bool:
    """Whether a is clearly above b. A NaN is not."""
    return a - b > tolerance * max(1, abs(a), abs(b))


def differ(a: float, b: float, tolerance: float) -> bool:
    return exceeds(a, b, tolerance) or exceeds(b, a, tolerance)
