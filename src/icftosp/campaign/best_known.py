"""The best checked solution of a model that a result folder knows, as a start."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from icftosp.campaign.executor import run_all
from icftosp.campaign.models import Offer
from icftosp.campaign.runs import PlannedRun, checker_for
from icftosp.campaign.workspace import Workspace
from icftosp.checks.claims import crosscheck
from icftosp.errors import InputError
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.milp.read_back import read_back
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import per_tester
from icftosp.results.folder import read_stored
from icftosp.results.record import Answer, Reference, SolutionValues, Start
from icftosp.solvers.base import Settings
from icftosp.solvers.facts import HIGHS
from icftosp.solvers.starts import with_zeros


@dataclass(frozen=True)
class _Found:
    """A checked solution of an instance."""

    answer: Answer
    record: str | None = None
    model: str | None = None

    @property
    def objective(self) -> float:
        return self.answer.objective or 0.0


class BestKnown:
    """Its methods give starts by the key of the run."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._folder = workspace.folder
        self._found: dict[str, list[_Found]] = defaultdict(list)
        results = self._folder.load(may_be_empty=True)
        for name, judged in crosscheck(results.records, results.references).items():
            run = results.records[name].run
            if judged.answer.verified:
                self._found[run.instance.digest].append(_Found(judged.answer, name, run.model))
        for digest, reference in results.references.items():
            if reference.objective is not None:
                self._found[digest].append(_Found(_as_answer(reference)))

    def proved(self, runs: list[PlannedRun]) -> dict[str, Start]:
        """Those that no further run can improve."""
        starts = {}
        for planned in runs:
            ranked = self._ranked(planned)
            optima = [found for found in ranked if found.answer.status == "optimal"]
            if optima and optima[0].objective == ranked[0].objective:
                as_good = [found for found in ranked if found.objective == optima[0].objective]
                starts[planned.key] = self._first_start(planned, as_good)
        return {key: start for key, start in starts.items() if start}

    def best(self, runs: list[PlannedRun]) -> dict[str, Start]:
        """Where nothing is known, HiGHS gets `reference_time` to find a solution."""
        starts = {
            planned.key: self._first_start(planned, self._ranked(planned)) for planned in runs
        }
        known = {key: start for key, start in starts.items() if start}
        return known | dict(self._searched([one for one in runs if one.key not in known]))

    def _ranked(self, planned: PlannedRun) -> list[_Found]:
        """The best first, and of equals one that this very model gave."""
        assert planned.model
        assert planned.model.facts
        sign = -1 if planned.model.facts.maximize else 1
        return sorted(
            self._found[planned.run.instance.digest],
            key=lambda found: (sign * found.objective, found.model != planned.run.model),
        )

    def _first_start(self, planned: PlannedRun, ranked: list[_Found]) -> Start | None:
        for found in ranked:
            with suppress(InputError):  # an earlier release stored no solutions
                if found.record and found.model == planned.run.model:
                    stored = read_stored(self._folder.solution(found.record), SolutionValues)
                    return self._start(planned, stored.values, found.objective)
            if start := self._from_schedule(planned, found):
                return start
        return None

    def _from_schedule(self, planned: PlannedRun, found: _Found) -> Start | None:
        assert planned.model
        formulation = planned.model.formulation
        book = planned.instance.content
        schedule = found.answer.schedule
        if formulation is None or schedule is None or not isinstance(book, Instance):
            return None
        try:
            values = formulation.start_values(book, per_tester(schedule))
        except Exception as error:
            name = planned.run.formulation
            raise InputError(f"formulation.{name} failed on {book.name}: {error!r}") from error
        if values is None:
            return None
        model = read_back(self._folder.model(planned.run.model or ""))
        return Start(values=with_zeros(model, values), objective=found.objective)

    def _start(
        self, planned: PlannedRun, non_zeros: Mapping[str, float], objective: float | None
    ) -> Start:
        model = read_back(self._folder.model(planned.run.model or ""))
        names = [column.decode() for column in model.column_names]
        return Start(values={name: non_zeros.get(name, 0.0) for name in names}, objective=objective)

    def _searched(self, runs: list[PlannedRun]) -> Iterator[tuple[str, Start]]:
        workspace = self._workspace
        campaign = workspace.campaign
        seconds = campaign.reference_time
        if not seconds or not runs:
            return
        by_key = {planned.key: planned for planned in runs}
        jobs = {}
        for key, planned in by_key.items():
            offer = _plain_rows(planned)
            if not offer.refusal:
                mps = self._folder.model(offer.reformulation or planned.run.model or "")
                memory_mb = campaign.limits.memory_mb
                jobs[key] = SolveJob(seconds, memory_mb, HIGHS, {}, mps, Settings(time=seconds))
        assert workspace.local
        for done in run_all("Solutions to start from", jobs, workspace.local, workspace.observer):
            planned = by_key[done.key]
            assert planned.model
            outcome = done.execution.value
            if outcome is None or outcome.values is None:
                continue
            reformulation = _plain_rows(planned).reformulation
            checker = checker_for(planned.model, self._folder, workspace.pool, reformulation)
            claim = Answer(status="unproved", objective=outcome.objective * checker.money_unit)
            answer = checker.check(claim, outcome.values, campaign.method.tolerance)
            if answer.verified:
                yield done.key, self._start(planned, outcome.values, answer.objective)


def _plain_rows(planned: PlannedRun) -> Offer:
    """The model as HiGHS takes it."""
    assert planned.model
    return planned.model.for_features(("integer", "continuous"))


def _as_answer(reference: Reference) -> Answer:
    return Answer(
        status="optimal" if reference.status == "optimal" else "unproved",
        objective=reference.objective,
        sequence=reference.sequence,
        sequences=reference.sequences,
    )
