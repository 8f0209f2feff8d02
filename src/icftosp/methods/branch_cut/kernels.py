"""The two inner loops, which are compiled: finding subtours, and pricing every arc."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.compiling import load_entry

_EMPTY = 1e-9
"""An arc with less room than this is full."""


def find_subtours(
    first: Indices,
    heads: Indices,
    reverse: Indices,
    room: Floats,
    sinks: Indices,
    needs: Floats,
    rings: int,
    found: Flags,
) -> int:
    """Fills `found` with sets around the sinks that less than their need enters. Returns how many.

    The arcs out of node `a` are `first[a]:first[a + 1]`. Flow comes from node 0 and from the sinks
    before, which need more: a set that holds one of them was looked for in its turn. Each sink
    gets up to `rings` sets, one around the other.
    """
    size = len(first) - 1
    is_source = np.zeros(size, np.bool_)
    is_source[0] = True
    queue = np.empty(size, np.intp)
    onward = np.empty(size, np.intp)
    count = 0
    for turn in range(len(sinks)):
        sink = sinks[turn]
        left = room.copy()
        flow = 0.0
        limit = min(count + rings, len(found))
        while flow < needs[turn] and count < limit:
            # A search backwards from the sink, for the nearest source.
            reached = found[count]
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
                count += 1
                # With the arcs into this set widened, the next one lies further out.
                for node in queue[:queued]:
                    for arc in range(first[node], first[node + 1]):
                        if not reached[heads[arc]]:
                            left[reverse[arc]] += 1
                continue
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
            flow += amount
        is_source[sink] = True
    return count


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
    find_subtours: Callable[..., int]
    price_arcs: Callable[..., None]
    were_compiled: bool


@cache
def kernels() -> Kernels:
    indices = np.zeros(1, dtype=np.intp)
    floats = np.zeros(1)
    flags = np.zeros((1, 1), dtype=bool)
    table = np.zeros((1, 1))
    finding, compiled_one = load_entry(
        find_subtours, indices, indices, indices, floats, indices, floats, 0, flags
    )
    pricing, compiled_other = load_entry(price_arcs, table, floats, flags, flags, floats, table)
    return Kernels(finding, pricing, compiled_one or compiled_other)
