"""Finds out which solvers are there, and how each mirrors each strategy, before anything runs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from icftosp.campaign.settings import EXACT_TARGET, Campaign, Strategy
from icftosp.errors import InputError
from icftosp.isolation.job import Execution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.isolation.solver_jobs import DescribeJob, Description, LicenceJob
from icftosp.methods.exact.best_sequence import VERSION as EXACT_VERSION
from icftosp.plugin_configs import SolverConfig
from icftosp.results.record import MirroredStrategy, SolverId
from icftosp.solvers.base import Rule

_PROBE_SECONDS, _PROBE_MEMORY_MB = 60, 4096


@dataclass(frozen=True)
class Entrant:
    id: SolverId
    searches: dict[str, MirroredStrategy]
    """By strategy. The exact method has none."""
    refusal: str | None = None
    """Why it cannot run, if its licence does not work."""


def describe_job(target: str, options: Mapping[str, object], params: Mapping[str, object]) -> DescribeJob:
    return DescribeJob(_PROBE_SECONDS, _PROBE_MEMORY_MB, target, options, params)


def probe(solvers: Mapping[str, SolverConfig], pool: SandboxPool) -> dict[str, Execution]:
    """Ask each MILP solver about itself, in a process of its own."""
    started = {
        name: pool.start(describe_job(plugin.target, plugin.options, plugin.params))
        for name, plugin in solvers.items()
        if plugin.target != EXACT_TARGET
    }
    return {name: pool.finish(sandbox) for name, sandbox in started.items()}


def try_licence(plugin: SolverConfig, pool: SandboxPool, *, ask_size_limit: bool = False) -> Execution:
    """A failure means that the licence does not work. The value is its size limit, if that was asked for."""
    return pool.run(LicenceJob(_PROBE_SECONDS, _PROBE_MEMORY_MB, plugin.target, plugin.options, ask_size_limit))


def enrol(campaign: Campaign, pool: SandboxPool) -> list[Entrant]:
    probes, entrants = probe(campaign.solver, pool), []
    for name, plugin in campaign.solver.items():
        if name not in probes:
            if plugin.params or plugin.options:
                raise InputError(f"solver.{name}: takes no parameters")
            entrants.append(Entrant(SolverId(name=name, version=EXACT_VERSION, target=plugin.target), {}))
        elif probes[name].import_failed:
            if not campaign.skip_missing_solvers:
                raise InputError(f"solver {name} is not installed ({probes[name].message}): {plugin.install}")
        elif probes[name].failure:
            raise InputError(f"solver.{name}: {probes[name].message}")
        else:
            entrant = _entrant(name, plugin, probes[name].value, campaign)
            # A cluster's workers may hold a licence that this machine lacks.
            trial = Execution() if campaign.executor.address else try_licence(plugin, pool)
            if trial.failure and not campaign.skip_missing_solvers:
                raise InputError(f"solver {name} cannot run: {trial.message}")
            entrants.append(replace(entrant, refusal=trial.message) if trial.failure else entrant)
    if not entrants:
        raise InputError("no solver is installed; `icftosp solvers` says how to install one")
    if all(entrant.refusal is not None for entrant in entrants):
        reasons = "; ".join(f"{entrant.id.name}: {entrant.refusal}" for entrant in entrants)
        raise InputError(f"no solver can run ({reasons})")
    return entrants


def _entrant(name: str, plugin: SolverConfig, facts: Description, campaign: Campaign) -> Entrant:
    place = f"solver.{name}.params"
    if facts.faults:
        raise InputError(f"{place}: {facts.faults[0]}")
    if taken := facts.params.keys() & facts.reserved:
        raise InputError(f"{place}: {min(taken)} is the same for every solver; use limits, threads or seeds")
    searches = {title: _mirror(strategy, facts) for title, strategy in campaign.strategy.items()}
    for title, search in searches.items():
        if taken := facts.params.keys() & search.params.keys():
            raise InputError(f"{place}: {min(taken)} is set by strategy={title}; use strategy=default")
    identity = SolverId(
        name=name,
        version=facts.version,
        target=plugin.target,
        options=plugin.options,
        params=facts.params,
        lacks=("threads",) if campaign.threads > 1 and not facts.multithreaded else (),
    )
    return Entrant(identity, searches)


def _mirror(strategy: Strategy, facts: Description) -> MirroredStrategy:
    rules = {"default": Rule("exact"), **facts.rules}
    nodes, branching = (rules.get(rule, Rule("unavailable")) for rule in (strategy.nodes, strategy.branching))
    return MirroredStrategy(
        nodes=strategy.nodes,
        nodes_fidelity=nodes.fidelity,
        branching=strategy.branching,
        branching_fidelity=branching.fidelity,
        params={**nodes.params, **branching.params},
    )
