"""Check 3 on made-up records of one user's file, which is maximised."""

import pytest

from icftosp.checks.claims import crosscheck
from icftosp.files import digest
from icftosp.results.record import Answer, Reference
from tests.support import record


def run(solver, value, kind="firm", status="optimal"):
    """`old` stands for a record of release 0.1.0, which knew nothing of firmness."""
    footing = {
        "firm": {"violation": 0, "firm_objective": value},
        "leaning": {"violation": 7, "firm_objective": None, "strain": "7 over"},
        "noisy": {"violation": 1e-8, "firm_objective": None},
        "old": {"violation": None, "firm_objective": None},
    }[kind]
    bound = value if status == "optimal" else 999
    return record(
        solver=solver,
        target=solver,
        status=status,
        objective=value,
        bound=bound,
        orders=None,
        **footing,
    )


def judge(runs, **reference):
    references = {digest("i1"): Reference(source="known.solu", **reference)} if reference else {}
    return list(crosscheck(dict(enumerate(runs)), references).values())


@pytest.mark.parametrize(
    ("runs", "faults", "best"),
    [
        ([run("a", 209, "leaning"), run("b", 199)], ["tolerance", None], 199),
        ([run("a", 209, "leaning"), run("b", 209, "leaning")], ["tolerance", "tolerance"], None),
        ([run("a", 209, "leaning", "time_limit")], ["tolerance"], None),
        ([run("a", 199, "leaning"), run("b", 199)], [None, None], 199),
        ([run("a", 209), run("b", 199), run("c", 199)], [None, "solver", "solver"], 209),
        ([run("a", 209, "noisy"), run("b", 150, status="time_limit")], [None, None], 209),
        ([run("a", 209, "noisy"), run("b", 199)], ["tolerance", None], 199),
        ([run("a", 209, "old"), run("b", 199, "old")], [None, "solver"], 209),
        (
            [run("a", 209, "old"), run("b", 199, "old"), run("c", 199, "old")],
            ["tolerance", None, None],
            199,
        ),
        ([run("a", 209, "old"), run("a", 199)], ["tolerance", None], 199),
    ],
)
def test_only_a_firm_solution_refutes(runs, faults, best):
    judged = judge(runs)
    assert ([one.answer.fault for one in judged], judged[0].best) == (faults, best)


@pytest.mark.parametrize(
    "reference",
    [
        {"status": "optimal", "objective": 250},
        {"status": "optimal", "objective": 150},
        {"status": "feasible", "objective": 250},
        {"status": "infeasible"},
        {"status": "unbounded"},
    ],
)
def test_a_known_answer_gives_way_to_several_solvers_but_not_to_one(reference):
    alone, _ = judge([run("a", 199), run("a", 199)], **reference)
    assert (alone.answer.fault, alone.doubted_reference) == ("solver or reference", None)
    backed, _ = judge([run("a", 199), run("b", 199)], **reference)
    assert (backed.answer.status, backed.best, backed.optimum) == ("optimal", 199, None)
    assert backed.doubted_reference.startswith("known.solu is the likely fault")


def test_a_known_answer_stands_if_a_run_reaches_it_or_none_rules_it_out():
    for runs in (
        [run("a", 199), run("b", 199), run("c", 250)],
        [run(solver, 199, status="time_limit") for solver in "ab"],
        [run(solver, 260, "leaning") for solver in "ab"],
    ):
        assert [
            (one.optimum, one.doubted_reference)
            for one in judge(runs, status="optimal", objective=250)
        ] == [(250, None)] * len(runs)


def with_relaxation(run, **facts):
    return run.updated(model=run.model.updated(**facts))


def test_a_firm_solution_outweighs_our_own_lp_bound():
    (judged,) = judge([with_relaxation(run("a", 209), lp_bound=199, reached=199)])
    assert (judged.answer.status, judged.best, judged.lp_bound) == ("optimal", 209, None)


def test_our_own_lp_bound_outweighs_a_solution_that_is_not_firm():
    (judged,) = judge([with_relaxation(run("a", 209, "noisy"), lp_bound=199, reached=199)])
    assert (judged.answer.fault, judged.best, judged.lp_bound) == ("tolerance", 199, 199)


@pytest.mark.parametrize("says", [{"status": "optimal", "objective": 90}, {"status": "infeasible"}])
def test_a_replayed_schedule_outweighs_our_own_exact_method(says):
    references = {digest("i1"): Reference(source="exact", **says)}
    judged = crosscheck({"one": record(sequence=(0,))}, references)["one"]
    assert (judged.answer.status, judged.best, judged.optimum) == ("optimal", 100, None)
    assert judged.doubted_reference.startswith("the exact method is at fault")


def test_two_readings_of_one_file_do_not_refute_each_other():
    other = run("a", 209)
    other = other.updated(
        run=other.run.updated(model="abc"), model=other.model.updated(digest="abc")
    )
    assert [one.answer.status for one in judge([run("a", 199), other])] == ["optimal"] * 2


@pytest.mark.parametrize("power", [-12, -6, 0, 9])
def test_a_power_of_ten_changes_no_verdict(power):
    unit = 10.0**power
    values = {"right": 0, "noise": -1e-7, "wrong": -1e-3}
    runs = [run(name, value * unit).updated(objective_floor=unit) for name, value in values.items()]
    assert [one.answer.fault for one in judge(runs)] == [None, None, "solver"]


def test_less_is_better_in_a_model_that_is_minimised():
    judged = judge([with_relaxation(run("a", value), maximize=False) for value in (199, 209)])
    assert [(one.answer.fault, one.best) for one in judged] == [(None, 199), ("solver", 199)]


def test_a_book_is_bounded_so_infeasible_or_unbounded_means_infeasible():
    unsure = record(solver="b", formulation="arc", status="infeasible_or_unbounded")
    unsure = unsure.updated(answer=Answer(status="infeasible_or_unbounded"))
    faults = [one.answer.fault for one in judge([record(sequence=(0,)), unsure])]
    assert faults == [None, "solver or formulation"]


def test_a_bounded_model_with_a_solution_is_not_infeasible_or_unbounded():
    unsure = run("b", 0).updated(answer=Answer(status="infeasible_or_unbounded"))
    assert judge([unsure, run("a", 199)])[0].answer.fault is None
    assert judge([with_relaxation(unsure, lp_bound=250), run("a", 199)])[0].answer.fault == "solver"


def test_a_formulation_that_says_it_is_narrow_loses_profit_and_is_not_at_fault():
    narrow = record(formulation="paper", objective=90, bound=90, sequence=(1,), narrowing="why")
    judged = judge([narrow, record(sequence=(0,))])[0]
    assert (judged.answer.fault, judged.lost_profit) == (None, 10)


def test_a_solution_that_leans_is_no_case_against_a_known_answer():
    (judged,) = judge([run("a", 209, "leaning")], status="optimal", objective=199)
    assert judged.answer.fault == "tolerance"


def test_a_run_that_a_known_answer_rejects_refutes_nobody():
    judged = judge([run("a", 209), run("b", 199)], status="optimal", objective=199)
    assert [one.answer.fault for one in judged] == ["solver or reference", None]
