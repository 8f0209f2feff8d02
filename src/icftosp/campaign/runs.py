"""A planned run: its job, the check of its answer, and whether its folder still lacks it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from icftosp.campaign.loaded import LoadedInstance
from icftosp.campaign.models import PlannedModel
from icftosp.checks.answer import lp_answer, method_answer, milp_answer, unfinished, usage
from icftosp.checks.checkers import BookChecker, Checker, FileChecker
from icftosp.errors import InputError
from icftosp.isolation.job import Execution, Job
from icftosp.isolation.plugin_jobs import MethodJob, SolveJob
from icftosp.isolation.releases import Release
from icftosp.isolation.sandbox import SandboxPool
from icftosp.problem.instance import Instance
from icftosp.problem.profits import profit_floor
from icftosp.results.folder import DamagedError, Folder, read_stored
from icftosp.results.record import NO_START, RETRYABLE, Answer, Record, Run, Start, Usage
from icftosp.solvers.base import Settings


@dataclass(frozen=True)
class Checked:
    answer: Answer
    usage: Usage
    objective_floor: float


@dataclass(frozen=True)
class PlannedRun(ABC):
    run: Run
    instance: LoadedInstance
    model: PlannedModel | None = None
    refusal: str | None = None
    """Why the run cannot take place, where that is known beforehand."""
    release: Release | None = None

    @cached_property
    def key(self) -> str:
        return self.run.key

    @property
    def settings(self) -> Settings:
        run = self.run
        return Settings(
            time=run.limits.time,
            nodes=run.limits.nodes,
            gap=run.limits.gap,
            threads=run.limits.threads,
            seed=run.seed or 1,
            params=run.search.params | run.solver.params,
            memory_mb=run.limits.memory_mb,
            lp_method=run.lp_method,
        )

    @abstractmethod
    def job(self, folder: Folder) -> Job: ...

    @abstractmethod
    def checked(self, execution: Execution, folder: Folder, pool: SandboxPool | None) -> Checked:
        """What the job gave, checked."""


class MilpRun(PlannedRun):
    def job(self, folder: Folder) -> Job:
        run = self.run
        start = self._start(folder)
        return SolveJob(
            seconds=run.limits.time,
            memory_mb=run.limits.memory_mb,
            target=run.solver.target,
            options=run.solver.options,
            mps=folder.model(run.file, run.permutation),
            settings=replace(self.settings, start=start.values if start else None),
            release=self.release,
        )

    def checked(self, execution: Execution, folder: Folder, pool: SandboxPool | None) -> Checked:
        assert self.model
        if not self.model.facts:  # the formulation has declined, so there is no model
            answer = unfinished(execution)
            return Checked(answer, usage(execution, answer), _floor(self.instance))
        checker = checker_for(self.model, folder, pool, self.run.reformulation)
        if self.model.facts.is_lp and not execution.failure:
            mps = folder.model(self.model.facts.digest)
            answer = lp_answer(execution, checker, mps, self.run.limits, self.run.tolerance)
        else:
            answer = milp_answer(execution, checker, self.run.limits, self.run.tolerance)
        if start := self._start(folder):
            answer = answer.updated(start_objective=start.objective)
        return Checked(answer, usage(execution, answer, checker.money_unit), checker.floor)

    def _start(self, folder: Folder) -> Start | None:
        if self.run.start == NO_START or self.refusal:
            return None
        return read_stored(folder.start(self.run.start_key), Start)


class MethodRun(PlannedRun):
    def job(self, folder: Folder) -> Job:
        run = self.run
        return MethodJob(
            seconds=run.limits.time,
            memory_mb=run.limits.memory_mb,
            target=run.solver.target,
            options=run.solver.options,
            instance=self._book,
            settings=self.settings,
            release=self.release,
        )

    def checked(self, execution: Execution, folder: Folder, pool: SandboxPool | None) -> Checked:
        if execution.failure:
            answer = unfinished(execution)
        else:
            answer = method_answer(execution, self._book, self.run.limits, self.run.tolerance)
        return Checked(answer, usage(execution, answer), _floor(self.instance))

    @property
    def _book(self) -> Instance:
        assert isinstance(self.instance.content, Instance)
        return self.instance.content


def _floor(instance: LoadedInstance) -> float:
    return profit_floor(instance.content) if isinstance(instance.content, Instance) else 1.0


def checker_for(
    model: PlannedModel, folder: Folder, pool: SandboxPool | None, reformulation: str | None = None
) -> Checker:
    """It checks against the model as written, so that a fault in a shuffle would show."""
    assert model.facts
    mps = folder.model(reformulation or model.facts.digest)
    instance = model.instance
    if isinstance(instance.content, Instance) and model.formulation:
        return BookChecker(mps, instance.content, model.formulation, pool)
    original = folder.instance(instance.id)
    return FileChecker(mps, original, instance.id.reading, model.facts.objective_floor, pool)


def refuse_mixed_releases(runs: list[PlannedRun], folder: Folder) -> None:
    """The installed release is no part of a key, so after an upgrade the former one's runs could
    pass for its own.
    """
    releases = {planned.release for planned in runs}
    installed = {
        release: release.full_version()
        for release in releases
        if release and release.version and not release.folder
    }
    for planned in runs:
        release = planned.release
        if release not in installed:
            continue
        stored = None
        with suppress(InputError):  # no record, or one that `is_missing` deals with
            record = read_stored(folder.record(planned.key), Record)
            stored = record.machine.versions.get(release.package)
        if stored and stored != installed[release]:
            raise InputError(
                f"versions.{planned.run.solver.name}: {folder.root} has runs from when "
                f"{release.package} {stored} was installed, which would pass for runs of "
                f"{release.version}; use another folder"
            )


def is_missing(
    key: str, folder: Folder, retry_before: str | None, warn: Callable[[str], None]
) -> bool:
    """`retry_before` is a time: an error or a skip recorded before it counts as missing."""
    path = folder.record(key)
    if not path.exists():
        return True
    try:
        record = read_stored(path, Record)
    except DamagedError as error:
        warn(f"{error}; its run will be made again")
        return True
    except (
        InputError
    ):  # perhaps a sound record that this version cannot read; the report will name it
        return False
    return record.answer.status in RETRYABLE and record.finished < (retry_before or "")
