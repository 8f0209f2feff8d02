"""What an LP lacks: the arcs that would raise its value, and the cuts that it breaks."""

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.branch_cut.kernels import kernels
from icftosp.methods.branch_cut.network import Network
from icftosp.methods.branch_cut.prices import Prices
from icftosp.methods.branch_cut.relaxation import Relaxation
from icftosp.methods.branch_cut.simplex import Simplex

_NEIGHBOURS = 4
_LEAST_GAIN = 1e-7
"""HiGHS would take a smaller reduced gain for none."""
_LEAST_FLOW = 1e-9
_VIOLATION = 1e-3
"""A cut that is broken by less is not worth its row."""
_GROUPS_AT_ONCE = 40


def first_relaxation(network: Network, simplex: Simplex, sequence: list[int]) -> Relaxation:
    """It has the quickest arcs into and out of each node, all into node 0, and the sequence's."""
    lp = Relaxation(network, simplex, network.possible_arcs.copy())
    nodes = np.arange(network.size)[:, None]
    times = np.where(lp.open_arcs, network.changeover + network.tie_breaks, np.inf)
    wanted = np.zeros_like(lp.open_arcs)
    wanted[nodes, np.argsort(times)[:, :_NEIGHBOURS]] = True
    wanted[np.argsort(times.T)[:, :_NEIGHBOURS], nodes] = True
    wanted[:, 0] = True
    walk = np.append(0, network.graph.node[sequence])
    wanted[walk[:-1], walk[1:]] = True
    lp.add_arcs(np.flatnonzero(wanted & lp.open_arcs))
    return lp


def add_paying_arcs(lp: Relaxation, prices: Prices) -> bool:
    """The best into and out of each node. Returns whether there was any."""
    paying = lp.open_arcs & (prices.of_arcs > _LEAST_GAIN)
    if not paying.any():
        return False
    nodes = np.arange(lp.network.size)
    gains = prices.of_arcs * lp.network.tie_breaks * paying
    best = np.zeros_like(paying)
    best[nodes, gains.argmax(axis=1)] = True
    best[gains.argmax(axis=0), nodes] = True
    lp.add_arcs(np.flatnonzero(best & paying))
    return True


def add_broken_cuts(lp: Relaxation, values: Floats) -> bool:
    """Returns whether there was any. The values may lack the columns of the newest arcs."""
    network = lp.network
    values = np.append(values, np.zeros(len(lp.lower) - len(values)))
    use = values[network.used]
    flow = values[lp.arc_columns]
    carrying = flow > _LEAST_FLOW
    members, entering = _subtours(*network.ends(lp.arcs[carrying]), flow[carrying], use)
    columns = lp.add_groups(members[:_GROUPS_AT_ONCE])
    values = np.append(values, np.zeros(len(lp.lower) - len(values)))
    values[columns] = entering[:_GROUPS_AT_ONCE]

    uses = lp.members * use
    groups = np.flatnonzero(uses.max(axis=1) > values[lp.group_columns] + _VIOLATION)
    most_used = network.used[uses[groups].argmax(axis=1)]
    own_types = network.used[network.graph.node]
    orders = np.flatnonzero(values[network.orders] > values[own_types] + _VIOLATION)
    lesser = np.concatenate([orders, most_used])
    greater = np.concatenate([own_types[orders], lp.group_columns[groups]])
    if len(lesser):
        lp.add_links(lesser, greater)
    return len(lesser) > 0


def _subtours(tails: Indices, heads: Indices, flow: Floats, use: Floats) -> tuple[Flags, Floats]:
    """Groups that less flow enters than a member is used, and that flow. The worst come first."""
    size = len(use)
    count = len(tails)
    # Every arc gets an empty twin in the other direction, along which flow can be taken back.
    starts = np.concatenate([tails, heads])
    order = np.argsort(starts, kind="stable")
    place = np.argsort(order)
    first = np.searchsorted(starts[order], np.arange(size + 1))
    ends = np.concatenate([heads, tails])[order]
    reverse = np.roll(place, count)[order]
    room = np.concatenate([flow, np.zeros(count)])[order]

    sinks = np.argsort(-use, kind="stable")
    sinks = sinks[(use[sinks] > _VIOLATION) & (sinks > 0)]
    needs = use[sinks] - _VIOLATION
    found = np.zeros((len(sinks), size), dtype=bool)
    entering = np.zeros(len(sinks))
    kernels().find_subtours(first, ends, reverse, room, sinks, needs, found, entering)
    worst_first = np.argsort(entering - needs, kind="stable")[: np.sum(entering < needs)]
    return found[worst_first], entering[worst_first]
