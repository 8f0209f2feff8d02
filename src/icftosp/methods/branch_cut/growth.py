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
_RINGS = 5
"""How many groups, each around the last, are looked for at one node."""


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


def add_broken_cuts(lp: Relaxation, values: Floats, cutoff: float) -> bool:
    """Returns whether there was any. The values may lack the columns of the newest arcs."""
    values = _padded(values, lp)
    members, entering = _worst_groups(lp, values)
    columns = lp.add_groups(members)
    values = _padded(values, lp)
    values[columns] = entering
    has_new_limits = _demand_entries(lp, values, cutoff)
    has_new_links = _add_broken_links(lp, values)
    return has_new_limits or has_new_links


def _padded(values: Floats, lp: Relaxation) -> Floats:
    return np.append(values, np.zeros(len(lp.lower) - len(values)))


def _worst_groups(lp: Relaxation, values: Floats) -> tuple[Flags, Floats]:
    """Those whose entries fall furthest short of a member's use, and their entries."""
    network = lp.network
    use = values[network.used]
    carrying = values[lp.arc_columns] > _LEAST_FLOW
    flow = values[lp.arc_columns[carrying]]
    tails, heads = network.ends(lp.arcs[carrying])
    members = _subtours(tails, heads, flow, use)

    # An idle node sides with the nearest in use, or the next LP would slip past the cut through it.
    in_use = np.flatnonzero(use > _VIOLATION)
    idle = np.setdiff1d(np.arange(1, network.size), heads)
    nearest = in_use[network.changeover[np.ix_(in_use, idle)].argmin(axis=0)]
    members[:, idle] = members[:, nearest]

    entering = ((members[:, heads] & ~members[:, tails]) * flow).sum(axis=1)
    shortfall = (members * use).max(axis=1) - entering
    worst = np.argsort(-shortfall, kind="stable")[:_GROUPS_AT_ONCE]
    return members[worst], entering[worst]


def _demand_entries(lp: Relaxation, values: Floats, cutoff: float) -> bool:
    """A group must be entered if all the orders outside it together fall short of the cutoff."""
    network = lp.network
    most_gains = np.maximum(network.gain, 0)[network.orders] * lp.upper[network.orders]
    most_of_nodes = np.bincount(network.graph.node, most_gains)
    is_needed = (~lp.members * most_of_nodes).sum(axis=1) < cutoff
    columns = lp.group_columns[is_needed]
    columns = columns[(values[columns] < 1 - _VIOLATION) & (lp.upper[columns] >= 1)]
    if len(columns):
        lp.set_bounds(columns, np.ones(len(columns)), lp.upper[columns])
    return len(columns) > 0


def _add_broken_links(lp: Relaxation, values: Floats) -> bool:
    network = lp.network
    uses = lp.members * values[network.used]
    groups = np.flatnonzero(uses.max(axis=1) > values[lp.group_columns] + _VIOLATION)
    most_used = network.used[uses[groups].argmax(axis=1)]
    own_types = network.used[network.graph.node]
    orders = np.flatnonzero(values[network.orders] > values[own_types] + _VIOLATION)
    lesser = np.concatenate([orders, most_used])
    greater = np.concatenate([own_types[orders], lp.group_columns[groups]])
    if len(lesser):
        lp.add_links(lesser, greater)
    return len(lesser) > 0


def _subtours(tails: Indices, heads: Indices, flow: Floats, use: Floats) -> Flags:
    """Groups that less flow enters than a member is used."""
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
    found = np.zeros((2 * size, size), dtype=bool)
    found_count = kernels().find_subtours(first, ends, reverse, room, sinks, needs, _RINGS, found)
    return found[:found_count]
