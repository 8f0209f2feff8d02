"""All that comes before any timed run: solvers probed, models written, LP bounds and reference
optima found.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass

from icftosp.campaign.executor import Executor, LocalExecutor
from icftosp.campaign.loaded import Suite
from icftosp.campaign.machine import fair_workers, has_cores, shortages
from icftosp.campaign.models import PlannedModel, list_models, write_models
from icftosp.campaign.observer import Observer
from icftosp.campaign.references import store_instances, store_references
from icftosp.campaign.relaxations import Relaxations
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import ProbedSolver, probe_solvers
from icftosp.errors import InputError
from icftosp.formulations.loading import roomiest
from icftosp.isolation.sandbox import SandboxPool
from icftosp.problem.instance import Instance
from icftosp.prose import counted, listed
from icftosp.resources import cores
from icftosp.results.folder import Folder
from icftosp.results.locks import Locks


@dataclass(frozen=True)
class Workspace:
    campaign: Campaign
    observer: Observer
    pool: SandboxPool
    folder: Folder
    solvers: list[ProbedSolver]
    suite: Suite
    """Without the files that turned out to be unreadable."""
    models: list[PlannedModel]
    workers: int
    locks: Locks | None = None
    local: LocalExecutor | None = None
    """Like the locks, it is None in a dry run."""

    def executor(self) -> AbstractContextManager[Executor]:
        assert self.local
        if self.campaign.executor.kind == "local":
            return nullcontext(self.local)
        try:
            from icftosp.campaign.cluster import dask_executor
        except ImportError:
            raise InputError("executor=dask needs dask: pip install 'dask[distributed]'") from None
        versions = {solver.library: solver.id.version for solver in self.solvers}
        return dask_executor(self.campaign, self.workers, versions, self.observer.warn)


@contextmanager
def prepared(campaign: Campaign, suite: Suite, observer: Observer) -> Iterator[Workspace]:
    """A dry run only probes the solvers and lists the models; it writes nothing but the cache of
    releases.
    """
    folder = Folder(campaign.out.absolute())
    workers, local_workers = _workers(campaign, observer)
    with closing(SandboxPool()) as pool:
        solvers = probe_solvers(campaign, pool, observer)
        models = _models(campaign, solvers, suite, folder)
        if campaign.dry_run:
            _tell_what_will_not_run(solvers, suite, observer)
            yield Workspace(campaign, observer, pool, folder, solvers, suite, models, workers)
            return
        with Locks(folder.root) as locks:
            local = LocalExecutor(pool, local_workers, locks, _usable_threads(campaign))
            suite = suite.without(write_models(models, folder, observer))
            _tell_what_will_not_run(solvers, suite, observer)
            models = [model for model in models if model.facts or model.refusal]
            _tell_how_files_were_read(models, observer)
            store_instances(suite.instances, folder)
            Relaxations(campaign, folder, pool, local, observer).add_to(models)
            store_references(suite.instances, campaign, folder, local, observer)
            yield Workspace(
                campaign, observer, pool, folder, solvers, suite, models, workers, locks, local
            )


def _usable_threads(campaign: Campaign) -> int:
    return max(threads for threads in (1, *campaign.thread_counts) if has_cores(campaign, threads))


def _workers(campaign: Campaign, observer: Observer) -> tuple[int, int]:
    """How many jobs run at once: in all, and on this machine."""
    threads = _usable_threads(campaign)
    fair = fair_workers(threads, campaign.limits.memory_mb)
    workers = campaign.workers or fair
    if campaign.executor.address:
        return workers, min(workers, fair)
    most = max(1, cores() // threads)
    if threads > 1 and workers > most:
        observer.warn(
            f"workers={workers}: this machine has {counted(cores(), 'core')}, "
            f"so with threads={threads} it makes {counted(most, 'run')} at a time"
        )
        workers = most
    if workers > fair:
        observer.warn(
            f"workers={workers}: this machine serves {fair} fairly, so times will be inflated"
        )
    for shortage in shortages(threads, campaign.limits.memory_mb):
        observer.warn(f"this machine {shortage}")
    return workers, workers


def _models(
    campaign: Campaign, solvers: list[ProbedSolver], suite: Suite, folder: Folder
) -> list[PlannedModel]:
    reads_mps = [solver.description.reads_mps for solver in solvers]
    models = list_models(campaign, suite.instances, folder) if any(reads_mps) else []
    if all(reads_mps) and not models:
        raise InputError("most_orders: every instance is too large for every formulation")
    if all(reads_mps) and all(model.refusal for model in models):
        raise _nothing_to_run(models[0])
    return models


def _nothing_to_run(refused: PlannedModel) -> InputError:
    book = refused.instance.content
    assert isinstance(book, Instance)
    assert refused.formulation
    advice = f"try formulation={roomiest(book)}"
    if not refused.formulation.why_declined(book):
        advice += " or a larger limits.memory_mb"
    elif roomiest(book) == refused.formulation_name:
        advice = "try solver=search"
    place = f"{book.name}, formulation={refused.formulation_name}"
    return InputError(f"{place}: {refused.refusal}; {advice}")


def _tell_what_will_not_run(solvers: list[ProbedSolver], suite: Suite, observer: Observer) -> None:
    refusals = {solver.id.name: solver.refusal for solver in solvers if solver.refusal}
    for name, refusal in refusals.items():
        observer.warn(f"{name} is skipped: {refusal}")
    for file in suite.left_out:
        observer.warn(f"{file.file} is {'refused' if file.refused else 'left out'}: {file.reason}")


def _tell_how_files_were_read(models: list[PlannedModel], observer: Observer) -> None:
    files_by_note = defaultdict(list)
    for model in models:
        for note in model.facts.notes if model.facts else ():
            files_by_note[note].append(model.instance.id.name)
    for note, files in files_by_note.items():
        observer.warn(f"{listed(files)}: {note}")
