"""Models with special ordered sets and indicators, from the command to the report."""

from pathlib import Path

import pandas as pd
import pytest

from icftosp.checks.checkers import FileChecker
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.reformulation import reformulated
from icftosp.milp.rewrite import rewritten
from icftosp.results.folder import Folder
from icftosp.results.record import Answer
from tests.milp.logic_models import Puzzle
from tests.oracle import DATA
from tests.support import LP_SOLVERS, flat

PUBLISHED = DATA / "sos-indicator"
PUZZLES = 12
# Without its set, x and y would grow together for ever.
RAY = "Maximize\n x + y\nSubject To\n -2 <= x - y <= 3\nSOS\n S1:: x:1 y:2\nEnd\n"
WIDE = """Maximize
 x + y + z
Subject To
 off: b = 0 -> z <= 1
Bounds
 x <= 1e6
 y <= 1e6
 z <= 1e6
Binaries
 b
SOS
 one: S1:: x:1 y:2
End
"""


def run_files(campaign, paths, *overrides):
    return campaign("instances=files", f"instances.paths={paths}", "strategy=default", *overrides)


@pytest.fixture(scope="module")
def puzzles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("puzzles")
    optima = {}
    for seed in range(PUZZLES):
        puzzle = Puzzle.seeded(seed)
        (folder / f"p{seed}.lp").write_text(puzzle.text())
        optima[f"p{seed}"] = puzzle.optimum()
    return folder, optima


@pytest.mark.parametrize("solver", LP_SOLVERS)
def test_native_and_reformulated_answers_are_those_of_brute_force(
    campaign, runs_only, puzzles, solver
):
    folder, optima = puzzles
    runs = run_files(campaign, folder, f"solver={solver}", "permutations=[1]")
    assert len(runs) == PUZZLES
    for run in runs.to_dict("records"):
        optimum = optima[run["instance"]]
        if optimum is None:
            assert run["status"].startswith("infeasible"), run
        else:
            assert run["status"] == "optimal", run
            assert run["objective"] == pytest.approx(optimum, abs=1e-5), run
    assert runs["reformulated"].any() == (solver in ("highs", "cbc"))


def test_the_relaxation_is_no_evidence_and_the_report_tells_who_got_what(campaign, tmp_path):
    (tmp_path / "ray.lp").write_text(RAY)
    (tmp_path / "boxed.lp").write_text(RAY.replace("SOS", "Bounds\n x <= 9\nSOS"))
    runs = run_files(campaign, "*.lp", "solver=[scip,highs]").set_index(["instance", "solver"])
    skipped = runs.loc["ray", "highs"]
    assert skipped["status"] == "skipped"
    assert "column 'x' has no upper bound" in skipped["message"]
    others = runs.drop(index=[("ray", "highs")])
    assert set(others["status"]) == {"optimal"}
    assert others["objective"].tolist() == pytest.approx([3] * 3)
    assert runs.loc["boxed", "lp_bound"].tolist() == pytest.approx([20, 20])
    assert "highs got an exact big-M reformulation of boxed." in flat(campaign.last.out)


def test_a_deleted_reformulation_is_written_again(campaign, runs_only, tmp_path):
    (tmp_path / "wide.lp").write_text(WIDE)
    run_files(campaign, "wide.lp")
    (record,) = Folder(Path("out")).load().records.values()
    Folder(Path("out")).model(record.run.reformulation).unlink()
    assert run_files(campaign, "wide.lp", "seeds=[1,2]")["status"].tolist() == ["optimal"] * 2


@pytest.mark.parametrize(
    ("replaces", "values", "fault", "message"),
    [
        ((), {"c_1": 5, "c_2": 0.5}, "solver", "y = 0.5 breaks set one"),
        ((), {"c_3": 1.5}, "solver", "row off is 1.5, past its side 1, though b = 0"),
        (("sos",), {"c_3": 1.5}, "solver", "row off"),
        (("sos",), {"c_1": 5, "c_2": 0.5, "used_1": 1, "used_2": 5e-7}, "tolerance or", "set one"),
        (("sos",), {"c_1": 5, "c_2": 0.5, "used_1": 1}, "tolerance or", "set one"),
        (("sos",), {"c_1": 500, "c_2": 400, "used_1": 1}, "solver", "set one"),
        (("indicator",), {"c_3": 1.5, "c_4": 5e-7}, "tolerance or", "row off"),
    ],
)
def test_a_broken_one_is_never_verified_and_a_leak_is_not_the_solver_s(
    tmp_path, pool, replaces, values, fault, message
):
    (path := tmp_path / "wide.lp").write_text(WIDE)
    original = read_model_file(path)
    write_mps(
        reformulated(original, replaces) if replaces else rewritten(original), path.parent / "c.mps"
    )
    claim = Answer(status="optimal", objective=sum(values.get(f"c_{n}", 0) for n in (1, 2, 3)))
    answer = FileChecker(path.parent / "c.mps", path, pool=pool).check(claim, values, 1e-5)
    assert (answer.status, answer.verified) == ("invalid", False)
    assert answer.fault.startswith(fault)
    assert message in answer.message


def test_a_repair_keeps_to_the_sets_and_the_indicators(tmp_path, pool):
    (path := tmp_path / "wide.lp").write_text(WIDE)
    checker = FileChecker(tmp_path / "unread.mps", path, pool=pool)
    answer = checker.check(Answer(status="optimal", objective=5), {"c_2": 5}, 1e-5)
    assert answer.improved_objective == 1e6 + 1


@pytest.mark.skipif(not PUBLISHED.is_dir(), reason="needs SCIP's test files with sets")
def test_a_published_optimum(campaign, runs_only):
    optima = pd.read_csv(PUBLISHED / "optima.csv", index_col="file")["optimum"]
    runs = run_files(campaign, PUBLISHED / "findRoot.lp", "solver=[scip,highs]")
    assert runs["status"].tolist() == ["optimal"] * 2
    assert runs["objective"].tolist() == pytest.approx([optima["findRoot.lp"]] * 2)
