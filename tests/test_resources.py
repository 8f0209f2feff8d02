from types import SimpleNamespace
from unittest.mock import ANY, Mock

import psutil
import pytest

import icftosp
from icftosp import resources
from icftosp.campaign.machine import fair_workers
from icftosp.formulations.family import Family
from icftosp.formulations.loading import why_not_built
from icftosp.methods.budget import Budget
from icftosp.problem.instance_file import read_instance
from tests.oracle import PAPER

MB = 1 << 20
V1_UNLIMITED = 9223372036854771712


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Makes up the control groups of a machine with 16 cores and 64,000 MB, 60,000 of them free."""
    monkeypatch.setattr(resources, "_CPUS", tmp_path / "cpus")
    monkeypatch.setattr(resources, "_PROC", tmp_path)
    monkeypatch.setattr(
        psutil, "virtual_memory", lambda: SimpleNamespace(total=64000 * MB, available=60000 * MB)
    )
    monkeypatch.setattr(psutil, "cpu_count", lambda logical: 16)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)

    def make(cgroup, files, root="/"):
        mount = f"{tmp_path}/c\\040groups"
        (tmp_path / "cgroup").write_text(cgroup)
        (tmp_path / "mountinfo").write_text(
            f"33 32 0:30 {root} {mount}/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
            f"36 32 0:33 {root} {mount}/memory rw shared:9 - cgroup cgroup rw,memory\n"
            f"42 32 0:39 {root} {mount}/v2 rw - cgroup2 cgroup2 rw,nsdelegate\n"
        )
        for name, content in files.items():
            path = tmp_path / "c groups" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"{content}\n")

    return make


def at_hand():
    return resources.cores(), resources.total_memory_mb(), resources.free_memory_mb()


def test_without_groups_or_limits_the_machine_counts(container):
    assert at_hand() == (16, 64000, 60000)
    files = {
        "v2/memory.max": "max",
        "v2/cpu.max": "max 100000",
        "memory/memory.limit_in_bytes": V1_UNLIMITED,
        "cpu/cpu.cfs_quota_us": -1,
        "cpu/cpu.cfs_period_us": 100000,
    }
    container("4:memory:/\n1:cpu,cpuacct:/\n0::/\n", files)
    assert at_hand() == (16, 64000, 60000)


@pytest.fixture
def hyperthreads(container, tmp_path, monkeypatch):
    """Gives each core two threads, n and n + 16. Returns a function that sets the affinity mask."""
    monkeypatch.setattr(psutil, "cpu_count", lambda logical: 32 if logical else 16)
    for cpu in range(32):
        topology = tmp_path / "cpus" / f"cpu{cpu}" / "topology"
        topology.mkdir(parents=True)
        (topology / "thread_siblings_list").write_text(f"{cpu % 16},{cpu % 16 + 16}\n")
    return lambda mask: monkeypatch.setattr("os.sched_getaffinity", lambda _: mask)


@pytest.mark.parametrize(
    ("mask", "cores"), [(range(32), 16), ({0, 1, 16, 17}, 2), ({0, 1, 2, 3}, 4), ({5}, 1)]
)
def test_two_threads_of_one_core_in_the_mask_are_one_core(hyperthreads, mask, cores):
    hyperthreads(mask)
    assert resources.cores() == cores


def test_without_a_topology_the_threads_of_the_mask_are_taken_to_share(hyperthreads, monkeypatch):
    hyperthreads({0, 1, 2, 3})
    monkeypatch.setattr(resources, "_CPUS", resources._CPUS / "absent")
    assert resources.cores() == 2


def test_a_quota_counts_threads(hyperthreads, container):
    hyperthreads(range(32))
    container("0::/\n", {"v2/cpu.max": "800000 100000"})
    assert resources.cores() == 4


def test_v2_takes_the_tightest_of_nested_groups_and_counts_cached_files_as_free(container):
    files = {
        "v2/job/memory.max": 3000 * MB,
        "v2/job/memory.current": 2900 * MB,
        "v2/job/memory.stat": f"anon {2500 * MB}\nactive_file {100 * MB}\ninactive_file {300 * MB}",
        "v2/job/cpu.max": "250000 100000",
        "v2/job/step/memory.max": 2000 * MB,
        "v2/job/step/memory.current": 100 * MB,
        "v2/job/step/task/memory.max": "max",
        "v2/other/memory.max": MB,
    }
    container("0::/job/step/task\n", files)
    assert at_hand() == (2, 2000, 500)


@pytest.mark.parametrize(("root", "folder"), [("/", "docker/abc/"), ("/docker/abc", "")])
def test_v1_seen_from_the_host_and_from_inside(container, root, folder):
    files = {
        f"memory/{folder}memory.limit_in_bytes": 2000 * MB,
        f"memory/{folder}memory.usage_in_bytes": 700 * MB,
        f"memory/{folder}memory.stat": f"inactive_file 0\ntotal_inactive_file {200 * MB}",
        f"cpu/{folder}cpu.cfs_quota_us": 50000,
        f"cpu/{folder}cpu.cfs_period_us": 100000,
    }
    container(
        "4:memory:/docker/abc\n3:cpuset:/other\n1:cpu,cpuacct:/docker/abc\n0::/\n", files, root
    )
    assert at_hand() == (1, 2000, 1500)


def test_v1_heeds_an_outer_group_that_it_cannot_see(container):
    files = {
        "memory/memory.limit_in_bytes": V1_UNLIMITED,
        "memory/memory.stat": f"hierarchical_memory_limit {900 * MB}",
    }
    container("4:memory:/pod/abc\n", files, "/pod/abc")
    assert resources.total_memory_mb() == 900


def test_campaigns_and_models_heed_the_limit(container, cli, monkeypatch):
    dry_run = "run", "solver=exact", "dry_run=true"
    assert (fair_workers(1, 1000), cli(*dry_run).err) == (16, "")
    container("0::/\n", {"v2/memory.max": 2500 * MB, "v2/cpu.max": "400000 100000"})
    assert fair_workers(1, 1000) == 2
    warnings = cli(*dry_run, "threads=8").err
    assert "this machine has 2500 MB of memory, less than limits.memory_mb=4096" in warnings
    assert "this machine has cores for only 4 of threads=8" in warnings
    monkeypatch.setattr(Family, "nonzeros", lambda *_: 30_000_000)
    assert "of 2,500 at hand" in why_not_built(Family(), read_instance(PAPER), 4096)


def test_the_planner_takes_half_of_what_is_free(container, monkeypatch):
    container("0::/\n", {"v2/memory.max": 1000 * MB, "v2/memory.current": 200 * MB})
    budget = Mock(wraps=Budget)
    monkeypatch.setattr("icftosp.planner.solve.Budget", budget)
    icftosp.solve(read_instance(PAPER), solver="exact", time_limit=9)
    budget.assert_called_once_with(ANY, 400)
