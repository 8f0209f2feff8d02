"""Has a solver write its parameter file. It stands apart, so that its process imports no more."""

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
