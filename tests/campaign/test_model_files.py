"""Users' own models, from the command to the verdict."""

import gzip
import shutil
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import icftosp
from icftosp.milp.rewrite import rewritten
from tests.milp.test_dialects import WRITTEN
from tests.oracle import CASES

MPS = CASES / "mps"
# The header of each file works its answer out.
RIGHT = {
    "bound_only_column": 3,
    "budget_overrun": 199,
    "dollar_comment": 3,
    "integer_no_upper": 6,
    "pick": -3,
    "semi_integer": -9,
    "tiny_coefficient": 3,
    "wide_range": -2.6,
    "first": -3,
    "second": -4,
    "third": 3,
}


@pytest.fixture
def files(campaign):
    def run(paths, *overrides):
        return campaign("instances=files", f"instances.paths={paths}", *overrides)

    return run


def test_every_solver_gives_the_right_answer_or_is_marked(files, campaign):
    runs = files(MPS / "**", "solver=installed").set_index(["instance", "solver"])
    overspent = runs.loc["budget_overrun", "highs"]
    assert overspent["status"] == "invalid"
    assert overspent["fault"] == "tolerance"
    assert not overspent["solved"]
    assert "row BUDGET is 20000007" in overspent["message"]
    assert runs.loc["violation_warning", "violation"].max() > 0.001
    others = runs.drop(index="violation_warning", level="instance")
    for (instance, solver), run in others.iterrows():
        assert run["best_known"] == pytest.approx(RIGHT[instance])
        if (instance, solver) != ("budget_overrun", "highs"):
            assert run["status"] == "optimal", (instance, solver)
            assert run["objective"] == pytest.approx(RIGHT[instance]), (instance, solver)
    assert "pick_wrong.solu is left out" in campaign.last.err


def budget_model(seed, path):
    """Twelve projects that cost just above round millions. Returns the optimum, by enumeration."""
    rng = Random(seed)
    costs = np.array([rng.randint(1, 9) * 10**6 + rng.randint(1, 3) for _ in range(12)])
    gains = np.array([cost // 10**5 + rng.randint(0, 3) for cost in costs])
    goal = " + ".join(f"{gain} p{at}" for at, gain in enumerate(gains))
    spent = " + ".join(f"{cost} p{at}" for at, cost in enumerate(costs))
    names = " ".join(f"p{at}" for at in range(12))
    path.write_text(f"max\n {goal}\nst\n budget: {spent} <= 20000000\nbinary\n {names}\nend\n")
    choices = (np.arange(4096)[:, None] >> np.arange(12)) & 1
    return (choices @ gains)[choices @ costs <= 20_000_000].max()


@pytest.mark.usefixtures("runs_only")
def test_a_run_counts_as_solved_just_where_it_has_the_true_optimum(files, tmp_path):
    optima = {f"b{seed}": budget_model(seed, tmp_path / f"b{seed}.lp") for seed in range(8)}
    # SCIP's presolver would spend seconds on each, filling a table as long as the budget.
    runs = files(
        "*.lp", "solver=installed", "+solver.scip.params.constraints.knapsack.dualpresolving=false"
    )
    right = (runs["objective"] - runs["instance"].map(optima)).abs() < 0.01
    assert not right.all()
    assert list(runs["solved"]) == list(right)


def test_a_wrong_rewrite_cannot_hide(files, monkeypatch):
    def without_integrality(original):
        relaxed = replace(original.model, integer=np.zeros_like(original.model.integer))
        return rewritten(replace(original, model=relaxed))

    monkeypatch.setattr("icftosp.campaign.models.rewritten", without_integrality)
    (run,) = files(MPS / "semi_integer.mps").itertuples()
    assert (run.status, run.fault, run.message) == ("invalid", "rewrite", "x = 3.5 is not whole")


def test_a_wrong_file_of_answers_is_named(cli, tmp_path):
    overrides = (
        "instances=files",
        f"instances.paths={MPS / 'pick.mps'}",
        f"instances.solu={MPS / 'pick_wrong.solu'}",
    )
    done = cli("run", "solver=[scip,highs]", *overrides, "strict=true", "out=out")
    assert done.code == 1
    assert "pick_wrong.solu is the likely fault: it says -5" in " ".join(done.out.split())
    runs = icftosp.load_results("out")
    assert (set(runs["status"]), set(runs["best_known"])) == ({"optimal"}, {-3})


@pytest.fixture
def messy_folder(tmp_path):
    folder = tmp_path / "models"
    (folder / "deeper").mkdir(parents=True)
    shutil.copy(MPS / "pick.mps", folder)
    for name in ("cut.mps", "junk.lp", "book.json", "notes.txt", "notes.txt.gz", "pick.lp"):
        (folder / name).write_text("NAME x\nROWS\n")
    return folder


def test_a_folder_runs_what_it_can_and_names_the_rest(cli, messy_folder, tmp_path):
    overrides = "run", "solver=highs", "instances=files", "instances.paths=models", "out=out"
    done = cli(*overrides)
    assert done.code == 0
    assert list(icftosp.load_results("out")["objective"]) == [-3]
    named = ("cut.mps", "junk.lp", "book.json", "notes.txt.gz", "deeper", "no ENDATA", "pick.lp")
    for text in (done.err, (tmp_path / "out" / "report.md").read_text()):
        assert all(name in text for name in named)
    assert cli(*overrides, "strict=true").code == 1
    for name in ("cut.mps", "junk.lp", "book.json"):
        (messy_folder / name).unlink()
    assert cli(*overrides, "strict=true").code == 0


def test_bad_files_given_by_name_stop_the_campaign_and_are_all_named(cli, messy_folder):
    paths = "instances.paths=[models/cut.mps,models/pick.mps,models/junk.lp]"
    refusal = cli("run", "solver=highs", "instances=files", paths)
    assert refusal.code == 2
    assert all(text in refusal.err for text in ("cut.mps: truncated", "junk.lp: line 1"))


@pytest.mark.usefixtures("runs_only")
def test_a_miplib_list_with_packed_and_unpacked_files(cli, files, campaign, tmp_path):
    (tmp_path / "lib").mkdir()
    text = (MPS / "pick.mps").read_bytes()
    (tmp_path / "lib" / "old.gz").write_bytes(gzip.compress(text))
    for name in ("unpacked.mps", "bare", "other.mps"):
        (tmp_path / "lib" / name).write_bytes(text)
    (tmp_path / "lib" / "easy.test").write_text(
        "old\r\n\r\ninstances/unpacked.mps.gz\r\nbare.gz\r\nlost.mps.gz\r\n"
    )
    runs = files("lib/easy.test")
    assert dict(zip(runs["instance"], runs["objective"], strict=True)) == {
        "old": -3,
        "unpacked": -3,
        "bare": -3,
    }
    assert "lost.mps.gz is refused: cannot be read" in campaign.last.err
    assert cli("rerun", "out", "--out", "again").code == 0
    assert list(icftosp.load_results("again")["record"]) == list(runs["record"])


def test_a_chosen_sense_makes_another_instance_which_a_rerun_keeps(cli, files, campaign):
    path = WRITTEN / "glpk_maximise.mps"
    (minimised,) = files(path).itertuples()
    assert "set instances.sense=max" in " ".join(campaign.last.err.split())
    runs = files(path, "instances.sense=max")
    (maximised,) = runs[runs["record"] != minimised.record].itertuples()
    assert (minimised.objective, maximised.objective) == (0, 25)
    assert minimised.instance_digest != maximised.instance_digest
    assert cli("rerun", "out", "--out", "again").code == 0
    again = icftosp.load_results("again").set_index("record")
    assert again["objective"].to_dict() == {minimised.record: 0, maximised.record: 25}
    assert set(again["status"]) == {"optimal"}
