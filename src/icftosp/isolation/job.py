"""What goes into a sandbox, and what comes out."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

from icftosp.isolation.releases import Release
from icftosp.solvers.base import Status
from icftosp.solvers.monitor import Monitor, Point


@dataclass(frozen=True)
class Job(ABC):
    seconds: float
    memory_mb: int
    release: Release | None = field(default=None, kw_only=True)
    """Of the package that holds the library.

    It must have been fetched on the machine that runs the job.
    """

    @property
    @abstractmethod
    def library(self) -> str:
        """Jobs that name the same library share a supervisor, which imports it once."""

    @abstractmethod
    def load(self) -> object:
        """Import the library. Called in the supervisor, before the fork."""

    @abstractmethod
    def run(self, monitor: Monitor) -> Any:
        """Called in the fresh process."""

    def amend(self, value: Any, log: str) -> Any:
        return value

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        return trajectory

    @property
    def reading_seconds(self) -> float:
        """The time allowed before the solve call, and again after it."""
        return 30.0


@dataclass
class Execution:
    value: Any = None
    failure: Status | None = None
    message: str = ""
    import_failed: bool = False
    time: float | None = None
    cpu_time: float | None = None
    read_time: float | None = None
    memory_mb: float | None = None
    trajectory: list[Point] = field(default_factory=list)
    log: str = ""
    hung: bool = False
    """Whether it was killed for taking too long outside the solve call."""
