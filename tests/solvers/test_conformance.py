"""What every adapter must do."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from icftosp.campaign.solvers import describe_job, try_licence
from icftosp.checks.solution import Solution
from icftosp.formulations.paper import Paper
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.plugin_configs import solver_named
from icftosp.problem.generator import generate
from icftosp.solvers.monitor import known
from tests.oracle import brute_force
from tests.solvers.models import enumerated_optimum, knapsack, market_split, one_row
from tests.support import PROGRAMS, SOLVERS, execute, flat, short_search

pytestmark = pytest.mark.parametrize("solver", [*SOLVERS, *PROGRAMS])
PROGRAM_NAMES = ("glpk", "lp_solve")
LOGGED_NODES = {
    "cbc": r"Enumerated nodes: +(\d+)",
    "scip": r"nodes \(total\) +: +(\d+)",
    "highs": r"\n +Nodes +(\d+)",
    "gurobi": r"Explored (\d+) nodes",
    "cplex": r"(?m)^[ *]+(\d+) +\d+ +[a-z\d]",
    "cpsat": r"\nbranches: (\d+)",
    "lp_solve": r"Optimal solution .* (\d+) nodes",
}
# The lines of the log that announce an incumbent, with its objective, and its seconds if given.
LOGGED_INCUMBENTS = {
    "cbc": [
        r"^ ★ +\d.* solution +(?P<objective>\S+) +(?P<seconds>\S+)$",
        r"^ ★(?: +\d+){3} +(?P<objective>\S+) (?!Previous)[A-Za-z].*% +(?P<seconds>\S+)$",
        r"^ ★\w.* solution +(?P<objective>\S+) +\S+$",
    ],
    "scip": [r"^[*a-zA-Z] *(?P<seconds>[\d.]+)s\|.*\| *(?P<objective>[-+.e\d]+) *\|[^|]*\|[^|]*$"],
    "highs": [r"^ [A-Za-z] +\d+ +\d+ +\d+ +\S+% +\S+ +(?P<objective>\S+) .* (?P<seconds>[\d.]+)s$"],
    "gurobi": [
        r"^Found heuristic solution: objective (?P<objective>\S+)",
        r"^[H*].* (?P<objective>\S+) +\S+ +(?:\S+%|-) +\S+ +(?P<seconds>\d+)s$",
    ],
    "cplex": [
        r"^Found incumbent of value (?P<objective>\S+) after (?P<seconds>\S+) sec",
        r"^\* +\d+\+ +\d+ +(?P<objective>\S+)",
    ],
    "cpsat": [r"^#\d+ +(?P<seconds>[\d.]+)s best:(?P<objective>\S+)"],
    "glpk": [r"by heuristic: (?P<objective>\S+)", r">>>>> +(?P<objective>\S+)"],
    "lp_solve": [r"^(?:Feasible|Improved) solution +(?P<objective>\S+)"],
}
LOG_CLOCK_STEP = {"cbc": 0.01, "scip": 0.1, "highs": 0.1, "gurobi": 1, "cplex": 0.01, "cpsat": 0.01}
# A parameter, a value that it takes, and one that it does not.
NATIVE = {
    "cbc": ("cuts", "off", "maybe"),
    "scip": ("separating/maxroundsroot", 0, 1.5),
    "highs": ("mip_allow_cut_separation_at_nodes", False, 7),
    "gurobi": ("cuts", 0, 77),
    "cplex": ("mip.limits.cutpasses", -1, -5),
    "cpsat": ("max_num_cuts", 0, 1.5),
    "glpk": ("gomory", True, 7),
    "lp_solve": ("cf", True, 7),
}


def describe(pool, solver, params):
    config = solver_named(solver)
    return pool.run(describe_job(config.target, config.options, params)).value


def lacks_a_node_limit(solve, solver):
    """If so, the run must say that, and not go on without one."""
    if solver not in PROGRAM_NAMES:
        return False
    solve(knapsack(5, 1), nodes=5)
    assert (solve.last.failure, solve.last.message) == ("skipped", "it has no node limit")
    return True


@pytest.fixture
def solve(pool, solver, tmp_path):
    def solve(model, **settings):
        mps = tmp_path / "model.mps"
        write_mps(model, mps)
        execution = execute(pool, solver, mps, **settings)
        solve.last = execution
        assert "Traceback" not in execution.log
        outcome = execution.value
        has_solution = outcome and outcome.values is not None
        if has_solution and outcome.status.endswith(("optimal", "limit")):
            solution = Solution.of(read_back(mps), outcome.values)
            assert solution.fault(outcome.objective, 1e-5) is None
        return outcome

    return solve


@pytest.mark.parametrize("maximize", [True, False])
def test_optimum_equals_enumeration(solve, maximize):
    model = knapsack(14, 3, maximize)
    outcome = solve(model)
    best = pytest.approx(enumerated_optimum(model))
    assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", best, best)


@pytest.mark.parametrize("maximize", [True, False])
@pytest.mark.parametrize(
    ("limit", "status"), [({"time": 0.3}, "time_limit"), ({"nodes": 10}, "node_limit")]
)
def test_a_limit_with_a_solution(solve, solver, limit, status, maximize):
    if "nodes" in limit and lacks_a_node_limit(solve, solver):
        return
    if solver == "cbc" and "time" in limit:  # its first bound comes late
        limit = {"time": 0.7}
    if solver == "cpsat" and "nodes" in limit:
        limit = short_search(solver, 10)
        status = "native_limit"
    outcome = solve(knapsack(100, 15, maximize), **limit)
    sign = 1 if maximize else -1
    assert outcome.status == status
    assert ("its time limit was 1 s" in outcome.message) == (solver in PROGRAM_NAMES)
    assert 0 < sign * outcome.objective < sign * outcome.bound
    points = solve.last.trajectory
    incumbents = [sign * objective for _, objective, _ in points if objective is not None]
    bounds = [sign * bound for _, _, bound in points if bound is not None]
    assert [point[0] for point in points] == sorted(point[0] for point in points)
    assert incumbents == sorted(incumbents)
    assert incumbents[-1] <= sign * outcome.objective + 1e-6
    assert min(bounds) >= sign * outcome.bound - 1e-6


@pytest.mark.parametrize(
    ("limit", "status"), [({"time": 0.15}, "time_limit"), ({"nodes": 5}, "node_limit")]
)
def test_a_limit_without_a_solution(solve, solver, limit, status):
    if "nodes" in limit and lacks_a_node_limit(solve, solver):
        return
    if solver == "cpsat" and "nodes" in limit:
        limit = short_search(solver, 5)
        status = "native_limit"
    outcome = solve(market_split(), **limit)
    assert (outcome.status, outcome.objective, outcome.values) == (status, None, None)


def test_a_time_limit_before_any_work(solve):
    assert solve(knapsack(400, 100), time=1e-4).status == "time_limit"


def test_a_time_limit_in_the_root_leaves_a_true_bound(solve, solver):
    instance = generate(9, 3)
    model = Paper().build(instance)
    optimum = brute_force(instance)
    for time in (1,) if solver in PROGRAM_NAMES else (0.2, 0.3, 0.45):
        bound = known(solve(model, time=time).bound)
        assert bound is None or bound >= optimum - 1e-6


@pytest.mark.usefixtures("runs_only")
def test_a_time_limit_on_an_lp(solve, campaign, solver, tmp_path):
    # CP-SAT searches a grid, which is far slower.
    model = knapsack(90, 40) if solver in ("cpsat", *PROGRAM_NAMES) else knapsack(900, 400)
    model.integer[:] = False
    if solver in PROGRAM_NAMES:  # it gets a second, but a proof after the limit must not count
        write_mps(model, tmp_path / "lp.mps")
        files = "instances=files", "instances.paths=lp.mps"
        (status,) = campaign(f"solver={solver}", *files, "limits.time=0.0001")["status"]
    else:
        status = solve(model, time=1e-3).status
    assert status == "time_limit"


@pytest.mark.usefixtures("runs_only")
def test_a_gap_limit(campaign, solver, tmp_path):
    write_mps(knapsack(100, 15), tmp_path / "hard.mps")
    (run,) = campaign(
        f"solver={solver}", "instances=files", "instances.paths=hard.mps", "limits.gap=0.1"
    ).itertuples()
    if solver == "lp_solve":
        assert run.status == "skipped"
        assert "it has no gap limit" in run.message
        return
    assert (run.status, run.verified) == ("gap_limit", True)
    assert 0 < run.gap <= 0.1


@pytest.mark.parametrize(
    "model", [one_row(2, lower=3, upper=3, most=5), one_row(1, upper=-1, most=5, integer=False)]
)
def test_infeasible(solve, model):
    outcome = solve(model)
    assert (outcome.status, outcome.values) == ("infeasible", None)


@pytest.mark.parametrize("integer", [True, False])
def test_unbounded(solve, solver, integer):
    # CP-SAT sees clamped bounds, and so can claim nothing.
    expected = ("unproved",) if solver == "cpsat" else ("unbounded", "infeasible_or_unbounded")
    assert solve(one_row(1, lower=1, integer=integer)).status in expected


def test_a_seed_acts_and_repeats(solve, pool, solver):
    if solver in PROGRAM_NAMES:
        assert not describe(pool, solver, {}).seeded
        return

    def search(seed):
        outcome = solve(Paper().build(generate(6, 3)), seed=seed, **short_search(solver, 5))
        return outcome.nodes, outcome.iterations, outcome.objective, outcome.work

    first = search(1)
    assert search(1) == first
    assert any(search(seed) != first for seed in (2, 3, 2_000_000_000))


def test_the_node_count_is_the_one_in_the_solvers_log(solve, solver):
    cplex = solver == "cplex"  # it logs no total, but can log each node, numbered from 0
    outcome = solve(knapsack(18, 3), params={"mip.interval": 1} if cplex else {})
    if solver == "glpk":  # it logs only the nodes that are open and those that it has removed
        assert outcome.nodes is None
    else:
        logged = int(re.findall(LOGGED_NODES[solver], solve.last.log)[-1])
        assert outcome.nodes == logged + cplex > 10
    assert outcome.iterations > 10
    assert (outcome.work or 0) > 0 or solver not in ("gurobi", "cplex", "cpsat")


def logged_incumbents(solver, log):
    """The seconds at which the log first shows each objective, or None if it gives no time."""
    times = {}
    for pattern in LOGGED_INCUMBENTS[solver]:
        for line in re.finditer(pattern, log, re.MULTILINE):
            seconds = line.groupdict().get("seconds")
            times.setdefault(float(line["objective"]), seconds and float(seconds))
    return times


@pytest.mark.parametrize("maximize", [True, False])
def test_the_trajectory_holds_the_incumbents_of_the_log(solve, solver, maximize):
    columns = 18 if solver in PROGRAM_NAMES else 70
    solve(knapsack(columns, 6, maximize), **short_search(solver, 10))
    run = solve.last
    logged = logged_incumbents(solver, run.log)
    if solver in PROGRAM_NAMES and maximize:  # it minimised the negated objective
        logged = {-objective: seconds for objective, seconds in logged.items()}
    assert len(logged) >= 2
    for objective, seconds in logged.items():
        times = [
            time for time, incumbent, _ in run.trajectory if incumbent == pytest.approx(objective)
        ]
        assert times, f"{objective} is missing"
        if seconds is not None:
            # A busy machine may hold the process between the two clocks' readings.
            leeway = LOG_CLOCK_STEP[solver] + 0.25 + run.time / 4
            assert times[0] == pytest.approx(seconds, abs=leeway)
    incumbents = [incumbent for _, incumbent, _ in run.trajectory if incumbent is not None]
    assert incumbents == sorted(incumbents, reverse=not maximize)


def test_recording_leaves_the_search_alone(solve, solver, tmp_path):
    if solver in PROGRAM_NAMES:
        pytest.skip("a program is recorded from outside, by its log")
    outcome = solve(knapsack(30, 5), **short_search(solver, 50))
    bare = subprocess.run(
        [
            sys.executable,
            Path(__file__).with_name("unrecorded.py"),
            solver,
            tmp_path / "model.mps",
            "50",
        ],
        capture_output=True,
        text=True,
        check=True,
    )
    nodes, iterations, work = json.loads(bare.stdout.splitlines()[-1])
    assert (outcome.nodes, outcome.iterations) == (nodes, iterations)
    # CPLEX counts the ticks of fetching the solution too.
    assert (outcome.work or 0) == pytest.approx(work or 0, rel=1e-3)


def test_every_rule_reaches_the_solver(solve, pool, solver):
    # CPLEX needs a larger tree before its best estimate parts from its default.
    model = knapsack(40, 6) if solver == "cplex" else knapsack(18, 3)
    nodes = 400 if solver == "cplex" else 40

    def search(params):
        outcome = solve(model, **short_search(solver, nodes, params))
        return outcome.nodes, outcome.iterations, outcome.bound

    # These are the solver's default, or act just like it, so its own echo must show them.
    echoes = {
        ("scip", "best_estimate"): None,
        ("cbc", "depth_first"): "nodeStrategy  fewest → depth",
        ("gurobi", "pseudo_reduced_cost"): "VarBranch  0",
        ("cplex", "pseudo_reduced_cost"): "VariableSelect             4",
        ("cplex", "best_bound"): None,
        ("glpk", "best_bound"): "--bestb",
    }
    rules = describe(pool, solver, {}).rules
    assert bool(rules) == (solver not in ("cpsat", "lp_solve"))
    default = rules and search({})
    for name, rule in rules.items():
        found = search(rule.params)
        if (solver, name) not in echoes:
            assert found != default, name
        elif echoes[solver, name]:
            assert flat(echoes[solver, name]) in flat(solve.last.log), name


def test_native_parameters_are_checked_and_act(solve, pool, solver):
    name, good, bad = NATIVE[solver]
    assert "no such" in describe(pool, solver, {name + "zz": good}).faults[0]
    assert describe(pool, solver, {name: bad}).faults
    accepted = describe(pool, solver, {name: good})
    assert not accepted.faults
    # HiGHS seldom cuts at nodes.
    model = knapsack(40, 6) if solver == "highs" else knapsack(18, 3)
    nodes = 300 if solver == "highs" else 40
    changed = solve(model, **short_search(solver, nodes, accepted.params))
    plain = solve(model, **short_search(solver, nodes))
    assert changed.iterations != plain.iterations


def test_a_model_over_the_licence_is_skipped_and_no_other(solve, pool, solver):
    limit = try_licence(solver_named(solver), pool, ask_size_limit=True).value
    assert solve(one_row(1, upper=3, columns=limit or 2001)).objective == 3
    if limit:
        solve(one_row(1, upper=3, columns=limit + 1))
        assert solve.last.failure == "skipped"
        assert f"{limit + 1} columns are over the size limit" in solve.last.message
