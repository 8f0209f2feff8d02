"""Where CP-SAT differs from the other solvers. Nothing here may import ortools, which clashes with python-mip."""

import subprocess
import sys

import pytest

from icftosp.campaign.solvers import describe_job
from icftosp.checks.solution import Solution
from icftosp.milp.mps_writer import write_mps
from icftosp.solvers.facts import CPSAT
from tests.oracle import brute_force, make_instance
from tests.solvers.models import knapsack, one_row
from tests.support import checked_answer, execute, needs

pytestmark = needs("ortools")


@pytest.fixture
def run(pool, tmp_path):
    def run(model, **settings):
        write_mps(model, mps := tmp_path / "model.mps")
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
    outcome = run(one_row(1, lower=2**0.5, upper=2**0.5, integer=False)).value
    assert (outcome.status, outcome.values) == ("unproved", None)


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
    assert (
        outcome.bound is None or outcome.bound >= 1079
    )  # the optimum, on which the other solvers agree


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
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
        == "best.v1.txtpb\n"
    )
    assert set((tmp_path / "best.v1.txtpb").read_text().splitlines()) == {
        "search_branching: LP_SEARCH", "cp_model_presolve: false", 'subsolvers: "core"', 'subsolvers: "no_lp"',
    }  # fmt: skip
