"""`stop=decided` from the command line.

The loser's claims are refuted and count at the time limit, so no load can turn a race.
"""

import shutil
from pathlib import Path

import pytest

from icftosp.results.folder import Folder
from tests.support import FAULTS, flat, needs

RACE = (
    "solver=[highs,hasty]",
    "strategy=default",
    "instances=random",
    "instances.orders=3",
    "instances.count=20",
    "instances.capacity_share=1",
    "limits.time=1000",
    "method.measure=time",
)
FIXED_SAMPLE_WORDS = "Wilcoxon", "corrected p", "bootstrap"


def report(folder="out"):
    return Path(folder, "report.md").read_text()


def test_a_race_stops_resumes_and_is_completed(campaign, cli):
    runs = campaign(*RACE, "stop=decided", "workers=1")
    assert len(runs) < 30
    assert (runs.groupby("instance").size() == 2).all()
    stopped = report()
    assert "Use HiGHS: the last to be dropped, hasty" in stopped
    assert f"stopped after {len(runs) // 2} of 20 instances" in stopped
    assert not any(word in stopped for word in ("Unfinished", *FIXED_SAMPLE_WORDS))

    dry = cli(
        "run",
        "--config-dir",
        FAULTS,
        *RACE,
        "formulation=family",
        "stop=decided",
        "dry_run=true",
        "out=out",
    )
    assert f"{40 - len(runs)} left out by the race so far, up to 0 to do" in flat(dry.out)
    assert cli("rerun", "out").code == 0
    folder = Folder(Path("out"))
    assert len(folder.load().records) == len(runs)

    shutil.copytree("out", "stopped")

    # As if it had been killed while one worker was still on the third instance.
    lost = folder.load().race.heats[2][0][0]
    folder.record(lost).unlink()
    assert "The race is unfinished" in flat(cli("report", "out").out)
    resumed = campaign(*RACE, "stop=decided", "workers=1")
    assert set(resumed["record"]) == set(runs["record"])

    assert len(campaign(*RACE, "stop=all")) == 40
    assert "corrected p" in report()
    assert "The race" not in report()

    assert cli("baseline", "out", "--out", "base").code == 0
    cli("compare", "base", "stopped", "--measure", "none")
    gate = Path("stopped", "compare.md").read_text()
    assert "left out some runs" in gate
    assert "has no partner" not in gate
    Folder(Path("stopped")).record(lost).unlink()
    cli("compare", "base", "stopped", "--measure", "none")
    assert "has no partner" in Path("stopped", "compare.md").read_text()


@pytest.mark.parametrize("executor", ["local", pytest.param("dask", marks=needs("distributed"))])
def test_a_race_with_several_workers(campaign, executor):
    runs = campaign(*RACE, "stop=decided", "workers=2", f"executor={executor}")
    assert len(runs) < 40
    assert "Use HiGHS: the last to be dropped, hasty" in report()


def test_a_later_campaign_does_not_rank_the_runs_of_a_stopped_race(campaign):
    stopped = campaign(*RACE, "stop=decided", "workers=1")
    campaign("instances=paper")
    assert f"Not ranked: {len(stopped)} runs of a race" in report()
    assert not any(word in report() for word in FIXED_SAMPLE_WORDS)


def test_a_lone_contender_makes_every_run(campaign):
    assert len(campaign("stop=decided", "seeds=[1,2]")) == 2
    assert "no run could be spared, since there is only one contender" in report()
