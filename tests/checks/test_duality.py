"""The proofs of pure LPs, on Hillier and Lieberman's Wyndor Glass example.

It maximises 3x + 5y with x <= 4, 2y <= 12 and 3x + 2y <= 18. The optimum is 36 at (2, 6), and the
shadow prices are 0, 3/2 and 1.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from icftosp.checks.claims import crosscheck
from icftosp.checks.duality import with_residuals
from icftosp.milp.model_file import read_model_file
from icftosp.results.record import Answer
from icftosp.solvers.base import Outcome
from tests.support import flat, record, stored

WYNDOR = """Maximize
3 x + 5 y
Subject To
one: x <= 4
two: 2 y <= 12
three: 3 x + 2 y <= 18
{}
End
"""
BEST = {"x": 2, "y": 6}
PRICES = {"two": 1.5, "three": 1}


@pytest.fixture
def model(tmp_path):
    def read(more=""):
        path = tmp_path / "wyndor.lp"
        path.write_text(WYNDOR.format(more))
        return read_model_file(path).model

    return read


def checked(model, status="optimal", floor=3, **proof):
    answer = Answer(status=status, violation=0 if "values" in proof else None)
    return with_residuals(answer, Outcome(status, **proof), model, 1e-5, floor)


@pytest.mark.parametrize("factor", [1e-9, 1, 1e9, -1])
def test_the_shadow_prices_prove_the_optimum_in_any_unit_and_sense(model, factor):
    scaled = replace(model(), objective=model().objective * factor, maximize=factor > 0)
    duals = {row: price * factor for row, price in PRICES.items()}
    answer = checked(scaled, floor=3 * abs(factor), values=BEST, duals=duals)
    assert answer.certified
    assert answer.dual_residual + answer.duality_gap < 1e-12

    worse = checked(scaled, floor=3 * abs(factor), values={"x": 4, "y": 3}, duals=duals)
    assert worse.certified is False
    assert worse.duality_gap == pytest.approx((36 - 27) / 36)


@pytest.mark.parametrize(
    "duals",
    [{}, {"two": -1.5, "three": -1}, {"three": 2}, {"two": float("nan"), "three": 1}],
    ids=["zeros", "wrong sign", "same objective", "no number"],
)
def test_duals_that_are_not_feasible_prove_nothing(model, duals):
    answer = checked(model(), values=BEST, duals=duals)
    assert answer.certified is False
    assert answer.dual_residual > 0.1


def test_noise_on_a_huge_bound_is_no_gap(model):
    duals = PRICES | {"three": 1 - 1e-12}
    assert checked(model("Bounds\nx <= 1e12"), values=BEST, duals=duals).certified


def test_a_farkas_ray_must_add_up_to_a_contradiction(model):
    ray = {"two": -1.5, "three": -1, "more": 1}
    assert checked(model("more: 3 x + 5 y >= 37"), "infeasible", farkas=ray).certified
    assert checked(model("more: 3 x + 5 y >= 36"), "infeasible", farkas=ray).certified is False
    short = checked(model("more: 3 x + 5 y >= 37"), "infeasible", farkas={"more": 1})
    assert (short.certified, short.dual_residual) == (False, 1)


def lp_run(solver, instance="i1", time=1.0, **fields):
    exact = {"orders": None, "violation": 0, "firm_objective": 100, "primal_residual": 0}
    exact["features"] = ("continuous",)
    return record(instance, solver, time, **exact | fields)


def test_a_failed_proof_stands_only_on_other_evidence():
    def status(*records):
        return crosscheck(dict(enumerate(records)), {})[0].answer.status

    assert status(lp_run("a", certified=False)) == "unproved"
    assert status(lp_run("a", certified=False), lp_run("b")) == "unproved"
    assert status(lp_run("a", certified=False), lp_run("b", certified=True)) == "optimal"
    assert status(lp_run("a", certified=False, lp_bound=100)) == "optimal"


def test_a_first_order_allowance_is_for_that_answer_alone():
    near = {"objective": 99.995, "bound": 99.995, "firm_objective": 99.995}
    records = [lp_run("exact"), lp_run("rough", judged_at=1e-4, **near), lp_run("wrong", **near)]
    judged = crosscheck(dict(enumerate(records)), {})
    assert [judged[at].answer.status for at in range(3)] == ["optimal", "optimal", "invalid"]


def test_a_fast_rough_answer_is_no_win(cli):
    runs = []
    for number in range(8):
        name = f"i{number}"
        runs += [lp_run("steady", name, 10 + number), lp_run("slow", name, 40 + number)]
        runs.append(lp_run("hasty", name, 1, judged_at=1e-4, primal_residual=6e-5))
    stored("out", runs)
    report = flat(cli("report", "out").out)
    assert "Use steady: the runner-up, slow," in report
    assert "hasty takes 1.00 s a run, but its answers are rough" in report
    assert "hasty 8/8 1.00 6e-5" in report


def test_a_campaign_checks_the_proofs_of_real_solvers(campaign):
    Path("lps").mkdir()
    Path("lps/wyndor.lp").write_text(WYNDOR.format(""))
    Path("lps/greedy.lp").write_text(WYNDOR.format("more: 3 x + 5 y >= 37"))
    words = "instances=files", "instances.paths=lps", "strategy=default"
    runs = campaign(*words, "solver=[highs,scip]", "lp_method=[dual,barrier]")
    runs = runs.set_index(["solver", "lp_method", "instance"]).sort_index()
    assert runs.loc["highs", "dual"]["certified"].all()
    assert runs.loc["highs", "barrier", "wyndor"]["duality_gap"] < 1e-8
    assert runs.loc["scip", "dual"]["certified"].isna().all()
    assert set(runs.loc["scip", "barrier"]["status"]) == {"skipped"}
    assert "Time and accuracy on 2 pure LPs" in campaign.last.out
    assert runs["label"].nunique() == 4
