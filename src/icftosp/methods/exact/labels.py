"""Dynamic programming for all the rules: partial schedules grow, and dominated ones are dropped."""

from __future__ import annotations

import time
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.order_sets import Words, packed, unpacked
from icftosp.methods.exact.outlook import Outlook, outlooks
from icftosp.problem.schedule import Sequences
from icftosp.problem.shop import Shop

if TYPE_CHECKING:  # a small book need not wait for Numba
    from icftosp.methods.lagrangian.relaxation import Relaxation

MAX_ORDERS = 128
BEAM = 200
_LABELS_AT_ONCE = 1 << 14
_LEAST_GAIN = 1e-11
"""A gain below this share of the profit is rounding."""
_COPIES_WHILE_SORTING = 4
_NEXT_TESTER = -1
_NO_PARENT = -1
_STATE = [("time", "f8"), ("profit", "f8"), ("bound", "f8"), ("kind", "i2")]
_LINK = [("parent", "i8"), ("order", "i2")]
_BYTES_PER_LINK = np.dtype(_LINK).itemsize

Labels = NDArray[Any]
"""Partial schedules. `closed` has a bit for each order that is taken, or that can no longer be."""
Queue = dict[int, list[Labels]]
"""By the number of closed orders."""


def best_sequences(shop: Shop, budget: Budget) -> Sequences | None:
    """None if no schedule takes every required order."""
    check_size(shop)
    testers = outlooks(shop, budget)
    # What a pass over only the most promising labels finds lets the full pass drop most others.
    first = Pass(shop, budget, to_beat=-np.inf, beam=BEAM).run(testers)
    better = Pass(shop, budget, just_above(first.profit) if first else -np.inf).run(testers)
    best = better or first
    return best.sequences if best else None


def check_size(shop: Shop) -> None:
    if len(shop.kind) > MAX_ORDERS:
        raise DeclinedError(
            f"{len(shop.kind):,} orders; beyond the paper's problem, the exact method takes at "
            f"most {MAX_ORDERS}"
        )


def just_above(profit: float) -> float:
    return profit + _LEAST_GAIN * abs(profit)


@dataclass(frozen=True)
class Found:
    profit: float
    sequences: Sequences


class Pass:
    """Looks for the best schedule that earns more than `to_beat`, one tester after the other."""

    def __init__(
        self,
        shop: Shop,
        budget: Budget,
        to_beat: float,
        beam: int | None = None,
        relaxation: Relaxation | None = None,
    ) -> None:
        self._shop = shop
        self._budget = budget
        self._to_beat = to_beat
        self._beam = beam
        self._relaxation = relaxation
        self._count = len(shop.kind)
        self._required = packed(shop.required)
        self._bits = packed(np.eye(self._count, dtype=bool))
        self._fields = np.dtype([("closed", "u8", self._required.shape), *_STATE, *_LINK])
        self._history: list[Labels] = []
        self.stored = 0
        self._sorting_seconds_per_label = 0.0

    def run(self, testers: list[Outlook]) -> Found | None:
        labels = np.zeros(1, self._fields)
        labels["parent"] = _NO_PARENT
        for tester in testers:
            labels["time"] = 0
            labels["kind"] = tester.initial
            labels["order"] = _NEXT_TESTER
            labels["bound"] = np.inf
            labels = self._fill(tester, labels)
            if not len(labels):
                return None
        best = labels[labels["profit"].argmax()]
        if best["profit"] <= self._to_beat:
            return None
        return Found(best["profit"], self._sequences(best["parent"]))

    def _fill(self, tester: Outlook, starts: Labels) -> Labels:
        """Each way worth keeping to end this tester's sequence, with its own number as `parent`."""
        waiting: Queue = defaultdict(list)
        _enqueue(starts, waiting)
        finished = starts[:0]
        # Each step closes an order, so all that could dominate a label waits together with it.
        while waiting:
            self._check_memory(waiting, finished)
            labels = self._merged(waiting.pop(min(waiting)))
            labels = self._promising(tester, labels)
            self._remember(labels)
            finished = self._merged([finished, self._ended(tester, labels)])
            may_follow = self._successors(tester, labels)
            for order in np.flatnonzero(may_follow.any(axis=0)).tolist():
                self._budget.check_time()
                _enqueue(self._extended(tester, labels[may_follow[:, order]], order), waiting)
        return finished

    def _check_memory(self, waiting: Queue, finished: Labels) -> None:
        live = finished.nbytes
        for parts in waiting.values():
            live += sum(part.nbytes for part in parts)
        size = _COPIES_WHILE_SORTING * live + _BYTES_PER_LINK * self.stored
        self._budget.check_memory(size, "the partial schedules")

    def _merged(self, parts: list[Labels]) -> Labels:
        """A sort cannot be cut short, so none is begun that would pass the time limit."""
        count = sum(map(len, parts))
        self._budget.check_time(needed=count * self._sorting_seconds_per_label)
        began = time.monotonic()
        labels = _undominated(np.concatenate(parts))
        if count >= _LABELS_AT_ONCE:
            self._sorting_seconds_per_label = (time.monotonic() - began) / count
        return labels

    def _promising(self, tester: Outlook, labels: Labels) -> Labels:
        bounds = labels["profit"].copy()
        for first in range(0, len(labels), _LABELS_AT_ONCE):
            self._budget.check_time()
            part = slice(first, first + _LABELS_AT_ONCE)
            is_open = ~unpacked(labels["closed"][part], self._count)
            bounds[part] += tester.most_to_gain(is_open, labels["time"][part])
        bounds = np.minimum(bounds, labels["bound"])
        kept = np.argsort(-bounds)[: self._beam] if self._beam else slice(None)
        promising: Labels = labels[kept][bounds[kept] > self._to_beat]
        return promising

    def _remember(self, labels: Labels) -> None:
        """Stores their links, and gives each its own number as the `parent` of what follows."""
        self._history.append(labels[["parent", "order"]].astype(_LINK))
        labels["parent"] = self.stored + np.arange(len(labels))
        self.stored += len(labels)

    def _successors(self, tester: Outlook, labels: Labels) -> Flags:
        """By label and order: whether that is worth trying next."""
        shop = self._shop
        is_open = ~unpacked(labels["closed"], self._count)
        may_follow: Flags = is_open & tester.possible
        if self._relaxation is None:
            return may_follow
        for first in range(0, len(labels), _LABELS_AT_ONCE):
            self._budget.check_time()
            part = slice(first, first + _LABELS_AT_ONCE)
            so_far = labels["profit"][part] + self._relaxation.worth_of(is_open[part])
            rows, orders = np.nonzero(may_follow[part])
            setups = shop.setup[labels["kind"][part][rows], shop.kind[orders]]
            ends = shop.end(labels["time"][part][rows], setups, orders, tester.number)
            gains = self._relaxation.gain_through(tester.number, orders, ends)
            may_follow[first + rows, orders] = so_far[rows] + gains > self._to_beat
        return may_follow

    def _extended(self, tester: Outlook, labels: Labels, order: int) -> Labels:
        shop = self._shop
        kind = shop.kind[order]
        labels["time"] = shop.end(
            labels["time"], shop.setup[labels["kind"], kind], order, tester.number
        )
        labels = labels[labels["time"] <= tester.latest[order]]
        labels["profit"] += shop.earnings(order, labels["time"], tester.number)
        labels["order"] = order
        labels["kind"] = kind
        labels["closed"] |= self._bits[order]
        labels = self._closing(labels, tester.lost(kind, labels["time"]))
        return self._priced(tester, labels, order)

    def _priced(self, tester: Outlook, labels: Labels, order: int) -> Labels:
        """Those that the relaxation leaves a chance.

        Its paths bar some orders from following this one. So it is asked only now, before a label
        can stand in for others that end with another order.
        """
        if self._relaxation is None:
            return labels
        is_open = ~unpacked(labels["closed"], self._count)
        gains = self._relaxation.gain_after(tester.number, order, labels["time"], is_open)
        labels["bound"] = labels["profit"] + self._relaxation.worth_of(is_open) + gains
        return labels.compress(labels["bound"] > self._to_beat)

    def _ended(self, tester: Outlook, labels: Labels) -> Labels:
        ended = self._closing(labels, packed(~tester.later))
        ended["time"] = 0
        ended["kind"] = 0
        return ended

    def _closing(self, labels: Labels, lost: Words) -> Labels:
        """A copy with these orders closed, less the labels that miss a required one by it."""
        kept = ~(lost & ~labels["closed"] & self._required).any(axis=1)
        closed = (labels["closed"] | lost)[kept]
        survivors: Labels = labels[kept]
        survivors["closed"] = closed
        return survivors

    def _sequences(self, label: int) -> Sequences:
        history = np.concatenate(self._history)
        sequences: Sequences = []
        backwards: list[int] = []
        while label != _NO_PARENT:
            label, order = history[label].tolist()
            if order == _NEXT_TESTER:
                sequences.insert(0, backwards[::-1])
                backwards = []
            else:
                backwards.append(order)
        return sequences


def _enqueue(labels: Labels, waiting: Queue) -> None:
    counts = np.bitwise_count(labels["closed"]).sum(axis=1)
    for count in np.unique(counts).tolist():
        waiting[count].append(labels[counts == count])


def _undominated(labels: Labels) -> Labels:
    """Of those with one type and closed set, the ones that no other matches in time and profit."""
    if not len(labels):
        return labels
    # The second sort is stable, so equal times stay in falling order of profit.
    labels = labels[np.argsort(-labels["profit"])]
    profit_rank = np.cumsum(np.diff(labels["profit"], prepend=np.inf) != 0)
    order = np.lexsort((labels["time"], labels["kind"], *labels["closed"].T))
    labels = labels[order]
    other_kind = labels["kind"][1:] != labels["kind"][:-1]
    other_orders = (labels["closed"][1:] != labels["closed"][:-1]).any(axis=1)
    group = np.append(0, np.cumsum(other_kind | other_orders))
    # A label outscores all earlier groups, and the earlier labels of its own that earn less.
    score = group * (len(labels) + 1) - profit_rank[order]
    return labels.compress(np.append(True, score[1:] > np.maximum.accumulate(score)[:-1]))
