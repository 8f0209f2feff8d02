"""Finds out which solvers are there, and how each mirrors each strategy, before anything runs."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from icftosp.campaign.fetching import fetch
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign, Strategy
from icftosp.campaign.trial_solve import try_solving
from icftosp.errors import InputError
from icftosp.isolation import parameter_files
from icftosp.isolation.job import Execution
from icftosp.isolation.parameter_files import ParameterFile
from icftosp.isolation.plugin_jobs import DescribeJob, Description, LicenceJob
from icftosp.isolation.releases import Release
from icftosp.isolation.sandbox import SandboxPool
from icftosp.plugin_configs import SolverConfig
from icftosp.results.record import MirroredStrategy, SolverId
from icftosp.solvers.base import NOT_INSTALLED, Params, Rule, Value

PROBE_SECONDS = 60
PROBE_MEMORY_MB = 4096
_MOST_VARIANTS = 256


@dataclass(frozen=True)
class ProbedSolver:
    """A MILP solver or a method that is installed and takes its parameters."""

    id: SolverId
    description: Description
    strategies: dict[str, MirroredStrategy]
    refusal: str | None = None
    """Why it cannot run, if its licence does not work."""
    release: Release | None = None
    """Of its package, if its config names one. Each of its jobs must carry it."""

    @property
    def library(self) -> str:
        return describe_job(self.id.target, self.id.options, {}, self.release).library


def describe_job(
    target: str,
    options: Mapping[str, object],
    params: Mapping[str, object],
    release: Release | None = None,
) -> DescribeJob:
    folder = Path.cwd() if parameter_files.KEY in options else Path()
    return DescribeJob(
        PROBE_SECONDS, PROBE_MEMORY_MB, target, options, params, folder, release=release
    )


def describe(configs: Mapping[str, SolverConfig], pool: SandboxPool) -> dict[str, Execution]:
    """Ask each solver about itself, in a process of its own."""
    started = {
        name: pool.start(describe_job(config.target, config.options, config.params))
        for name, config in configs.items()
    }
    return {name: pool.finish(sandbox) for name, sandbox in started.items()}


def try_licence(
    config: SolverConfig,
    pool: SandboxPool,
    *,
    ask_size_limit: bool = False,
    release: Release | None = None,
) -> Execution:
    """A failure means that the licence does not work.

    The value is its size limit, if that was asked for.
    """
    job = LicenceJob(
        PROBE_SECONDS,
        PROBE_MEMORY_MB,
        config.target,
        config.options,
        ask_size_limit,
        release=release,
    )
    return pool.run(job)


def probe_solvers(
    campaign: Campaign, pool: SandboxPool, observer: Observer | None = None
) -> list[ProbedSolver]:
    """One for each solver, each of its listed releases, and each combination of its listed
    parameter values and files.
    """
    variants = {name: _variants(name, config) for name, config in campaign.solver.items()}
    installed = {name: own[0] for name, own in variants.items() if name not in campaign.versions}
    replies = describe(installed, pool)
    solvers = []
    for name, configs in variants.items():
        if name in campaign.versions:
            solvers += _probe_releases(name, configs, campaign, pool, observer)
        else:
            solvers += _probe_installed(name, configs, replies[name], campaign, pool)
    if not solvers:
        raise InputError("no solver is installed; `icftosp solvers` says how to install one")
    if all(solver.refusal is not None and solver.id.version != NOT_INSTALLED for solver in solvers):
        reasons = "; ".join(f"{solver.id.name}: {solver.refusal}" for solver in solvers)
        raise InputError(f"no solver can run ({reasons})")
    return solvers


def _variants(name: str, config: SolverConfig) -> list[SolverConfig]:
    combinations = _combinations(config.params, f"solver.{name}.params")
    return [config.model_copy(update={"params": params}) for params in combinations]


def _probe_installed(
    name: str,
    configs: list[SolverConfig],
    first_reply: Execution,
    campaign: Campaign,
    pool: SandboxPool,
) -> list[ProbedSolver]:
    first, *others = configs
    if first_reply.import_failed and campaign.skip_missing_solvers:
        return []
    if first_reply.import_failed:
        raise InputError(f"solver {name} is not installed ({first_reply.message}): {first.install}")
    own = _probed(name, first, first_reply, campaign)
    for config in others:
        reply = describe({name: config}, pool)[name]
        own += _probed(name, config, reply, campaign)
    if own[0].id.version == NOT_INSTALLED:
        return [replace(solver, refusal=f"it is not installed: {first.install}") for solver in own]
    refusal = None
    # A cluster's workers may hold a licence that this machine lacks.
    if own[0].description.reads_mps and not campaign.executor.address:
        trial = try_licence(first, pool)
        refusal = trial.message if trial.failure else None
    if refusal and not campaign.skip_missing_solvers:
        raise InputError(f"solver {name} cannot run: {refusal}")
    release = Release(first.pip_package) if first.pip_package else None
    return [replace(solver, refusal=refusal, release=release) for solver in own]


def _probe_releases(
    name: str,
    configs: list[SolverConfig],
    campaign: Campaign,
    pool: SandboxPool,
    observer: Observer | None,
) -> list[ProbedSolver]:
    """A release that was asked for is never skipped: it works, or the campaign is refused."""
    package = configs[0].pip_package
    assert package
    by_version = {}  # 1.11 and 1.11.0 are one release
    for version in campaign.versions[name]:
        release = Release(package, version)
        try:
            fetch(release, observer)
            probed = _probe_release(name, configs, release, campaign, pool)
            by_version[release.full_version()] = probed
        except InputError as error:
            raise InputError(f"versions.{name}: {package} {version} cannot run: {error}") from None
    return [solver for own in by_version.values() for solver in own]


def _probe_release(
    name: str, configs: list[SolverConfig], release: Release, campaign: Campaign, pool: SandboxPool
) -> list[ProbedSolver]:
    own = []
    for config in configs:
        reply = pool.run(describe_job(config.target, config.options, config.params, release))
        for solver in _probed(name, config, reply, campaign):
            identity = solver.id.updated(release=release.full_version() if release.folder else None)
            own.append(replace(solver, id=identity, release=release))
    first = own[0]
    if first.description.reads_mps:
        licence = try_licence(configs[0], pool, release=release)
        if licence.failure and campaign.executor.address:
            return own  # its workers may hold a licence that this machine lacks
        if licence.failure:
            raise InputError(licence.message)
    strategies = first.strategies.values() if first.description.reads_mps else None
    try_solving(first.id, release, strategies, pool)
    return own


def _combinations(value: Any, place: str) -> list[Any]:
    """The nested parameters once for each way to pick one member of every list."""
    if value == []:
        raise InputError(f"{place}: the list is empty")
    if isinstance(value, list):
        distinct = {repr(member): member for member in value}
        return list(distinct.values())
    if not isinstance(value, Mapping):
        return [value]
    choices = [_combinations(inner, f"{place}.{name}") for name, inner in value.items()]
    if math.prod(map(len, choices)) > _MOST_VARIANTS:
        raise InputError(
            f"{place}: its lists make more than the limit of {_MOST_VARIANTS} contenders"
        )
    return [dict(zip(value, pick, strict=True)) for pick in itertools.product(*choices)]


def _probed(
    name: str, config: SolverConfig, reply: Execution, campaign: Campaign
) -> list[ProbedSolver]:
    """One for each parameter file, which leaves no trace but its parameters."""
    if reply.failure:
        raise InputError(f"solver.{name}: {reply.message}")
    description: Description = reply.value
    if description.faults:
        raise InputError(f"solver.{name}.params: {description.faults[0]}")
    if description.file_fault:
        raise InputError(f"solver.{name}.{parameter_files.KEY}: {description.file_fault}")
    options = dict(config.options)
    if description.files:
        del options[parameter_files.KEY]
    strategies = {
        title: _mirror(strategy, description) for title, strategy in campaign.strategy.items()
    }
    taken = _taken_names(description, strategies, campaign)
    lacks_seed = description.reads_mps and not description.seeded
    solvers: list[ProbedSolver] = []
    for file in description.files or [ParameterFile()]:
        params = _joined(name, description.params, file, taken)
        identity = SolverId(
            name=name,
            version=description.version,
            target=config.target,
            options=options,
            params=params,
            lacks=("seed",) if lacks_seed else (),
            package=config.pip_package,
        )
        if all(identity != other.id for other in solvers):
            solvers.append(ProbedSolver(identity, replace(description, params=params), strategies))
    return solvers


def _taken_names(
    description: Description, strategies: Mapping[str, MirroredStrategy], campaign: Campaign
) -> dict[str, str]:
    """The native parameters that the campaign sets itself, each with the words that refuse it."""
    taken: dict[str, str] = {}
    for method in campaign.lp_method:
        if method != "default":
            reason = f"is set by lp_method={method}; use lp_method=default"
            taken |= dict.fromkeys(description.method_parameters, reason)
    for title, strategy in reversed(list(strategies.items())):
        taken |= dict.fromkeys(strategy.params, f"is set by strategy={title}; use strategy=default")
    shared = "is the same for every solver; use limits, threads or seeds"
    return taken | dict.fromkeys(description.reserved, shared)


def _joined(
    solver: str, params: Params, file: ParameterFile, taken: Mapping[str, str]
) -> dict[str, Value]:
    if name := min(params.keys() & taken.keys(), default=""):
        raise InputError(f"solver.{solver}.params: {name} {taken[name]}")
    for name, value in file.params.items():
        place = f"solver.{solver}.{parameter_files.KEY}: {file.places[name]}"
        if name in taken:
            raise InputError(f"{place}: {name} {taken[name]}")
        if params.get(name, value) != value:
            raise InputError(f"{place}: {name} is {value} here, but {params[name]} in params")
    return {**file.params, **params}


def _mirror(strategy: Strategy, description: Description) -> MirroredStrategy:
    rules = {"default": Rule("exact"), **description.rules}
    nodes = rules.get(strategy.nodes, Rule("unavailable"))
    branching = rules.get(strategy.branching, Rule("unavailable"))
    return MirroredStrategy(
        nodes=strategy.nodes,
        nodes_fidelity=nodes.fidelity,
        branching=strategy.branching,
        branching_fidelity=branching.fidelity,
        params={**nodes.params, **branching.params},
    )
