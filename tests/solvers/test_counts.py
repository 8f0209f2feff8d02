"""The count of a pure LP is that of the method that ran, as the solver's own log gives it."""

import re

import pytest

from icftosp.milp.mps_writer import write_mps
from icftosp.solvers.base import Outcome
from icftosp.solvers.cbc_log import with_counts
from tests.solvers.models import knapsack, one_row
from tests.support import execute, needs


def case(solver, params, *expected):
    package = {"gurobi": "gurobipy", "cplex": "cplex"}.get(solver)
    return pytest.param(solver, params, *expected, marks=needs(package) if package else ())


@pytest.fixture
def run(pool, tmp_path):
    def run(solver, model, params):
        mps = tmp_path / "model.mps"
        write_mps(model, mps)
        return execute(pool, solver, mps, params=params)

    return run


@pytest.mark.parametrize(
    ("solver", "params", "algorithm", "logged"),
    [
        case("cbc", {}, "simplex", r"(\d+) iterations time"),
        case("scip", {"lp/initalgorithm": "b"}, "simplex", r"s\| +1 \| +0 \| +(\d+) \|"),
        case("highs", {}, "simplex", r"Simplex +iterations: (\d+)"),
        case("highs", {"solver": "ipm"}, "barrier", r"IPM +iterations: (\d+)"),
        case("highs", {"solver": "pdlp"}, "first_order", r"PDLP +iterations: (\d+)"),
        case("gurobi", {}, "simplex", r"Solved in (\d+) iterations"),
        case("gurobi", {"Method": 2}, "barrier", r"Barrier solved model in (\d+)"),
        case("gurobi", {"Method": 6}, "first_order", r"PDHG solved model in (\d+)"),
        case("cplex", {"simplex.display": 2}, "simplex", r"(?m)^ +(\d+) +-?\d+\.\d+ "),
        case("cplex", {"lpmethod": 4}, "barrier", r"(?m)^ +(\d+)(?: +\S+e[+-]\d+){5}"),
    ],
)
def test_an_lp_records_the_count_of_its_method(run, solver, params, algorithm, logged):
    model = knapsack(60, 25)
    model.integer[:] = False
    execution = run(solver, model, params)
    outcome = execution.value
    assert outcome.algorithm == algorithm
    assert outcome.iterations == int(re.findall(logged, execution.log)[-1]) > 0
    assert (outcome.crossover_iterations is None) == (algorithm == "simplex")


@pytest.mark.parametrize(
    ("solver", "params"),
    [
        case("highs", {"solver": "ipm"}),
        case("gurobi", {"Method": 2}),
        case("cplex", {"lpmethod": 4}),
    ],
)
def test_an_lp_that_presolve_solves_counts_0_of_the_method_that_was_asked_for(run, solver, params):
    outcome = run(solver, one_row(1, upper=3, columns=1, integer=False), params).value
    assert (outcome.algorithm, outcome.iterations) == ("barrier", 0)


@pytest.mark.parametrize(
    ("solver", "params"),
    [
        case("highs", {"mip_lp_solver": "ipm"}),
        case("gurobi", {"Method": 2}),
        case("cplex", {"mip.strategy.startalgorithm": 4}),
    ],
)
def test_a_milp_counts_the_simplex_whatever_solves_its_root(run, solver, params):
    outcome = run(solver, knapsack(18, 3), params).value
    assert (outcome.algorithm, outcome.crossover_iterations) == ("simplex", None)
    assert outcome.iterations > 10


def test_the_total_in_cbcs_log_is_split_into_barrier_and_crossover():
    log = (
        "14 Primal -1435.178 Dual -1435.178 Complementarity 4.2355406e-06 - 242 fixed\n"
        "15 Primal -1435.178 Dual -1435.178 Complementarity 1.3738693e-08 - 485 fixed\n"
        "Optimal objective -1435.178 - 240 iterations time 0.042, Presolve 0.00\n"
    )
    outcome = with_counts(Outcome("optimal"), log)
    assert outcome.algorithm == "barrier"
    assert (outcome.iterations, outcome.crossover_iterations) == (15, 225)


def test_a_count_that_is_not_reported_is_not_0():
    assert with_counts(Outcome("time_limit"), "").iterations is None
