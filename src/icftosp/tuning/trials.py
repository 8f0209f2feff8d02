"""Runs settings on the training models as ordinary isolated, checked and stored runs, and says what each run cost."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

from icftosp.analysis.measures import primal_integral
from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.runs import PlannedRun, list_runs
from icftosp.campaign.workspace import Workspace
from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.folder import read_stored
from icftosp.results.record import FAILURES, SOLVED, Record, Reference
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import Slot, TuningState

Lane = Generator[PlannedRun, Record, None]
"""Asks for one run at a time, and is sent its record."""


def mean_seconds(runs: Sequence[Record]) -> float:
    return sum(run.usage.time or 0 for run in runs) / len(runs)


class Trials:
    def __init__(
        self,
        workspace: Workspace,
        models: list[PlannedModel],
        space: Space,
        state: TuningState,
        dispatcher: Dispatcher,
        executor: Executor,
    ) -> None:
        self.space, self.state, self.models, self.workers = space, state, models, workspace.workers
        self._workspace, self._dispatcher, self._executor = workspace, dispatcher, executor
        paths = {
            model.instance.id.digest: workspace.folder.reference(model.instance.id.digest)
            for model in models
        }
        self._references = {
            digest: read_stored(path, Reference) for digest, path in paths.items() if path.exists()
        }
        self._witnesses: dict[str, Record] = {}
        """For each instance, the run with the best firm solution so far."""

    @property
    def shift(self) -> float:
        """Smaller than a report's, or a search would see no difference among runs of under a second."""
        return self._workspace.campaign.method.time_shift / (
            10 if self.state.measure == "time" else 100
        )

    def planned(self, choices: Choices, slot: Slot, seconds: float = math.inf) -> PlannedRun:
        """`seconds` caps the run. The primal integral needs the whole time, so under it there is no cap."""
        campaign, (solver,) = self._workspace.campaign, self._workspace.solvers
        if self.state.measure != "time" or seconds >= self.state.run_seconds:
            seconds = self.state.run_seconds
        limits = campaign.limits.model_copy(update={"time": float(f"{max(seconds, 0.01):.3g}")})
        campaign = campaign.model_copy(update={"seeds": (slot[1],), "limits": limits})
        solver = replace(
            solver, id=solver.id.updated(params=solver.id.params | self.space.params(choices))
        )
        (planned,) = list_runs(campaign, [solver], [], [self.models[slot[0]]])
        return planned

    def record(self, key: str) -> Record:
        record = read_stored(self._workspace.folder.record(key), Record)
        digest, firm = record.run.instance.digest, record.answer.firm_objective
        if firm is not None and self._judged(record).answer.verified:
            best = self._witnesses.setdefault(digest, record).answer.firm_objective or 0
            if firm > best if record.model and record.model.maximize else firm < best:
                self._witnesses[digest] = record
        return record

    def failure(self, record: Record) -> str:
        """Why this run rules its setting out, if it does."""
        answer = self._judged(record).answer
        if answer.status in (*FAILURES, "skipped"):
            return f"{answer.status} on {record.run.instance.name}: {answer.message}"
        return ""

    def was_capped(self, record: Record) -> bool:
        """Whether it stayed unsolved with less than a run's whole time."""
        return (
            record.answer.status not in SOLVED and record.run.limits.time < self.state.run_seconds
        )

    def cost(self, record: Record) -> float:
        """A logarithm. A run that was stopped counts at its limit."""
        limit = record.run.limits.time
        if self.state.measure == "primal_integral" and not (
            record.answer.status in SOLVED and not record.answer.verified
        ):
            figure = primal_integral(record.usage.trajectory, self._judged(record).best, limit)
        else:
            figure = (record.usage.time or 0) if record.answer.status in SOLVED else limit
        return math.log(figure + self.shift)

    def drive(self, lanes: Iterator[Lane]) -> None:
        """Keep every worker busy with one lane, until there are no more."""
        waiting: dict[str, Lane] = {}

        def start_next() -> list[PlannedRun]:
            for lane in lanes:
                for planned in lane:
                    waiting[planned.key] = lane
                    return [planned]
            return []

        def go_on(done: PlannedRun) -> list[PlannedRun]:
            lane = waiting.pop(done.key)
            try:
                planned = lane.send(self.record(done.key))
            except StopIteration:
                return start_next()
            waiting[planned.key] = lane
            return [planned]

        first = [planned for _ in range(self.workers) for planned in start_next()]
        self._dispatcher.run(first, self._executor, go_on)

    def run_all(self, runs: Sequence[PlannedRun], in_time: Callable[[], bool]) -> dict[int, Record]:
        """By position in `runs`, as far as the time allows."""
        records = {}

        def lane(position: int) -> Lane:
            if in_time():
                records[position] = yield runs[position]

        self.drive(map(lane, range(len(runs))))
        return dict(sorted(records.items()))

    def _judged(self, record: Record) -> Judged:
        witness = self._witnesses.get(record.run.instance.digest, record)
        return crosscheck({"witness": witness, "run": record}, self._references)["run"]
