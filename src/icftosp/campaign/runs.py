"""Which runs a campaign consists of, and which of them its folder still lacks."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from icftosp.campaign.models import Problem
from icftosp.campaign.settings import Campaign
from icftosp.campaign.solvers import Entrant
from icftosp.campaign.suite import Source
from icftosp.errors import InputError
from icftosp.results.folder import DamagedError, Folder, read_stored
from icftosp.results.record import RETRYABLE, Limits, Record, Run


@dataclass(frozen=True)
class Task:
    run: Run
    key: str
    source: Source
    problem: Problem | None
    """None for the exact method."""
    refusal: str | None = None
    """Why the solver cannot run at all."""


def plan(campaign: Campaign, entrants: list[Entrant], sources: list[Source], problems: list[Problem]) -> list[Task]:
    tasks, tolerance, all_limits = [], campaign.method.tolerance, campaign.all_limits
    for entrant in entrants:
        for problem, (strategy, search), seed, limits in itertools.product(
            problems, entrant.searches.items(), campaign.seeds, all_limits
        ):
            run = Run(
                instance=problem.source.id,
                formulation=problem.name,
                model=problem.facts.digest if problem.facts else None,
                solver=entrant.id,
                strategy=strategy,
                search=search,
                seed=seed,
                limits=limits,
                tolerance=tolerance,
            )
            tasks.append(Task(run, run.key, problem.source, problem, entrant.refusal))
        for source in () if entrant.searches else sources:
            limits = Limits(time=campaign.limits.time, memory_mb=campaign.limits.memory_mb)
            run = Run(instance=source.id, solver=entrant.id, limits=limits, tolerance=tolerance)
            tasks.append(Task(run, run.key, source, None))
    # Keys are hashes, so this is a fixed shuffle: drift in the machine favours no contender.
    return sorted(tasks, key=lambda task: task.key)


def is_missing(task: Task, folder: Folder, retry_before: str | None, warn: Callable[[str], None]) -> bool:
    """`retry_before` is a time: an error or a skip recorded before it counts as missing."""
    path = folder.record(task.key)
    if not path.exists():
        return True
    try:
        record = read_stored(path, Record)
    except DamagedError as error:
        warn(f"{error}; its run will be made again")
        return True
    except InputError:  # perhaps a sound record that this version cannot read; the report will name it
        return False
    return record.answer.status in RETRYABLE and record.finished < (retry_before or "")
