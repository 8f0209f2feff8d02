"""Runs each step that needs a solver in a process of its own."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from icftosp.inspection.clock import Deadline
from icftosp.isolation.job import Job
from icftosp.isolation.sandbox import Sandbox, SandboxPool
from icftosp.resources import total_memory_mb
from icftosp.solvers.monitor import Monitor

T = TypeVar("T")
_LIBRARY = "icftosp.inspection.diagnosis"


class SolverError(Exception):
    """The solver crashed or hung. The message is a clause that says how."""


@dataclass(frozen=True)
class _Step(Job):
    step: Callable[[], Any]

    @property
    def library(self) -> str:
        return _LIBRARY

    def load(self) -> object:
        return importlib.import_module(_LIBRARY)

    def run(self, monitor: Monitor) -> Any:
        with monitor.solving():
            return self.step()


class Steps:
    def __init__(self, pool: SandboxPool) -> None:
        self._pool = pool
        # An idle step, so that the sandbox imports its solver while the file is read.
        self._warming: Sandbox | None = pool.start(_Step(1, total_memory_mb(), bool))

    def wait_until_ready(self) -> None:
        if self._warming:
            self._pool.finish(self._warming)
            self._warming = None

    def run(self, step: Callable[[Deadline], T], deadline: Deadline) -> T:
        """The step's result. It is killed if it runs well past the deadline."""
        self.wait_until_ready()
        job = _Step(deadline.left, total_memory_mb(), partial(step, deadline))
        execution = self._pool.run(job)
        if execution.failure:
            raise SolverError(f"the solver's process failed ({execution.message})")
        result: T = execution.value
        return result
