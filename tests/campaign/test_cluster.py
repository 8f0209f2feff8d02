import json
import os
import subprocess
import sys
from contextlib import ExitStack, suppress

import psutil
import pytest

import icftosp
from icftosp.resources import cores
from tests.support import ENVIRONMENT, FAULTS, all_gone, lines, needs, start, wait_until

pytestmark = needs("distributed")
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """Starts a real scheduler. Calling it adds a worker, which has a directory of its own."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def spawn(*arguments, **environment):
            home = tmp_path / f"node{len(list(tmp_path.glob('node*')))}"
            home.mkdir()
            log = stack.enter_context((home / "log").open("w"))
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, cwd=home, env=ENVIRONMENT | environment, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process, home / "log"

        def add_worker(*options, **environment):
            process, log = spawn("worker", add_worker.address, "--nthreads", "1", "--no-nanny", *options, **environment)
            wait_until(lambda: "Registered to" in log.read_text())
            return psutil.Process(process.pid)

        spawn("scheduler", "--port", "0", "--scheduler-file", file := tmp_path / "scheduler.json")
        wait_until(lambda: lines(file)[-1:] == ["}"])
        add_worker.address = json.loads(file.read_text())["address"]
        add_worker.overrides = (
            "executor=dask",
            f"executor.address={add_worker.address}",
            "formulation=family",
            "reference_time=0",
        )
        yield add_worker


def test_a_local_cluster_gives_what_the_local_executor_gives(campaign):
    overrides, same = ("solver=[highs,exact]", "instances=random"), ["record", "status", "objective", "nodes"]
    environment = dict(os.environ)
    assert campaign(*overrides, "executor=dask")[same].equals(campaign(*overrides, out="local")[same])
    assert dict(os.environ) == environment


def test_every_run_is_recorded_once_though_a_worker_is_killed(cluster, tmp_path):
    doomed, _ = cluster(), cluster()
    process = start(*cluster.overrides, "solver=faulty", "solver.faulty.delay=0.5", "seeds=[1,2]", "out=out")
    wait_until(lambda: list(tmp_path.glob("out/records/*.json")))
    family = wait_until(lambda: len(children := doomed.children(recursive=True)) == 2 and children)
    doomed.kill()
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors
    assert "was lost during a run" in errors
    assert all_gone(family)
    runs = icftosp.load_results("out")
    assert list(runs["status"]) == ["optimal"] * 8
    assert errors.count(": optimal") == 8


def test_a_run_on_a_retiring_worker_is_made_again_and_the_nanny_changes_nothing_for_it(cluster, tmp_path):
    process = start(*cluster.overrides, "solver=faulty", "instances=paper", "reference_time=0", "out=out")
    wait_until(lambda: list(tmp_path.glob("out/campaigns/*.json")))
    nanny = cluster("--nanny", "--lifetime", "5s", FAULTY_FAULT="hang")

    def supervisor():
        with suppress(psutil.Error):
            for child in nanny.children(recursive=True):
                if "icftosp.isolation.supervisor" in child.cmdline() and child.parent().ppid() == nanny.pid:
                    return child
        return None

    run = wait_until(supervisor)
    of_worker, of_run = run.parent().environ(), run.environ()
    assert "MALLOC_TRIM_THRESHOLD_" in of_worker.keys() - of_run.keys()
    assert of_worker["PYTHONHASHSEED"] != of_run["PYTHONHASHSEED"] == "0"
    wait_until(lambda: all_gone([nanny, run]))
    cluster()
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors
    assert "retired during a run" in errors
    assert list(icftosp.load_results("out")["status"]) == ["optimal"]


def test_a_run_longer_than_the_workers_live_stops_the_campaign_and_blames_no_solver(
    cluster, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr("icftosp.campaign.cluster._MAX_LIFETIMES", 1)
    cluster("--nanny", "--lifetime", "3s", "--lifetime-restart", FAULTY_FAULT="hang")
    stopped = cli("run", "-cd", FAULTS, *cluster.overrides, "solver=faulty", "instances=paper", "out=out")
    assert stopped.code == 2
    assert "give them a --lifetime well over limits.time=120" in stopped.err
    assert not list(tmp_path.glob("out/records/*.json"))


def test_a_worker_that_is_too_small_is_named(cluster, campaign):
    cluster("--nthreads", str(cores() + 1))
    campaign(*cluster.overrides, "solver=exact")
    assert f"makes {cores() + 1} runs at once but has cores for {cores()}" in campaign.last.err
    campaign(*cluster.overrides, "solver=exact", f"threads={cores() + 2}", "limits.memory_mb=2000000000")
    for warning in (f"has --nthreads {cores() + 1}, fewer", f"has cores for only {cores()} of", "MB of memory, less"):
        assert campaign.last.err.count(warning) == 1
    assert "this machine" not in campaign.last.err


def test_a_worker_with_another_version_or_no_solver_is_reported(cluster, campaign):
    cluster(FAULTY_VERSION="0.9")
    cluster(PYTHONPATH="")
    runs = campaign(*cluster.overrides, "solver=faulty")
    assert list(runs["status"]) == ["skipped"]
    assert "has version 0.9 of tests.faults.faulty.Faulty, not 1" in campaign.last.err
    assert "lacks tests.faults.faulty.Faulty" in campaign.last.err
    cluster()
    assert list(campaign(*cluster.overrides, "solver=faulty", "retry_errors=true")["status"]) == ["optimal"]


def test_a_killed_harness_leaves_no_solver_on_a_worker(cluster):
    worker = cluster()
    process = start(*cluster.overrides, "solver=faulty", "solver.faulty.fault=hang", "out=out")
    family = wait_until(lambda: len(children := worker.children(recursive=True)) == 3 and children)
    process.kill()
    process.communicate()
    wait_until(lambda: all_gone(family), seconds=10)


def test_a_cluster_without_workers_is_not_waited_on_for_ever(cluster, cli):
    refusal = cli("run", *cluster.overrides, "solver=highs", "executor.wait=1")
    assert refusal.code == 2
    assert "no worker for 1 s" in refusal.err
