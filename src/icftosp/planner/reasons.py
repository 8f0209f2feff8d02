"""Why each rejected order is not in the plan, in terms that a planner can act on."""

import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from icftosp.arrays import Floats
from icftosp.errors import DeclinedError
from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.planner.making_room import Lane, lanes_of
from icftosp.planner.plan import Plan
from icftosp.problem.detours import earliest_ends
from icftosp.problem.instance import MAX_NUMBER, Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import latest_end, replay
from icftosp.problem.shop import EVERY_ORDER, Shop

_MEMORY_MB = 1024
_MOST_SOLVED_AGAIN = 30

Cause = Literal[
    "no_tester", "forbidden", "deadline", "too_long", "loss", "required", "cost", "crowded"
]


@dataclass(frozen=True)
class Reason:
    cause: Cause
    figure: float | None = None
    """The earliest end for `deadline` and `too_long`, the best earnings for `loss`, and the profit
    lost for `cost`."""
    estimate: bool = False


def rejection_reasons(instance: Instance, plan: Plan, seconds: float = 4.0) -> Mapping[str, Reason]:
    """An order for which the `seconds` leave no time to find a figure is just `crowded`."""
    deadline = time.monotonic() + seconds
    shop = Shop.of(instance)
    position = {order.id: index for index, order in enumerate(instance.orders)}
    rejected = [position[name] for name in plan.rejected]
    if not rejected:
        return {}

    soonest = _soonest_ends(shop, _half_of_what_is_left(deadline))
    reasons = _on_their_own(instance, shop, soonest, rejected)
    crowded_out = [order for order in rejected if order not in reasons]
    is_best_of_all = plan.optimal and not plan.change_cost and not plan.frozen
    if is_best_of_all and len(crowded_out) <= _MOST_SOLVED_AGAIN:
        reasons |= _exact_costs(instance, plan, crowded_out, _half_of_what_is_left(deadline))

    lanes = lanes_of(instance, shop, plan, position)
    for order in crowded_out:
        if time.monotonic() > deadline:
            break
        if order not in reasons:
            reasons[order] = _estimated_cost(shop, lanes, order)
    crowded = Reason("crowded")
    return {name: reasons.get(position[name], crowded) for name in plan.rejected}


def _half_of_what_is_left(deadline: float) -> Budget:
    return Budget((deadline - time.monotonic()) / 2, _MEMORY_MB)


def _soonest_ends(shop: Shop, budget: Budget) -> Floats:
    """No plan ends an order sooner, whatever the deadlines."""
    ends = np.full(len(shop.kind), np.inf)
    try:
        for tester, *_ in shop.like_testers():
            if shop.capacity[tester] > 0:
                ends = np.minimum(ends, earliest_ends(shop, tester, np.inf, budget.check_time))
    except TimeoutError:
        return shop.soonest_ends()
    return ends


def _on_their_own(
    instance: Instance, shop: Shop, soonest: Floats, orders: list[int]
) -> dict[int, Reason]:
    """The reasons of those orders that would be rejected even if they had the testers' time."""
    longest = np.where(shop.eligible, shop.capacity[:, None], 0).max(axis=0).tolist()
    earnings = shop.earnings(EVERY_ORDER, np.minimum(soonest, MAX_NUMBER)).tolist()
    ends = soonest.tolist()
    reasons = {}
    for order in orders:
        deadline = instance.orders[order].deadline
        if not longest[order]:
            reasons[order] = Reason("no_tester")
        elif ends[order] >= MAX_NUMBER:
            reasons[order] = Reason("forbidden")
        elif deadline is not None and ends[order] > latest_end(deadline):
            reasons[order] = Reason("deadline", ends[order])
        elif ends[order] > latest_end(longest[order]):
            reasons[order] = Reason("too_long", ends[order])
        elif earnings[order] <= 0:
            reasons[order] = Reason("loss", earnings[order])
    return reasons


def _exact_costs(
    instance: Instance, plan: Plan, orders: list[int], budget: Budget
) -> dict[int, Reason]:
    """For as many of the orders as the exact method manages."""
    reasons = {}
    # Ctrl-C must not cost the plan that is in hand.
    with suppress(DeclinedError, TimeoutError, KeyboardInterrupt):
        for order in orders:
            budget.check_time()
            reasons[order] = _exact_cost(instance, plan, order, budget)
    return reasons


def _exact_cost(instance: Instance, plan: Plan, order: int, budget: Budget) -> Reason:
    """What the best plan that takes the order loses."""
    sequences = solve_exactly(_insisting_on(instance, order), budget)
    if sequences is not None and any(order in sequence for sequence in sequences):
        return Reason("cost", max(plan.profit - replay(instance, sequences).profit, 0))
    if any(other.required for other in instance.orders):
        return Reason("required")
    return Reason("too_long")


def _insisting_on(instance: Instance, order: int) -> Instance:
    """An instance whose best plan takes the order, if any plan can."""
    orders = list(instance.orders)
    own = orders[order]
    if rules_of(instance):
        orders[order] = own.model_copy(update={"required": True})
    else:
        # A bonus keeps the paper's problem within the quick method, which knows no required
        # orders. As a power of ten, it leaves the profits a common unit.
        enough = 2 * np.abs(instance.profits).sum() / own.lot_size
        bonus = 10.0 ** math.ceil(math.log10(enough))
        orders[order] = own.model_copy(update={"unit_profit": own.unit_profit + bonus})
    return instance.model_copy(update={"orders": tuple(orders)})


def _estimated_cost(shop: Shop, lanes: list[Lane], order: int) -> Reason:
    testers = np.flatnonzero(shop.eligible[:, order]).tolist()
    loss = min(lanes[tester].loss_by_making_room(order) for tester in testers)
    if loss == np.inf:
        return Reason("required" if shop.required.any() else "cost", estimate=True)
    return Reason("cost", max(loss - float(shop.profit[order]), 0), estimate=True)
