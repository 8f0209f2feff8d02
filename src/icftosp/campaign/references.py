"""Stores each instance in the folder, with the answer that its runs are checked against."""

from collections.abc import Iterator
from typing import Any

from icftosp.campaign.executor import Executor, run_all
from icftosp.campaign.loaded import LoadedInstance
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.checks.answer import method_answer
from icftosp.errors import InputError
from icftosp.importing import EXACT_TARGET, SEARCH_TARGET
from icftosp.isolation.plugin_jobs import MethodJob
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import write_instance
from icftosp.results.folder import Folder, read_stored, write_stored
from icftosp.results.merge import copy_file
from icftosp.results.record import EXACT_SOURCE, Answer, Limits, Reference
from icftosp.solvers.base import Settings


def store_instances(instances: list[LoadedInstance], folder: Folder) -> None:
    for instance in instances:
        content = instance.content
        stored = folder.instance(instance.id)
        if not isinstance(content, Instance):
            copy_file(content, stored)
        elif not stored.exists():
            write_instance(content, stored)


def store_references(
    instances: list[LoadedInstance],
    campaign: Campaign,
    folder: Folder,
    executor: Executor,
    observer: Observer,
) -> None:
    """The exact method tries each order book, and the search then takes those still open."""
    limits = Limits(time=campaign.reference_time, memory_mb=campaign.limits.memory_mb)
    books: dict[str, Instance] = {}
    for instance in instances:
        key = instance.id.digest
        if instance.published:
            write_stored(folder.reference(key), instance.published)
        elif isinstance(instance.content, Instance) and _seconds_tried(folder, key) < limits.time:
            books[key] = instance.content

    def answers(stage: str, target: str) -> Iterator[tuple[str, Answer]]:
        settings = Settings(time=limits.time, memory_mb=limits.memory_mb)
        jobs = {
            key: MethodJob(limits.time, limits.memory_mb, target, {}, book, settings)
            for key, book in books.items()
        }
        for done in run_all(stage, jobs, executor, observer):
            book = jobs[done.key].instance
            yield done.key, method_answer(done.execution, book, limits, campaign.method.tolerance)

    unknown = Reference(status="unknown", source=EXACT_SOURCE, seconds_allowed=limits.time)
    for key, answer in answers("Reference optima", EXACT_TARGET):
        proof = _proof(answer)
        if proof or not campaign.reference_search:
            write_stored(folder.reference(key), proof or unknown)
            del books[key]
    for key, answer in answers("Best known values", SEARCH_TARGET):
        found = unknown.updated(status="feasible", source="search", **_schedule(answer))
        write_stored(folder.reference(key), found if answer.verified else unknown)


def _proof(answer: Answer) -> Reference | None:
    if answer.verified and answer.bound == answer.objective:
        return Reference(status="optimal", source=EXACT_SOURCE, **_schedule(answer))
    if "infeasible" in (answer.status, answer.claimed):
        return Reference(status="infeasible", source=EXACT_SOURCE)
    return None


def _schedule(answer: Answer) -> dict[str, Any]:
    return answer.model_dump(include={"objective", "sequence", "sequences"})


def _seconds_tried(folder: Folder, digest: str) -> float:
    try:
        return read_stored(folder.reference(digest), Reference).seconds_allowed or float("inf")
    except InputError:
        return 0.0
