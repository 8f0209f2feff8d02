"""A lone solver's claims on a user's model meet all else that is known of it."""

import itertools
import random
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

TINY = Path(__file__).with_name("tiny_objective.lp")
COVER = """Minimize
 cost: {}
Subject To
 need: 2 x + y >= 4
 more: x + 3 y >= 3
{}End
"""
ENDLESS = "Maximize\n gain: x + y\nSubject To\n near: x - y <= 1\n{}End\n"
NO_ROOM = "Maximize\n gain: x\nSubject To\n low: x + y <= 1\n high: x + y >= 2\nEnd\n"


@pytest.fixture
def lone(campaign, runs_only, tmp_path):
    def run(text, *overrides):
        (tmp_path / "model.lp").write_text(text)
        files = ("instances=files", "instances.paths=model.lp", "strategy=default")
        (row,) = campaign(*files, *overrides).to_dict("records")
        return row

    return run


def lying(lie):
    return "solver=faulty", f"solver.faulty.fault={lie}"


def test_a_loose_dual_tolerance_does_not_pass_for_a_proof(lone):
    rng = np.random.default_rng(1)
    matrix = rng.integers(1, 20, (30, 40))
    costs = rng.integers(1, 100, 40) / 100
    lines = ["Maximize", " + ".join(f"{cost} x{j}" for j, cost in enumerate(costs)), "Subject To"]
    for row in matrix:
        lines.append(" + ".join(f"{a} x{j}" for j, a in enumerate(row)) + " <= 100")
    optimum = -linprog(-costs, matrix, [100] * 30).fun

    loose = "+solver.highs.params.dual_feasibility_tolerance=0.5"
    run = lone("\n".join([*lines, "End", ""]), loose, "+solver.highs.params.simplex_strategy=4")
    assert run["objective"] < 0.999 * optimum
    assert (run["status"], run["claimed"], run["fault"]) == ("invalid", "optimal", "solver")
    assert run["best_known"] == pytest.approx(optimum)


def test_a_false_infeasible_meets_the_relaxations_solution(lone):
    run = lone(COVER.format("x + y", ""), *lying("infeasible"))
    assert (run["status"], run["fault"]) == ("invalid", "solver")
    assert run["message"] == "it claims infeasible, but a checked solution has 2.2"


@pytest.mark.parametrize("integers", ["", "General\n x y\n"])
def test_a_false_optimum_of_an_unbounded_model_meets_a_ray(lone, integers):
    run = lone(ENDLESS.format(integers), *lying("give_up"))
    assert (run["status"], run["fault"]) == ("invalid", "solver")
    assert "is unbounded" in run["message"]


@pytest.mark.parametrize(
    ("text", "lie", "status"),
    [
        (ENDLESS.format(""), "none", "unbounded"),
        (ENDLESS.format(""), "infeasible", "invalid"),
        (NO_ROOM, "none", "infeasible"),
        (NO_ROOM, "unbounded", "invalid"),
        (COVER.format("x + y", ""), "unbounded", "invalid"),
    ],
)
def test_claims_without_an_optimum(lone, text, lie, status):
    run = lone(text, *lying(lie))
    assert run["status"] == status
    assert np.isnan(run["best_known"]) == (text != COVER.format("x + y", ""))


def test_a_false_optimum_of_a_milp_meets_its_own_integers_with_better_continuous_values(lone):
    text = (
        "Maximize\n gain: 3 b + x\nSubject To\n room: "
        "4 b + x <= 3\nBinary\n b\nBounds\n x <= 2\nEnd\n"
    )
    run = lone(text, *lying("give_up"))
    assert (run["status"], run["best_known"]) == ("invalid", 2)


def test_no_solver_proves_a_wrong_optimum_of_a_tiny_objective(campaign, runs_only):
    gains = np.array([27, 82, 18, 42, 25, 73, 67, 70, 93, 58]) * 1e-8
    loads = np.array(
        [[55, 18, 11, 36, 6, 58, 29, 32, 43, 53], [54, 5, 49, 33, 22, 51, 56, 19, 42, 11]]
    )
    picks = np.array(list(itertools.product((0, 1), repeat=10)))
    optimum = (picks[(picks @ loads.T <= 136).all(axis=1)] @ gains).max()

    files = ("instances=files", f"instances.paths={TINY}", "strategy=default")
    alone = campaign("solver=cbc", *files)
    runs = campaign("solver=[cbc,highs,scip]", *files)
    for table in (alone, runs):
        right = np.isclose(table["objective"], optimum, rtol=1e-9, atol=0)
        assert (table["status"] == np.where(right, "optimal", "invalid")).all()
        assert table["best_known"].tolist() == pytest.approx(
            [optimum] * len(table), rel=1e-9, abs=0
        )
    assert set(runs["status"]) == {"optimal", "invalid"}


def test_a_power_of_ten_on_the_objective_changes_no_verdict(campaign, runs_only, tmp_path):
    """The lie is the same at every scale: the solution 0, which is feasible and not the best."""
    rng = random.Random(24)
    for number in range(3):
        gains = [rng.randint(1, 99) for _ in range(4)]
        loads = " + ".join(f"{rng.randint(2, 9)} x{j}" for j in range(4))
        for power in (-12, -6, 0, 9):
            objective = " + ".join(f"{gain}e{power} x{j}" for j, gain in enumerate(gains))
            text = f"Maximize\n obj: {objective}\nSubject To\n r: {loads} <= 11\nEnd\n"
            (tmp_path / f"m{number}_{power}.lp").write_text(text)
    runs = campaign(
        *lying("give_up"), "instances=files", "instances.paths='*.lp'", "strategy=default"
    )
    assert runs["fault"].tolist() == ["solver"] * 12
    powers = runs["instance"].str[3:].astype(int)
    unscaled = (runs["best_known"] / 10.0**powers).groupby(runs["instance"].str[:2])
    assert unscaled.min().tolist() == pytest.approx(unscaled.max().tolist())
