"""Has a solver write its own parameter file. It stands apart so that the solver's process imports nothing more."""

from dataclasses import dataclass
from pathlib import Path

from icftosp.isolation.plugin_jobs import PluginJob
from icftosp.solvers.base import Params, Solver
from icftosp.solvers.monitor import Monitor


@dataclass(frozen=True)
class ParameterFileJob(PluginJob):
    params: Params
    stem: Path

    def run(self, monitor: Monitor) -> Path | None:
        solver: Solver = self.load()
        return solver.write_parameters(self.params, self.stem)
