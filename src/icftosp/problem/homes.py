"""Orders that earn less away from one tester. Planning again makes them, and no file holds them."""

from collections.abc import Mapping, Sequence

from icftosp.problem.instance import Instance, Order


class HomedOrder(Order):
    home: str
    """The name of the tester on which it earns all of its profit."""
    moving_cost: float
    """What it earns less on any other."""
    turn: int
    """Its old place in its home's sequence."""


def homed(instance: Instance, lanes: Mapping[str, Sequence[int]], bonus: float) -> Instance:
    """The orders at these positions earn the bonus too, but only on the tester that lists them."""
    orders = list(instance.orders)
    for tester in instance.floor:
        for turn, index in enumerate(lanes.get(tester.name, ())):
            order = orders[index]
            lot = {"lot_size": 1, "unit_time": order.duration, "unit_profit": order.profit + bonus}
            own = {"home": tester.name, "moving_cost": bonus, "turn": turn}
            orders[index] = HomedOrder.model_construct(None, **dict(order) | lot | own)
    return instance.model_copy(update={"orders": tuple(orders)})


def moving_cost(order: Order, tester: str) -> float:
    if isinstance(order, HomedOrder) and order.home != tester:
        return order.moving_cost
    return 0.0
