"""A campaign from start to end."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor, LocalExecutor
from icftosp.campaign.lp_bounds import add_lp_bounds
from icftosp.campaign.machine import commit_of, fair_workers, shortages
from icftosp.campaign.models import PlannedModel, list_models, provide_files, write_models
from icftosp.campaign.observer import Observer
from icftosp.campaign.references import store_instances, store_references
from icftosp.campaign.runs import is_missing, list_runs
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import ProbedSolver, probe_solvers
from icftosp.campaign.suite import Suite
from icftosp.errors import InputError
from icftosp.files import digest
from icftosp.isolation.sandbox import SandboxPool
from icftosp.results.folder import Folder, write_stored
from icftosp.results.locks import Locks
from icftosp.results.record import Manifest


@dataclass(frozen=True)
class Tally:
    keys: tuple[str, ...]
    missing: int
    """How many runs the folder lacked at the start."""
    workers: int


def run_campaign(campaign: Campaign, suite: Suite, command: Sequence[str], started: str, observer: Observer) -> Tally:
    """Make the runs that `campaign.out` lacks. A dry run counts them and writes nothing."""
    folder = Folder(campaign.out.absolute())
    retry_before = started if campaign.retry_errors else None
    workers, local_workers = _workers(campaign, observer)
    with closing(SandboxPool()) as pool:
        solvers = probe_solvers(campaign, pool)
        models = _models(campaign, solvers, suite, folder)
        if campaign.dry_run:
            _tell_what_will_not_run(solvers, suite, observer)
            keys = tuple(planned.key for planned in list_runs(campaign, solvers, suite.instances, models))
            return Tally(keys, sum(is_missing(key, folder, retry_before, observer.warn) for key in keys), workers)

        with Locks(folder.root) as locks:
            local = LocalExecutor(pool, local_workers, locks)
            suite = suite.without(write_models(models, folder, observer))
            _tell_what_will_not_run(solvers, suite, observer)
            models = [model for model in models if model.facts or model.refusal]
            add_lp_bounds(models, campaign.limits.memory_mb, folder, local, observer)
            store_instances(suite.instances, folder)
            store_references(suite.instances, campaign, folder, local, observer)

            runs = list_runs(campaign, solvers, suite.instances, models)
            keys = tuple(planned.key for planned in runs)
            missing = [planned for planned in runs if is_missing(planned.key, folder, retry_before, observer.warn)]
            manifest = Manifest(
                command=tuple(command),
                config=_resolved(campaign, solvers),
                instances=tuple(instance.id for instance in suite.instances),
                runs=keys,
                workers=campaign.workers if campaign.executor.address else workers,
                method=campaign.method,
                started=started,
                left_out=tuple(suite.left_out),
            )
            write_stored(folder.manifest(digest(keys)), manifest)
            if missing:
                provide_files([planned.model for planned in missing if planned.model], campaign.permutations, folder)
                with _executor(campaign, local, workers, solvers, observer) as executor:
                    dispatcher = Dispatcher(folder, locks, observer, digest(keys), retry_before, commit_of(Path()))
                    dispatcher.run(missing, executor)
            return Tally(keys, len(missing), workers)


def _workers(campaign: Campaign, observer: Observer) -> tuple[int, int]:
    """How many jobs run at once: in all, and on this machine."""
    fair = fair_workers(campaign.threads, campaign.limits.memory_mb)
    workers = campaign.workers or fair
    if campaign.executor.address:
        return workers, min(workers, fair)
    if workers > fair:
        observer.warn(f"workers={workers}: this machine serves {fair} fairly, so times will be inflated")
    for shortage in shortages(campaign.threads, campaign.limits.memory_mb):
        observer.warn(f"this machine {shortage}")
    return workers, workers


def _models(campaign: Campaign, solvers: list[ProbedSolver], suite: Suite, folder: Folder) -> list[PlannedModel]:
    reads_mps = [solver.description.reads_mps for solver in solvers]
    models = list_models(campaign, suite.instances, folder) if any(reads_mps) else []
    if all(reads_mps) and not models:
        raise InputError("most_orders: every instance is too large for every formulation")
    if all(reads_mps) and all(model.refusal for model in models):
        first = models[0]
        raise InputError(
            f"{first.instance.id.name}, formulation={first.formulation_name}: {first.refusal}; "
            "try formulation=family or a larger limits.memory_mb"
        )
    return models


def _tell_what_will_not_run(solvers: list[ProbedSolver], suite: Suite, observer: Observer) -> None:
    for name, refusal in {solver.id.name: solver.refusal for solver in solvers if solver.refusal}.items():
        observer.warn(f"{name} is skipped: {refusal}")
    for file in suite.left_out:
        observer.warn(f"{file.file} is {'refused' if file.refused else 'left out'}: {file.reason}")


def _resolved(campaign: Campaign, solvers: list[ProbedSolver]) -> dict[str, Any]:
    """With the solvers named, since "every one installed" would mean something else on another machine."""
    present = {solver.id.name: campaign.solver[solver.id.name] for solver in solvers}
    some_refused = any(solver.refusal for solver in solvers)  # a rerun must be free to skip those again
    settled = campaign.model_copy(update={"solver": present, "skip_missing_solvers": some_refused})
    return settled.model_dump(mode="json", by_alias=True)


def _executor(
    campaign: Campaign, local: LocalExecutor, workers: int, solvers: list[ProbedSolver], observer: Observer
) -> AbstractContextManager[Executor]:
    if campaign.executor.kind == "local":
        return nullcontext(local)
    try:
        from icftosp.campaign.cluster import dask_executor
    except ImportError:
        raise InputError("executor=dask needs dask: pip install 'dask[distributed]'") from None
    versions = {solver.id.target: solver.id.version for solver in solvers}
    return dask_executor(campaign, workers, versions, observer.warn)
