"""The cores and memory that this process may use, which a container or a batch job may limit."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_PROC = Path("/proc/self")
_CPUS = Path("/sys/devices/system/cpu")


def cores() -> int:
    """Physical cores. An affinity mask and a quota count hardware threads, which may share one."""
    physical = psutil.cpu_count(logical=False) or 1
    threads = psutil.cpu_count(logical=True) or physical
    usable = physical
    if hasattr(os, "sched_getaffinity"):
        mask = os.sched_getaffinity(0)
        usable = min(_cores_of(mask) or len(mask) * physical // threads, physical)
    # A quota is time on any threads, and on a busy host those share their cores.
    within_quotas = [int(quota * physical / threads) for quota in _cpu_quotas()]
    return max(1, min([usable, *within_quotas]))


def _cores_of(cpus: Iterable[int]) -> int | None:
    """How many cores these hardware threads are on. None if the system does not tell."""
    siblings = {_text(_CPUS / f"cpu{cpu}" / "topology" / "thread_siblings_list") for cpu in cpus}
    return None if "" in siblings else len(siblings)


def _cpu_quotas() -> Iterator[float]:
    """Each in hardware threads."""
    for group in _groups("cpu"):
        v1_files = (group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        share = _numbers(group / "cpu.max") or _numbers(*v1_files)
        if len(share) == 2:
            quota, period = share
            yield quota / period


def total_memory_mb() -> int:
    limits = [limit for limit, _ in _memory_limits()]
    return min([psutil.virtual_memory().total, *limits]) // 2**20


def free_memory_mb() -> int:
    spare = [max(0, limit - used) for limit, used in _memory_limits()]
    return min([psutil.virtual_memory().available, *spare]) // 2**20


def _memory_limits() -> Iterator[tuple[int, int]]:
    """Each limit in bytes, and how much of it is in use."""
    for group in _groups("memory"):
        entries = re.findall(r"(\w+) (\d+)", _text(group / "memory.stat"))
        stat = {name: int(value) for name, value in entries}
        limits = _numbers(group / "memory.max", group / "memory.limit_in_bytes")
        if "hierarchical_memory_limit" in stat:  # v1's for the groups that a container cannot see
            limits.append(stat["hierarchical_memory_limit"])
        used = sum(_numbers(group / "memory.current", group / "memory.usage_in_bytes"))
        # Cached files count as used, but the kernel drops them before it kills anything.
        for name in ("active_file", "inactive_file"):
            used -= stat.get(f"total_{name}", stat.get(name, 0))
        if limits:
            yield min(limits), used


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those around it, which bind it too."""
    for controllers, group in re.findall(r"(?m)^\d+:([^:]*):(.*)$", _text(_PROC / "cgroup")):
        if controllers and controller not in controllers.split(","):  # cgroup v2 names none
            continue
        for root, folder in _mounts(controller if controllers else None):
            if Path(group).is_relative_to(root):
                inner = Path(group).relative_to(root)
                yield from (folder / level for level in (inner, *inner.parents))


def _mounts(v1_controller: str | None) -> Iterator[tuple[Path, Path]]:
    """Which group each mount shows, and where. A container often sees only its own."""
    pattern = r"(?m)^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$"
    for root, folder, kind, options in re.findall(pattern, _text(_PROC / "mountinfo")):
        wanted = v1_controller in options.split(",") if v1_controller else kind == "cgroup2"
        if wanted:
            yield _unescaped(root), _unescaped(folder)


def _unescaped(path: str) -> Path:
    return Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path))


def _numbers(*files: Path) -> list[int]:
    """Without "max" and -1, which stand for no limit."""
    words = " ".join(map(_text, files)).split()
    return [int(word) for word in words if word.isdigit()]


def _text(file: Path) -> str:
    with suppress(OSError):
        return os.fsdecode(file.read_bytes())
    return ""
