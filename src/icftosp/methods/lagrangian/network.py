"""A group of testers' choices on a grid of time, rounded so that every schedule is a path.

Each setup with its order is rounded down to whole ticks, so a path is never later than its
schedule. Only what would take no tick at all takes one, and every limit is put off by as many
ticks as there are such orders.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop
from icftosp.problem.windows import Windows

STOP = -1
NODE = np.dtype(
    [
        ("offset", "i8"),  # its cell for tick 0, whether or not it has one
        ("first", "i4"),  # the ticks at which it can end
        ("last", "i4"),
        ("setup_from", "i4"),
        ("reach", "i4"),  # the most ticks from it to the next end
        ("kind", "i4"),
        ("turn", "i4"),
        ("on_time_until", "i4"),
        ("testers", "i4"),  # how many start here
        ("due", "f8"),
        ("late_cost", "f8"),
    ],
    align=True,
)
"""An order, or after the orders a type that testers start in."""
CELL = np.dtype([("best", "f8"), ("second", "f8"), ("best_next", "i4"), ("second_next", "i4")])
"""What can still be gained after a node has ended at some tick."""
_NUDGE = 1 + 1e-13
"""So that 0.3 is three ticks of 0.1. The limits have a hundred times this room."""


class Group:
    """Testers that differ at most in the type that they start in, and the orders they can run.

    Times are in their working minutes, in which downtime vanishes, but for `on_time_until`.

    The orders have turns, by release. Two neighbours of one type that are out of turn can swap
    places at no loss, if the first would still be on time at the second's end. Some best schedule
    has no such pair, and barring them keeps a path from circling within a type.
    """

    def __init__(self, shop: Shop, testers: list[int]) -> None:
        self.shop = shop
        self.testers = testers
        self.uptime = shop.uptime[testers[0]]
        self.initials, one_of_each, self.counts = np.unique(
            shop.initial[testers], return_index=True, return_counts=True
        )
        windows = [Windows.of(shop, testers[index]) for index in one_of_each]
        earliest = np.min([each.earliest for each in windows], axis=0)
        self.orders = np.flatnonzero(np.isfinite(earliest))
        self._end_by = windows[0].latest[self.orders]
        self.earliest = self.uptime.worked(earliest[self.orders])
        self.latest = latest_end(self.uptime.room(self._end_by))
        self.horizon = float(self.latest.max(initial=0))
        self.least_work = (shop.duration + shop.least_setup())[self.orders]
        self.turn = np.lexsort((self._end_by, shop.release[self.orders])).argsort()
        self.on_time_until = np.minimum(shop.due[self.orders], self._end_by)

    def slip(self, tick: float) -> int:
        """The most ticks by which a path can fall behind its schedule."""
        return int((self.least_work * _NUDGE / tick < 1).sum())

    def cell_count(self, tick: float) -> float:
        widths = (self.latest - self.earliest) / tick + self.slip(tick) + 2
        return float(widths.sum() + self.horizon / tick)

    def never_out_of_turn(self) -> Flags:
        """By order and the order before it: whether the two could always swap places."""
        kind = self.shop.kind[self.orders]
        swaps: Flags = (kind[:, None] == kind) & (self.turn[:, None] < self.turn)
        swaps &= self._end_by[:, None] <= self.on_time_until
        return swaps


def groups_of(shop: Shop) -> list[list[int]]:
    return replace(shop, initial=np.zeros_like(shop.initial)).like_testers()


class Network:
    def __init__(self, group: Group, tick: float) -> None:
        self.group = group
        self.tick = tick
        self.orders = group.orders
        self.profit = group.shop.profit_on(group.testers[0], self.orders)
        slip = group.slip(tick)
        self._ticks = int(group.horizon * _NUDGE / tick) + slip + 1
        worked = np.maximum(np.arange(self._ticks) - slip, 0) * tick / _NUDGE
        self.clock = group.uptime.earliest(worked)
        """By tick: the soonest that it can be on the clock."""
        self.steps = self._steps()
        """By order and the node before it: the ticks from the one's end to the other's."""
        self.nodes = self._nodes(slip)
        self.cells = np.zeros((self.nodes["last"] - self.nodes["first"] + 1).sum(), CELL)

    def cells_at(self, order: int | Indices, ends: Floats) -> Any:
        """The cells of the shop's order or orders, for these ends on the clock."""
        node = self.nodes[np.searchsorted(self.orders, order)]
        moments = self._in_ticks(self.group.uptime.worked(ends))
        return self.cells[node["offset"] + np.clip(moments, node["first"], node["last"])]

    def gain_from_start(self, tester: int) -> float:
        start = np.searchsorted(self.group.initials, self.group.shop.initial[tester])
        return float(self.cells["best"][self.nodes["offset"][len(self.orders) + start]])

    def _in_ticks(self, minutes: Floats) -> Any:
        """A time beyond the horizon, such as a forbidding setup, is cut to just beyond it."""
        ticks = np.minimum(minutes, self._ticks * self.tick) * _NUDGE / self.tick
        return ticks.astype(np.int32, order="C")

    def _steps(self) -> Any:
        shop = self.group.shop
        kind = shop.kind[self.orders]
        kind_before = np.append(kind, self.group.initials)
        work = shop.setup.T[np.ix_(kind, kind_before)] + shop.duration[self.orders, None]
        steps = np.maximum(self._in_ticks(work), 1)
        barred = self.group.never_out_of_turn() | np.eye(len(kind), dtype=bool)
        steps[:, : len(kind)][barred] = self._ticks
        return steps

    def _nodes(self, slip: int) -> Any:
        group = self.group
        shop = group.shop
        nodes = np.zeros(len(self.orders) + len(group.initials), NODE)
        orders = nodes[: len(self.orders)]
        orders["first"] = self._in_ticks(group.earliest)
        orders["last"] = self._in_ticks(group.latest) + slip
        orders["kind"] = shop.kind[self.orders]
        orders["turn"] = group.turn
        on_time_until = group.uptime.worked(np.maximum(group.on_time_until, 0))
        orders["on_time_until"] = self._in_ticks(on_time_until)
        if shop.needs_lot:
            orders["setup_from"] = self._in_ticks(group.uptime.worked(shop.release[self.orders]))
        # The replay forgives a lateness that is only rounding.
        due = shop.due[self.orders]
        orders["due"] = np.maximum(latest_end(latest_end(due)), due)
        orders["late_cost"] = shop.late_cost[self.orders]
        nodes["testers"][len(self.orders) :] = group.counts
        nodes["reach"] = self.steps.max(axis=0, initial=0, where=self.steps < self._ticks)
        widths = nodes["last"] - nodes["first"] + 1
        nodes["offset"] = np.cumsum(widths) - widths - nodes["first"]
        return nodes
