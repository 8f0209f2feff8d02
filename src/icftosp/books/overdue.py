"""Required orders whose deadline has passed before they can start."""

import math
from collections.abc import Iterator, Sequence

from icftosp.books.options import BookOptions, Findings
from icftosp.problem.instance import Instance, Order, Tester
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.prose import listed

Lanes = dict[Tester, list[Order]]


def with_overdue(instance: Instance, options: BookOptions, findings: Findings) -> Instance:
    """With `--overdue run`, each one's deadline becomes the earliest end that is found for it."""
    overdue = sorted(filter(_is_overdue, instance.orders), key=_missed_date)
    if not overdue:
        return instance
    names = listed(order.id for order in overdue)
    if options.overdue != "run":
        findings.warnings.append(
            f"Required, but already overdue: {names}. "
            "To plan such orders as early as they can run, give --overdue run."
        )
        return instance
    freed = [_changed(order, deadline=None, due=_missed_date(order)) for order in overdue]
    if hurried := _hurried(instance, freed):
        findings.notes.append(f"Overdue, and planned as early as they can run: {names}.")
    else:
        findings.warnings.append(
            f"These overdue orders may run at any time, since no early place was found for them "
            f"beside the other required orders: {names}. To hurry them, give them new deadlines."
        )
    changed = {order.id: order for order in hurried or freed}
    orders = tuple(changed.get(order.id, order) for order in instance.orders)
    return instance.model_copy(update={"orders": orders})


def _is_overdue(order: Order) -> bool:
    return order.required and order.deadline == order.release and order.duration > 0


def _missed_date(order: Order) -> float:
    return order.release if order.due is None else order.due


def _changed(order: Order, **fields: float | None) -> Order:
    return order.model_copy(update=fields)


def _hurried(instance: Instance, overdue: list[Order]) -> list[Order] | None:
    """Their deadlines come from a schedule of all the required orders, and so can be met."""
    names = {order.id for order in overdue}
    others = [order for order in instance.orders if order.required and order.id not in names]
    others.sort(key=_urgency)
    # The overdue ones go first if the others still fit behind them, and else into the gaps.
    for orders in (overdue + others, others + overdue):
        lanes: Lanes = {tester: [] for tester in instance.floor}
        if all(_place(instance, lanes, order, order.id in names) for order in orders):
            return [order for lane in lanes.values() for order in lane if order.id in names]
    return None


def _urgency(order: Order) -> tuple[float, float]:
    return math.inf if order.deadline is None else order.deadline, order.release


def _place(instance: Instance, lanes: Lanes, order: Order, is_overdue: bool) -> bool:
    """Where it ends soonest. Only an overdue order may go before others."""
    places = []
    for tester, lane in lanes.items():
        positions = range(0 if is_overdue else len(lane), len(lane) + 1)
        if place := next(_places(instance, tester, lane, order, positions), None):
            places.append((*place, tester))
    if not places:
        return False
    end, position, tester = min(places, key=lambda place: place[0])
    lanes[tester].insert(position, _changed(order, deadline=end) if is_overdue else order)
    return True


def _places(
    instance: Instance, tester: Tester, lane: list[Order], order: Order, positions: Sequence[int]
) -> Iterator[tuple[float, int]]:
    """The order's end and position, wherever it makes no order of the lane miss its deadline."""
    for position in positions:
        orders = (*lane[:position], order, *lane[position:])
        alone = instance.model_copy(update={"testers": (tester,), "orders": orders})
        try:
            yield replay(alone, range(len(orders))).steps[position].end, position
        except ScheduleError:
            continue
