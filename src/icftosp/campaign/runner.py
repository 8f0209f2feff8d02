"""A campaign from start to end."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from typing import Any

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor, LocalExecutor
from icftosp.campaign.machine import fair_workers, shortages
from icftosp.campaign.models import Problem, build, is_intact, list_problems
from icftosp.campaign.observer import Observer
from icftosp.campaign.prepare import add_lp_bounds, prepare_instances, write_models
from icftosp.campaign.runs import Task, is_missing, plan
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import Entrant, enrol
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
    fair = fair_workers(campaign.threads, campaign.limits.memory_mb)
    workers = campaign.workers or fair
    if workers > fair and not campaign.executor.address:
        observer.warn(f"workers={workers}: this machine serves {fair} fairly, so times will be inflated")
    if not campaign.executor.address:
        for shortage in shortages(campaign.threads, campaign.limits.memory_mb):
            observer.warn(f"this machine {shortage}")

    with closing(SandboxPool()) as pool:
        entrants = enrol(campaign, pool)
        for entrant in entrants:
            if entrant.refusal:
                observer.warn(f"{entrant.id.name} is skipped: {entrant.refusal}")
        problems = list_problems(campaign, suite.sources, folder) if any(e.searches for e in entrants) else []
        if all(e.searches for e in entrants) and all(problem.refusal for problem in problems):
            first = problems[0]
            raise InputError(
                f"{first.source.id.name}, formulation={first.name}: {first.refusal}; "
                "try formulation=family or a larger limits.memory_mb"
            )

        def survey() -> tuple[list[Task], Tally]:
            tasks = plan(campaign, entrants, suite.sources, problems)
            missing = [task for task in tasks if is_missing(task, folder, retry_before, observer.warn)]
            return missing, Tally(tuple(task.key for task in tasks), len(missing), workers)

        if campaign.dry_run:
            _tell_left_out(suite, observer)
            return survey()[1]
        with Locks(folder.root) as locks:
            local = LocalExecutor(pool, min(workers, fair) if campaign.executor.address else workers, locks)
            suite = suite.without(write_models(problems, folder, observer))
            _tell_left_out(suite, observer)
            problems = [problem for problem in problems if problem.facts or problem.refusal]
            add_lp_bounds(problems, campaign, folder, local, observer)
            prepare_instances(suite.sources, campaign, folder, local, observer)
            missing, tally = survey()
            manifest = Manifest(
                command=tuple(command),
                config=_resolved(campaign, entrants),
                instances=tuple(source.id for source in suite.sources),
                runs=tally.keys,
                workers=campaign.workers if campaign.executor.address else workers,
                method=campaign.method,
                started=started,
                left_out=tuple(suite.left_out),
            )
            write_stored(folder.manifest(name := digest(tally.keys)), manifest)
            if missing:
                _restore_models([task.problem for task in missing if task.problem], folder)
                with _executor(campaign, local, workers, entrants, observer) as executor:
                    Dispatcher(folder, locks, observer, name, retry_before).run(missing, executor)
            return tally


def _tell_left_out(suite: Suite, observer: Observer) -> None:
    for file in suite.left_out:
        observer.warn(f"{file.file} is {'refused' if file.refused else 'left out'}: {file.reason}")


def _restore_models(problems: list[Problem], folder: Folder) -> None:
    """MPS files are large, so people delete them."""
    for problem in {id(problem): problem for problem in problems}.values():
        facts = problem.facts
        if facts and not is_intact(folder.model(facts.digest)) and build(problem, folder) is not facts:
            folder.model_facts(problem.recipe).unlink(missing_ok=True)
            raise InputError(f"{problem.source.id.name}: the model has changed since it was planned; run again")


def _resolved(campaign: Campaign, entrants: list[Entrant]) -> dict[str, Any]:
    """With the solvers named, since "every one installed" would mean something else on another machine."""
    present = {entrant.id.name: campaign.solver[entrant.id.name] for entrant in entrants}
    some_refused = any(entrant.refusal for entrant in entrants)  # a rerun must be free to skip those again
    settled = campaign.model_copy(update={"solver": present, "skip_missing_solvers": some_refused})
    return settled.model_dump(mode="json", by_alias=True)


def _executor(
    campaign: Campaign, local: LocalExecutor, workers: int, entrants: list[Entrant], observer: Observer
) -> AbstractContextManager[Executor]:
    if campaign.executor.kind == "local":
        return nullcontext(local)
    try:
        from icftosp.campaign.cluster import dask_executor
    except ImportError:
        raise InputError("executor=dask needs dask: pip install 'dask[distributed]'") from None
    versions = {entrant.id.target: entrant.id.version for entrant in entrants}
    return dask_executor(campaign, workers, versions, observer.warn)
