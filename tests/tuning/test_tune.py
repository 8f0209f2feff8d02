"""The spaces here are so small that a search ends by using them up, on any machine."""

import json
from pathlib import Path

import pytest
import yaml

import icftosp
from tests.support import FAULTS, flat

TINY = (
    "formulation=arc",
    "instances.orders=3",
    "instances.types=2",
    "tune.space=space.yaml",
    "out=out",
)


@pytest.fixture
def tune(cli, tmp_path):
    def tune(space, *overrides):
        (tmp_path / "space.yaml").write_text(space)
        return cli("tune", "--config-dir", FAULTS, *TINY, *overrides)

    return tune


def test_a_real_gain_is_found_tested_on_unseen_instances_and_written(tune, cli, tmp_path):
    arguments = "hurry: [true]\ntrouble: [crash, lie]", "solver=tunable", "instances.count=20"
    done = tune(*arguments)
    assert done.code == 0, done.err
    assert "Use the tuned settings" in flat(done.out.split("\n\n")[-1])
    assert "every training instance is easy" in flat(done.err)
    assert "That holds for 3 orders; no other size was tested." in flat(done.out)
    config = yaml.safe_load(
        (tmp_path / "out" / "configs" / "solver" / "tunable_tuned.yaml").read_text()
    )
    assert config["tunable_tuned"]["params"] == {"hurry": True}
    report = (tmp_path / "out" / "tuning.md").read_text()
    assert all(
        text in report
        for text in ("| hurry | true |", "trouble: crash | error on", "trouble: lie | invalid on")
    )

    trials, test = (icftosp.load_results(f"out/{part}") for part in ("trials", "test"))
    assert (trials["instance"].nunique(), test["instance"].nunique()) == (10, 10)
    assert not set(trials["instance"]) & set(test["instance"])
    assert not set(trials["seed"]) & set(test["seed"])
    assert (trials["time_limit"] < trials["time_limit"].max()).any()

    assert "Use the tuned settings" in flat(tune(*arguments).out)
    assert len(icftosp.load_results("out/trials")) == len(trials)
    assert "a tuning of other instances" in tune(*arguments[:2], "instances.count=4").err
    tuned = (
        "--config-dir",
        "out/configs",
        "solver=tunable_tuned",
        "strategy=default",
        "dry_run=true",
    )
    assert "4 to do" in cli("run", *tuned).out


def test_without_a_gain_that_can_be_shown_the_default_is_kept(tune, tmp_path):
    (tmp_path / "own.txt").write_text("presolve = on\n")
    done = tune(
        "mip_detect_symmetry: [false]",
        "solver=highs",
        "instances.count=4",
        "+solver.highs.parameter_file=own.txt",
        "start=best",
    )
    for part in ("trials", "test"):
        runs = icftosp.load_results(f"out/{part}")
        assert (set(runs["start"]), "skipped" in set(runs["status"])) == ({"best"}, False)
    assert "own.txt" not in (tmp_path / "out/configs/solver/highs_tuned.yaml").read_text()
    assert (done.code, "only 2 instances are held out" in done.err) == (0, True)
    assert "Keep HiGHS's default" in flat(done.out)
    assert (tmp_path / "out" / "highs_tuned.txt").read_text() == "presolve = on\n"


def test_where_runs_stay_open_the_primal_integral_decides(tune, tmp_path):
    tune(
        "presolve: ['off']",
        "solver=highs",
        "formulation=paper",
        "instances.orders=14",
        "limits.time=0.02",
    )
    assert (
        json.loads((tmp_path / "out" / "tuning.json").read_text())["measure"] == "primal_integral"
    )


@pytest.mark.parametrize(
    ("space", "overrides", "message"),
    [
        (
            "presolve: [maybe]",
            "solver=highs",
            "space.yaml: presolve: presolve=maybe: HiGHS does not take",
        ),
        ("presolve: off", "solver=highs", "space.yaml: presolve: expected a list"),
        ("mip_feasibility_tolerance: [0.1]", "solver=highs", "a limit or a tolerance"),
        ("mip_max_leaves: [5]", "solver=highs", "a limit or a tolerance"),
        (
            "presolve: ['off']\nall: {less: {presolve: 'on'}}",
            "solver=highs",
            "presolve belongs to 'presolve' already",
        ),
        ("", "solver=[highs,scip]", "one at a time"),
        ("", "solver=highs lp_method=[primal,dual]", "lp_method: a tuning works under one value"),
        ("", "solver=highs start=[none,best]", "start: a tuning works under one value"),
        ("", "solver=highs threads=[1,2]", "threads: a tuning works under one value"),
        ("", "solver=exact", "only MILP solvers can be tuned; name one"),
    ],
)
def test_bad_input_is_refused(tune, space, overrides, message):
    refusal = tune(space, *overrides.split(), "instances.count=2", "reference_time=0")
    assert (refusal.code, message in refusal.err) == (2, True), refusal.err
    assert not Path("out").exists()


def test_a_solver_without_a_space_is_told_what_to_supply_before_any_work(cli, tmp_path):
    refusal = cli("tune", "--config-dir", FAULTS, "solver=tunable", "out=out")
    assert refusal.code == 2
    assert "give one as tune.space=FILE, a YAML file" in flat(refusal.err)
    assert not (tmp_path / "out").exists()
