"""Stores each instance in the folder, with the answer that its runs are checked against."""

from icftosp.campaign.executor import Executor, run_all
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.campaign.suite import LoadedInstance
from icftosp.checks.answer import method_answer
from icftosp.errors import InputError
from icftosp.importing import EXACT_TARGET
from icftosp.isolation.plugin_jobs import MethodJob
from icftosp.problem.instance import Instance
from icftosp.problem.instance_file import write_instance
from icftosp.results.folder import Folder, read_stored, write_stored
from icftosp.results.merge import copy_file
from icftosp.results.record import EXACT_SOURCE, Limits, Reference
from icftosp.solvers.base import Settings


def store_instances(instances: list[LoadedInstance], folder: Folder) -> None:
    for instance in instances:
        content, stored = instance.content, folder.instance(instance.id)
        if not isinstance(content, Instance):
            copy_file(content, stored)
        elif not stored.exists():
            write_instance(content, stored)


def store_references(
    instances: list[LoadedInstance], campaign: Campaign, folder: Folder, executor: Executor, observer: Observer
) -> None:
    seconds, memory_mb = campaign.reference_time, campaign.limits.memory_mb
    jobs, settings = {}, Settings(time=seconds, memory_mb=memory_mb)
    for instance in instances:
        digest = instance.id.digest
        if instance.published:
            write_stored(folder.reference(digest), instance.published)
        elif isinstance(instance.content, Instance) and _seconds_tried(folder, digest) < seconds:
            jobs[digest] = MethodJob(seconds, memory_mb, EXACT_TARGET, {}, instance.content, settings)
    limits = Limits(time=seconds, memory_mb=memory_mb)
    for done in run_all("Reference optima", jobs, executor, observer):
        answer = method_answer(done.execution, jobs[done.key].instance, limits, campaign.method.tolerance)
        reference = Reference(status="unknown", source=EXACT_SOURCE, seconds_allowed=seconds)
        if answer.verified and answer.bound == answer.objective:
            reference = Reference(
                status="optimal",
                objective=answer.objective,
                source=EXACT_SOURCE,
                sequence=answer.sequence,
                sequences=answer.sequences,
            )
        elif "infeasible" in (answer.status, answer.claimed) and not answer.fault:
            reference = Reference(status="infeasible", source=EXACT_SOURCE)
        write_stored(folder.reference(done.key), reference)


def _seconds_tried(folder: Folder, digest: str) -> float:
    try:
        return read_stored(folder.reference(digest), Reference).seconds_allowed or float("inf")
    except InputError:
        return 0.0
