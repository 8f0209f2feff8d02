"""Work in the gate, the history and the spread under shuffles: whose counts compare, and times."""

import csv
from random import Random

import pytest

import icftosp
from icftosp.analysis.gate import Rules, compare
from icftosp.analysis.table import run_table
from icftosp.analysis.variability import variability
from tests.support import flat, record, stored

APART = "counts of different methods do not compare"


def lps(iterations, algorithm=None, *, numbers=range(8), **fields):
    """Runs on a user's own models. Those without an algorithm are as a release stored them."""
    own_model = {"orders": None, "formulation": "mps"}
    return [
        record(f"lp{n}", iterations=iterations, algorithm=algorithm, **own_model, **fields)
        for n in numbers
    ]


@pytest.fixture
def gate(cli):
    def gate(base, new, *options):
        stored("base", base)
        stored("new", new)
        return cli("compare", "base", "new", *options)

    return gate


@pytest.mark.parametrize(
    ("base", "new"),
    [
        (lps(200, "simplex"), lps(15, "barrier")),
        (lps(200, "simplex"), lps(2360, "first_order")),
        (lps(200, "simplex"), lps(None, "barrier")),
        (lps(200), lps(15, "barrier")),
        (lps(200), lps(0, params={"solver": "pdlp"})),
        (lps(0), lps(2360, "first_order")),
        (lps(0), lps(0)),
        (lps(0, params={"own": "barrier"}), lps(200, "simplex")),
        (lps(14, params={"lpmethod": 4}), lps(200, "simplex")),
    ],
)
def test_counts_of_different_methods_give_no_verdict_and_do_not_pass(gate, tmp_path, base, new):
    result = gate(base, new)
    assert result.code == 2
    assert APART in flat(result.out)
    assert "Improvements" not in result.out
    assert APART in (tmp_path / "new" / "compare.md").read_text()


@pytest.mark.parametrize(
    ("base", "new"),
    [
        (lps(200), lps(400, "simplex")),
        (lps(200), lps(400)),
        (lps(0), lps(400, "simplex")),
        (lps(0, "simplex"), lps(400, "simplex", params={"presolve": "off"})),
        (lps(15, "barrier"), lps(30, "barrier")),
        (lps(200, "simplex"), lps(15, "barrier", status="invalid")),
    ],
)
def test_counts_of_one_method_gate(gate, base, new):
    assert gate(base, new).code == 1


def test_instances_that_change_their_method_are_left_out_and_named(gate):
    base = lps(200, "simplex", numbers=range(16))
    new = lps(400, "simplex") + lps(15, "barrier", numbers=range(8, 16))
    out = flat(gate(base, new).out)
    assert "iterations × 2.00 over 8 instances" in out
    assert "was simplex, is barrier" in out


def test_a_pass_names_the_contender_whose_method_changed(gate):
    steady = lps(200, "simplex", solver="b")
    result = gate(steady + lps(200, "simplex"), steady + lps(15, "barrier"))
    assert result.code == 0
    assert "Passed, but with no verdict on the work of a" in flat(result.out)


def test_the_table_keeps_a_count_that_was_not_reported_apart_from_zero(tmp_path):
    without_crossover = lps(15, "barrier", numbers=[0])
    with_crossover = lps(15, "barrier", numbers=[1], crossover_iterations=0)
    stored(tmp_path, without_crossover + with_crossover)
    runs = icftosp.load_results(tmp_path)
    assert list(runs["algorithm"]) == ["barrier", "barrier"]
    assert list(runs["crossover_iterations"].isna()) == [True, False]


def test_the_history_makes_no_step_of_a_new_method(cli, tmp_path):
    folders = {"a": (0, None), "b": (2000, "first_order"), "c": (15, "barrier")}
    folders["d"] = (60, "barrier")
    for name, (iterations, algorithm) in folders.items():
        stored(name, lps(iterations, algorithm, numbers=range(12)))
    out = flat(cli("history", *folders, "--out", "trend").out)
    rows = list(csv.DictReader((tmp_path / "trend" / "history.csv").read_text().splitlines()))
    assert [row["work_step"] for row in rows] == ["", "", "", "worse"]
    assert rows[0]["work"] == ""
    assert "changes at 3: c. Counts of different methods do not compare" in out
    assert "changes at 4" not in out


def test_shuffles_that_used_different_methods_give_no_factor(cli, tmp_path):
    steady = lps(99, "simplex", numbers=[0]) + lps(199, "simplex", numbers=[0], permutation=1)
    mixed = lps(999, "simplex", numbers=[1]) + lps(9, "barrier", numbers=[1], permutation=1)
    spread = variability(run_table(stored("out", steady + mixed)))
    assert spread.loc["a", ("iterations", "max")] == 2
    cli("report", "out")
    assert APART in (tmp_path / "out" / "report.md").read_text().lower()


@pytest.mark.parametrize("seconds", [0.002, 0.02, 0.2, 20])
def test_a_threefold_time_fails_and_is_printed_as_threefold(gate, seconds):
    base = lps(200, "simplex", time=seconds)
    new = lps(15, "barrier", time=3 * seconds)
    result = gate(base, new, "--measure", "time")
    assert result.code == 1
    assert "time × 3.00" in flat(result.out)


def test_slow_models_do_not_hide_a_slowdown_of_the_fast_ones(gate):
    slow = lps(1, time=50, numbers=range(8, 16))
    base = slow + lps(1, time=0.01)
    new = slow + lps(1, time=0.03)
    assert gate(base, new, "--measure", "time").code == 1


@pytest.mark.parametrize(
    ("base", "new", "code"), [(0.001, 0.0018, 0), (0.02, 0.0219, 0), (0.02, 0.0221, 1)]
)
def test_time_may_grow_by_the_threshold_or_a_millisecond(gate, base, new, code):
    assert gate(lps(1, time=base), lps(1, time=new), "--measure", "time").code == code


def test_a_few_runs_that_the_machine_held_up_are_no_slowdown(tmp_path):
    rng = Random(1)

    def timed(folder, held_up):
        runs = []
        for n in range(12):
            delay = 0.02 if n < held_up else rng.uniform(0, 0.001)
            runs += lps(1, time=0.002 + delay, numbers=[n])
        return stored(tmp_path / folder, runs)

    result = compare(timed("base", 0), timed("new", 2), Rules(measure="time"))
    assert len(result.judged_work) == 1
    assert not result.of_kind("regression")
