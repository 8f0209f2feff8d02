"""The machine and software that a run took place on, and how many runs the machine can serve."""

import json
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from icftosp.campaign.settings import Campaign
from icftosp.files import PACKAGE
from icftosp.resources import cores, total_memory_mb
from icftosp.results.record import Machine

_PACKAGES = (
    "icftosp",
    "numpy",
    "scipy",
    "numba",
    "mip",
    "cbcbox",
    "pyscipopt",
    "highspy",
    "gurobipy",
    "cplex",
    "ortools",
)


@cache
def this_machine() -> Machine:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    system = f"{platform.system()} {platform.machine()}"
    return Machine(
        host=platform.node(),
        cpu=_cpu(),
        cores=cores(),
        system=system,
        versions=versions,
        commit=_commit(),
    )


def fair_workers(threads: int, memory_mb: int) -> int:
    """Runs that can each have their own physical cores and their whole memory limit."""
    return max(1, min(cores() // threads, total_memory_mb() // memory_mb))


def has_cores(campaign: Campaign, threads: int) -> bool:
    """Whether runs on so many threads may take place.

    A lone count always may, with a warning. One of several would show a false speed-up.
    """
    is_compared = len(campaign.thread_counts) > 1
    return threads <= cores() or not is_compared or bool(campaign.executor.address)


def shortages(threads: int, memory_mb: int) -> list[str]:
    """What this machine lacks for even one run, each as the rest of a sentence about it."""
    found = []
    if threads > cores():
        found.append(
            f"has cores for only {cores()} of threads={threads}, so times will be inflated"
        )
    if memory_mb > total_memory_mb():
        found.append(
            f"has {total_memory_mb()} MB of memory, less than limits.memory_mb={memory_mb}, "
            "so the system may kill a run before it reaches its limit"
        )
    return found


def _cpu() -> str:
    with suppress(OSError, KeyError):
        text = Path("/proc/cpuinfo").read_text()
        facts = dict(re.findall(r"^(.+?)\s*: (.*)$", text, re.MULTILINE))
        # Virtual machines give several generations of CPU one name.
        return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"
    return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()


def commit_of(folder: Path) -> str | None:
    """The commit of the git repository that holds the folder, if one does."""
    return _output(
        "git", "-C", str(folder), "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"
    )


def _commit() -> str | None:
    checkout = PACKAGE.parents[1]
    if (checkout / ".git").exists():
        return commit_of(checkout)
    with suppress(KeyError, metadata.PackageNotFoundError):
        origin = json.loads(metadata.distribution("icftosp").read_text("direct_url.json") or "{}")
        return str(origin["vcs_info"]["commit_id"][:12])
    return None


def _output(*command: str) -> str | None:
    with suppress(OSError):
        return subprocess.run(command, capture_output=True, text=True).stdout.strip() or None
    return None
