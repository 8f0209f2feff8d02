"""Dynamic programming for all the rules: partial schedules grow an order at a time, and dominated ones are dropped."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from icftosp.errors import DeclinedError
from icftosp.methods.exact.budget import Budget
from icftosp.problem.schedule import Sequences, latest_end
from icftosp.problem.shop import Flags, Floats, Shop
from icftosp.problem.windows import Windows

MAX_ORDERS = 128
_BEAM = 200
_LABELS_AT_ONCE = 1 << 14
_NEXT_TESTER = -1
_STATE = [("time", "f8"), ("profit", "f8"), ("kind", "i2")]
_LINK = [("parent", "i8"), ("order", "i2")]

Labels = NDArray[Any]
"""Partial schedules. `closed` has a bit for each order that is taken, or that can no longer be."""


def best_sequences(shop: Shop, budget: Budget) -> Sequences | None:
    """None if no schedule takes every required order."""
    if len(shop.kind) > MAX_ORDERS:
        raise DeclinedError(
            f"{len(shop.kind):,} orders; beyond the paper's problem, the exact method takes at most {MAX_ORDERS}"
        )
    windows = [Windows.of(shop, tester) for tester in range(len(shop.capacity))]
    possible = np.array([own.possible for own in windows])
    testers = [
        _Tester(shop, number, own, np.logical_or.reduce(possible[number + 1 :]))
        for number, own in enumerate(windows)
    ]
    # A first pass keeps only the most promising labels. What it finds lets the full pass drop most of the others.
    first = _Pass(shop, budget, -np.inf, _BEAM).run(testers)
    better = _Pass(
        shop, budget, first.profit + 1e-11 * abs(first.profit) if first else -np.inf, None
    ).run(testers)
    best = better or first
    return best.sequences if best else None


@dataclass(frozen=True)
class _Found:
    profit: float
    sequences: Sequences


def _packed(flags: Flags) -> NDArray[np.uint64]:
    padded = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 64), dtype=bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view(np.uint64)


def _unpacked(words: NDArray[np.uint64], count: int) -> Flags:
    return np.unpackbits(
        np.ascontiguousarray(words).view(np.uint8), axis=-1, count=count, bitorder="little"
    ).view(bool)


class _Tester:
    """What can still happen on one tester. `later` marks the orders that one of the following testers can run."""

    def __init__(self, shop: Shop, number: int, windows: Windows, later: Flags) -> None:
        self.initial, self.later, self.possible = shop.initial[number], later, windows.possible
        self.latest = np.where(windows.possible, latest_end(windows.latest), -np.inf)
        self._shop, self._further_time = shop, latest_end(shop.capacity[number + 1 :].sum())
        self._least = np.minimum(shop.least_setup(), 2 * shop.capacity.max() + 1)
        direct = shop.setup[:, shop.kind]
        detour = (direct + shop.duration).min(axis=1, keepdims=True) + self._least
        self._leave_by = np.where(
            later, np.inf, latest_end(self.latest) - shop.duration - np.minimum(direct, detour)
        )
        self._gain = np.maximum(
            shop.earnings(slice(None), np.where(later | ~self.possible, 0, windows.earliest)), 0
        )

    def lost(self, kind: int, times: Floats) -> NDArray[np.uint64]:
        """The orders that can no longer be run once the tester is in this type at each of these times."""
        limits = np.sort(self._leave_by[kind])
        table = _packed(self._leave_by[kind] < np.append(limits, np.inf)[:, None])
        return table[np.searchsorted(limits, times)]

    def most_to_gain(self, is_open: Flags, times: Floats) -> Floats:
        """A knapsack of the open orders in the time that is left, in which one order may be split."""
        work = self._shop.duration + self._least
        order = np.argsort(-self._gain / np.maximum(work, 1e-100))
        order = order[is_open[:, order].any(axis=0)]
        is_open, work = is_open[:, order], work[order]
        horizon = np.where(is_open, self.latest[order], 0).max(axis=1, initial=0)
        room = np.maximum(horizon - times, 0) + self._further_time
        left = room[:, None] - np.cumsum(is_open * work, axis=1) + work
        share = np.where(work > 0, np.clip(left / np.maximum(work, 1e-100), 0, 1), 1)
        gains: Floats = (is_open * share) @ self._gain[order]
        return gains


class _Pass:
    """Looks for the best schedule that earns more than `to_beat`. The testers are filled one after the other."""

    def __init__(self, shop: Shop, budget: Budget, to_beat: float, beam: int | None) -> None:
        self._shop, self._budget, self._to_beat, self._beam = shop, budget, to_beat, beam
        self._required = _packed(shop.required)
        self._bits = _packed(np.eye(len(shop.kind), dtype=bool))
        self._fields = np.dtype([("closed", "u8", self._required.shape), *_STATE, *_LINK])
        self._history: list[Labels] = []
        self._stored = 0

    def run(self, testers: list[_Tester]) -> _Found | None:
        labels = np.zeros(1, self._fields)
        labels["parent"] = -1
        for tester in testers:
            labels["time"], labels["kind"], labels["order"] = 0, tester.initial, _NEXT_TESTER
            labels = self._fill(tester, labels)
            if not len(labels):
                return None
        best = labels[labels["profit"].argmax()]
        return (
            _Found(best["profit"], self._sequences(best["parent"]))
            if best["profit"] > self._to_beat
            else None
        )

    def _fill(self, tester: _Tester, starts: Labels) -> Labels:
        """Every way worth keeping to end this tester's sequence, with `parent` as that way's own number."""
        waiting: dict[int, list[Labels]] = defaultdict(list)
        self._queue(starts, waiting)
        finished = starts[:0]
        # Each step closes an order, so all that could dominate a label stands with it, among those with as many closed.
        while waiting:
            queued = sum(part.nbytes for parts in waiting.values() for part in parts)
            self._budget.check_memory(
                4 * (queued + finished.nbytes) + 10 * self._stored, "the partial schedules"
            )
            labels = self._promising(
                tester, _undominated(np.concatenate(waiting.pop(min(waiting))))
            )
            self._history.append(labels[["parent", "order"]].astype(_LINK))
            labels["parent"] = self._stored + np.arange(len(labels))
            self._stored += len(labels)
            finished = _undominated(np.concatenate([finished, self._ended(tester, labels)]))
            is_open = ~_unpacked(labels["closed"], len(self._bits)) & tester.possible
            for order in np.flatnonzero(is_open.any(axis=0)).tolist():
                self._budget.check_time()
                self._queue(self._extended(tester, labels[is_open[:, order]], order), waiting)
        return finished

    def _queue(self, labels: Labels, waiting: dict[int, list[Labels]]) -> None:
        counts = np.bitwise_count(labels["closed"]).sum(axis=1)
        for count in np.unique(counts).tolist():
            waiting[count].append(labels[counts == count])

    def _promising(self, tester: _Tester, labels: Labels) -> Labels:
        bounds = labels["profit"].copy()
        for first in range(0, len(labels), _LABELS_AT_ONCE):
            self._budget.check_time()
            part = slice(first, first + _LABELS_AT_ONCE)
            bounds[part] += tester.most_to_gain(
                ~_unpacked(labels["closed"][part], len(self._bits)), labels["time"][part]
            )
        kept = np.argsort(-bounds)[: self._beam] if self._beam else slice(None)
        return labels[kept][bounds[kept] > self._to_beat]

    def _extended(self, tester: _Tester, labels: Labels, order: int) -> Labels:
        shop, kind = self._shop, self._shop.kind[order]
        labels["time"] = shop.end(labels["time"], shop.setup[labels["kind"], kind], order)
        labels = labels[labels["time"] <= tester.latest[order]]
        labels["profit"] += shop.earnings(order, labels["time"])
        labels["order"], labels["kind"] = order, kind
        labels["closed"] |= self._bits[order]
        return self._closing(labels, tester.lost(kind, labels["time"]))

    def _ended(self, tester: _Tester, labels: Labels) -> Labels:
        ended = self._closing(labels, _packed(~tester.later))
        ended["time"] = ended["kind"] = 0
        return ended

    def _closing(self, labels: Labels, lost: NDArray[np.uint64]) -> Labels:
        """A copy with these orders closed, and without the labels that miss a required one by it."""
        kept = ~(lost & ~labels["closed"] & self._required).any(axis=1)
        closed = (labels["closed"] | lost)[kept]
        survivors: Labels = labels[kept]
        survivors["closed"] = closed
        return survivors

    def _sequences(self, label: int) -> Sequences:
        history = np.concatenate(self._history)
        backwards: Sequences = [[]]
        while label >= 0:
            label, order = history[label].tolist()
            if order == _NEXT_TESTER:
                backwards.append([])
            else:
                backwards[-1].append(order)
        return [sequence[::-1] for sequence in backwards[-2::-1]]


def _undominated(labels: Labels) -> Labels:
    """Of those with the same type and closed orders, the ones that no other matches in both time and profit."""
    if not len(labels):
        return labels
    # Sorting is stable, so equal times stay in falling order of profit.
    labels = labels[np.argsort(-labels["profit"])]
    profit_rank = np.cumsum(np.diff(labels["profit"], prepend=np.inf) != 0)
    order = np.lexsort((labels["time"], labels["kind"], *labels["closed"].T))
    labels = labels[order]
    opens_group = (labels["kind"][1:] != labels["kind"][:-1]) | (
        labels["closed"][1:] != labels["closed"][:-1]
    ).any(axis=1)
    score = np.append(0, np.cumsum(opens_group)) * (len(labels) + 1) - profit_rank[order]
    return labels.compress(np.append(True, score[1:] > np.maximum.accumulate(score)[:-1]))
