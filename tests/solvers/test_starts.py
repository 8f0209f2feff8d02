"""A start reaches each solver, which says truly whether it took it."""

import numpy as np
import pytest

import icftosp
from icftosp.methods.greedy import greedy_sequence
from icftosp.milp.builder import ModelBuilder
from icftosp.milp.mps_writer import write_mps
from icftosp.planner import milp
from icftosp.problem.generator import generate
from icftosp.problem.schedule import replay
from icftosp.solvers.starts import with_zeros
from tests.solvers.models import enumerated_optimum, knapsack, weights
from tests.support import SOLVERS, execute, formulation_named, short_search

PLANTED = np.random.RandomState(3).randint(0, 2, 50)
START = {f"x_{at}": float(value) for at, value in enumerate(PLANTED)}


def needle(*, continuous):
    """Equalities around a planted solution, which no solver finds soon by itself."""
    model = ModelBuilder(maximize=True)
    weight = weights(6, 50)
    x = model.columns("x", range(50), upper=1, integer=True, objective=1)
    side = weight @ PLANTED
    terms = [(weight, x, np.arange(6)[:, None])]
    model.rows("split", range(6), terms=terms, lower=side, upper=side)
    if continuous:
        half = model.columns("half", range(1), upper=50)
        model.rows("halve", terms=[(1, x), (-2, half)], lower=0, upper=0)
    return model.model()


@pytest.fixture
def run(pool, tmp_path):
    def run(solver, model, start):
        write_mps(model, tmp_path / "model.mps")
        return execute(pool, solver, tmp_path / "model.mps", start=start, **short_search(solver, 2))

    return run


@pytest.mark.parametrize("solver", SOLVERS)
def test_without_a_start_there_is_no_verdict_and_no_solution(run, solver):
    outcome = run(solver, needle(continuous=True), None).value
    assert (outcome.start_accepted, outcome.values) == (None, None)


@pytest.mark.parametrize("continuous", ["absent", "left out", "given"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_full_start_is_the_first_incumbent(run, solver, continuous):
    start = dict(reversed(START.items()))  # by name, not by position
    if continuous == "given":
        start["half_0"] = PLANTED.sum() / 2
    execution = run(solver, needle(continuous=continuous != "absent"), start)
    assert execution.value.start_accepted is True
    assert execution.value.objective == pytest.approx(PLANTED.sum())
    incumbents = [objective for _, objective, _ in execution.trajectory if objective is not None]
    assert incumbents[0] == pytest.approx(PLANTED.sum())


@pytest.mark.parametrize("continuous", [False, True])
@pytest.mark.parametrize("solver", SOLVERS)
def test_an_infeasible_start_is_not_accepted(run, solver, continuous):
    outcome = run(solver, needle(continuous=continuous), dict.fromkeys(START, 1.0)).value
    assert outcome.values is None
    assert outcome.start_accepted is False


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_partial_start_is_completed(run, solver):
    execution = run(solver, needle(continuous=False), dict(list(START.items())[:44]))
    if solver == "cbc":
        assert execution.failure == "skipped"
        return
    assert execution.value.start_accepted is True
    assert execution.value.objective == pytest.approx(PLANTED.sum())


@pytest.mark.parametrize("solver", [each for each in SOLVERS if each != "cbc"])
def test_completing_a_poor_start_leaves_no_false_bound(run, solver):
    model = knapsack(18, 4)
    execution = run(solver, model, {f"x_{at}": 0.0 for at in range(6)})
    bounds = [bound for *_, bound in execution.trajectory if bound is not None]
    assert min([*bounds, execution.value.bound]) >= enumerated_optimum(model) - 1e-6


@pytest.mark.parametrize("name", ["paper", "paper_literal", "arc", "family"])
def test_each_formulation_turns_a_plan_into_a_feasible_start(run, name):
    book = generate(7, 3)
    plan = greedy_sequence(book)
    formulation = formulation_named(name)
    model = formulation.build(book)
    start = with_zeros(model, formulation.start_values(book, [plan]))
    execution = run("highs", model, start)
    assert execution.value.start_accepted is True
    assert (
        execution.trajectory[0][1]
        >= replay(book, plan).profit / formulation.money_unit(book) - 1e-6
    )
    assert len(start) == model.integer.sum()


@pytest.mark.parametrize("solver", ["cbc", "scip"])
def test_the_planners_plan_reaches_the_solver_that_was_named(monkeypatch, solver):
    verdicts = []
    check = milp.milp_answer

    def watched(execution, *rest):
        verdicts.append(execution.value.start_accepted)
        return check(execution, *rest)

    monkeypatch.setattr(milp, "milp_answer", watched)
    icftosp.solve(generate(9, 3), solver=solver, formulation="arc")
    assert verdicts == [True]


def test_a_start_reaches_its_columns_in_a_shuffled_file(campaign, runs_only, tmp_path):
    write_mps(needle(continuous=True), tmp_path / "needle.mps")
    (tmp_path / "starts").mkdir()
    lines = [f"{name} {value}\n" for name, value in START.items()]
    (tmp_path / "starts" / "needle.sol").write_text("".join(lines))
    model = "instances=files", "instances.paths=needle.mps", "permutations=[3]"
    runs = campaign(
        "solver=installed", "strategy=default", "limits.nodes=1", "start=starts", *model
    )
    assert runs["start_accepted"].all()
    assert list(runs["objective"]) == pytest.approx([PLANTED.sum()] * len(runs))
