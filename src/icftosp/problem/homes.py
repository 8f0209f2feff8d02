"""Orders that earn less away from one tester. Planning again makes them, and no file holds them."""

from icftosp.problem.instance import Order


class HomedOrder(Order):
    home: str
    """The name of the tester on which it earns all of its profit."""
    moving_cost: float
    """What it earns less on any other."""


def moving_cost(order: Order, tester: str) -> float:
    if isinstance(order, HomedOrder) and order.home != tester:
        return order.moving_cost
    return 0.0
