"""What a Dask worker does with a run."""

import tempfile
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import distributed

from icftosp.campaign.executor import machine_for
from icftosp.campaign.fetching import fetch
from icftosp.campaign.machine import shortages
from icftosp.campaign.solvers import describe_job
from icftosp.errors import InputError
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.plugin_jobs import PluginJob, SolveJob
from icftosp.isolation.sandbox import SandboxPool
from icftosp.resources import cores
from icftosp.results.record import Machine

_IDLE_SECONDS = 5
"""A worker outlives a campaign, and is not told if that dies, so unused sandboxes are closed."""


class _Station:
    """Sandboxes for one run at a time. Another campaign gets none: its code may be newer."""

    def __init__(self, campaign: str) -> None:
        self.campaign = campaign
        self.pool = SandboxPool()
        self.fit: set[str] = set()
        """The libraries that were found to have the campaign's version."""


_idle: dict[_Station, threading.Timer] = {}
_idle_lock = threading.Lock()


@contextmanager
def _station_for(campaign: str) -> Iterator[_Station]:
    with _idle_lock:
        station = next((one for one in _idle if one.campaign == campaign), _Station(campaign))
        if station in _idle:
            _idle.pop(station).cancel()
    try:
        yield station
    except BaseException:
        station.pool.close()
        raise
    timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [station])
    timer.daemon = True
    with _idle_lock:
        _idle[station] = timer
        timer.start()


def _close_if_idle(station: _Station) -> None:
    with _idle_lock:
        was_idle = _idle.pop(station, None)
    if was_idle:
        station.pool.close()


def worker_shortages(threads: int, memory_mb: int, at_once: int) -> list[str]:
    found = shortages(threads, memory_mb)
    if threads <= cores() < at_once * threads:
        found.append(
            f"makes {at_once} runs at once but has cores for {cores() // threads}; "
            "lower its --nthreads"
        )
    return found


def run_on_worker(
    campaign: str, job: Job, model: bytes, version: str
) -> tuple[Execution, Machine] | str:
    """The run, or why this worker is unfit for it."""
    assert isinstance(job, PluginJob)
    with (
        _station_for(campaign) as station,
        tempfile.TemporaryDirectory(dir=distributed.get_worker().local_directory) as scratch,
    ):
        if job.library not in station.fit:
            if reason := _why_unfit(job, version, station.pool):
                return reason
            station.fit.add(job.library)
        if isinstance(job, SolveJob):
            job = replace(job, mps=Path(scratch, job.mps.name))
            job.mps.write_bytes(zlib.decompress(model))
        return _run(job, station.pool), machine_for(job)


def _why_unfit(job: PluginJob, version: str, pool: SandboxPool) -> str | None:
    try:
        if job.release:
            fetch(job.release)
    except InputError as error:
        return f"lacks {job.release} ({error})"
    found = _run(describe_job(job.target, job.options, {}, job.release), pool)
    name = job.options.get("program", job.target)
    if found.failure:
        return f"lacks {name} ({found.message})"
    if found.value.version != version:
        return f"has version {found.value.version} of {name}, not {version}"
    return None


def _run(job: Job, pool: SandboxPool) -> Execution:
    worker = distributed.get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:  # dask cannot stop a thread, so the task looks out for itself
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            return True
        return worker.status.name in ("closing", "closed")

    execution = pool.run(job, abandoned)
    if abandoned():
        # A run that was cut short must not come back as the solver's error.
        raise distributed.Reschedule
    return execution
