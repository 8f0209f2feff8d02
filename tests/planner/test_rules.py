"""The planner under dates, required orders and several testers."""

import json
import re
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import icftosp
from icftosp.formulations.loading import roomiest
from icftosp.methods.budget import Budget
from icftosp.methods.exact.method import solve_exactly
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.milp.mps_writer import write_mps
from icftosp.planner.bound import profit_bound
from icftosp.planner.reasons import Reason, rejection_reasons
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance
from icftosp.problem.schedule import replay
from icftosp.problem.shop import Shop
from icftosp.solvers.starts import with_zeros
from tests.oracle import brute_force, make_instance, odd_shop, with_downtime
from tests.support import execute, formulation_named

FLOOR = Shape(testers=3, required_share=0.1, date_tightness=0.6, lot_size=(1, 3))


def changed(instance, **by_id):
    orders = [dict(order) | by_id.get(order.id, {}) for order in instance.orders]
    return icftosp.Instance(**dict(instance) | {"orders": orders})


def test_plans_bounds_and_conflicts_agree_with_brute_force():
    conflicts = 0
    for seed in range(2000, 2230):
        instance = odd_shop(seed) if seed < 2150 else with_downtime(odd_shop(seed), seed)
        if (best := brute_force(instance)) is not None:
            assert profit_bound(Shop.of(instance)) >= best - 1e-9, seed
            plan = icftosp.solve(instance)
            assert (plan.profit, plan.optimal) == (pytest.approx(best), True), seed
            continue
        with pytest.raises(icftosp.NoPlanError, match="No plan exists") as caught:
            icftosp.solve(instance)
        named = {
            order.id: {"required": order.id in caught.value.conflict} for order in instance.orders
        }
        assert brute_force(changed(instance, **named)) is None, seed
        conflicts += 1
    assert conflicts > 10


def down_at_night(orders):
    """Up for 40.5 of its 100 minutes, which no formulation can hold."""
    book = make_instance([[0]], orders, capacity=100)
    tester = {"name": "M1", "capacity": 100, "initial": "t0", "downtime": [(20.5, 80)]}
    return icftosp.Instance(**dict(book) | {"testers": [tester]})


def test_the_bound_the_times_and_the_reasons_count_working_minutes():
    book = down_at_night([(0, 10, 9)] * 4 + [(0, 10, 2), (0, 41, 1)])
    assert profit_bound(Shop.of(book)) == pytest.approx(36.1)
    plan = icftosp.solve(book)
    assert (plan.testing_time, plan.idle_time, plan.down_time) == (40, 0.5, 59.5)
    too_long = Reason("too_long", 100.5)
    assert rejection_reasons(book, plan) == {"o4": Reason("cost", 7), "o5": too_long}
    estimate = rejection_reasons(book, replace(plan, optimal=False))["o4"]
    assert (estimate.estimate, estimate.figure) == (True, pytest.approx(7, abs=0.5))


def test_a_book_that_no_formulation_takes_is_searched():
    book = down_at_night([(0, 10, 9)] * 130)
    assert icftosp.solve(book, time_limit=0.8).profit == 36
    with pytest.raises(icftosp.InputError, match=r"hold 20\.5; try solver search"):
        icftosp.solve(book, solver="highs")


@pytest.mark.parametrize("setup", [0, 30], ids=["too much work", "too many setups"])
def test_a_conflict_in_a_large_book_is_narrowed_to_its_orders(setup, monkeypatch):
    monkeypatch.setattr("icftosp.planner.time_limit._GRACE_SECONDS", 60)
    book = make_instance(
        [[0, setup], [setup, 0]], [(k % 2, 10, 5) for k in range(300)], capacity=5000
    )
    due = {f"o{k}": {"required": True, "deadline": 1000 + 15 * k} for k in range(0, 60, 2)}
    clash = {
        f"o{k}": {"required": True, "release": 100, "deadline": 125 if setup else 115}
        for k in (100, 101)
    }
    with pytest.raises(icftosp.NoPlanError, match="o100 and o101 cannot all be run") as caught:
        icftosp.solve(changed(book, **due, **clash), time_limit=0.2)
    assert (caught.value.proved, caught.value.conflict) == (True, ("o100", "o101"))


def test_none_found_is_not_none_exists():
    # Each tester must be filled exactly, and even times cannot make 61. No quick test sees that.
    book = make_instance([[0]], [(0, 2, 1)] * 61, capacity=61)
    testers = [icftosp.Tester(name=name, capacity=61, initial="t0") for name in "AB"]
    book = changed(
        icftosp.Instance(**dict(book) | {"testers": testers}),
        **{order.id: {"required": True} for order in book.orders},
    )
    with pytest.raises(icftosp.NoPlanError, match="though one may exist") as caught:
        icftosp.solve(book, solver="search", time_limit=0.1)
    assert not caught.value.proved


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("family", Shape(structure="arbitrary", testers=3)),
        ("family", Shape()),
        ("arc", Shape(structure="arbitrary")),
        ("arc", FLOOR),
        ("time_indexed", FLOOR),
    ],
)
def test_the_searchs_plan_is_a_start_that_highs_takes(pool, tmp_path, name, shape):
    instance = generate(24, 5, shape=shape)
    formulation = formulation_named(name)
    search = Search(instance, 1, SearchParameters(iterations=3000))
    list(search.run())
    model = formulation.build(instance)
    write_mps(model, tmp_path / "x.mps")
    start = with_zeros(model, formulation.start_values(instance, search.sequences()))
    execution = execute(pool, "highs", tmp_path / "x.mps", start=start, time=0.3)
    completed = re.search(
        r"user-supplied values.*?Model status +: (\w+)\nObjective value +: +(\S+)",
        execution.log,
        re.DOTALL,
    )
    unit = formulation.money_unit(instance)
    assert (completed[1], unit * float(completed[2])) == ("Optimal", pytest.approx(search.profit))
    assert unit * execution.value.objective >= search.profit - 1e-6


def test_beyond_the_exact_method_highs_proves_the_searchs_plan(monkeypatch):
    book = generate(14, 4, shape=FLOOR)
    best = replay(book, solve_exactly(book, Budget(60, 2048))).profit
    monkeypatch.setattr("icftosp.methods.exact.labels.MAX_ORDERS", 0)
    plan = icftosp.solve(book)
    assert (plan.profit, plan.optimal, plan.method[:8]) == (pytest.approx(best), True, "highs / ")
    assert {step.tester for step in plan.sequence} == {"M1", "M2", "M3"}


def test_a_formulation_that_lacks_a_rule_is_refused():
    book = generate(6, 2, shape=Shape(date_tightness=0.5))
    with pytest.raises(
        icftosp.InputError, match=f"does not handle release dates.*; try {roomiest(book)}"
    ):
        icftosp.solve(book, formulation="family")


def test_it_shows_its_progress_and_ctrl_c_prints_the_best_plan_so_far(tmp_path):
    write_instance(generate(400, 40, shape=FLOOR), tmp_path / "x.json")
    command = [
        sys.executable,
        "-m",
        "icftosp",
        "solve",
        tmp_path / "x.json",
        "--json",
        "--time-limit",
        "600",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        line = next(line for line in process.stderr if "best profit" in line)
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == 130
    assert not plan["optimal"]
    assert plan["method"] == "search"
    assert ", gap " in line
    assert 0 < plan["profit"] < plan["bound"]
    assert "Stopped early: this is the best plan so far." in plan["notes"]
