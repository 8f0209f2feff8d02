"""The cores and memory that this process may use: the machine's, or less in a container or a batch job."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_PROC = Path("/proc/self")


def cores() -> int:
    """Physical cores."""
    counts = [psutil.cpu_count(logical=False) or 1]
    if hasattr(os, "sched_getaffinity"):
        counts.append(len(os.sched_getaffinity(0)))
    for group in _groups("cpu"):
        share = _numbers(group / "cpu.max") or _numbers(
            group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us"
        )
        if len(share) == 2:
            quota, period = share
            counts.append(max(1, quota // period))
    return min(counts)


def total_memory_mb() -> int:
    limits = [limit for limit, _ in _memory_limits()]
    return min([psutil.virtual_memory().total, *limits]) // 2**20


def free_memory_mb() -> int:
    spare = [max(0, limit - used) for limit, used in _memory_limits()]
    return min([psutil.virtual_memory().available, *spare]) // 2**20


def _memory_limits() -> Iterator[tuple[int, int]]:
    """Each limit in bytes, and how much of it is in use."""
    for group in _groups("memory"):
        stat = {
            name: int(value)
            for name, value in re.findall(r"(\w+) (\d+)", _text(group / "memory.stat"))
        }
        limits = _numbers(group / "memory.max", group / "memory.limit_in_bytes")
        if (
            "hierarchical_memory_limit" in stat
        ):  # v1 tells here of the groups that a container cannot see
            limits.append(stat["hierarchical_memory_limit"])
        used = sum(_numbers(group / "memory.current", group / "memory.usage_in_bytes"))
        # Cached files count as used, but the kernel drops them before it kills anything.
        cached = sum(
            stat.get(f"total_{name}", stat.get(name, 0))
            for name in ("active_file", "inactive_file")
        )
        if limits:
            yield min(limits), used - cached


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those around it, whose limits bind it too."""
    for controllers, group in re.findall(
        r"^\d+:([^:]*):(.*)$", _text(_PROC / "cgroup"), re.MULTILINE
    ):
        if controllers and controller not in controllers.split(","):  # cgroup v2 names none
            continue
        for root, folder in _mounts(controller if controllers else None):
            if Path(group).is_relative_to(root):
                inner = Path(group).relative_to(root)
                yield from (folder / level for level in (inner, *inner.parents))


def _mounts(v1_controller: str | None) -> Iterator[tuple[Path, Path]]:
    """Which group each mount shows, and where. A container often sees only its own."""
    pattern = r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$"
    for root, folder, kind, options in re.findall(
        pattern, _text(_PROC / "mountinfo"), re.MULTILINE
    ):
        if v1_controller in options.split(",") if v1_controller else kind == "cgroup2":
            yield _unescaped(root), _unescaped(folder)


def _unescaped(path: str) -> Path:
    return Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path))


def _numbers(*files: Path) -> list[int]:
    """Without "max" and -1, which stand for no limit."""
    return [int(word) for file in files for word in _text(file).split() if word.isdigit()]


def _text(file: Path) -> str:
    with suppress(OSError):
        return os.fsdecode(file.read_bytes())
    return ""
