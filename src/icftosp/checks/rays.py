"""Whether a model's objective can grow without end.

It solves LPs, so only a sandbox may call it.
"""

from dataclasses import replace

import numpy as np

from icftosp.arrays import Floats
from icftosp.checks.linear import lp_optimum
from icftosp.checks.solution import Solution
from icftosp.milp.logic import for_any_choice
from icftosp.milp.model import Model

_ROW_NOISE = 1e-12
_LEAST_GAIN = 1e-7
"""Both are shares of the sizes of the terms that make up the sum."""


def improving_ray(model: Model) -> Floats | None:
    """A checked direction in which any solution can move for ever, and gain as it goes.

    With rational data, a model with integers that has such a ray and one solution is unbounded too.
    """
    model = for_any_choice(model)
    cone = replace(
        model,
        lower=np.where(np.isfinite(model.lower), 0.0, -1.0),
        upper=np.where(np.isfinite(model.upper), 0.0, 1.0),
        row_lower=np.where(np.isfinite(model.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(model.row_upper), 0.0, np.inf),
    )
    direction = lp_optimum(cone)
    if direction is None:
        return None
    ray = Solution(cone, np.clip(direction, cone.lower, cone.upper))
    holds = (ray.row_violations <= _ROW_NOISE * ray.row_scales).all()
    gain = ray.objective if model.maximize else -ray.objective
    return ray.x if holds and gain > _LEAST_GAIN * ray.objective_scale else None


def any_lp_solution(model: Model) -> Floats | None:
    return lp_optimum(replace(model, objective=np.zeros_like(model.objective)))
