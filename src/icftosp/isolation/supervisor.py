"""A small process that forks a child for each job and polices it.

Forking spares each run an interpreter's start and a solver's import. Forking from here, not from
the coordinator, keeps the coordinator's memory out of the run's peak.
"""

import ctypes
import os
import pickle
import select
import shutil
import signal
import sys
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn

import psutil

from icftosp.errors import DeclinedError, InputError
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.log_pipe import LogPipe
from icftosp.isolation.releases import check_loaded
from icftosp.solvers.base import Status
from icftosp.solvers.monitor import Monitor

_POLL_SECONDS = 0.05
_CENSUS_SECONDS = 0.5
_FLOOD_BYTES = 4096
_READ_BYTES = 1 << 20
_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10
_LENGTH_BYTES = 8  # each event opens with its length
_MAX_GROWTH = 16 << 20
_PR_SET_PDEATHSIG = 1
_LIBC = ctypes.CDLL(None)


def _grace(seconds: float) -> float:
    """How long past its time limit a solver may take to stop by itself."""
    return 2 + 0.05 * seconds


def serve(coordinator: Connection, release_folder: Path | None) -> None:
    myself = psutil.Process()
    fresh_size = None
    while True:
        job: Job = coordinator.recv()
        try:
            job.load()
            if release_folder:
                check_loaded(release_folder)
        except Exception as error:
            missing = isinstance(error, ImportError)
            cause = str(error) if isinstance(error, InputError) else _describe(error)
            coordinator.send((Execution(None, "error", cause, missing), False))
            return
        fresh_size = fresh_size or myself.memory_info().rss
        execution = _Child(job, coordinator).watch()
        # Memory that a large answer left behind here would count against every later run.
        reusable = myself.memory_info().rss < fresh_size + _MAX_GROWTH
        coordinator.send((execution, reusable))


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".strip()


def _result(job: Job, monitor: Monitor) -> tuple[Any, Status | None, str]:
    """The job's value, or else how it failed and why."""
    try:
        return job.run(monitor), None, ""
    except DeclinedError as error:
        return None, "skipped", str(error)
    except MemoryError:
        return None, "memory_limit", "the machine ran out of memory"
    except Exception as error:
        traceback.print_exc()
        return None, "error", _describe(error)


def _work(job: Job, events: int, log: int, supervisor: int) -> NoReturn:
    def send(kind: str, content: object) -> None:
        message = pickle.dumps((kind, content))
        channel.write(len(message).to_bytes(_LENGTH_BYTES) + message)
        channel.flush()

    try:
        os.setpgid(0, 0)
        if sys.platform == "linux":
            _LIBC.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == supervisor:
            os.dup2(log, 1)
            os.dup2(log, 2)
            channel = os.fdopen(events, "wb")
            result = _result(job, Monitor(send))
            _LIBC.fflush(None)
            send("result", result)
    finally:
        os._exit(1)


class _Child:
    def __init__(self, job: Job, coordinator: Connection) -> None:
        self._job = job
        self._coordinator = coordinator
        self._execution = Execution()
        self._ended = False
        self._born = time.monotonic()
        self._deadline = self._born + job.reading_seconds
        self._solving_since: float | None = None
        self._inbox = bytearray()
        self._scratch: list[Path] = []
        self._peak_bytes = 0
        """Of the child and its helpers together. The system forgets a helper that is killed."""

        self._events, events_in_child = os.pipe()
        log, log_in_child = os.pipe()
        supervisor = os.getpid()
        self._pid = os.fork()
        if not self._pid:
            coordinator.close()
            _work(job, events_in_child, log_in_child, supervisor)
        with suppress(OSError):  # the child does the same; whoever is first wins
            os.setpgid(self._pid, self._pid)
        os.close(events_in_child)
        os.close(log_in_child)
        self._log = LogPipe(log)

    def watch(self) -> Execution:
        try:
            self._follow()
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._pid, signal.SIGKILL)
            _, status, usage = os.wait4(self._pid, 0)
            for folder in self._scratch:
                shutil.rmtree(folder, ignore_errors=True)
        os.close(self._events)

        execution = self._execution
        execution.log = self._log.finish()
        execution.trajectory = self._job.amend_trajectory(execution.trajectory, execution.log)
        execution.memory_mb = round(
            max(usage.ru_maxrss / _MAXRSS_PER_MB, self._peak_bytes / 2**20), 1
        )
        if self._solving_since is not None:
            execution.time = time.monotonic() - self._solving_since
        if execution.memory_mb > self._job.memory_mb:
            self._stop_for_memory()
        elif not self._ended:
            self._stop("error", f"{_how_it_ended(status)} without an answer")
        elif execution.failure is None:
            execution.value = self._job.amend(execution.value, execution.log)
        return execution

    def _follow(self) -> None:
        process = psutil.Process(self._pid)
        helpers: list[psutil.Process] = []
        sources = [self._coordinator.fileno(), self._events]
        flooded = False
        next_poll = self._born + _POLL_SECONDS
        next_census = self._born + _CENSUS_SECONDS
        while not self._ended:
            # Waking for each line of the log would slow the solver, so only a flood is followed.
            watched = [*sources, self._log.descriptor] if flooded else sources
            ready, _, _ = select.select(watched, [], [], _POLL_SECONDS)
            if self._coordinator.fileno() in ready:
                raise EOFError  # it sends nothing during a job, so it has gone
            flooded = self._log.take() >= _FLOOD_BYTES
            if self._events in ready and not self._take_events():
                return
            now = time.monotonic()
            if now < next_poll or self._ended:
                continue
            next_poll = now + _POLL_SECONDS
            if now > next_census:  # this walks the whole process table, so it is done seldom
                helpers = process.children(recursive=True)
                next_census = now + _CENSUS_SECONDS
            if self._events in ready or process.status() != psutil.STATUS_ZOMBIE:
                self._enforce_limits([process, *helpers], now)
            elif not select.select([self._events], [], [], 0)[0]:
                return  # it has died, and left nothing more to read

    def _enforce_limits(self, processes: list[psutil.Process], now: float) -> None:
        self._peak_bytes = max(self._peak_bytes, sum(map(_resident, processes)))
        if self._peak_bytes > self._job.memory_mb << 20:
            self._stop_for_memory()
        elif now > self._deadline and self._solving_since is not None:
            self._stop("time_limit", "ignored its time limit and was killed")
        elif now > self._deadline:
            seconds = self._job.reading_seconds
            self._stop("error", f"hung for {seconds:.0f} s outside the solve call")
            self._execution.hung = True

    def _stop_for_memory(self) -> None:
        self._stop("memory_limit", f"passed the memory limit of {self._job.memory_mb} MB")

    def _stop(self, status: Status, message: str) -> None:
        self._execution.value = None
        self._execution.failure = status
        self._execution.message = message
        self._ended = True

    def _take_events(self) -> bool:
        chunk = os.read(self._events, _READ_BYTES)
        self._inbox += chunk
        while len(self._inbox) >= _LENGTH_BYTES:
            end = _LENGTH_BYTES + int.from_bytes(self._inbox[:_LENGTH_BYTES])
            if len(self._inbox) < end:
                break
            self._handle(*pickle.loads(self._inbox[_LENGTH_BYTES:end]))
            del self._inbox[:end]
        return bool(chunk)

    def _handle(self, kind: str, content: Any) -> None:
        execution = self._execution
        job = self._job
        now = time.monotonic()
        if kind == "point":
            execution.trajectory.append(content)
        elif kind == "scratch":
            self._scratch.append(content)
        elif kind == "started":
            execution.read_time = now - self._born
            self._solving_since = now
            self._deadline = now + job.seconds + _grace(job.seconds)
        elif kind == "stopped":
            execution.time, execution.cpu_time = content
            self._solving_since = None
            self._deadline = now + job.reading_seconds
        else:
            execution.value, execution.failure, execution.message = content
            self._ended = True


def _how_it_ended(wait_status: int) -> str:
    code = os.waitstatus_to_exitcode(wait_status)
    return f"killed by {signal.Signals(-code).name}" if code < 0 else f"exited with code {code}"


def _resident(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):
        serve(Connection(int(sys.argv[1])), Path(sys.argv[2]) if sys.argv[2:] else None)
    os._exit(0)  # there is nothing to save, and unloading a solver takes a while
