"""Each LP method is the one that runs, and duals and rays have the promised signs."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pytest

from bench.published import published
from icftosp.campaign.solvers import describe_job
from icftosp.milp.mps_writer import write_mps
from icftosp.solvers.base import Outcome
from icftosp.solvers.facts import SCIP
from icftosp.solvers.lp_methods import held_to_method
from tests.oracle import DATA
from tests.solvers.models import dense, enumerated_optimum, knapsack, one_row
from tests.support import LP_SOLVERS, execute, needs

EXACT = ["primal", "dual", "barrier", "barrier_only"]
METHODS = {
    "cbc": EXACT,
    "scip": ["dual"],
    "highs": [*EXACT, "first_order"],
    "gurobi": [*EXACT, "first_order"],
    "cplex": EXACT,
}
AT_THE_ROOT = {
    "cbc": ["primal", "dual", "barrier"],
    "scip": ["dual"],
    "highs": ["dual", "barrier"],
    "gurobi": ["primal", "dual", "barrier", "first_order"],
    "cplex": ["primal", "dual", "barrier"],
}
UNTOLD = {
    ("cbc", "primal"): "simplex",
    ("cbc", "dual"): "simplex",
    ("cbc", "barrier_only"): None,
    ("gurobi", "primal"): "simplex",
    ("gurobi", "dual"): "simplex",
}


@pytest.fixture
def run(pool, tmp_path):
    def run(solver, model, **settings):
        write_mps(model, tmp_path / "model.mps")
        return execute(pool, solver, tmp_path / "model.mps", **settings)

    return run


def covering_lp():
    """Neither simplex starts at a feasible point."""
    model = knapsack(60, 25)
    model.integer[:] = False
    model.row_lower[:5] = model.row_upper[:5] - 1
    return model


@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_each_method_runs_and_all_agree(run, solver):
    outcomes = {each: run(solver, covering_lp(), lp_method=each).value for each in METHODS[solver]}
    optimum = run("highs", covering_lp()).value.objective
    for method, outcome in outcomes.items():
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum))
        assert outcome.method_ran == UNTOLD.get((solver, method), method)
        assert ("does not tell" in outcome.message) == ((solver, method) in UNTOLD)
    # Where the solver does not name its method, this shows that the setting acts.
    assert len({outcome.iterations for outcome in outcomes.values()}) >= len(outcomes) - 1
    if "primal" in outcomes:
        assert outcomes["primal"].iterations != outcomes["dual"].iterations


@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_a_milp_has_its_root_solved_so_or_is_skipped(run, solver):
    model = knapsack(12, 4)
    for method in METHODS[solver]:
        execution = run(solver, model, lp_method=method)
        if method in AT_THE_ROOT[solver]:
            assert execution.value.status == "optimal"
            assert execution.value.objective == pytest.approx(enumerated_optimum(model))
            assert execution.value.duals is None
        else:
            assert execution.failure == "skipped"
            assert "cannot solve the root of a MILP" in execution.message


@pytest.mark.parametrize(("method", "by_simplex"), [("dual", True), ("barrier", False)])
def test_highs_own_profile_shows_what_solved_its_root(run, method, by_simplex):
    params = {"log_dev_level": 1, "mip_allow_restart": False}
    log = run("highs", knapsack(18, 3), lp_method=method, params=params).log
    own_search = log.partition("MIP sub-solver profiling")[2].partition("Sub-MIP sub-solver")[0]
    assert ("Du simplex (no basis)" in own_search) == by_simplex


@pytest.mark.parametrize(
    ("solver", "asked", "params", "ran"),
    [
        ("highs", "primal", {"simplex_strategy": 1}, "the dual simplex"),
        ("highs", "barrier", {"run_crossover": "off"}, "the barrier method without crossover"),
        ("highs", "barrier_only", {"run_crossover": "on"}, "the barrier method with crossover"),
        ("scip", "barrier", {"lp/initalgorithm": "b"}, "the dual simplex"),
        pytest.param("cplex", "dual", {"lpmethod": 1}, "the primal simplex", marks=needs("cplex")),
        pytest.param("gurobi", "barrier", {"Method": 1}, "the simplex", marks=needs("gurobipy")),
    ],
)
def test_a_run_of_another_method_is_skipped(run, solver, asked, params, ran):
    outcome = run(solver, covering_lp(), lp_method=asked, params=params).value
    assert (outcome.status, outcome.values) == ("skipped", None)
    assert outcome.message.endswith(f"it ran {ran}")


def test_scip_has_no_primal_simplex(run):
    """If this fails, SoPlex has learnt to keep to it, and the adapter can declare it."""

    def first_to_iterate(algorithm):
        params = {"lp/initalgorithm": algorithm, "display/lpinfo": True}
        log = run("scip", covering_lp(), params=params).log
        lines = re.findall(r"(?m)^ +([EL]) +\| +\S+ \| +(\d+) \|", log)
        return [kind for kind, _ in takewhile(lambda line: line[1] == "0", lines)][-1]

    assert first_to_iterate("p") == first_to_iterate("d")


def test_scip_says_why_it_has_no_barrier(pool):
    description = pool.run(describe_job(SCIP, {}, {})).value
    assert "barrier" not in description.features
    assert "runs the simplex" in description.lacking["barrier"]


@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_a_model_that_presolve_ends_says_so(run, solver):
    model = one_row(1, upper=3, columns=1, integer=False)
    outcome = run(solver, model, lp_method="dual").value
    assert (outcome.status, outcome.objective) == ("optimal", 3)
    assert "before any LP iteration" in outcome.message


def test_a_barrier_that_stops_early_needs_no_crossover():
    stopped = Outcome("time_limit", method_ran="barrier_only")
    assert held_to_method(stopped, "barrier") == stopped


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_duals_are_the_objectives_change_for_a_unit_of_the_side(run, solver, sign):
    """Wyndor Glass, from Hillier and Lieberman, with its last row turned round."""
    sides = ([-np.inf, -np.inf, -18], [4, 12, np.inf])
    model = dense([[1, 0], [0, 2], [-3, -2]], sides, cost=sign * np.array([3, 5]), upper=np.inf)
    duals = run(solver, replace(model, maximize=sign > 0)).value.duals
    if solver == "scip":
        assert duals is None
    else:
        assert duals == pytest.approx({"r_1": sign * 1.5, "r_2": -sign})


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize(
    ("solver", "params"),
    [
        ("highs", {"presolve": "off"}),
        pytest.param("cplex", {"preprocessing.presolve": 0}, marks=needs("cplex")),
    ],
)
def test_a_ray_is_negative_on_an_upper_side(run, solver, params, maximize):
    model = dense([[1, 1], [2, 2]], ([-np.inf, 5], [1, np.inf]), upper=np.inf)
    model = replace(model, maximize=maximize)
    ray = run(solver, model, lp_method="dual", params=params).value.farkas
    assert ray["r_1"] > 0
    assert ray["r_0"] == pytest.approx(-2 * ray["r_1"])


@pytest.mark.skipif(not (DATA / "netlib").is_dir(), reason="needs the Netlib sample")
def test_a_sample_of_netlib_gives_its_published_answer_by_every_method(campaign, runs_only):
    optimum = {row["file"]: row["optimum"] for row in published("netlib")}["afiro.mps.gz"]
    runs = campaign(
        "solver=installed",
        "strategy=default",
        "instances=files",
        f"instances.paths={DATA / 'netlib' / 'afiro.mps.gz'}",
        f"lp_method=[{','.join(METHODS['highs'])}]",
    )
    for run in runs.itertuples():
        if run.lp_method in METHODS[run.solver]:
            assert (run.status, run.objective) == ("optimal", pytest.approx(float(optimum)))
        else:
            assert run.status == "skipped"
