"""The work that comes before any timed run: instance copies, models, LP bounds and reference optima."""

from collections import deque
from collections.abc import Iterator, Mapping
from pathlib import Path

from icftosp.campaign.executor import Executor, Finished
from icftosp.campaign.models import Problem, build
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.campaign.suite import Source
from icftosp.errors import InputError
from icftosp.isolation.exact_job import ExactJob
from icftosp.isolation.job import Job
from icftosp.isolation.solver_jobs import SolveJob
from icftosp.milp.model_file import ModelFileError
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import write_instance
from icftosp.problem.schedule import replay
from icftosp.results.folder import Folder, read_stored, write_stored
from icftosp.results.merge import copy_file
from icftosp.results.record import EXACT_SOURCE, Reference
from icftosp.solvers.base import Settings

_LP_SOLVER, _LP_SECONDS = "icftosp.solvers.highs.Highs", 10.0


def write_models(problems: list[Problem], folder: Folder, observer: Observer) -> dict[Path, InputError]:
    """Gives each problem its facts. Returns the user's files that could not be read."""
    # An outside formulation may depend on code that we cannot see, so only its output can be trusted.
    unbuilt = [problem for problem in problems if not problem.refusal and not (problem.facts and problem.ours)]
    observer.stage("Writing models", len(unbuilt))
    faults: dict[Path, InputError] = {}
    for problem in unbuilt:
        try:
            facts = build(problem, folder)
            problem.facts, problem.fresh = facts, facts is not problem.facts
        except ModelFileError as error:
            faults[error.path] = error
        observer.advance()
    return faults


def add_lp_bounds(
    problems: list[Problem], campaign: Campaign, folder: Folder, executor: Executor, observer: Observer
) -> None:
    fresh = {str(number): problem for number, problem in enumerate(problems) if problem.fresh}
    settings = Settings(time=_LP_SECONDS, params={"solve_relaxation": True})
    jobs = {
        key: SolveJob(_LP_SECONDS, campaign.limits.memory_mb, _LP_SOLVER, {}, folder.model(p.facts.digest), settings)
        for key, p in fresh.items()
        if p.facts
    }
    for done in _run_all("LP bounds", jobs, executor, observer):
        problem, outcome = fresh[done.key], done.execution.value
        assert problem.facts
        bound = outcome.objective if outcome and outcome.status == "optimal" else None
        problem.facts = problem.facts.updated(lp_bound=bound)
        write_stored(folder.model_facts(problem.recipe), problem.facts)


def prepare_instances(
    sources: list[Source], campaign: Campaign, folder: Folder, executor: Executor, observer: Observer
) -> None:
    jobs, seconds = {}, campaign.reference_time
    for source in sources:
        content, stored = source.content, folder.instance(source.id)
        if not isinstance(content, Instance):
            copy_file(content, stored)
        elif not stored.exists():
            write_instance(content, stored)
        if source.published:
            write_stored(folder.reference(source.id.digest), source.published)
        elif isinstance(content, Instance) and _seconds_tried(folder, source) < seconds:
            jobs[source.id.digest] = ExactJob(seconds, campaign.limits.memory_mb, content)
    for done in _run_all("Reference optima", jobs, executor, observer):
        reference = Reference(status="unknown", source=EXACT_SOURCE, seconds_allowed=seconds)
        if (sequence := done.execution.value) is not None:
            profit = replay(jobs[done.key].instance, sequence).profit
            reference = Reference(status="optimal", objective=profit, source=EXACT_SOURCE, sequence=sequence)
        write_stored(folder.reference(done.key), reference)


def _seconds_tried(folder: Folder, source: Source) -> float:
    try:
        return read_stored(folder.reference(source.id.digest), Reference).seconds_allowed or float("inf")
    except InputError:
        return 0.0


def _run_all(title: str, jobs: Mapping[str, Job], executor: Executor, observer: Observer) -> Iterator[Finished]:
    observer.stage(title, len(jobs))
    waiting, left = deque(jobs.items()), len(jobs)
    while left:
        while waiting and executor.has_room():
            executor.submit(*waiting.popleft())
        for done in executor.collect():
            yield done
            left -= 1
            observer.advance()
