"""Which runs a campaign consists of: one for each combination of its settings."""

import itertools
from collections.abc import Iterator

from icftosp import abilities
from icftosp.campaign.loaded import LoadedInstance
from icftosp.campaign.machine import has_cores
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.runs import MethodRun, MilpRun, PlannedRun
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import ProbedSolver
from icftosp.campaign.start_folders import StartFolders
from icftosp.files import file_digest
from icftosp.problem.instance import Instance
from icftosp.prose import counted
from icftosp.resources import cores
from icftosp.results.record import BEST_START, NO_START, Limits, Run, SolverId


def list_runs(
    campaign: Campaign,
    solvers: list[ProbedSolver],
    instances: list[LoadedInstance],
    models: list[PlannedModel],
) -> list[PlannedRun]:
    starts = _starts(campaign, models)
    runs: list[PlannedRun] = []
    for solver in solvers:
        if solver.description.reads_mps:
            runs += _milp_runs(campaign, solver, starts)
        else:
            runs += _method_runs(campaign, solver, instances)
    # Keys are hashes, so this is a fixed shuffle: drift in the machine favours no contender.
    return sorted(runs, key=lambda planned: planned.key)


StartedModel = tuple[PlannedModel, str, str | None]
"""A model, the name of a start, and the digest of that start's file if there is one."""


def _starts(campaign: Campaign, models: list[PlannedModel]) -> list[StartedModel]:
    folders = StartFolders(campaign.start)
    folders.refuse_unused(models)
    starts = []
    for model, name in itertools.product(models, folders.names.values()):
        file = folders.file(name, model)
        starts.append((model, name, file_digest(file) if file else None))
    return starts


def _milp_runs(
    campaign: Campaign, solver: ProbedSolver, starts: list[StartedModel]
) -> Iterator[MilpRun]:
    repeats = itertools.product(campaign.seeds, campaign.permutations)
    grid = itertools.product(
        starts, solver.strategies.items(), campaign.lp_method, repeats, campaign.all_limits
    )
    for (model, start, digest), (title, strategy), lp_method, (seed, permutation), limits in grid:
        offer = model.for_features(solver.description.features)
        run = Run(
            instance=model.instance.id,
            formulation=model.formulation_name,
            model=model.facts.digest if model.facts else None,
            reformulation=offer.reformulation,
            solver=_identity(solver, limits.threads),
            strategy=title,
            search=strategy,
            seed=seed,
            permutation=permutation,
            limits=limits,
            tolerance=campaign.method.tolerance,
            lp_method=lp_method,
            start=start,
            start_digest=digest,
        )
        refusal = (
            solver.refusal
            or model.refusal
            or offer.refusal
            or _refusal(campaign, solver, model, run)
        )
        yield MilpRun(run, model.instance, model, refusal, solver.release)


def _identity(solver: ProbedSolver, threads: int) -> SolverId:
    others = tuple(setting for setting in solver.id.lacks if setting != "threads")
    if threads > 1 and not solver.description.multithreaded:
        return solver.id.updated(lacks=("threads", *others))
    return solver.id.updated(lacks=others)


def _refusal(campaign: Campaign, solver: ProbedSolver, model: PlannedModel, run: Run) -> str | None:
    needed: list[str] = []
    if run.lp_method != "default":
        needed.append(run.lp_method)
    if run.start != NO_START:
        needed.append("start")
    if lacking := why_lacking(solver, needed):
        return lacking
    if run.start != NO_START and model.facts and model.facts.is_lp:
        return "a start is for a model with integer columns, and this is a pure LP"
    if run.start not in (NO_START, BEST_START) and not run.start_digest:
        return f"the folder {run.start} has no solution file for it"
    threads = run.limits.threads
    if threads > 1 and not has_cores(campaign, threads):
        return f"threads={threads} is more than this machine's {counted(cores(), 'core')}"
    return None


def why_lacking(solver: ProbedSolver, needed: list[str]) -> str | None:
    """In the solver's own words, where it has any."""
    own_words = map(solver.description.lacking.get, needed)
    return next(filter(None, own_words), abilities.refusal(needed, solver.description.features))


def _method_runs(
    campaign: Campaign, solver: ProbedSolver, instances: list[LoadedInstance]
) -> Iterator[MethodRun]:
    """A method has no model and no strategy, and of the limits only time and memory."""
    limits = Limits(time=campaign.limits.time, memory_mb=campaign.limits.memory_mb)
    seeds = campaign.seeds if solver.description.seeded else [None]
    for instance, seed in itertools.product(instances, seeds):
        run = Run(
            instance=instance.id,
            solver=solver.id,
            seed=seed,
            limits=limits,
            tolerance=campaign.method.tolerance,
        )
        is_book = isinstance(instance.content, Instance)
        refusal = None if is_book else "a method solves order books, not model files"
        yield MethodRun(run, instance, refusal=refusal, release=solver.release)
