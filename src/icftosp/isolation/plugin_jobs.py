"""The jobs that load a MILP solver or a method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from icftosp.errors import DeclinedError, InputError
from icftosp.files import digest
from icftosp.importing import import_target
from icftosp.isolation import parameter_files
from icftosp.isolation.job import Job
from icftosp.isolation.parameter_files import ParameterFile
from icftosp.methods.base import Method, Proposal
from icftosp.solvers.base import Outcome, Rule, Settings, Solver, Value
from icftosp.solvers.lp_methods import held_to_method
from icftosp.solvers.monitor import Monitor, Point, known

if TYPE_CHECKING:
    from icftosp.problem.instance import Instance


@dataclass(frozen=True)
class PluginJob(Job):
    target: str
    options: Mapping[str, Any]

    @property
    def library(self) -> str:
        options = {key: value for key, value in self.options.items() if key != parameter_files.KEY}
        name = f"{self.target} {digest(options)}" if options else self.target
        return f"{name} with {self.release}" if self.release and self.release.version else name

    @property
    def arguments(self) -> dict[str, Any]:
        """The options that go to the constructor."""
        arguments = dict(self.options)
        key = parameter_files.KEY
        if key in arguments and not parameter_files.takes_key(import_target(self.target)):
            del arguments[key]
        return arguments

    def load(self) -> Any:
        plugin = import_target(self.target)(**self.arguments)
        if not isinstance(plugin, Solver | Method):
            raise TypeError(
                f"{self.target} is not a subclass of icftosp.plugin.Solver or icftosp.plugin.Method"
            )
        return plugin


@dataclass(frozen=True)
class SolveJob(PluginJob):
    mps: Path
    settings: Settings

    def run(self, monitor: Monitor) -> Outcome:
        outcome: Outcome = self.load().solve(self.mps, self.settings, monitor)
        return replace(
            outcome,
            values=_without_zeros(outcome.values),
            duals=_without_zeros(outcome.duals),
            farkas=_without_zeros(outcome.farkas),
        )

    def amend(self, value: Outcome, log: str) -> Outcome:
        solver: Solver = self.load()
        return held_to_method(solver.amend(value, log), self.settings.lp_method)

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        solver: Solver = self.load()
        return solver.amend_trajectory(trajectory, log)

    @property
    def reading_seconds(self) -> float:
        return super().reading_seconds + self.mps.stat().st_size / 1e6


@dataclass(frozen=True)
class MethodJob(PluginJob):
    instance: Instance
    settings: Settings

    def load(self) -> Any:
        method = super().load()
        method.prepare_process()
        return method

    def run(self, monitor: Monitor) -> Proposal:
        # A MILP solver's process imports this module too, and has no use for order books.
        from icftosp.problem.rules import unknown_rules
        from icftosp.problem.schedule import per_tester

        method: Method = self.load()
        if reason := unknown_rules(self.instance, method.known_rules):
            raise DeclinedError(reason)
        with monitor.solving():
            proposal = method.solve(self.instance, self.settings, monitor)
        if not isinstance(proposal, Proposal):
            raise TypeError(
                f"solve must return an icftosp.plugin.Proposal, not {type(proposal).__name__}"
            )
        # Turned into plain numbers here, where a wrong type costs one run and not the campaign.
        sequence = None if proposal.sequence is None else per_tester(proposal.sequence)
        iterations = None if proposal.iterations is None else int(proposal.iterations)
        return Proposal(sequence, known(proposal.bound), iterations, bool(proposal.infeasible))


@dataclass(frozen=True)
class LicenceJob(PluginJob):
    """It stands apart from DescribeJob, so that a solver whose licence fails or hangs can still be
    described.
    """

    ask_size_limit: bool = False

    def run(self, monitor: Monitor) -> int | None:
        solver: Solver = self.load()
        solver.try_licence()
        return solver.size_limit() if self.ask_size_limit else None


@dataclass(frozen=True)
class Description:
    version: str
    params: dict[str, Value]
    """The configured parameters, under their full native names."""
    faults: list[str]
    reads_mps: bool
    """True for a MILP solver, and false for a method."""
    seeded: bool = True
    rules: Mapping[str, Rule] = field(default_factory=dict)
    reserved: tuple[str, ...] = ()
    multithreaded: bool = False
    features: tuple[str, ...] = ()
    lacking: Mapping[str, str] = field(default_factory=dict)
    method_parameters: tuple[str, ...] = ()
    files: list[ParameterFile] | None = None
    """What its config's parameter files hold. None if that key is absent, or the constructor's."""
    file_fault: str = ""


@dataclass(frozen=True)
class DescribeJob(PluginJob):
    params: Mapping[str, Any]
    folder: Path = Path()
    """Where the path of a parameter file starts."""

    def run(self, monitor: Monitor) -> Description:
        plugin: Solver | Method = self.load()
        description = self._described(plugin)
        if self.arguments == self.options:
            return description
        given = self.options[parameter_files.KEY]
        if given is None:  # an override has taken back the file of a config
            return replace(description, files=[ParameterFile()])
        try:
            files = parameter_files.read_files(plugin, given, self.folder)
        except InputError as error:
            return replace(description, file_fault=str(error))
        return replace(description, files=files)

    def _described(self, plugin: Solver | Method) -> Description:
        params = {}
        faults = []
        for name, value in _flat(
            self.params, plugin.separator if isinstance(plugin, Solver) else "."
        ).items():
            try:
                if not isinstance(value, Value):
                    raise TypeError("expected a number, a text, true or false")
                params[plugin.check_parameter(name, value)] = value
            except Exception as error:
                faults.append(f"{name}={value}: {error}")
        if isinstance(plugin, Method):
            return Description(
                plugin.version(), params, faults, reads_mps=False, seeded=plugin.seeded
            )
        return Description(
            plugin.version(),
            params,
            faults,
            reads_mps=True,
            rules=dict(plugin.rules),
            reserved=plugin.reserved,
            multithreaded=plugin.multithreaded,
            features=tuple(plugin.features),
            seeded=plugin.seeded,
            lacking=dict(plugin.lacking),
            method_parameters=plugin.method_parameters,
        )


def _without_zeros(values: Mapping[str, float] | None) -> dict[str, float] | None:
    if values is None:
        return None
    return {name: float(value) for name, value in values.items() if value}


def _flat(params: Mapping[str, Any], separator: str) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in params.items():
        if isinstance(value, Mapping):
            flat |= {
                f"{name}{separator}{rest}": leaf for rest, leaf in _flat(value, separator).items()
            }
        else:
            flat[name] = value
    return flat
