"""The two inner loops, which are compiled: finding subtours, and pricing every arc."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.search.compiling import load_entry

_EMPTY = 1e-9
"""An arc with less room than this is full."""


def find_subtours(
    first: Indices,
    heads: Indices,
    reverse: Indices,
    room: Floats,
    sinks: Indices,
    needs: Floats,
    found: Flags,
    flows: Floats,
) -> None:
    """For each sink, a smallest set around it that less than its need enters, if there is one.

    The arcs out of node `a` are `first[a]:first[a + 1]`. Flow comes from node 0 and from the sinks
    before, which need more: a set that holds one of them was looked for in its turn.
    """
    size = len(first) - 1
    is_source = np.zeros(size, np.bool_)
    is_source[0] = True
    queue = np.empty(size, np.intp)
    onward = np.empty(size, np.intp)
    for turn in range(len(sinks)):
        sink = sinks[turn]
        left = room.copy()
        reached = found[turn]
        while flows[turn] < needs[turn]:
            # A search backwards from the sink, for the nearest source.
            reached[:] = False
            reached[sink] = True
            queue[0] = sink
            done = 0
            queued = 1
            source = -1
            while done < queued and source < 0:
                node = queue[done]
                done += 1
                for arc in range(first[node], first[node + 1]):
                    before = heads[arc]
                    if not reached[before] and left[reverse[arc]] > _EMPTY:
                        reached[before] = True
                        onward[before] = reverse[arc]
                        queue[queued] = before
                        queued += 1
                        if is_source[before]:
                            source = before
            if source < 0:
                break
            amount = np.inf
            node = source
            while node != sink:
                amount = min(amount, left[onward[node]])
                node = heads[onward[node]]
            node = source
            while node != sink:
                left[onward[node]] -= amount
                left[reverse[onward[node]]] += amount
                node = heads[onward[node]]
            flows[turn] += amount
        is_source[sink] = True


def price_arcs(
    changeover: Floats, duals: Floats, tails: Flags, heads: Flags, cut_duals: Floats, gains: Floats
) -> None:
    """Fills in every arc's reduced gain. The `duals` are of entering, leaving and time."""
    size = len(changeover)
    for tail in range(size):
        for head in range(size):
            time_cost = duals[2 * size] * changeover[tail, head]
            gains[tail, head] = -duals[head] - duals[size + tail] - time_cost
    costs = np.empty(size)
    for cut in range(len(cut_duals)):
        if cut_duals[cut] == 0:
            continue
        for head in range(size):
            costs[head] = cut_duals[cut] * heads[cut, head]
        for tail in range(size):
            if tails[cut, tail]:
                for head in range(size):
                    gains[tail, head] -= costs[head]


class Kernels(NamedTuple):
    find_subtours: Callable[..., None]
    price_arcs: Callable[..., None]
    were_compiled: bool


@cache
def kernels() -> Kernels:
    indices = np.zeros(1, dtype=np.intp)
    floats = np.zeros(1)
    flags = np.zeros((1, 1), dtype=bool)
    table = np.zeros((1, 1))
    finding, compiled_one = load_entry(
        find_subtours, indices, indices, indices, floats, indices, floats, flags, floats
    )
    pricing, compiled_other = load_entry(price_arcs, table, floats, flags, flags, floats, table)
    return Kernels(finding, pricing, compiled_one or compiled_other)
