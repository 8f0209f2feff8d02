"""An order's window closes when it stops paying, unless a best schedule may still need it."""

import pytest

from icftosp.problem.instance import Instance, Order
from icftosp.problem.shop import Shop
from icftosp.problem.windows import Windows


@pytest.mark.parametrize(
    ("required", "needs_lot", "setup_to_b", "latest"),
    [(False, False, 1, 7), (True, False, 1, 20), (False, True, 1, 20), (False, False, 9, 20)],
    ids=["it may be dropped", "it is required", "setups wait for the lot", "it is a shortcut"],
)
def test_the_latest_end(required, needs_lot, setup_to_b, latest):
    pays_until_7 = Order(
        id="a", type="A", unit_time=2, unit_profit=6, due=4, late_cost=2, required=required
    )
    instance = Instance(
        name="x",
        capacity=20,
        initial="idle",
        types=["idle", "A", "B"],
        setup=[[0, 1, setup_to_b], [1, 0, 1], [1, 1, 0]],
        setup_needs_lot=needs_lot,
        orders=[pays_until_7, Order(id="b", type="B", unit_time=9, unit_profit=9, release=9)],
    )
    assert Windows.of(Shop.of(instance), 0).latest[0] == latest
