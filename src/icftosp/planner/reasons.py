"""Why each rejected order is not in the plan, in terms that a planner can act on."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from icftosp.errors import DeclinedError
from icftosp.methods.exact.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.planner.plan import Plan
from icftosp.problem.instance import MAX_NUMBER, Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import latest_end, replay
from icftosp.problem.shop import Floats, Shop

_ESTIMATE_SECONDS = 2.0
_EXACT_SECONDS, _EXACT_MEMORY_MB, _MOST_SOLVED_AGAIN = 2.0, 1024, 30

Cause = Literal[
    "no_tester", "forbidden", "deadline", "too_long", "loss", "required", "cost", "crowded"
]


@dataclass(frozen=True)
class Reason:
    cause: Cause
    figure: float | None = None
    """The earliest end for `deadline` and `too_long`, the best earnings for `loss`, and the profit lost for `cost`."""
    estimate: bool = False


def rejection_reasons(instance: Instance, plan: Plan) -> Mapping[str, Reason]:
    shop, position = (
        Shop.of(instance),
        {order.id: index for index, order in enumerate(instance.orders)},
    )
    soonest = _soonest_ends(shop)
    reasons = {
        name: _on_its_own(instance, shop, position[name], soonest[position[name]])
        for name in plan.rejected
    }
    crowded_out = [name for name, reason in reasons.items() if reason is None]
    estimates = _Estimates(instance, shop, plan, position)
    solves_again = plan.optimal and len(crowded_out) <= _MOST_SOLVED_AGAIN
    deadline = time.monotonic() + _EXACT_SECONDS * solves_again
    for name in crowded_out:
        exact = _exact_cost(instance, plan, position[name], deadline) if solves_again else None
        solves_again = exact is not None
        in_time = time.monotonic() < deadline + _ESTIMATE_SECONDS
        reasons[name] = exact or (estimates.cost(position[name]) if in_time else Reason("crowded"))
    return {name: reason for name, reason in reasons.items() if reason}


def _soonest_ends(shop: Shop) -> Floats:
    """No plan ends an order sooner: on its best tester it needs the quickest way from the initial type to its own."""
    shortest = np.full(len(shop.setup), np.inf)
    np.minimum.at(shortest, shop.kind, shop.duration)
    ends = np.full(len(shop.kind), np.inf)
    for initial in np.unique(shop.initial):
        arrival = shop.setup[initial]
        while (
            (
                better := np.minimum(
                    arrival, ((arrival + shortest)[:, None] + shop.setup).min(axis=0)
                )
            )
            < arrival
        ).any():
            arrival = better
        able = shop.eligible[(shop.initial == initial) & (shop.capacity > 0)].any(axis=0)
        ends = np.where(able, np.minimum(ends, arrival[shop.kind] + shop.duration), ends)
    after_release: Floats = np.maximum(ends, shop.end(0, shop.least_setup(), slice(None)))
    return after_release


def _on_its_own(instance: Instance, shop: Shop, order: int, soonest: float) -> Reason | None:
    longest = shop.capacity[shop.eligible[:, order]].max(initial=0)
    if not longest:
        return Reason("no_tester")
    if soonest >= MAX_NUMBER:
        return Reason("forbidden")
    if (deadline := instance.orders[order].deadline) is not None and soonest > latest_end(deadline):
        return Reason("deadline", soonest)
    if soonest > latest_end(longest):
        return Reason("too_long", soonest)
    earned = float(shop.earnings(order, soonest))
    return Reason("loss", earned) if earned <= 0 else None


def _exact_cost(instance: Instance, plan: Plan, order: int, deadline: float) -> Reason | None:
    """The best plan that takes the order, if the exact method finds it in time."""
    own = instance.orders[order]
    # A bonus keeps the paper's problem within the quick method, which knows no required orders.
    bonus = (np.abs(instance.profits).sum() + 1) // own.lot_size + 1
    change = {"required": True} if rules_of(instance) else {"unit_profit": own.unit_profit + bonus}
    orders = (
        *instance.orders[:order],
        own.model_copy(update=change),
        *instance.orders[order + 1 :],
    )
    try:
        budget = Budget(deadline - time.monotonic(), _EXACT_MEMORY_MB)
        sequences = solve_exactly(instance.model_copy(update={"orders": orders}), budget)
    except (
        DeclinedError,
        TimeoutError,
        KeyboardInterrupt,
    ):  # Ctrl-C must not cost the plan that is in hand
        return None
    if sequences is None or not any(order in sequence for sequence in sequences):
        return (
            Reason("required")
            if any(other.required for other in instance.orders)
            else Reason("too_long")
        )
    return Reason("cost", max(plan.profit - replay(instance, sequences).profit, 0))


class _Estimates:
    """Makes room for an order by dropping those within its dates that pay least for their time."""

    def __init__(
        self, instance: Instance, shop: Shop, plan: Plan, position: Mapping[str, int]
    ) -> None:
        self._shop = shop
        steps = {tester.name: list[tuple[float, ...]]() for tester in instance.floor}
        for step in plan.sequence:
            steps[step.tester].append(
                (position[step.order], step.start - step.setup, step.end, step.profit)
            )
        self._lanes = [np.array(lane).reshape(-1, 4).T for lane in steps.values()]
        self._droppable, self._added_setup = (
            cache(self._find_droppable),
            cache(self._find_added_setup),
        )

    def cost(self, order: int) -> Reason:
        losses = [
            self._loss(order, tester)
            for tester in np.flatnonzero(self._shop.eligible[:, order]).tolist()
        ]
        if min(losses) == np.inf:
            return Reason("required" if self._shop.required.any() else "cost", estimate=True)
        return Reason("cost", max(min(losses) - float(self._shop.profit[order]), 0), estimate=True)

    def _loss(self, order: int, tester: int) -> float:
        shop, (_, begins, ends, _) = self._shop, self._lanes[tester]
        opens = shop.release[order]
        closes = min(
            shop.deadline[order],
            shop.capacity[tester],
            max(shop.due[order], opens + shop.duration[order]),
        )
        first, last = (
            int(np.searchsorted(ends, opens, side="right")),
            int(np.searchsorted(begins, closes)),
        )
        if opens + shop.duration[order] > closes:
            return np.inf
        busy, freed, lost = self._droppable(tester, first, last)
        needed = (
            shop.duration[order]
            + self._added_setup(tester, first, last, int(shop.kind[order]))
            - max(closes - opens - busy, 0)
        )
        count = int(np.searchsorted(freed, needed))
        if count == len(lost):
            return np.inf
        # Other orders would fill some of what the last one to go leaves over: about half, against exact answers.
        return float(np.interp(needed, freed, lost) + lost[max(count, min(1, len(lost) - 1))]) / 2

    def _find_droppable(self, tester: int, first: int, last: int) -> tuple[float, Floats, Floats]:
        """The time that these steps take, and running sums of the time and profit of those that may go."""
        orders, begins, ends, profits = self._lanes[tester][:, first:last]
        free = ~self._shop.required[orders.astype(int)]
        times, profits = (ends - begins)[free], profits[free]
        worst_first = np.argsort(profits / np.maximum(times, 1e-12))
        return (
            (ends - begins).sum(),
            np.cumsum([0, *times[worst_first]]),
            np.cumsum([0, *profits[worst_first]]),
        )

    def _find_added_setup(self, tester: int, first: int, last: int, kind: int) -> float:
        setup = self._shop.setup
        kinds = np.append(
            self._shop.initial[tester], self._shop.kind[self._lanes[tester][0].astype(int)]
        )
        added = setup[kinds, kind] + np.append(
            setup[kind, kinds[1:]] - setup[kinds[:-1], kinds[1:]], 0
        )
        return float(added[first : last + 1].min())
