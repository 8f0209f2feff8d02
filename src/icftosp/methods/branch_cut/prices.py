"""What a set of duals proves about a branch, with the arcs outside its LP.

It holds for any duals at all, so neither a tolerance nor a fault of the LP solver can make it
false (A. Neumaier and O. Shcherbina, "Safe bounds in linear and mixed-integer programming", 2004).
"""

from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Floats
from icftosp.methods.branch_cut.kernels import kernels
from icftosp.methods.branch_cut.relaxation import Relaxation

_ROUNDING = 1e-13
"""Of the sizes of all the terms in a bound, to cover the rounding of its sums."""


@dataclass(frozen=True, eq=False)
class Prices:
    """No walk of the branch gains more than `bound`.

    One that has a column away from the limit that its reduced gain favours gains that much less.
    """

    bound: float
    of_columns: Floats
    """The reduced gains."""
    of_arcs: Floats
    """The same for every arc, by tail and head."""


def prices_of(lp: Relaxation, duals: Floats, gain: Floats) -> Prices:
    """With a `gain` of 0 for all the core, a negative bound shows that the branch has no walk."""
    network = lp.network
    core_duals = duals[: len(network.sides)].copy()
    core_duals[network.time_row :] = np.maximum(core_duals[network.time_row :], 0)
    link_duals = np.maximum(duals[lp.link_rows], 0)
    group_duals = duals[lp.group_rows]

    of_arcs = np.empty_like(network.changeover)
    kernels().price_arcs(network.changeover, core_duals, lp.tails, lp.heads, group_duals, of_arcs)
    matrix = network.rows
    core_costs = matrix.data * core_duals[matrix.row]
    reduced = np.zeros(len(lp.lower))
    reduced[: network.core_size] = gain
    np.subtract.at(reduced, matrix.col, core_costs)
    np.subtract.at(reduced, lp.lesser, link_duals)
    np.add.at(reduced, lp.greater, link_duals)
    group, node = np.nonzero(lp.tails & lp.heads)
    np.add.at(reduced, network.visits[node], group_duals[group])
    reduced[lp.group_columns] -= lp.signs * group_duals
    reduced[lp.arc_columns] = of_arcs.flat[lp.arcs]

    of_time = core_duals[network.time_row] * network.sides[network.time_row]
    within = reduced * np.where(reduced > 0, lp.upper, lp.lower)
    # A node is entered only so often, so of its arcs outside the LP the best one is enough.
    outside = (of_arcs * lp.open_arcs).max(axis=0, initial=0) * network.most_visits
    sizes = (of_time, core_costs, link_duals, group_duals, group_duals[group], within, outside)
    margin = _ROUNDING * sum(np.abs(terms).sum() for terms in sizes)
    return Prices(float(of_time + within.sum() + outside.sum() + margin), reduced, of_arcs)
