"""A campaign from start to end."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.grid import list_runs
from icftosp.campaign.loaded import Suite
from icftosp.campaign.machine import commit_of
from icftosp.campaign.models import provide_files
from icftosp.campaign.observer import Observer
from icftosp.campaign.runs import PlannedRun, is_missing, refuse_mixed_releases
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import ProbedSolver
from icftosp.campaign.starts import Starts
from icftosp.campaign.workspace import prepared
from icftosp.files import digest
from icftosp.results.folder import Folder, write_stored
from icftosp.results.record import Manifest

if TYPE_CHECKING:
    from icftosp.campaign.race import Referee


@dataclass(frozen=True)
class Tally:
    keys: tuple[str, ...]
    missing: int
    """How many runs the folder lacked at the start."""
    workers: int
    spared: int = 0
    """Of the missing runs, how many a race was already known not to need."""
    refused: int = 0
    """Of the runs still needed, how many will be skipped, and so take no time."""


def run_campaign(
    campaign: Campaign, suite: Suite, command: Sequence[str], started: str, observer: Observer
) -> Tally:
    """Make the runs that `campaign.out` lacks. A dry run counts them and writes nothing."""
    retry_before = started if campaign.retry_errors else None
    with prepared(campaign, suite, observer) as workspace:
        folder = workspace.folder
        instances = workspace.suite.instances
        runs = list_runs(campaign, workspace.solvers, instances, workspace.models)
        refuse_mixed_releases(runs, folder)
        keys = tuple(planned.key for planned in runs)
        missing = [
            planned
            for planned in runs
            if is_missing(planned.key, folder, retry_before, observer.warn)
        ]
        referee = _referee(campaign, runs, missing, folder) if campaign.stop == "decided" else None
        if referee and referee.race.ending == "no race":
            observer.warn(f"stop=decided makes every run, since {referee.race.obstacle}")
        needed = list(filter(referee.needs, missing)) if referee else missing
        tally = Tally(
            keys=keys,
            missing=len(missing),
            workers=workspace.workers,
            spared=len(missing) - len(needed),
            refused=sum(bool(planned.refusal) for planned in needed),
        )
        if not workspace.locks:
            return tally
        manifest = Manifest(
            command=tuple(command),
            config=_resolved(campaign, workspace.solvers),
            instances=tuple(instance.id for instance in instances),
            runs=keys,
            workers=campaign.workers if campaign.executor.address else workspace.workers,
            method=campaign.method,
            started=started,
            left_out=tuple(workspace.suite.left_out),
            race=referee.plan if referee else None,
        )
        write_stored(folder.manifest(digest(keys)), manifest)
        if needed:
            provide_files(
                [planned.model for planned in missing if planned.model],
                campaign.permutations,
                folder,
            )
            dispatcher = Dispatcher(
                folder=folder,
                locks=workspace.locks,
                observer=observer,
                manifest=digest(keys),
                retry_before=retry_before,
                commit=commit_of(Path()),
                pool=workspace.pool,
            )
            with workspace.executor() as executor:
                if referee:
                    referee.run(Starts(workspace).at_once(missing), dispatcher, executor)
                else:
                    for ready in Starts(workspace).rounds(missing):
                        observer.stage("Solving", len(ready))
                        dispatcher.run(ready, executor)
        return tally


def _referee(
    campaign: Campaign, runs: list[PlannedRun], missing: list[PlannedRun], folder: Folder
) -> "Referee":
    from icftosp.campaign.race import Referee, plan_race  # other campaigns do without pandas

    results = folder.load(may_be_empty=True)
    plan = plan_race(runs, seed=min(campaign.seeds))
    return Referee(plan, results, [planned.key for planned in missing], campaign.method)


def _resolved(campaign: Campaign, solvers: list[ProbedSolver]) -> dict[str, Any]:
    """With the solvers named, since "every one installed" would mean something else on another
    machine.
    """
    present = {solver.id.name: campaign.solver[solver.id.name] for solver in solvers}
    # A rerun must be free to skip those again.
    some_refused = any(solver.refusal for solver in solvers)
    settled = campaign.model_copy(update={"solver": present, "skip_missing_solvers": some_refused})
    return settled.model_dump(mode="json", by_alias=True)
