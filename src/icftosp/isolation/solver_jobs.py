"""The jobs that need an MILP solver's library."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from icftosp.importing import import_target
from icftosp.isolation.job import Job
from icftosp.solvers.base import Outcome, Rule, Settings, Solver, Value
from icftosp.solvers.monitor import Monitor, Point


@dataclass(frozen=True)
class AdapterJob(Job):
    target: str
    options: Mapping[str, Any]

    @property
    def library(self) -> str:
        return self.target

    def load(self) -> Solver:
        solver = import_target(self.target)(**self.options)
        if not isinstance(solver, Solver):
            raise TypeError(f"{self.target} is not a subclass of icftosp.plugin.Solver")
        return solver


@dataclass(frozen=True)
class SolveJob(AdapterJob):
    mps: Path
    settings: Settings

    def run(self, monitor: Monitor) -> Outcome:
        outcome = self.load().solve(self.mps, self.settings, monitor)
        if outcome.values is None:
            return outcome
        return replace(outcome, values={name: float(value) for name, value in outcome.values.items() if value})

    def amend(self, value: Outcome, log: str) -> Outcome:
        return self.load().amend(value, log)

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        return self.load().amend_trajectory(trajectory, log)

    @property
    def reading_seconds(self) -> float:
        return super().reading_seconds + self.mps.stat().st_size / 1e6


@dataclass(frozen=True)
class LicenceJob(AdapterJob):
    """It stands apart from DescribeJob, so that a solver whose licence fails or hangs can still be described."""

    ask_size_limit: bool = False

    def run(self, monitor: Monitor) -> int | None:
        solver = self.load()
        solver.try_licence()
        return solver.size_limit() if self.ask_size_limit else None


@dataclass(frozen=True)
class Description:
    version: str
    rules: Mapping[str, Rule]
    reserved: tuple[str, ...]
    multithreaded: bool
    params: dict[str, Value]
    """The configured parameters, under their full native names."""
    faults: list[str]


@dataclass(frozen=True)
class DescribeJob(AdapterJob):
    params: Mapping[str, Any]

    def run(self, monitor: Monitor) -> Description:
        solver, params, faults = self.load(), {}, []
        for name, value in _flat(self.params, solver.separator).items():
            try:
                if not isinstance(value, Value):
                    raise TypeError("expected a number, a text, true or false")
                params[solver.check_parameter(name, value)] = value
            except Exception as error:
                faults.append(f"{name}={value}: {error}")
        return Description(solver.version(), dict(solver.rules), solver.reserved, solver.multithreaded, params, faults)


def _flat(params: Mapping[str, Any], separator: str) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in params.items():
        if isinstance(value, Mapping):
            flat |= {f"{name}{separator}{rest}": leaf for rest, leaf in _flat(value, separator).items()}
        else:
            flat[name] = value
    return flat
