"""The reasons for rejecting an order, at any scale and with little time."""

import pytest

from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.planner.plan import make_plan
from icftosp.planner.reasons import Reason, rejection_reasons
from icftosp.problem.schedule import replay
from tests.oracle import make_instance, rescaled

# The best plan takes o0 and o1, for 9. The quickest way to o3 leads through o2, and ends at 12.
BOOK = make_instance(
    [[0, 1, 50], [50, 0, 1], [50, 50, 0]],
    [(0, 4, 5), (0, 6, 4), (1, 4, 2), (2, 6, 9), (0, 1, -1)],
    capacity=10,
)


def reasons(instance, *, proved=True, seconds=60):
    sequences = solve_exactly(instance, Budget(60, 1024))
    bound = replay(instance, sequences).profit * (1 if proved else 2)
    return rejection_reasons(instance, make_plan(instance, sequences, bound, "exact", []), seconds)


@pytest.mark.parametrize(("time_power", "money_power"), [(0, 0), (-15, -18), (9, 9)])
def test_a_power_of_ten_changes_no_reason(time_power, money_power):
    instance = rescaled(BOOK, time_power, money_power)
    coin = 10.0**money_power
    found = reasons(instance)
    assert [reason.cause for reason in found.values()] == ["cost", "too_long", "loss"]
    assert found["o2"].figure / coin == pytest.approx(2)
    assert found["o3"].figure / 10.0**time_power == pytest.approx(12)
    assert found["o4"].figure / coin == pytest.approx(-1)
    # It needs 5 of o1's 6 minutes: halfway between 5/6 of o1's profit and all, less its own 2.
    estimated = reasons(instance, proved=False)["o2"]
    assert estimated.estimate
    assert estimated.figure / coin == pytest.approx((4 * 5 / 6 + 4) / 2 - 2)


def test_with_no_time_every_order_still_has_a_true_reason():
    assert reasons(BOOK, seconds=-1) == {
        "o2": Reason("crowded"),
        "o3": Reason("crowded"),
        "o4": Reason("loss", -1),
    }
