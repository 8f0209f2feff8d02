"""The compiled search for the most gainful path through a network, from its end backwards."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from icftosp.arrays import Floats
from icftosp.methods.compiling import compiled, load_entry
from icftosp.methods.lagrangian.network import CELL, NODE, STOP, Network

_ROUNDS = 8


def best_gain(network: Network, prices: Floats) -> float:
    """Fills the network's cells, and returns what its testers gain on their best paths."""
    _machine_code().fill(*_tables(network, prices))
    return sum(map(network.gain_from_start, network.group.testers))


def visits(network: Network, prices: Floats, crowding: Floats, share: Floats) -> Floats:
    """How often the testers run each of their orders, as a mean over rounds of nearly best paths.

    An order costs its `crowding` more for each visit beyond its `share`, so the paths spread out.
    One best path alone would send the prices to and fro.
    """
    orders = network.orders
    counts = np.zeros(len(orders))
    _machine_code().spread(*_tables(network, prices), crowding[orders], share[orders], counts)
    return counts


def compile_paths() -> bool:
    """Loads the machine code. Returns whether this call had to compile it, which is slow."""
    is_first_call = not _machine_code.cache_info().currsize
    return _machine_code().was_compiled and is_first_call


def _tables(network: Network, prices: Floats) -> tuple[Any, ...]:
    gains = network.profit - prices[network.orders]
    return network.nodes, network.steps, network.clock, gains, network.cells


class _MachineCode(NamedTuple):
    fill: Callable[..., None]
    spread: Callable[..., None]
    was_compiled: bool


@cache
def _machine_code() -> _MachineCode:
    floats = np.zeros(1)
    tables = np.zeros(1, NODE), np.zeros((1, 1), np.int32), floats, floats, np.zeros(1, CELL)
    fill, compiled_one = load_entry(_fill_cells, *tables)
    spread, compiled_other = load_entry(_spread_paths, *tables, floats, floats, floats)
    return _MachineCode(fill, spread, compiled_one or compiled_other)


def _fill_cells(nodes: Any, steps: Any, clock: Any, gains: Any, cells: Any) -> None:
    """Each order offers what it can gain at a moment to the nodes that could come before it."""
    for index in range(len(cells)):
        cells[index].best = 0
        cells[index].second = 0
        cells[index].best_next = STOP
        cells[index].second_next = STOP
    # What each node is sure to gain from now on. An offer below that need not touch its cells.
    assured = np.zeros(len(nodes))
    near = np.empty(len(nodes), np.int64)
    for moment in range(len(clock) - 1, -1, -1):
        count = 0
        for index in range(len(nodes)):
            if nodes[index].first <= moment <= nodes[index].last + nodes[index].reach:
                near[count] = index
                count += 1
        for place in range(count):
            index = near[place]
            node = nodes[index]
            if moment > node.last:
                continue
            cell = cells[node.offset + moment]
            all_is_new = True
            second_is_new = True
            if moment == node.last:
                _look_ahead(nodes, steps, clock, gains, cells, index)
            else:
                later = cells[node.offset + moment + 1]
                _keep(cell, later.best, later.best_next)
                _keep(cell, later.second, later.second_next)
                is_late = node.late_cost > 0 and clock[moment + 1] > node.due
                all_is_new = is_late or cell.best > later.best
                second_is_new = cell.second > later.second or cell.best_next != later.best_next
            assured[index] = cell.second
            if index >= len(gains):
                continue
            # Unless it is new, the same offer was made for a later moment, which serves as well.
            earned = _earned(node, gains[index], clock[moment])
            if all_is_new and earned + cell.best > 0:
                for other in range(count):
                    before = near[other]
                    if earned + cell.best > assured[before] and before != cell.best_next:
                        _offer(nodes, steps, cells, before, index, moment, earned + cell.best)
            if (all_is_new or second_is_new) and cell.best_next != STOP:
                _offer(nodes, steps, cells, cell.best_next, index, moment, earned + cell.second)


@compiled
def _earned(node: Any, gain: float, end: float) -> Any:
    return gain - node.late_cost * max(end - node.due, 0.0)


@compiled
def _first_end(before: Any, node: Any) -> Any:
    """Out of turn, an order must end too late for a swap with the one before it."""
    if node.kind == before.kind and node.turn < before.turn:
        return max(node.first, before.on_time_until)
    return node.first


@compiled
def _next_end(nodes: Any, steps: Any, before: int, free: int, order: int) -> Any:
    end = max(free, nodes[order].setup_from) + steps[order, before]
    return max(end, _first_end(nodes[before], nodes[order]))


@compiled
def _gain_through(
    nodes: Any, steps: Any, clock: Any, gains: Any, cells: Any, before: int, free: int, order: int
) -> Any:
    """The most to gain by running `order` next, or 0 if it would be too late."""
    node = nodes[order]
    end = _next_end(nodes, steps, before, free, order)
    if end > node.last:
        return 0.0
    cell = cells[node.offset + end]
    onward = cell.second if cell.best_next == before else cell.best
    return _earned(node, gains[order], clock[end]) + onward


@compiled
def _look_ahead(nodes: Any, steps: Any, clock: Any, gains: Any, cells: Any, before: int) -> None:
    """Fills a node's last cell, which saves all the offers that would come from far later."""
    last = nodes[before].last
    for order in range(len(gains)):
        gain = _gain_through(nodes, steps, clock, gains, cells, before, last, order)
        _keep(cells[nodes[before].offset + last], gain, order)


@compiled
def _offer(
    nodes: Any, steps: Any, cells: Any, before: int, order: int, end: int, gain: float
) -> None:
    """Lets `before` gain this much by going on to `order`, which then ends at `end`."""
    node = nodes[before]
    free = end - steps[order, before]
    has_a_cell = max(node.first, nodes[order].setup_from) <= free < node.last
    if has_a_cell and end >= _first_end(node, nodes[order]):
        _keep(cells[node.offset + free], gain, order)


@compiled
def _keep(cell: Any, gain: float, following: int) -> None:
    """A cell holds its two best ways on, which begin with different orders."""
    if gain <= cell.second:
        return
    if following == cell.best_next:
        cell.best = max(cell.best, gain)
    elif gain > cell.best:
        cell.second = cell.best
        cell.second_next = cell.best_next
        cell.best = gain
        cell.best_next = following
    else:
        cell.second = gain
        cell.second_next = following


def _spread_paths(
    nodes: Any,
    steps: Any,
    clock: Any,
    gains: Any,
    cells: Any,
    crowding: Any,
    share: Any,
    counts: Any,
) -> None:
    crowded_gains = gains.copy()
    for _ in range(_ROUNDS):
        for start in range(len(gains), len(nodes)):
            for _ in range(nodes[start].testers):
                _walk(nodes, steps, clock, crowded_gains, cells, start, crowding, counts)
        for order in range(len(gains)):
            crowded_gains[order] += crowding[order] * share[order] / _ROUNDS


@compiled
def _walk(
    nodes: Any,
    steps: Any,
    clock: Any,
    gains: Any,
    cells: Any,
    here: int,
    crowding: Any,
    counts: Any,
) -> None:
    """Takes the best next order again and again, and lowers the gain of each that it takes."""
    before = STOP
    moment = 0
    while True:
        best = 0.0
        following = STOP
        for order in range(len(gains)):
            if moment < nodes[order].last and order != before:
                gain = _gain_through(nodes, steps, clock, gains, cells, here, moment, order)
                if gain > best:
                    best = gain
                    following = order
        if following == STOP:
            return
        moment = _next_end(nodes, steps, here, moment, following)
        counts[following] += 1 / _ROUNDS
        gains[following] -= crowding[following] / _ROUNDS
        before = here
        here = following
