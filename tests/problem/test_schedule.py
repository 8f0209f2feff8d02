import pytest

from icftosp.problem.instance import Instance, Order
from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import ScheduleError, replay
from tests.oracle import PAPER, make_instance, rescaled


def test_the_papers_schedule_replays_to_its_printed_start_times():
    printed = {
        8: 25,
        7: 29,
        6: 32,
        10: 51,
        11: 52,
        12: 75,
        15: 77,
        13: 80,
        14: 83,
        2: 92,
        1: 95,
        5: 113,
        4: 116,
    }
    schedule = replay(read_instance(PAPER), [order - 1 for order in printed])
    assert {int(step.order): step.start for step in schedule.steps} == printed
    assert schedule.profit == 267


def test_the_diagonal_is_charged_and_no_setup_follows_the_last_order():
    schedule = replay(make_instance([[2, 9], [9, 9]], [(0, 1, 5), (0, 1, 5)], capacity=6), [0, 1])
    assert [(step.setup, step.start, step.end) for step in schedule.steps] == [(2, 2, 3), (2, 5, 6)]


def ending_at_three_tenths(capacity=1, **dates):
    """In floating point, 0.1 + 0.2 is a little over 0.3."""
    first = Order(id="a", type="A", unit_time=0.1, unit_profit=1)
    second = Order(id="b", type="A", unit_time=0.2, unit_profit=1, **dates)
    return Instance(
        name="x", capacity=capacity, initial="A", types=["A"], setup=[[0]], orders=[first, second]
    )


@pytest.mark.parametrize("power", [-9, 0, 9])
@pytest.mark.parametrize("limit", ["capacity", "deadline"])
def test_rounding_is_forgiven_but_a_billionth_is_not(limit, power):
    assert replay(rescaled(ending_at_three_tenths(**{limit: 0.3}), power), [0, 1]).profit == 2
    too_soon = rescaled(ending_at_three_tenths(**{limit: 0.3 - 1e-9}), power)
    with pytest.raises(ScheduleError, match=f"past .* {limit}") as error:
        replay(too_soon, [0, 1])
    assert error.value.overrun / 10.0**power == pytest.approx(1e-9, rel=1e-3)


@pytest.mark.parametrize(
    ("due", "late_orders", "profit"), [(0.3, 0, 2), (0.2, 1, 1), (0, 1, -1), (-0.1, 1, -2)]
)
def test_an_order_is_late_by_what_it_ends_after_its_due_date(due, late_orders, profit):
    schedule = replay(ending_at_three_tenths(due=due, late_cost=10), [0, 1])
    assert schedule.late_orders == late_orders
    assert schedule.profit == pytest.approx(profit)


@pytest.mark.parametrize(
    ("sequence", "message"), [([0, 0], "twice"), ([-1], "no order"), ([15], "no order")]
)
def test_a_sequence_must_name_each_order_at_most_once(sequence, message):
    with pytest.raises(ScheduleError, match=message):
        replay(read_instance(PAPER), sequence)


def test_a_sequence_for_a_tester_that_does_not_exist_is_refused():
    with pytest.raises(ScheduleError, match="each of 1 testers, and got 2"):
        replay(read_instance(PAPER), [[0], [1]])
