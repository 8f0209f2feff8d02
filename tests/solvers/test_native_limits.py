"""A stop that a native parameter asks for is no crash, and no proof."""

import subprocess
import sys

import pytest
from scipy.optimize import linprog

from icftosp.campaign.solvers import describe_job
from icftosp.checks.solution import Solution
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.plugin_configs import solver_named
from icftosp.solvers.facts import native_limits, shown_version
from icftosp.solvers.monitor import known
from tests.solvers.models import enumerated_optimum, knapsack
from tests.support import execute, needs

MARKS = {"gurobi": needs("gurobipy"), "cplex": needs("cplex")}
OPTIMUM = 1079  # of knapsack(40, 6), on which all five solvers agree
CUTOFFS = {"cbc": "cutoff", "gurobi": "Cutoff", "cplex": "mip.tolerances.{}cutoff"}


def cases(*rows):
    return [
        pytest.param(*row, marks=MARKS.get(row[0], ()), id="-".join(map(str, row[:2])))
        for row in rows
    ]


@pytest.fixture
def solve(pool, tmp_path):
    """Solves, and checks the solution, and every bound on the way against the true optimum."""

    def solve(solver, model, optimum, params, **settings):
        mps = tmp_path / "model.mps"
        write_mps(model, mps)
        execution = execute(pool, solver, mps, params=params, **settings)
        sign = 1 if model.maximize else -1
        assert not execution.failure, execution.message
        outcome = execution.value
        bounds = [known(outcome.bound), *(bound for _, _, bound in execution.trajectory)]
        assert all(sign * bound >= sign * optimum - 1e-6 for bound in bounds if bound is not None)
        if outcome.values is not None:
            solution = Solution.of(read_back(mps), outcome.values)
            assert solution.fault(outcome.objective, 1e-5) is None
        return outcome

    return solve


@pytest.mark.parametrize(
    ("solver", "name", "value", "reason", "keeps"),
    cases(
        ("cbc", "maxSolutions", 1, "maxSolutions", "objective bound"),
        ("cbc", "maxNNIFS", 5, "maxNNIFS", "objective bound"),
        ("cbc", "secnifs", 1e-4, "secnifs", "objective"),
        ("cbc", "maxIterations", 5, "maxIterations", ""),
        ("cbc", "maxMemory", "1mb", "maxMemory", "objective bound"),
        ("scip", "limits/nodes", 1, "nodelimit", "objective bound"),
        ("scip", "limits/stallnodes", 1, "stallnodelimit", "objective bound"),
        ("scip", "limits/solutions", 1, "sollimit", "objective"),
        ("scip", "limits/bestsol", 1, "bestsollimit", "objective"),
        ("scip", "limits/softtime", 0.0, "softtime", "objective"),
        ("scip", "limits/memory", 1.0, "memlimit", ""),
        ("scip", "limits/primal", -1000.0, "primallimit", "objective"),
        ("scip", "limits/dual", -1100.0, "duallimit", "objective bound"),
        ("highs", "mip_max_leaves", 1, "kSolutionLimit", "objective bound"),
        ("highs", "mip_max_improving_sols", 1, "kSolutionLimit", "objective"),
        ("highs", "objective_target", -1000, "kObjectiveTarget", "objective"),
        ("gurobi", "WorkLimit", 1e-3, "WORK_LIMIT", "objective"),
        ("gurobi", "IterationLimit", 5, "ITERATION_LIMIT", "objective"),
        ("gurobi", "SolutionLimit", 3, "SOLUTION_LIMIT", "objective"),
        ("gurobi", "SoftMemLimit", 1e-4, "MEM_LIMIT", ""),
        ("gurobi", "MemLimit", 1e-4, "Out of memory", ""),
        ("gurobi", "BestObjStop", -1050, "USER_OBJ_LIMIT", "objective bound"),
        ("gurobi", "BestBdStop", -1100, "USER_OBJ_LIMIT", "objective bound"),
        ("cplex", "dettimelimit", 2, "deterministic time limit", "objective bound"),
        ("cplex", "mip.limits.solutions", 1, "solution limit", "objective bound"),
        ("cplex", "mip.limits.treememory", 1e-3, "memory limit", "objective bound"),
        ("cplex", "mip.limits.lowerobjstop", -1050, "aborted", "objective bound"),
        ("cplex", "simplex.limits.iterations", 3, "iteration limit", "objective"),
    ),
)
def test_a_native_limit_on_a_search(solve, pool, solver, name, value, reason, keeps):
    target = solver_named(solver).target
    params = pool.run(describe_job(target, {}, {name: value})).value.params
    assert native_limits(target, params) == {name: value}
    # The node limit is not reached, and must not be blamed.
    outcome = solve(solver, knapsack(40, 6, maximize=False), -OPTIMUM, params, nodes=1_000_000)
    assert outcome.status == "native_limit"
    assert reason in outcome.message
    assert all(known(getattr(outcome, field)) is not None for field in keeps.split())


@pytest.mark.parametrize(
    ("solver", "params", "reason"),
    cases(
        ("scip", {"limits/solutions": 1}, "sollimit"),
        ("highs", {"simplex_iteration_limit": 1}, "kIterationLimit"),
        ("highs", {"objective_bound": -3000}, "kObjectiveBound"),
        ("gurobi", {"IterationLimit": 1}, "ITERATION_LIMIT"),
        ("gurobi", {"Cutoff": -3000}, "CUTOFF"),
        ("cplex", {"simplex.limits.iterations": 1}, "iteration limit"),
        ("cplex", {"simplex.limits.upperobj": -2750}, "objective limit"),
        ("cplex", {"dettimelimit": 0.5}, "deterministic time limit"),
    ),
)
def test_a_native_limit_on_an_lp(solve, solver, params, reason):
    model = knapsack(100, 40, maximize=False)
    model.integer[:] = False
    optimum = linprog(model.objective, model.matrix, model.row_upper, bounds=(0, 1)).fun
    outcome = solve(solver, model, optimum, params)
    assert outcome.status == "native_limit"
    assert reason in outcome.message


@pytest.mark.parametrize(
    ("solver", "params"),
    cases(("cbc", {"maxIterations": 100_000}), ("highs", {"mip_max_improving_sols": 1000})),
)
def test_the_node_limit_is_told_from_a_native_limit_with_the_same_status(solve, solver, params):
    assert solve(solver, knapsack(40, 6), OPTIMUM, params, nodes=1).status == "node_limit"


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize(("solver", "name"), cases(*CUTOFFS.items()))
def test_a_cutoff_leaves_a_proof_only_if_it_spares_the_optimum(solve, solver, name, maximize):
    model = knapsack(14, 3, maximize)
    sign = 1 if maximize else -1
    optimum = float(enumerated_optimum(model))
    name = name.format("lower" if maximize else "upper")
    for margin in (0.5, 100):
        cut_off = solve(solver, model, optimum, {name: optimum + sign * margin})
        assert cut_off.status == "native_limit"
    spared = solve(solver, model, optimum, {name: optimum - sign * 20.5})
    assert (spared.status, spared.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("maximize", [True, False])
def test_the_objective_bound_of_highs_hides_nothing_from_a_search(solve, maximize):
    """If a later HiGHS takes it for a cutoff, the adapter must correct its proofs."""
    model = knapsack(14, 3, maximize)
    optimum = enumerated_optimum(model)
    for bound in (-10_000, 10_000):
        outcome = solve("highs", model, optimum, {"objective_bound": bound})
        assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize(
    ("solver", "params"),
    cases(
        ("cbc", {"increment": 60}),
        ("cplex", {"mip.tolerances.objdifference": 60}),
        ("cplex", {"mip.tolerances.relobjdifference": 0.2}),
    ),
)
def test_skipping_small_improvements_proves_nothing(solve, solver, params, maximize):
    model = knapsack(14, 3, maximize)
    outcome = solve(solver, model, enumerated_optimum(model), params)
    assert outcome.status == "native_limit"
    assert abs(outcome.bound - outcome.objective) >= 50


def test_other_parameters_and_limits_that_are_off_are_no_limits():
    scip = solver_named("scip").target
    gurobi = solver_named("gurobi").target
    harmless = {"limits/nodes": -1, "limits/maxsol": 5, "separating/maxrounds": 0}
    assert native_limits(scip, harmless) == {}
    assert native_limits(gurobi, {"WorkLimit": 1e100, "Cuts": 0, "Cutoff": 0}) == {"Cutoff": 0}
    assert native_limits("mine.Solver", {"limits/nodes": 5}) == {}


def test_the_facts_import_no_solver():
    code = "import sys, icftosp.solvers.facts; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"mip", "cbcbox", "pyscipopt", "highspy", "gurobipy", "cplex"} & set(modules)


def test_cbc_is_shown_as_a_snapshot_just_when_its_log_says_so(pool, tmp_path):
    target = solver_named("cbc").target
    version = pool.run(describe_job(target, {}, {})).value.version
    mps = tmp_path / "model.mps"
    write_mps(knapsack(5, 2), mps)
    is_snapshot = "CBC devel" in execute(pool, "cbc", mps).log
    assert ("development snapshot" in shown_version(target, version)) == is_snapshot
    assert shown_version(solver_named("scip").target, version) == version
