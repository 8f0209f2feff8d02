"""The rule of time, its inverse and the shortcuts, against worked examples and enumeration."""

import itertools

import numpy as np
import pytest

from icftosp.problem.detours import earliest_ends, least_leads, quickest_setups, stepping_stones
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.problem.shop import Shop
from icftosp.problem.timing import end_time, latest_free, latest_start, start_time
from tests.oracle import DETOUR, make_instance, odd_shop


@pytest.mark.parametrize(
    ("release", "needs_lot", "start"),
    [(0, False, 13), (12, False, 13), (20, False, 20), (0, True, 13), (12, True, 15)],
)
def test_numbers_and_arrays_start_alike(release, needs_lot, start):
    assert start_time(10.0, 3.0, release, needs_lot, max) == start
    assert start_time(np.array([10.0]), 3.0, release, needs_lot) == [start]


@pytest.mark.parametrize("needs_lot", [False, True])
def test_the_inverse_gives_the_last_moment_that_is_in_time(needs_lot):
    def end(free):
        return end_time(start_time(free, 3.0, 8.0, needs_lot), 5.0)

    free = latest_free(30.0, 3.0, 5.0)
    assert end(free) == 30 < end(free + 0.01)
    assert end_time(latest_start(30.0, 5.0), 5.0) == 30


@pytest.mark.parametrize("ends_at_once", [1, 1000])
def test_the_earliest_ends_are_those_of_enumeration(monkeypatch, ends_at_once):
    monkeypatch.setattr("icftosp.problem.detours._ENDS_AT_ONCE", ends_at_once)
    rules = ("release", "deadline", "setup_needs_lot", "eligibility")
    for seed in range(60):
        instance = odd_shop(seed, rules, whole=True, max_orders=4)
        count = len(instance.orders)
        expected = np.full(count, np.inf)
        for length in range(1, count + 1):
            for sequence in itertools.permutations(range(count), length):
                try:
                    end = replay(instance, sequence).steps[-1].end
                except ScheduleError:
                    continue
                expected[sequence[-1]] = min(expected[sequence[-1]], end)
        shop = Shop.of(instance)
        assert list(earliest_ends(shop, 0, shop.deadline)) == list(expected), seed
        assert not (shop.hopeless() & np.isfinite(expected)).any(), seed
        leads = least_leads(shop)[shop.initial[0]]
        assert (leads + shop.duration <= expected).all(), seed


def test_the_quickest_setups_pass_through_other_orders():
    assert list(quickest_setups(Shop.of(DETOUR))[0]) == [0, 1, 3, 5]


def test_a_stepping_stone_saves_more_than_it_takes():
    setup = [[0, 1, 9], [9, 0, 2], [9, 9, 0]]
    shop = Shop.of(make_instance(setup, [(1, 5, 1), (1, 6, 1), (2, 0, 1)], capacity=99))
    assert list(stepping_stones(shop, np.ones(3, dtype=bool))) == [True, False, False]
