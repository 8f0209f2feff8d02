import os
import random
import shlex
import signal
import time

import psutil
import pytest

import icftosp
from tests.support import all_gone, lines, start, wait_until

SAME = ["instance", "seed", "status", "objective", "bound", "nodes", "iterations", "record"]


@pytest.fixture
def overrides(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solver = "solver=faulty", "solver.faulty.delay=0.1", f"solver.faulty.tally={tmp_path / 'tally'}"
    return (
        *solver,
        "formulation=arc",
        "instances.orders=4",
        "instances.count=1",
        "instances=random",
        "seeds=[1,2,3,4,5,6,7,8,9,10,11,12]",
        "workers=2",
        "reference_time=0",
    )


def records(tmp_path):
    return list(tmp_path.glob("out/records/*.json"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_finished_runs_and_says_how_to_resume(overrides, tmp_path, cli, stop):
    process = start(*overrides, "out=out", start_new_session=True)
    wait_until(lambda: len(records(tmp_path)) >= 2)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, stop)  # as a terminal does
    out, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert all_gone(family)
    kept = {path: path.read_text() for path in records(tmp_path)}
    assert 2 <= len(kept) < 12
    assert (
        f"Unfinished: {12 - len(kept)} planned runs" in (tmp_path / "out" / "report.md").read_text()
    )
    assert cli(*shlex.split(out.split("To resume: icftosp ")[1])).code == 0
    assert len(records(tmp_path)) == 12
    assert all(path.read_text() == text for path, text in kept.items())


def test_a_killed_harness_takes_a_busy_solver_with_it(overrides, tmp_path):
    process = start(*overrides, "solver.faulty.fault=hang", "out=out")
    harness = psutil.Process(process.pid)
    wait_until(lambda: lines(tmp_path / "tally") and len(harness.children(recursive=True)) >= 7)
    family = harness.children(recursive=True)
    process.kill()
    process.communicate()
    wait_until(lambda: all_gone(family), seconds=5)


@pytest.mark.usefixtures("runs_only")
def test_a_campaign_killed_at_random_moments_ends_like_an_unbroken_one(
    overrides, tmp_path, campaign
):
    rng = random.Random(5)
    for kill in range(4):
        process = start(*overrides, "out=out")
        seen = len(lines(tmp_path / "tally"))
        # The first kill falls among the preparations, the others among the runs.
        if kill:
            wait_until(lambda seen=seen: len(lines(tmp_path / "tally")) > seen)
        else:
            wait_until((tmp_path / "out").exists)
        time.sleep(rng.uniform(0, 0.35))
        family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.communicate()
        wait_until(lambda: all_gone(family), seconds=5)  # noqa: B023
    done = len(records(tmp_path))
    tried = len(lines(tmp_path / "tally"))
    resumed = campaign(*overrides)
    assert "damaged" not in campaign.last.err
    assert len(lines(tmp_path / "tally")) - tried == 12 - done < 12
    assert resumed[SAME].equals(campaign(*overrides, out="unbroken")[SAME])


def test_two_campaigns_in_one_folder_solve_each_run_once(overrides, tmp_path):
    processes = [start(*overrides, f"workers={workers}", "out=out") for workers in (1, 2)]
    assert [(process.communicate() and process.returncode) for process in processes] == [0, 0]
    solved = [line.split(" ", 1) for line in lines(tmp_path / "tally")]
    assert len(solved) == len({run for _, run in solved}) == len({pid for pid, _ in solved}) == 12
    assert (
        len(icftosp.load_results("out")) == len(lines(tmp_path / "out" / "results.csv")) - 1 == 12
    )
