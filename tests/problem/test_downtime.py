"""Downtime in the instance, its file and the replay."""

import json
import random

import numpy as np
import pytest

from icftosp.errors import InputError
from icftosp.problem.instance import Instance, Order
from icftosp.problem.instance_file import (
    instance_digest,
    instance_json,
    read_instance,
    write_instance,
)
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import ScheduleError, replay
from icftosp.problem.uptime import Uptime
from tests.oracle import after, exact, odd_shop, with_downtime


def book(downtime, orders, setup=0, capacity=3000, needs_lot=False):
    return Instance(
        name="down",
        testers=[{"name": "M1", "capacity": capacity, "initial": "A", "downtime": downtime}],
        types=["A"],
        setup=[[setup]],
        setup_needs_lot=needs_lot,
        orders=[Order(id=i, type="A", unit_profit=1, **own) for i, own in enumerate(orders)],
    )


def times(instance):
    return [(step.start, step.end) for step in replay(instance, range(len(instance.orders))).steps]


def test_setups_and_testing_pause_and_go_on():
    orders = [{"unit_time": 350}, {"unit_time": 60}]
    assert times(book([(480, 1440), (0, 90)], orders, setup=30)) == [(120, 470), (1460, 1520)]
    assert times(book([(480, 1440)], orders, setup=50)) == [(50, 400), (450, 1470)]


def test_work_that_just_fills_a_shift_ends_with_it_and_the_next_starts_after_the_pause():
    orders = [{"unit_time": 0.1}, {"unit_time": 0.2}, {"unit_time": 1}]
    assert times(book([(0.3, 100)], orders)) == [(0, 0.1), (0.1, 0.3), (100, 101)]


@pytest.mark.parametrize(("needs_lot", "start"), [(False, 100), (True, 105)])
def test_a_release_during_downtime_stays_on_the_clock(needs_lot, start):
    instance = book([(10, 100)], [{"unit_time": 1, "release": 50}], setup=5, needs_lot=needs_lot)
    assert times(instance) == [(start, start + 1)]


def test_an_order_that_takes_no_time_may_end_during_downtime():
    assert times(book([(10, 100)], [{"unit_time": 0, "release": 50}])) == [(50, 50)]


def test_the_capacity_stays_on_the_clock():
    with pytest.raises(ScheduleError, match="ends at minute 101, past the capacity of 100"):
        times(book([(10, 100)], [{"unit_time": 11}], capacity=100))


def test_the_conversions_agree_with_a_walk_along_the_clock():
    for seed in range(150):
        rng = random.Random(seed)
        tester = with_downtime(odd_shop(seed), seed).floor[0]
        uptime = Uptime.of(tester.downtime)
        moments = np.array([rng.randrange(120) / 10 for _ in range(10)])
        work = np.array([rng.choice([0, 0.1, 0.2, 0.7, 1, 2, 3]) for _ in moments])
        pairs = zip(moments, work, strict=True)
        ends = np.array([float(after(tester, exact(t), exact(w))) for t, w in pairs])
        assert uptime.after(moments, work) == pytest.approx(ends), seed
        assert uptime.worked(ends) - uptime.worked(moments) == pytest.approx(work), seed
        begins = uptime.before(ends, work)
        assert uptime.after(begins, work) == pytest.approx(ends), seed
        assert (uptime.after(begins + 1e-6, work) > ends).all(), seed


def test_downtime_is_a_rule_only_where_it_takes_time_from_a_tester():
    orders = [{"unit_time": 1}]
    assert rules_of(book([(5, 6)], orders)) == {"downtime"}
    assert not rules_of(book([(5, 5), (3000, 4000)], orders))


def test_only_an_instance_with_downtime_is_written_in_format_3(tmp_path):
    instance = book([(480, 1440.5), (0, 90)], [{"unit_time": 1}])
    write_instance(instance, path := tmp_path / "down.json")
    assert '"format": 3' in path.read_text()
    assert '"downtime": [[480, 1440.5], [0, 90]]' in path.read_text()
    assert read_instance(path) == instance
    plain = book([], [{"unit_time": 1}])
    assert '"format": 2' in instance_json(plain)
    assert "downtime" not in instance_json(plain)
    assert instance_digest(plain) != instance_digest(instance)


def test_format_2_keeps_its_digest():
    assert instance_digest(odd_shop(1)) == "e88048f1f2025a827e63"


@pytest.mark.parametrize(
    ("version", "downtime", "message"),
    [
        (3, [[0, 1], [9, 5]], r"downtime\[1\]: it ends at minute 5, before it starts at minute 9"),
        (3, [[-1, 5]], r"downtime\[0\]\[0\]: .*greater than or equal to 0"),
        (3, [0, 90], r"downtime\[0\]: "),
        (2, [[0, 1]], 'downtime: no such key in format 2; it takes "format": 3'),
    ],
)
def test_bad_downtime_is_refused_with_its_place(tmp_path, version, downtime, message):
    fields = json.loads(instance_json(book([], [{"unit_time": 1}]))) | {"format": version}
    fields["testers"][0]["downtime"] = downtime
    (path := tmp_path / "bad.json").write_text(json.dumps(fields))
    with pytest.raises(InputError, match=rf"bad.json: testers\[0\].{message}"):
        read_instance(path)
