import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from threading import Event

import psutil
import pytest

from icftosp.resources import cores
from tests.support import ENVIRONMENT, FAULTS, all_gone, lines, needs, start, wait_until

pytestmark = needs("distributed")
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
TINY = "instances=random", "instances.orders=4", "instances.count=1"


@contextmanager
def dask(home, *arguments, **environment):
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    with (home / "log").open("w") as log:
        process = subprocess.Popen(
            command, cwd=home, env=ENVIRONMENT | environment, stdout=log, stderr=log
        )
    try:
        yield psutil.Process(process.pid)
    finally:
        process.kill()
        process.wait()


def is_supervisor(process):
    with suppress(psutil.Error):
        return "icftosp.isolation.supervisor" in process.cmdline()
    return False


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """Of a real scheduler, which serves one test after another."""
    from distributed import Client

    home = tmp_path_factory.mktemp("scheduler")
    with dask(
        home, "scheduler", "--port", "0", "--scheduler-file", file := home / "scheduler.json"
    ):
        wait_until(lambda: lines(file)[-1:] == ["}"])
        with Client(json.loads(file.read_text())["address"], set_as_default=False) as client:
            yield client


@pytest.fixture
def cluster(client, tmp_path, tmp_path_factory, monkeypatch):
    """Starts without workers. Calling it adds one, which has a directory of its own."""
    monkeypatch.chdir(tmp_path)
    address = client.scheduler.address
    with ExitStack() as stack:

        def add_worker(*options, **environment):
            home = tmp_path_factory.mktemp("worker")
            arguments = "worker", address, "--nthreads", "1", "--no-nanny", *options
            worker = stack.enter_context(dask(home, *arguments, **environment))
            wait_until(lambda: "Registered to" in (home / "log").read_text())
            return worker

        add_worker.overrides = (
            "executor=dask",
            f"executor.address={address}",
            "formulation=arc",
            *TINY,
            "reference_time=0",
        )
        yield add_worker
    wait_until(lambda: not client.nthreads())


@pytest.mark.usefixtures("runs_only")
def test_a_local_cluster_gives_what_the_local_executor_gives(campaign):
    overrides = ("solver=[highs,exact]", "instances=random", "instances.count=1")
    same = ["record", "status", "objective", "nodes"]
    environment = dict(os.environ)
    assert campaign(*overrides, "executor=dask")[same].equals(
        campaign(*overrides, out="local")[same]
    )
    assert dict(os.environ) == environment


@pytest.mark.usefixtures("runs_only")
def test_every_run_is_recorded_once_though_a_worker_is_killed(cluster, campaign, tmp_path):
    doomed = cluster()
    _ = cluster()

    def kill_during_a_run():
        wait_until(lambda: list(tmp_path.glob("out/records/*.json")))
        family = wait_until(
            lambda: len(children := doomed.children(recursive=True)) == 2 and children
        )
        doomed.kill()
        return family

    with ThreadPoolExecutor() as meanwhile:
        killing = meanwhile.submit(kill_during_a_run)
        runs = campaign(
            *cluster.overrides, "solver=faulty", "solver.faulty.delay=0.5", "seeds=[1,2,3,4,5]"
        )
    assert "was lost during a run" in campaign.last.err
    assert all_gone(killing.result())
    assert list(runs["status"]) == ["optimal"] * 5
    assert campaign.last.err.count(": optimal") == 5


@pytest.mark.usefixtures("runs_only")
def test_a_run_on_a_retiring_worker_is_made_again_and_the_nanny_changes_nothing_for_it(
    cluster, client, campaign, tmp_path
):
    def supervisor(nanny):
        with suppress(psutil.Error):
            for child in nanny.children(recursive=True):
                if (
                    "icftosp.isolation.supervisor" in child.cmdline()
                    and child.parent().ppid() == nanny.pid
                ):
                    return child
        return None

    def retire_during_a_run():
        wait_until(lambda: list(tmp_path.glob("out/campaigns/*.json")))
        nanny = cluster("--nanny", FAULTY_FAULT="hang")
        run = wait_until(lambda: supervisor(nanny))
        environments = run.parent().environ(), run.environ()
        wait_until(lambda: lines(tally))
        # This is what a worker calls at the end of its --lifetime.
        client.run(lambda dask_worker: dask_worker.loop.add_callback(dask_worker.close_gracefully))
        wait_until(lambda: all_gone([nanny, run]))
        cluster()
        return environments

    tally = tmp_path / "tally"
    with ThreadPoolExecutor() as meanwhile:
        retiring = meanwhile.submit(retire_during_a_run)
        runs = campaign(*cluster.overrides, "solver=faulty", f"solver.faulty.tally={tally}")
    of_worker, of_run = retiring.result()
    assert "MALLOC_TRIM_THRESHOLD_" in of_worker.keys() - of_run.keys()
    assert of_worker["PYTHONHASHSEED"] != of_run["PYTHONHASHSEED"] == "0"
    assert "retired during a run" in campaign.last.err
    assert list(runs["status"]) == ["optimal"]


def test_a_run_longer_than_the_workers_live_stops_the_campaign_and_blames_no_solver(
    cluster, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr("icftosp.campaign.cluster._MAX_LIFETIMES", 1)
    cluster("--nanny", "--lifetime", "3s", "--lifetime-restart", FAULTY_FAULT="hang")
    stopped = cli("run", "-cd", FAULTS, *cluster.overrides, "solver=faulty", "out=out")
    assert stopped.code == 2
    assert "give them a --lifetime well over limits.time=120" in stopped.err
    assert not list(tmp_path.glob("out/records/*.json"))


@pytest.mark.usefixtures("runs_only")
def test_a_worker_that_is_too_small_is_named(cluster, campaign):
    cluster("--nthreads", str(cores() + 1))
    campaign(*cluster.overrides, "solver=exact")
    assert f"makes {cores() + 1} runs at once but has cores for {cores()}" in campaign.last.err
    campaign(
        *cluster.overrides, "solver=exact", f"threads={cores() + 2}", "limits.memory_mb=2000000000"
    )
    for warning in (
        f"has --nthreads {cores() + 1}, fewer",
        f"has cores for only {cores()} of",
        "MB of memory, less",
    ):
        assert campaign.last.err.count(warning) == 1
    assert "this machine" not in campaign.last.err


@pytest.mark.usefixtures("runs_only")
def test_a_worker_with_another_version_or_no_solver_is_reported(cluster, campaign):
    cluster(FAULTY_VERSION="0.9")
    cluster(PYTHONPATH="")
    runs = campaign(*cluster.overrides, "solver=faulty")
    assert list(runs["status"]) == ["skipped"]
    assert "has version 0.9 of tests.faults.faulty.Faulty, not 1" in campaign.last.err
    assert "lacks tests.faults.faulty.Faulty" in campaign.last.err
    cluster()
    assert list(campaign(*cluster.overrides, "solver=faulty", "retry_errors=true")["status"]) == [
        "optimal"
    ]


def test_a_killed_harness_leaves_no_solver_on_a_worker(cluster):
    worker = cluster()
    process = start(*cluster.overrides, "solver=faulty", "solver.faulty.fault=hang", "out=out")
    family = wait_until(lambda: len(children := worker.children(recursive=True)) == 3 and children)
    process.kill()
    process.communicate()
    wait_until(lambda: all_gone(family), seconds=10)


@pytest.mark.usefixtures("runs_only")
def test_a_worker_keeps_its_supervisor_through_crashes_and_ends_it_when_idle(cluster, campaign):
    worker = cluster()
    supervisors = set()
    with ThreadPoolExecutor() as meanwhile:
        ended = Event()

        def watch():
            while not ended.wait(0.01):
                supervisors.update(filter(is_supervisor, worker.children()))

        meanwhile.submit(watch)
        try:
            faults = "solver=faulty", "solver.faulty.fault=segfault", "seeds=[1,2,3]"
            runs = campaign(*cluster.overrides, *faults)
        finally:
            ended.set()
    assert list(runs["message"]) == ["killed by SIGSEGV without an answer"] * 3
    assert len(supervisors) == 1
    wait_until(lambda: all_gone(supervisors), seconds=20)


def test_a_cluster_without_workers_is_not_waited_on_for_ever(cluster, cli):
    refusal = cli("run", *cluster.overrides, "solver=highs", "executor.wait=1")
    assert refusal.code == 2
    assert "no worker for 1 s" in refusal.err
