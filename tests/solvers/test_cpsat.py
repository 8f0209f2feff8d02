"""Where CP-SAT differs from the others. Do not import ortools here: it clashes with python-mip."""

import itertools
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from icftosp.campaign.solvers import describe_job
from icftosp.checks.solution import Solution
from icftosp.milp.mps_writer import write_mps
from icftosp.solvers.facts import CPSAT, native_limits
from tests.oracle import CASES, brute_force, make_instance
from tests.solvers.models import dense, knapsack
from tests.support import checked_answer, execute, needs

pytestmark = needs("ortools")


@pytest.fixture
def run(pool, tmp_path):
    def run(model, **settings):
        mps = tmp_path / "model.mps"
        write_mps(model, mps)
        return execute(pool, "cpsat", mps, **settings)

    return run


@pytest.mark.usefixtures("runs_only")
def test_it_shares_a_campaign_with_cbc_and_stays_out_of_the_coordinator(campaign):
    runs = campaign("solver=[cbc,cpsat]").set_index("solver")
    assert runs["objective"].to_dict() == {"cbc": 276, "cpsat": 276}
    assert set(runs["status"]) == {"optimal"}
    assert runs["node_fidelity"]["cpsat"] == runs["branching_fidelity"]["cpsat"] == "unavailable"
    assert "ortools" not in sys.modules


def test_a_node_limit_is_declined(run):
    execution = run(knapsack(5, 2), nodes=10)
    assert execution.failure == "skipped"
    assert "no node limit" in execution.message


@pytest.mark.parametrize(
    ("columns", "time", "status"), [(2, 9, "unproved"), (100, 0.3, "time_limit")]
)
def test_a_grid_that_may_lose_gives_a_solution_and_no_bound(run, columns, time, status):
    model = knapsack(columns, 15)
    model.integer[:2] = False
    execution = run(model, time=time)
    outcome = execution.value
    assert (outcome.status, outcome.bound) == (status, None)
    assert "continuous column x_0" in outcome.message
    assert Solution.of(model, outcome.values).fault(outcome.objective, 1e-9) is None
    assert {bound for _, _, bound in execution.trajectory} == {None}


def test_a_model_with_no_solution_on_the_grid_is_not_called_infeasible(run):
    outcome = run(dense([[1, 1]], (2**0.5, 2**0.5))).value
    assert (outcome.status, outcome.values) == ("unproved", None)


@pytest.mark.usefixtures("runs_only")
def test_long_decimals_are_read_as_the_other_solvers_read_them(campaign):
    files = CASES / "decimals"
    runs = campaign("solver=[highs,cpsat]", "instances=files", f"instances.paths={files}")
    assert set(runs["status"]) == {"optimal"}
    own = runs[runs["solver"] == "cpsat"].set_index("instance")
    assert own["objective"].to_dict() == {"thirds": 17, "twelve_decimals": 9, "twelve_digits": 6}


def test_a_best_solution_that_needs_the_tolerance_gives_the_bound_and_is_not_kept(run):
    outcome = run(dense([[0.66666667, 1]], (0, 2), cost=[3, 4], upper=3, integer=True)).value
    assert (outcome.status, outcome.objective, outcome.bound) == ("unproved", 8, 9)
    assert "conversion to whole numbers, the best solution meets row r_0 only" in outcome.message


def decimal_model(seed):
    """Each side is met exactly by one whole point, until the digits are cut."""
    rng = np.random.RandomState(seed)
    digits = rng.choice([3, 7, 8, 10, 12, 15, 17])
    cut = np.vectorize(lambda value: float(f"{value:.{digits}g}"))
    matrix = rng.randint(-3, 9, (2, 4)) / rng.choice([3, 7, 9, np.pi], (2, 1))
    side = cut(matrix @ rng.randint(0, 4, 4))
    lower_side = np.where(rng.rand(2) < 0.5, side, -np.inf)
    cost = rng.randint(1, 9, 4) * 10.0 ** rng.choice([-12, 0, 15])
    return dense(cut(matrix), (lower_side, side), cost=cost, upper=3, integer=True)


def best_within(model, slack):
    points = np.array(list(itertools.product(range(4), repeat=4)))
    sums = points @ model.matrix.T
    holds = (sums >= model.row_lower - slack) & (sums <= model.row_upper + slack)
    return max(points[holds.all(axis=1)] @ model.objective, default=-np.inf)


def test_on_cut_decimals_its_claims_agree_with_enumeration(run):
    seen = Counter()
    for seed in range(60):
        model = decimal_model(seed)
        outcome = run(model).value
        seen[outcome.status] += 1
        bound = -np.inf if outcome.status == "infeasible" else outcome.bound
        assert bound * (1 + 1e-9) >= best_within(model, 1e-7), seed
        if outcome.values is not None:
            assert Solution.of(model, outcome.values).largest_violation <= 1e-9, seed
        if outcome.status == "optimal":
            assert outcome.objective == pytest.approx(bound, rel=1e-9, abs=0), seed
        assert ("conversion" in outcome.message) == (outcome.status == "unproved"), seed
    assert min(seen[status] for status in ("optimal", "infeasible", "unproved")) >= 3, seen


def test_the_gap_limit_is_relative_for_a_tiny_objective_too(run):
    model = knapsack(30, 5)
    model.objective[:] *= 1e-9
    outcome = run(model, gap=0.01).value
    assert outcome.objective <= outcome.bound <= 1.01 * outcome.objective


def test_quarter_minutes_are_scaled_and_proved(pool):
    instance = make_instance(
        [[0, 0.5], [0.5, 0]], [(0, 1.25, 3), (1, 1.25, 4), (1, 0.75, 2), (0, 1, 1)], capacity=3.75
    )
    answer = checked_answer(pool, "cpsat", "paper", instance)
    assert (answer.status, answer.verified, answer.objective) == (
        "optimal",
        True,
        brute_force(instance),
    )


@pytest.mark.parametrize(
    "limit", ["stop_after_presolve", "stop_after_root_propagation", "stop_after_first_solution"]
)
def test_an_early_stop_leaves_no_false_bound(run, limit):
    outcome = run(knapsack(40, 6), params={limit: True}).value
    assert (outcome.status, outcome.message) == ("native_limit", f"CP-SAT stopped at {limit}")
    optimum = 1079  # on which the other solvers agree
    assert outcome.bound is None or outcome.bound >= optimum


def test_its_own_memory_limit_stops_nothing(run):
    outcome = run(knapsack(20, 3), params={"max_memory_in_mb": 1}).value
    assert outcome.status == "optimal"
    assert not native_limits(CPSAT, {"max_memory_in_mb": 1})


def test_the_shared_settings_reach_it(run):
    log = run(knapsack(14, 3), time=7, gap=0.25, threads=2, seed=5).log
    for setting in (
        "max_time_in_seconds: 7 ",
        "relative_gap_limit: 0.25",
        "num_workers: 2",
        "random_seed: 5",
    ):
        assert setting in log


@pytest.mark.parametrize(
    "params", [{"mip_max_bound": 5}, {"search_branching": "BEST"}, {"max_deterministic_time": -1}]
)
def test_a_parameter_that_cannot_act_is_refused(pool, params):
    assert pool.run(describe_job(CPSAT, {}, params)).value.faults


def test_parameters_are_written_in_its_text_format(tmp_path):
    params = {
        "search_branching": "LP_SEARCH",
        "cp_model_presolve": False,
        "subsolvers": "core no_lp",
    }
    program = f"""
from pathlib import Path
from icftosp.solvers.cpsat import Cpsat
print(Cpsat().write_parameters({params}, Path("best.v1")))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert printed == "best.v1.txtpb\n"
    assert set((tmp_path / "best.v1.txtpb").read_text().splitlines()) == {
        "search_branching: LP_SEARCH",
        "cp_model_presolve: false",
        'subsolvers: "core"',
        'subsolvers: "no_lp"',
    }
