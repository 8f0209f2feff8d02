"""When two profits of one book count as the same."""

import math

import numpy as np

from icftosp.problem.instance import Instance
from icftosp.tolerance import exceeds, objective_floor

_ROUNDING = 1e-9
"""The share by which two profits may differ and still count as one."""


def profit_floor(instance: Instance) -> float:
    """An order's costs are its profit, and what it loses by being late for as long as it runs."""
    delays = [order.late_cost * order.duration for order in instance.orders]
    return objective_floor(np.append(instance.profits, delays))


def reaches(value: float, other: float, floor: float) -> bool:
    """Whether the value is as high as the other, but for rounding. `floor` is the book's."""
    return other < math.inf and not exceeds(other, value, _ROUNDING, floor)
