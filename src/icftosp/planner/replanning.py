"""Planning again: a change must earn more than it costs, and frozen lots stay where they are.

The methods see an ordinary book. In it an order that was planned earns the change cost on top of
its profit, but only on its old tester, and a tester is down until its frozen lots have ended.
"""

import math
import time
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from icftosp.errors import InputError, NoPlanError
from icftosp.planner.changes import changes_from, lost_places
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import Plan, make_plan
from icftosp.planner.turns import in_old_turns
from icftosp.problem.homes import homed
from icftosp.problem.instance import MAX_NUMBER, Instance, Order, Tester
from icftosp.problem.profits import profit_floor, reaches
from icftosp.problem.schedule import Sequences, Step, home_sequences, latest_end, replay
from icftosp.problem.shop import Shop
from icftosp.prose import counted

Previous = Plan | Mapping[str, Sequence[str]]
"""A plan, or for each tester's name the names of its orders, in turn."""

DEFAULT_SHARE = 0.05
"""The default change cost, as a share of a mean order's profit."""
_TIE_SHARE = 1e-6
"""Every change costs this share more, so that none is made that only just earns its cost."""
_LEAST_SECONDS_FOR_TURNS = 0.2


class Replanning:
    """Improve `incumbent`, and then ask for the `plan`."""

    def __init__(
        self,
        instance: Instance,
        previous: Previous,
        change_cost: float | None = None,
        frozen: Collection[str] = (),
    ) -> None:
        self.change_cost = _checked_cost(instance, change_cost)
        self._instance = instance
        self._was = _open_lanes(instance, previous)
        cost = _effective_cost(instance, self.change_cost)
        self._book = homed(instance, self._was, cost)
        self._kept = home_sequences(self._book)
        self._lost = lost_places(instance, self._was)
        to_freeze = _with_those_before(instance, previous, frozen)
        self._frozen = [[each for each in lane if each in to_freeze] for lane in self._kept]
        self._thawed = [each for each in self._lost if each in to_freeze]

        frozen_steps = replay(_with_none_required(self._book), self._frozen).steps
        self._frozen_profit = math.fsum(step.profit for step in frozen_steps)
        self.offset = self._frozen_profit - cost * sum(map(len, self._was.values()))
        """With a profit of the incumbent, it gives the true one less the cost of the changes."""
        self.incumbent = Incumbent(_after(self._book, frozen_steps))
        if self._takes_all_required(self._kept):
            pairs = zip(self._kept, self._frozen, strict=True)
            self.incumbent.offer([lane[len(first) :] for lane, first in pairs], "previous plan")

    def plan(self, seconds: float) -> Plan:
        """It takes about this long at most. Raises NoPlanError, as the incumbent does."""
        instance = self._instance
        incumbent = self.incumbent
        deadline = time.monotonic() + max(seconds / 2, _LEAST_SECONDS_FOR_TURNS)
        sequences = self._steadiest(self._found(seconds), deadline)
        profit = replay(instance, sequences).profit
        value = replay(self._book, sequences).profit
        most = incumbent.bound + self._frozen_profit
        to_gain = 0 if reaches(value, most, profit_floor(self._book)) else most - value

        thawed = tuple((instance.orders[each].id, self._lost[each]) for each in self._thawed)
        notes = [f"The frozen order {name} is not kept. {why}" for name, why in thawed]
        notes += incumbent.notes
        plan = make_plan(instance, sequences, profit + to_gain, incumbent.method, notes)
        return replace(
            plan,
            changes=changes_from(instance, self._was, self._kept, self._lost, plan),
            change_cost=self.change_cost,
            frozen=tuple(instance.orders[each].id for lane in self._frozen for each in lane),
            thawed=thawed,
        )

    def _found(self, seconds: float) -> Sequences:
        """The incumbent's sequences, after the frozen lots."""
        try:
            sequences = self.incumbent.best(seconds)
        except NoPlanError as error:
            count = sum(map(len, self._frozen))
            if not count:
                raise
            message = f"{error} That is with {counted(count, 'order')} frozen; try freezing fewer."
            raise NoPlanError(message, error.proved, error.conflict) from None
        return [first + rest for first, rest in zip(self._frozen, sequences, strict=True)]

    def _steadiest(self, found: Sequences, deadline: float) -> Sequences:
        """A plan as good as the one found, and as like the previous one as can be had."""
        book = self._book
        if self._takes_all_required(self._kept):
            kept_value = replay(book, self._kept).profit
            if reaches(kept_value, replay(book, found).profit, profit_floor(book)):
                return self._kept
        shop = Shop.of(self._instance)
        steady = []
        for number, tester in enumerate(self._instance.floor):
            was = self._was.get(tester.name, [])
            fixed = len(self._frozen[number])
            steady.append(in_old_turns(shop, number, found[number], was, fixed, deadline))
        return steady

    def _takes_all_required(self, sequences: Sequences) -> bool:
        taken = {order for lane in sequences for order in lane}
        orders = enumerate(self._instance.orders)
        return all(index in taken for index, order in orders if order.required)


def _mean_profit(instance: Instance) -> float:
    return float(np.abs(instance.profits).mean())


def _checked_cost(instance: Instance, given: float | None) -> float:
    if given is None:
        return float(f"{DEFAULT_SHARE * _mean_profit(instance):.2g}")
    if not 0 <= given <= MAX_NUMBER:
        raise InputError(f"the change cost must be from 0 to {MAX_NUMBER:g}, not {given}")
    return float(given)


def _effective_cost(instance: Instance, cost: float) -> float:
    """Past all that is at stake, a higher cost forbids no more, and would swamp the profits."""
    shop = Shop.of(instance)
    most_fines = shop.late_cost @ np.maximum(shop.deadline - shop.due, 0)
    at_stake = float(np.abs(shop.profit).sum() + most_fines) or 1.0
    return min(cost, 2 * at_stake) + _TIE_SHARE * (_mean_profit(instance) or at_stake)


def _lanes(previous: Previous) -> Mapping[str, Sequence[str]]:
    if not isinstance(previous, Plan):
        return previous
    lanes: dict[str, list[str]] = {}
    for step in previous.sequence:
        lanes.setdefault(step.tester, []).append(step.order)
    return lanes


def _open_lanes(instance: Instance, previous: Previous) -> dict[str, list[int]]:
    """By position, and without the orders that the book no longer has."""
    lanes = _lanes(previous)
    for tester, names in lanes.items():
        if isinstance(names, str):
            raise InputError(f"the previous plan must give {tester} a list of orders, not a text")
    counts = Counter(str(name) for names in lanes.values() for name in names)
    for name, count in counts.items():
        if count > 1:
            raise InputError(f"the previous plan has order {name} {count} times")
    position = {order.id: index for index, order in enumerate(instance.orders)}
    return {
        str(tester): [position[name] for name in map(str, names) if name in position]
        for tester, names in lanes.items()
    }


def _with_those_before(instance: Instance, previous: Previous, frozen: Collection[str]) -> set[int]:
    """A frozen lot keeps its turn only if the lots before it keep theirs."""
    if isinstance(frozen, str):
        raise InputError("the frozen orders must be a list of names, not a text")
    unseen = set(map(str, frozen))
    names: set[str] = set()
    for lane in _lanes(previous).values():
        turns = [turn for turn, name in enumerate(lane, 1) if str(name) in unseen]
        names.update(map(str, lane[: max(turns, default=0)]))
    if unseen := unseen - names:
        raise InputError(f"the frozen order {min(unseen)} is not in the previous plan")
    return {index for index, order in enumerate(instance.orders) if order.id in names}


def _with_none_required(book: Instance) -> Instance:
    orders = [order.model_copy(update={"required": False}) for order in book.orders]
    return book.model_copy(update={"orders": tuple(orders)})


def _after(book: Instance, frozen: Sequence[Step]) -> Instance:
    """What is left to decide. The frozen lots keep their positions, but no tester may run them."""
    if not frozen:
        return book
    last_steps = {step.tester: step for step in frozen}
    testers = tuple(_busy_until(tester, last_steps.get(tester.name)) for tester in book.floor)
    free_from = {name: step.end for name, step in last_steps.items()}
    names = {step.order for step in frozen}
    orders = []
    for order in book.orders:
        if order.id in names:
            orders.append(order.model_copy(update={"testers": (), "required": False}))
        else:
            orders.append(_on_those_free_in_time(order, testers, free_from))
    changes = {"testers": testers, "initial": testers[0].initial, "orders": tuple(orders)}
    return book.model_copy(update=changes)


def _busy_until(tester: Tester, last: Step | None) -> Tester:
    if last is None:
        return tester
    downtime = ((0.0, last.end), *tester.downtime)
    return tester.model_copy(update={"initial": last.type, "downtime": downtime})


def _on_those_free_in_time(
    order: Order, testers: Sequence[Tester], free_from: Mapping[str, float]
) -> Order:
    """Downtime alone would let an order that takes no time end before the frozen lots."""
    if order.duration or order.deadline is None:
        return order
    allowed = [tester.name for tester in testers] if order.testers is None else order.testers
    in_time = [name for name in allowed if free_from.get(name, 0) <= latest_end(order.deadline)]
    return order.model_copy(update={"testers": tuple(in_time)})
