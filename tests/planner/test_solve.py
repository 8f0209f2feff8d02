import csv
import json

import pytest
from hypothesis import given, settings

import icftosp
from icftosp.methods.greedy import greedy_sequence
from icftosp.planner.bound import profit_bound
from icftosp.problem.generator import generate
from icftosp.problem.schedule import replay
from icftosp.problem.shop import Shop
from tests.oracle import (
    DATA,
    DETOUR,
    PAPER,
    ROOT,
    brute_force,
    make_instance,
    needs_data,
    odd_instances,
)
from tests.support import OPEN_SOLVERS

SAMPLE = ROOT / "instances" / "sample-book"


@pytest.fixture
def kept_solvers(monkeypatch, kept_pool):
    monkeypatch.setattr("icftosp.planner.milp.SandboxPool", kept_pool)


@needs_data
def test_the_papers_csv_files_give_276_proved(cli):
    files = (
        DATA / "paper" / "orders.csv",
        "--setups",
        DATA / "paper" / "setups.csv",
        "--capacity",
        120,
    )
    plan = json.loads(cli("solve", *files, "--json").out)
    assert plan["profit"] == 276
    assert plan["bound"] == 276
    assert plan["optimal"]
    assert len(plan["rejected"]) == 1
    assert {"order", "setup", "start", "end"} <= plan["sequence"][0].keys()
    assert plan["testing_time"] + plan["setup_time"] + plan["idle_time"] == 120
    text = cli("solve", *files).out
    assert all(
        piece in text
        for piece in ("Profit 276, proved best.", '"Profit" as profit per unit', "35 testing")
    )


def test_the_sample_book_gives_one_plan_as_csv_workbook_and_saved_instance(cli, campaign, tmp_path):
    options = "--capacity", 2400, "--json"
    plan = json.loads(
        cli("solve", SAMPLE / "orders.csv", "--setups", SAMPLE / "setups.csv", *options).out
    )
    again = json.loads(
        cli(
            "solve",
            SAMPLE / "book.xlsx",
            *options,
            "--save-instance",
            "book.json",
            "--csv",
            "p.csv",
        ).out
    )
    assert again["sequence"] == plan["sequence"]
    rows = list(csv.DictReader((tmp_path / "p.csv").open(encoding="utf-8-sig")))
    accepted = [step["order"] for step in plan["sequence"]]
    assert [row["order"] for row in rows] == accepted + plan["rejected"]
    runs = campaign("instances=files", "instances.paths=book.json")
    assert runs["objective"][0] == pytest.approx(plan["profit"])


@pytest.mark.parametrize(
    ("options", "method"),
    [({}, "exact"), ({"solver": "cbc"}, "cbc / family"), ({"formulation": "arc"}, "highs / arc")],
)
def test_the_method_is_picked_or_overridden(options, method):
    plan = icftosp.solve(icftosp.load_instance(PAPER), **options)
    assert (plan.profit, plan.optimal, plan.method) == (276, True, method)


def test_a_book_that_the_exact_method_declines_goes_to_branch_and_cut():
    # Too many types for the exact method. Greed takes the short order, and then one long one.
    setup = [[int(a != b) for b in range(26)] for a in range(26)]
    book = make_instance(
        setup, [(0, 1, 6)] + [(kind, 4, 10 + kind / 25) for kind in range(1, 26)], capacity=10
    )
    plan = icftosp.solve(book)
    unaided = icftosp.solve(book, solver="exact")
    assert plan.optimal
    assert plan.profit == pytest.approx(11 + 10.96)
    assert not unaided.optimal
    assert unaided.method == "greedy"
    assert 0 < unaided.profit <= plan.profit <= unaided.bound


def test_at_the_time_limit_there_is_still_a_plan_and_a_true_bound():
    book = generate(60, 8)
    plan = icftosp.solve(book, formulation="paper", time_limit=0.01)
    best = icftosp.solve(book).profit
    assert not plan.optimal
    assert 0.8 * best < plan.profit <= best <= plan.bound
    assert plan.gap == pytest.approx(1 - plan.profit / plan.bound)


@pytest.mark.usefixtures("kept_solvers")
def test_a_solvers_tolerance_neither_overfills_the_tester_nor_costs_the_plan():
    # The two best orders overrun by less than a solver notices.
    # Greed takes the short one first, and earns 16.
    book = make_instance(
        [[0]], [(0, 0.5000001, 10), (0, 0.5000001, 10), (0, 0.49, 9), (0, 0.1, 6)], capacity=1
    )
    for solver in OPEN_SOLVERS:
        plan = icftosp.solve(book, solver=solver)
        assert plan.profit == brute_force(book) == 19 <= plan.bound


@pytest.mark.usefixtures("kept_solvers")
def test_a_narrow_formulation_proves_nothing():
    orders = [*DETOUR.orders, icftosp.Order(id="lure", type="t0", unit_time=10, unit_profit=25)]
    plan = icftosp.solve(icftosp.Instance(**dict(DETOUR) | {"orders": orders}), formulation="paper")
    assert plan.bound >= 30
    assert "triangle inequality" in plan.notes[0]


@settings(max_examples=200)
@given(odd_instances())
def test_the_fallback_always_runs_and_its_bound_always_holds(instance):
    best = brute_force(instance)
    assert (
        replay(instance, greedy_sequence(instance)).profit
        <= best
        <= profit_bound(Shop.of(instance)) + 1e-9
    )


def test_names_stay_text_in_the_plans_csv(cli, tmp_path):
    (tmp_path / "x.json").write_text(PAPER.read_text().replace('"id": "8"', '"id": "=1+1"'))
    assert "=1+1" in cli("solve", "x.json", "--csv", "plan.csv").out
    assert "\n'=1+1," in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([SAMPLE / "orders.csv", "--capacity", 9], "--setups"),
        ([SAMPLE / "book.xlsx"], "--capacity"),
        ([SAMPLE / "book.xlsx", "--capacity", -1], "--capacity"),
        ([SAMPLE / "book.xlsx", "--capacity", 9, "--initial", "warm"], "unknown type 'warm'"),
        (["nothing.csv"], "nothing.csv: cannot be read"),
        ([PAPER, "--solver", "scp"], "unknown solver 'scp'"),
        ([PAPER, "--time-limit", 0], "time limit"),
        (["book.json", "--csv", "book.json"], "named twice"),
    ],
)
def test_bad_arguments_exit_2(cli, arguments, message):
    refusal = cli("solve", *arguments)
    assert refusal.code == 2
    assert message in refusal.err
