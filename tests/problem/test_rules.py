"""Dates, required orders and several testers: their file format, replay and generator."""

import copy
import json

import pytest

from icftosp import InputError, Instance
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import (
    instance_digest,
    instance_json,
    read_instance,
    write_instance,
)
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import ScheduleError, replay
from tests.oracle import PAPER, RULES, odd_shop

FLOOR = {
    "name": "floor",
    "types": ["idle", "A"],
    "setup": [[0, 10], [10, 1]],
    "testers": [
        {"name": "T1", "capacity": 100, "initial": "idle"},
        {"name": "T2", "capacity": 30, "initial": "A"},
    ],
    "orders": [
        {
            "id": "a",
            "type": "A",
            "unit_time": 2,
            "lot_size": 5,
            "unit_profit": 3,
            "release": 15,
            "due": 21,
            "late_cost": 0.5,
        },
        {
            "id": "b",
            "type": "A",
            "unit_time": 20,
            "unit_profit": -2,
            "required": True,
            "deadline": 50,
        },
        {"id": "c", "type": "A", "unit_time": 9, "unit_profit": 1, "testers": ["T1"]},
    ],
}
BREAKAGES = {
    r"orders\[0\].deadline: .* before the release at minute 15": lambda data: data["orders"][
        0
    ].update(deadline=14),
    r"orders\[2\].testers: unknown tester 'T3'": lambda data: data["orders"][2].update(
        testers=["T1", "T3"]
    ),
    r"orders\[1\].late_cost: a late cost needs a due date": lambda data: data["orders"][1].update(
        late_cost=1
    ),
    r"orders\[0\].late_cost: .*greater than or equal to 0": lambda data: data["orders"][0].update(
        late_cost=-1
    ),
    r"orders\[0\].dead_line: no such key": lambda data: data["orders"][0].update(dead_line=9),
    r"testers\[1\].initial: unknown type 'B'": lambda data: data["testers"][1].update(initial="B"),
    r"testers\[1\].name: duplicate name 'T1'": lambda data: data["testers"][1].update(name="T1"),
    r"testers\[0\].capacity: Field required": lambda data: data["testers"][0].pop("capacity"),
    "capacity: with `testers`, each tester has its own": lambda data: data.update(capacity=5),
    "capacity: Field required": lambda data: data.pop("testers"),
    'testers: no such key in format 1; it takes "format": 2': lambda data: data.pop("format"),
}


@pytest.mark.parametrize("message", BREAKAGES)
def test_a_broken_rule_is_refused_with_file_place_and_cause(tmp_path, message):
    data = {"format": 2, **copy.deepcopy(FLOOR)}
    BREAKAGES[message](data)
    (path := tmp_path / "broken.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match=f"broken.json: {message}"):
        read_instance(path)


def test_every_rule_survives_writing_and_reading(tmp_path):
    for seed in range(30):
        write_instance(odd_shop(seed), tmp_path / "x.json")
        assert read_instance(tmp_path / "x.json") == odd_shop(seed)


def test_format_1_keeps_its_meaning_its_digest_and_its_number(tmp_path):
    stray = PAPER.read_text().replace(
        '"lot_size": 1', '"lot_size": 1, "deadline": 1, "required": true'
    )
    (path := tmp_path / "x.json").write_text(stray)
    assert instance_digest(read_instance(path)) == "1cbff59a8f7e2221ad16"
    path.write_text(
        PAPER.read_text().replace('"format": 1', '"format": 2, "_remark": "nothing new"')
    )
    assert instance_json(read_instance(path)) == PAPER.read_text()


@pytest.mark.parametrize(("needs_lot", "start", "profit"), [(False, 15, 13), (True, 25, 8)])
def test_a_worked_example_under_both_setup_rules(needs_lot, start, profit):
    a, c, b = replay(Instance(**FLOOR, setup_needs_lot=needs_lot), [[0, 2], [1]]).steps
    assert (a.tester, a.start, a.end, a.late, a.profit) == (
        "T1",
        start,
        start + 10,
        start - 11,
        profit,
    )
    assert (c.start, b.tester, b.start, b.end) == (start + 11, "T2", 1, 21)


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        ([[0], []], "order b is required"),
        ([[1], [1]], "order b appears twice"),
        ([[1], [2]], "order c may not run on T2"),
        ([[0, 2, 1], []], "order b ends at minute 56, past its deadline of 50"),
        ([[], [1, 0]], "T2 ends at minute 32, past the capacity of 30"),
        ([1], "a sequence for each of 2 testers"),
    ],
)
def test_the_replay_enforces_each_rule(sequences, message):
    with pytest.raises(ScheduleError, match=message):
        replay(Instance(**FLOOR), sequences)


def test_the_generators_rules_leave_the_orders_and_setups_alone():
    shape = Shape(
        testers=4, eligible_share=0.5, required_share=0.2, date_tightness=0.7, setup_needs_lot=True
    )
    plain = generate(400, 10)
    ruled = generate(400, 10, shape=shape)
    assert (rules_of(plain), rules_of(ruled)) == (set(), set(RULES))
    assert (ruled.setup, list(ruled.profits)) == (plain.setup, list(plain.profits))
    assert ruled.capacity == pytest.approx(plain.capacity / 4, abs=1)
    assert {len(order.testers) for order in ruled.orders} == {2}
    assert 60 < sum(order.required for order in ruled.orders) < 100
    assert 0.65 < max(order.release for order in ruled.orders) / ruled.capacity <= 0.7
    assert Instance.model_validate(ruled.model_dump()) == ruled
