import re

import pytest
from hypothesis import example, given, settings

from bench.published import orienteering_instance, published
from icftosp.plugin_configs import formulation_named
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import read_instance, write_instance
from tests.oracle import (
    DETOUR,
    PAPER,
    brute_force,
    knapsack_instance,
    make_instance,
    needs_data,
    odd_instances,
)
from tests.support import SOLVERS, checked_answer, needs

# Every changeover goes through the hub, type 1, which must be visited three times.
HUB = make_instance(
    [[0, 1, 50, 50, 50], [50, 0, 1, 1, 1], *[[50, 1, 50, 50, 50]] * 3],
    [(1, 0, 1), (1, 0, 1), (1, 0, 1), (2, 1, 9), (3, 1, 9), (4, 1, 9)],
    capacity=9,
)
# Two instant orders could form a cycle of their own and skip the setup that leads to them.
ISLAND = make_instance(
    [[0, 9, 9], [9, 0, 0], [9, 0, 0]], [(1, 0, 5), (2, 0, 5), (0, 1, 1)], capacity=2
)


def optimum(pool, formulation, instance, solver="highs"):
    answer = checked_answer(pool, solver, formulation, instance)
    assert (answer.status, answer.verified) == ("optimal", True), answer.message
    return answer.objective


@pytest.mark.parametrize("formulation", ["arc", "family"])
@settings(max_examples=100)
@given(instance=odd_instances())
@example(instance=DETOUR)
@example(instance=HUB)
@example(instance=ISLAND)
def test_arc_and_family_equal_brute_force(pool, formulation, instance):
    assert optimum(pool, formulation, instance) == pytest.approx(brute_force(instance))


@settings(max_examples=60)
@given(instance=odd_instances(triangle=True, max_orders=5))
@example(instance=ISLAND)
def test_paper_equals_brute_force_under_the_triangle_inequality(pool, instance):
    assert formulation_named("paper").narrowing(instance) is None
    assert optimum(pool, "paper", instance) == pytest.approx(brute_force(instance))


@settings(max_examples=40)
@given(instance=odd_instances(max_orders=5))
@example(instance=HUB)
def test_paper_loses_profit_only_where_it_says_so(pool, instance):
    lost = brute_force(instance) - optimum(pool, "paper", instance)
    assert lost == pytest.approx(0) or (lost > 0 and formulation_named("paper").narrowing(instance))


@pytest.mark.parametrize("formulation", ["paper", "arc", "family"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_agrees_with_brute_force(pool, solver, formulation):
    for seed in range(4):
        instance = generate(6, 3, seed, shape=Shape(initial="running" if seed % 2 else "idle"))
        assert optimum(pool, formulation, instance, solver) == brute_force(instance)


# These prove the paper's example far sooner than the paper's strategy, which `make targets` runs.
QUICK_SCIP = (
    "solver=scip",
    "strategy=default",
    "+solver.scip.params.separating={maxrounds:0,maxroundsroot:0}",
    "+solver.scip.params.branching.inference.priority=1000000",
    "+solver.scip.params.lp.solvefreq=-1",
)


@pytest.mark.usefixtures("runs_only")
def test_scip_proves_276_with_the_papers_model(campaign):
    (run,) = campaign(*QUICK_SCIP, "formulation=paper").itertuples()
    assert (run.status, run.objective, run.verified, run.rows, run.columns) == (
        "optimal",
        276,
        True,
        1355,
        512,
    )


def test_the_printed_model_gives_288_and_takes_the_blame(campaign):
    # 288 is the bound from the start, so all the time goes on finding it. This search is early.
    lucky = (
        "seeds=[5]",
        "+solver.scip.params.randomization={permutationseed:5,permutevars:true}",
        "+solver.scip.params.nodeselection.restartdfs.stdpriority=1000000",
        "+solver.scip.params.propagating.probing.maxprerounds=0",
    )
    (run,) = campaign(*QUICK_SCIP, *lucky, "formulation=paper_literal").itertuples()
    assert (run.status, run.claimed, run.fault, run.verified) == (
        "invalid",
        "optimal",
        "formulation",
        False,
    )
    assert run.objective == pytest.approx(288)
    assert "past the capacity of 120" in campaign.last.out


@pytest.mark.parametrize(
    "orders", [[(1, 1, 1)], [(0, 1, 1), (0, 9, 1)]], ids=["none fits", "one is too long"]
)
def test_the_printed_model_is_infeasible_where_the_problem_is_not(pool, orders):
    instance = make_instance([[0, 9], [9, 0]], orders, capacity=5)
    assert checked_answer(pool, "highs", "paper_literal", instance).status == "infeasible"
    assert formulation_named("paper_literal").narrowing(instance)
    assert optimum(pool, "paper", instance) == brute_force(instance)


def test_two_orders_are_enough_to_show_the_unpinned_dummy(pool):
    instance = make_instance([[0, 9], [0, 0]], [(0, 1, 1), (1, 1, 1)], capacity=5)
    answer = checked_answer(pool, "highs", "paper_literal", instance)
    assert (answer.status, answer.fault, answer.objective) == (
        "invalid",
        "formulation",
        pytest.approx(2),
    )
    assert optimum(pool, "paper", instance) == 1


def test_the_report_shows_the_profit_that_paper_loses(campaign, tmp_path):
    write_instance(DETOUR, tmp_path / "detour.json")
    runs = campaign(
        "instances=files", "instances.paths=detour.json", "formulation=[paper,arc]"
    ).set_index("formulation")
    assert set(runs["status"]) == {"optimal"}
    assert (runs["objective"]["paper"], runs["lost_profit"]["paper"], runs["objective"]["arc"]) == (
        10,
        20,
        30,
    )
    assert "it loses 20 of 30" in (tmp_path / "out" / "report.md").read_text()


@needs("cplex")
def test_the_papers_true_settings_run_on_the_small_models(campaign):
    runs = campaign("solver=cplex", "formulation=[paper,arc,family]").set_index("formulation")
    assert runs["objective"].dropna().to_dict() == {"arc": 276, "family": 276}
    assert {*runs["node_fidelity"], *runs["branching_fidelity"]} == {"exact"}
    assert runs["status"]["paper"] == "skipped"


@pytest.mark.parametrize("name", ["paper", "arc", "family"])
def test_the_size_is_known_within_reason_before_building(name):
    formulation = formulation_named(name)
    instance = generate(100, 20)
    assert 0.9 < formulation.nonzeros(instance) / formulation.build(instance).matrix.nnz < 2.5


def test_exported_names_tell_equation_and_orders_and_hold_no_users_text(cli, tmp_path):
    write_instance(
        read_instance(PAPER).model_copy(update={"name": "top secret"}), tmp_path / "x.json"
    )
    assert cli("export", "x.json", "--formulation", "paper", "--out", "x.mps").code == 0
    text = (tmp_path / "x.mps").read_text()
    assert set(re.findall(r"^ [LGE] eq(\d+)", text, re.MULTILINE)) == {
        str(number) for number in range(2, 15)
    }
    assert " y_3_7 eq12_3_7 145\n" in text  # Q is the capacity plus the longest setup
    assert "secret" not in text


@needs_data
@pytest.mark.usefixtures("runs_only")
@pytest.mark.parametrize("row", published("knapsack"), ids=lambda row: row["name"])
def test_family_reaches_the_published_knapsack_optima(campaign, tmp_path, row):
    write_instance(knapsack_instance(row["name"]), tmp_path / "sack.json")
    # Presolving 10,000 items takes many times as long as the search.
    options = "strategy=default", "+solver.highs.params.presolve=off", "reference_time=0"
    (run,) = campaign("instances=files", "instances.paths=sack.json", *options).itertuples()
    assert (run.status, run.verified, run.objective) == ("optimal", True, int(row["optimum"]))


@needs_data
@pytest.mark.usefixtures("runs_only")
@pytest.mark.parametrize("row", published("oplib"), ids=lambda row: row["name"])
def test_nothing_contradicts_the_published_orienteering_optima(campaign, tmp_path, row):
    instance, offset = orienteering_instance(row["name"])
    write_instance(instance, tmp_path / "tour.json")
    (run,) = campaign(
        "instances=files", "instances.paths=tour.json", "limits.time=1", "reference_time=0"
    ).itertuples()
    assert run.status in ("time_limit", "optimal")
    assert not run.objective + offset > int(row["optimum"])
    assert int(row["optimum"]) <= run.lp_bound + offset
    assert not run.bound + offset < int(row["optimum"]) - 1e-6
