"""The axes `start` and `threads`, through whole campaigns."""

from pathlib import Path

import pytest

import icftosp
from icftosp.campaign.executor import LocalExecutor
from icftosp.results.folder import Folder
from tests.support import flat

# The best pick is a and d, for 19. The rows keep presolve from ending the search.
SACK = """Maximize
10 a + 7 b + 8 c + 9 d + 4 e
Subject To
weight: 5 a + 4 b + 6 c + 5 d + 3 e <= 11
volume: 4 a + 7 b + 3 c + 5 d + 6 e <= 12
Binaries
a b c d e
End
"""
FILES = ("instances=files", "instances.paths=models", "strategy=default")


@pytest.fixture
def models(cli):
    Path("models").mkdir()
    Path("models/sack.lp").write_text(SACK)


def start_folder(name, text, file="sack.csv"):
    Path(name).mkdir()
    Path(name, file).write_text(text)


def test_a_book_starts_from_its_reference_plan(campaign):
    runs = campaign("solver=[highs,scip,cbc]", "start=[none,best]")
    started = runs[runs["start"] == "best"]
    assert started["start_objective"].tolist() == [276] * 3
    assert started["start_accepted"].tolist() == [True] * 3
    assert runs.loc[runs["start"] == "none", "start_accepted"].isna().all()
    assert "SCIP / start=best 1 0 0" in flat(campaign.last.out)


def test_a_model_starts_from_the_other_runs_and_a_rerun_keeps_that(campaign, cli, models):
    words = *FILES, "solver=scip", "reference_time=0"
    alone = campaign(*words, "start=best", out="alone")
    assert alone["message"].tolist() == ["no checked solution is known to start from"]

    run = campaign(*words, "start=[none,best]").set_index("start").loc["best"]
    assert (run["start_objective"], run["start_accepted"]) == (19, True)
    assert cli("rerun", "out", "--only", run["record"], "--out", "again").code == 0
    again = icftosp.load_results("again")
    assert again[["record", "start_objective"]].to_numpy().tolist() == [[run["record"], 19]]


def test_a_contender_that_skipped_an_instance_is_not_forgotten(campaign, models):
    Path("models/other.lp").write_text(SACK.replace("11", "12"))
    start_folder("some", "a,1")
    campaign(*FILES, "solver=scip", "start=[none,some]")
    assert "The others did not run all its instances" in flat(campaign.last.out)


def test_with_nothing_known_a_solution_is_looked_for(campaign, models, runs_only):
    assert campaign(*FILES, "start=best")["start_objective"].tolist() == [19]


def test_folders_give_full_partial_and_infeasible_starts(campaign, models, runs_only):
    start_folder("full", "=obj= 17\na 1\nb 1", "sack.sol")
    start_folder("part", "name,value\na,1")
    start_folder("over full", "a,1\nb,1\nc,1\nd,1\ne,1")
    words = *FILES, "solver=[scip,cbc]", "start=[full,part,over full]"
    runs = campaign(*words).set_index(["solver", "start"])
    assert runs["start_accepted"]["scip"].to_dict() == {
        "full": True,
        "part": True,
        "over full": False,
    }
    assert runs["status"]["cbc", "part"] == "skipped"
    assert set(runs["objective"].dropna()) == {19}
    assert "sack.sol: their writer leaves out zeros" in campaign.last.err
    assert "sack.csv: they are partial" in campaign.last.err

    Path("part/sack.csv").write_text("name,value\nd,1")
    assert len(campaign(*words)) == 6  # the runs from the former file are stale
    assert "4 of 6 runs were already done" in campaign.last.err


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("sack.csv", "starts/sack.csv: line 2: the model has no column aa; did you mean a?"),
        ("other.csv", "start: the folder starts has no file for any instance"),
    ],
)
def test_a_start_that_fits_no_model_is_refused(file, message, cli, models):
    start_folder("starts", "b,1\naa,1", file)
    call = cli("run", *FILES, "solver=highs", "start=starts", "out=out")
    assert call.code == 2
    assert message in flat(call.err)
    assert not Path("out/records").exists()


def test_never_more_threads_at_once_than_cores(campaign, cli, monkeypatch, runs_only):
    for module in ("machine", "workspace", "grid"):
        monkeypatch.setattr(f"icftosp.campaign.{module}.cores", lambda: 4)
    words = "solver=highs", "threads=[1,2,8]", "workers=4"
    plan = cli("run", *words, "dry_run=true")
    assert "At worst 0:08:00 of solving: 120 s each, 2 at once" in plan.out  # 8 of 12 can run
    assert "with threads=2 it makes 2 runs at a time" in plan.err
    runs = campaign(*words).set_index("threads")
    assert runs["status"].to_dict() == {1: "optimal", 2: "optimal", 8: "skipped"}
    assert runs["message"][8] == "threads=8 is more than this machine's 4 cores"


def test_campaigns_that_share_a_folder_share_its_cores_by_threads(pool):
    class Taken:
        """As if a campaign of single threads were using the second core."""

        def claim(self, name):
            return not name.startswith("slot 1 ")

        def release(self, name):
            pass

    assert LocalExecutor(pool, 2, Taken(), threads=1).has_room()
    assert not LocalExecutor(pool, 1, Taken(), threads=2).has_room()


def test_a_start_that_is_added_later_replaces_no_run(campaign, runs_only):
    campaign()
    campaign("start=best")
    assert len(Folder(Path("out")).load().current().records) == 2
