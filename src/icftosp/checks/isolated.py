"""Runs the part of a check that needs a solver in a sandbox, so that a crash cannot end the
campaign.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

from icftosp.checks.linear import SECONDS, UndecidedError
from icftosp.isolation.job import Job
from icftosp.isolation.sandbox import SandboxPool
from icftosp.resources import total_memory_mb
from icftosp.solvers.monitor import Monitor

T = TypeVar("T")
_MOST_LPS = 4


@dataclass(frozen=True)
class _CheckJob(Job):
    check: Callable[[], Any]

    @property
    def library(self) -> str:
        return __name__

    def load(self) -> None:
        """Unpickling the check has imported all that it needs."""

    def run(self, monitor: Monitor) -> Any:
        with monitor.solving():
            return self.check()


def isolated(check: Callable[[], T], pool: SandboxPool | None) -> T:
    """The check's result. Raises UndecidedError if it crashes, hangs or is undecided itself."""
    if pool is None:
        with closing(SandboxPool()) as own:
            return isolated(check, own)
    execution = pool.run(_CheckJob(_MOST_LPS * SECONDS, total_memory_mb(), check))
    if execution.failure:
        raise UndecidedError(execution.message)
    result: T = execution.value
    return result
