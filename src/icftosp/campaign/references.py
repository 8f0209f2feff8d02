"""Stores each instance in the folder, with the answer that its runs are checked against."""

from collections.abc import Iterator

from icftosp.campaign.executor import Executor, run_all
from icftosp.campaign.loaded import LoadedInstance
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.checks.answer import method_answer
from icftosp.errors import InputError
from icftosp.importing import BRANCH_CUT_TARGET, EXACT_TARGET, LAGRANGIAN_TARGET, SEARCH_TARGET
from icftosp.isolation.plugin_jobs import MethodJob
from icftosp.methods.branch_cut.proof import why_declined
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import write_instance
from icftosp.results.folder import Folder, read_stored, write_stored
from icftosp.results.merge import copy_file
from icftosp.results.record import (
    BRANCH_CUT_SOURCE,
    EXACT_SOURCE,
    FAILURES,
    LAGRANGIAN_SOURCE,
    SEARCH_SOURCE,
    Answer,
    Limits,
    Reference,
)
from icftosp.solvers.base import Settings

_TARGETS = {
    EXACT_SOURCE: EXACT_TARGET,
    SEARCH_SOURCE: SEARCH_TARGET,
    LAGRANGIAN_SOURCE: LAGRANGIAN_TARGET,
    BRANCH_CUT_SOURCE: BRANCH_CUT_TARGET,
}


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
    """The exact method tries each order book, and a second method then takes those still open."""
    limits = Limits(time=campaign.reference_time, memory_mb=campaign.limits.memory_mb)
    books: dict[str, Instance] = {}
    for instance in instances:
        key = instance.id.digest
        if instance.published:
            write_stored(folder.reference(key), instance.published)
        elif isinstance(instance.content, Instance) and _is_worth_a_try(folder, key, campaign):
            books[key] = instance.content

    def references(stage: str, sources: dict[str, str]) -> Iterator[tuple[str, Reference]]:
        settings = Settings(time=limits.time, memory_mb=limits.memory_mb)
        jobs = {
            key: MethodJob(
                limits.time, limits.memory_mb, _TARGETS[source], {}, books[key], settings
            )
            for key, source in sources.items()
        }
        for done in run_all(stage, jobs, executor, observer):
            key = done.key
            answer = method_answer(done.execution, books[key], limits, campaign.method.tolerance)
            yield key, _as_reference(answer, sources[key], limits.time)

    still_open = {}
    for key, reference in references("Reference optima", dict.fromkeys(books, EXACT_SOURCE)):
        source = _second_source(books[key], campaign)
        if source and reference.status == "unknown":
            still_open[key] = source
        else:
            write_stored(folder.reference(key), reference)
    for key, reference in references("Best known values", still_open):
        write_stored(folder.reference(key), reference)


def _second_source(book: Instance, campaign: Campaign) -> str | None:
    if campaign.reference_bounds:
        return LAGRANGIAN_SOURCE if why_declined(book) else BRANCH_CUT_SOURCE
    return SEARCH_SOURCE if campaign.reference_search else None


def _as_reference(answer: Answer, source: str, seconds: float) -> Reference:
    schedule = answer.model_dump(include={"objective", "sequence", "sequences"})
    if answer.verified and answer.bound == answer.objective:
        return Reference(status="optimal", source=source, **schedule)
    if "infeasible" in (answer.status, answer.claimed):
        return Reference(status="infeasible", source=source)
    bound = None if answer.status in FAILURES else answer.bound
    unknown = Reference(status="unknown", source=source, seconds_allowed=seconds, bound=bound)
    return unknown.updated(status="feasible", **schedule) if answer.verified else unknown


def _is_worth_a_try(folder: Folder, digest: str, campaign: Campaign) -> bool:
    """Whether this campaign would try harder than the one that stored the book's reference."""
    if not campaign.reference_time:
        return False
    try:
        held = read_stored(folder.reference(digest), Reference)
    except InputError:
        return True
    if held.seconds_allowed is None:
        return False
    lacks_bound = campaign.reference_bounds and held.source in (EXACT_SOURCE, SEARCH_SOURCE)
    return lacks_bound or held.seconds_allowed < campaign.reference_time
