"""The job for the exact method. It stands apart so that no MILP solver's process carries its imports."""

from dataclasses import dataclass

from icftosp.isolation.job import Job
from icftosp.methods.exact.best_sequence import best_sequence
from icftosp.methods.exact.budget import Budget
from icftosp.problem.instance import Instance
from icftosp.solvers.monitor import Monitor


@dataclass(frozen=True)
class ExactJob(Job):
    instance: Instance

    @property
    def library(self) -> str:
        return "icftosp.exact"

    def load(self) -> None:
        """Unpickling the job has imported all that it needs."""

    def run(self, monitor: Monitor) -> list[int] | None:
        """The best sequence, or None at the time limit."""
        with monitor.solving():
            try:
                return best_sequence(self.instance, Budget(self.seconds, self.memory_mb))
            except TimeoutError:
                return None
