"""An axis is one entry in the table of traits, and labels name only what varies."""

import itertools

import pytest

import icftosp
from icftosp.analysis.gate import Rules, compare
from icftosp.analysis.pairing import aligned_tables
from icftosp.analysis.traits import TRAITS, Axis, Role, Trait
from tests.support import flat, record, stored


def campaign(seconds, **axes):
    """Every combination on twelve instances. `seconds` multiplies a run's time for each choice."""
    runs = []
    for n, *choices in itertools.product(range(12), *axes.values()):
        time = 5 + n
        for choice in choices:
            time *= seconds.get(choice, 1)
        fields = dict(zip(axes, choices, strict=True))
        # Runs that differ in their algorithm alone still need keys of their own.
        runs.append(record(f"i{n}", time=time, seed=len(runs) + 1, limit=999, **fields))
    return runs


def test_one_entry_makes_an_axis_of_a_column(cli, monkeypatch):
    lp_method = Axis("algorithm", "the {} method")
    monkeypatch.setitem(TRAITS, "algorithm", Trait(role=Role.CHOICE, axis=lp_method))
    axes = {"solver": ["highs", "scip"], "algorithm": ["simplex", "barrier"]}
    base = stored("base", campaign({"scip": 2, "simplex": 3}, **axes))
    new = stored("new", campaign({"scip": 2, "simplex": 3, "barrier": 2}, **axes))

    verdict = flat(cli("report", "base").out)
    assert verdict.endswith("Use HiGHS with the barrier method.")
    assert "Algorithm: barrier wins. The runner-up, simplex, takes" in verdict
    labels = set(icftosp.load_results("base")["label"])
    assert labels == {"HiGHS / barrier", "HiGHS / simplex", "SCIP / barrier", "SCIP / simplex"}
    slower = compare(base, new, Rules(measure="time")).of_kind("regression")
    assert [finding.contender for finding in slower] == ["HiGHS / barrier", "SCIP / barrier"]


def test_threads_get_an_answer_a_speed_up_and_an_efficiency(cli):
    runs = []
    for alone in campaign({"scip": 5}, solver=["highs", "scip"]):
        run = alone.run.updated(limits=alone.run.limits.updated(threads=4))
        time = alone.usage.time / 3
        if run.solver.name == "scip":
            run = run.updated(solver=run.solver.updated(lacks=("threads",)))
            time = alone.usage.time
        usage = alone.usage.updated(time=time, cpu_time=3.5 * time)
        runs += [alone, alone.updated(run=run, usage=usage)]
    stored("out", runs)
    report = flat(cli("report", "out", "--time-shift", "1e-6").out)
    assert report.endswith("Use HiGHS with threads=4.")
    assert "HiGHS / threads=4 12 3.00× 3.00–3.00 75.0% 3.50" in report
    assert "SCIP / threads=4 12 lacks threads" in report


def test_a_solver_under_one_strategy_is_named_without_it_but_keeps_its_identifier(cli):
    runs = campaign({"scip": 3, "paper": 2}, solver=["scip"], strategy=["paper", "default"])
    results = stored("out", runs + campaign({}, solver=["cpsat"], strategy=["default"]))
    table = icftosp.load_results("out")
    assert dict(zip(table["contender"], table["label"], strict=True)) == {
        "cpsat / default strategy": "CP-SAT",
        "scip / default strategy": "SCIP / default strategy",
        "scip / paper strategy": "SCIP / paper strategy",
    }
    assert flat(cli("report", "out").out).endswith("Use CP-SAT.")
    (paired,) = aligned_tables([results])
    assert dict(zip(paired["contender"], paired["label"], strict=True)) == {
        "cpsat / family / default": "CP-SAT",
        "scip / family / default": "SCIP / default",
        "scip / family / paper": "SCIP / paper",
    }


def test_a_strategy_that_no_label_names_is_told_in_the_verdict(cli):
    steered = record(solver="scip", strategy="strong")
    search = steered.run.search.updated(params={"branching": 1})
    steered = steered.updated(run=steered.run.updated(search=search))
    stored("out", [steered, record(solver="highs", strategy="default")])
    assert "SCIP ran under strategy=strong, not under default" in flat(cli("report", "out").out)


@pytest.mark.parametrize(
    ("formulations", "labels"),
    [(["tight", "loose"], {"a / tight", "a / loose"}), (["mps", "tight"], {"a"})],
)
def test_a_model_without_orders_may_have_formulations(tmp_path, formulations, labels):
    stored(tmp_path, [record(orders=None, formulation=name) for name in formulations])
    assert set(icftosp.load_results(tmp_path)["label"]) == labels
