"""The coordinator's handle on supervisor processes."""

import os
import signal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path

import psutil

from icftosp.isolation.job import Execution, Job
from icftosp.isolation.releases import Release

# A run gets the threads that its solver is told to use, and no more.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def _environment(first: Sequence[Path]) -> dict[str, str]:
    """The same under Dask as locally, though Dask's nanny sets a hash seed and makes malloc give
    memory back early.
    """
    inherited = dict(os.environ)
    inherited.pop("MALLOC_TRIM_THRESHOLD_", None)
    if first:  # a wheel may hold a program
        programs = [str(folder / "bin") for folder in first]
        inherited["PATH"] = os.pathsep.join([*programs, *os.get_exec_path()])
    modules = os.pathsep.join([*map(str, first), *filter(None, sys.path)])
    return inherited | _ONE_THREAD | {"PYTHONHASHSEED": "0", "PYTHONPATH": modules}


class Sandbox:
    """Runs one job at a time. Closing it, or dying, ends the job."""

    def __init__(self, library: str, release: Release | None = None) -> None:
        self.library = library
        cached = release.import_path() if release else []
        self.connection, theirs = Pipe()
        # Its own session keeps a Ctrl-C at the terminal from reaching the solver before the
        # coordinator.
        self._supervisor = subprocess.Popen(
            [
                sys.executable,
                "-uP",
                "-m",
                "icftosp.isolation.supervisor",
                str(theirs.fileno()),
                *cached[:1],
            ],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
            env=_environment(cached),
        )
        theirs.close()

    @property
    def alive(self) -> bool:
        return not self.connection.closed and self._supervisor.poll() is None

    def result(self) -> Execution:
        execution: Execution
        try:
            execution, reusable = self.connection.recv()
        except (EOFError, OSError):
            self._kill_session()
            execution = Execution(None, "error", "the process that watched the run died")
            reusable = False
        if not reusable:
            self.close()
        return execution

    def close(self) -> None:
        self.connection.close()
        try:
            self._supervisor.wait(2)
        except subprocess.TimeoutExpired:
            self._kill_session()
            self._supervisor.wait()

    def _kill_session(self) -> None:
        for pid in psutil.pids():
            with suppress(OSError):
                if os.getsid(pid) == self._supervisor.pid:
                    os.kill(pid, signal.SIGKILL)


class SandboxPool:
    """Keeps idle supervisors for their library's next job."""

    def __init__(self) -> None:
        self._idle: dict[str, list[Sandbox]] = defaultdict(list)
        self._all: set[Sandbox] = set()

    def start(self, job: Job) -> Sandbox:
        sandbox = self._idle_sandbox(job.library) or Sandbox(job.library, job.release)
        self._all.add(sandbox)
        with suppress(OSError):  # a dead supervisor shows in `result`
            sandbox.connection.send(job)
        return sandbox

    def _idle_sandbox(self, library: str) -> Sandbox | None:
        idle = self._idle[library]
        while idle:
            sandbox = idle.pop()
            if sandbox.alive:
                return sandbox
            self._all.discard(sandbox)
        return None

    def finish(self, sandbox: Sandbox) -> Execution:
        execution = sandbox.result()
        self._idle[sandbox.library].append(sandbox)
        return execution

    def run(self, job: Job, abandoned: Callable[[], bool] = lambda: False) -> Execution:
        sandbox = self.start(job)
        while not sandbox.connection.poll(0.25):
            if abandoned():
                sandbox.close()
                return Execution(None, "error", "abandoned")
        return self.finish(sandbox)

    def close(self) -> None:
        for sandbox in self._all:  # all at once, so that they wind down together
            sandbox.connection.close()
        while self._all:
            self._all.pop().close()
