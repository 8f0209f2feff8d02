import pytest

from icftosp.problem.instance_file import read_instance
from icftosp.problem.schedule import ScheduleError, replay
from tests.oracle import PAPER, make_instance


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


def test_rounding_is_forgiven_but_a_millionth_is_not():
    orders = [(0, 0.1, 1), (0, 0.2, 1)]
    assert replay(make_instance([[0]], orders, 0.3), [0, 1]).profit == 2
    with pytest.raises(ScheduleError, match="past the capacity"):
        replay(make_instance([[0]], orders, 0.299999), [0, 1])


@pytest.mark.parametrize(
    ("sequence", "message"), [([0, 0], "twice"), ([-1], "no order"), ([15], "no order")]
)
def test_a_sequence_must_name_each_order_at_most_once(sequence, message):
    with pytest.raises(ScheduleError, match=message):
        replay(read_instance(PAPER), sequence)
