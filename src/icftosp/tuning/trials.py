"""Runs settings on the training models, as ordinary runs, and says what each run cost."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace

from icftosp.analysis.measures import primal_integral
from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor
from icftosp.campaign.grid import list_runs
from icftosp.campaign.runs import PlannedRun
from icftosp.campaign.starts import Starts
from icftosp.campaign.workspace import Workspace
from icftosp.results.folder import read_stored
from icftosp.results.record import SOLVED, Record, Reference
from icftosp.solvers.base import Value
from icftosp.tuning.cases import Case
from icftosp.tuning.ledger import Fault, Ledger
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import Slot, TuningState

Lane = Generator[PlannedRun, Record, None]
"""Asks for one run at a time, and is sent its record."""

_SHORTEST_RUN = 0.01
_SHIFT_DIVISORS = {"time": 10, "primal_integral": 100}


def mean_seconds(runs: Sequence[Record]) -> float:
    return sum(run.usage.time or 0 for run in runs) / len(runs)


def round_seconds(seconds: float) -> float:
    """A time limit is shown to people, and is part of a run's key."""
    return float(f"{seconds:.3g}")


class Trials:
    def __init__(
        self,
        workspace: Workspace,
        cases: list[Case],
        space: Space,
        state: TuningState,
        dispatcher: Dispatcher,
        executor: Executor,
    ) -> None:
        self.space = space
        self.state = state
        self.cases = cases
        self.workers = workspace.workers
        self._workspace = workspace
        self._dispatcher = dispatcher
        self._executor = executor
        (self._solver,) = workspace.solvers
        self._positions = {
            model.instance.id.digest: at for at, case in enumerate(cases) for model in case.models
        }
        self.ledger = Ledger(self._references())
        if state.trials:
            self._recall_runs()

    @property
    def shift(self) -> float:
        """Smaller than a report's, or the search could not tell runs of under a second apart."""
        return self._workspace.campaign.method.time_shift / _SHIFT_DIVISORS[self.state.measure]

    def planned(self, choices: Choices, slot: Slot, seconds: float = math.inf) -> PlannedRun:
        """`seconds` caps the run, unless the measure is the primal integral, which needs all."""
        case, seed = slot
        if self.state.measure != "time" or seconds >= self.state.run_seconds:
            seconds = self.state.run_seconds
        seconds = round_seconds(max(seconds, _SHORTEST_RUN))
        campaign = self._workspace.campaign
        limits = campaign.limits.model_copy(update={"time": seconds})
        campaign = campaign.model_copy(update={"seeds": (seed,), "limits": limits})
        solver = replace(self._solver, id=self._solver.id.updated(params=self._params(choices)))
        model = self.cases[case].model(self.space.formulation(choices))
        (planned,) = Starts(self._workspace).at_once(list_runs(campaign, [solver], [], [model]))
        return planned

    def record(self, key: str) -> Record:
        if key not in self.ledger.records:
            self.ledger.add(read_stored(self._workspace.folder.record(key), Record))
        return self.ledger.records[key]

    def faults(self, choices: Choices) -> list[Fault]:
        """What rules a setting out, in all its runs. The default is out only for wrong answers."""
        formulation = self.space.formulation(choices)
        with_params = self.ledger.faults(self._params(choices))
        faults = [fault for fault in with_params if fault.is_in(formulation)]
        if choices:
            return faults
        return [fault for fault in faults if fault.wrong]

    @property
    def disputes(self) -> dict[str, str]:
        """A narrow formulation may still be tuned, if it is the only one."""
        return self.ledger.disputes if self.space.formulations else {}

    def wrong_slots(self) -> list[Slot]:
        """Where the default gave a wrong answer."""
        runs = [fault.record.run for fault in self.faults({})]
        return sorted({(self._positions[run.instance.digest], run.seed or 0) for run in runs})

    def was_capped(self, record: Record) -> bool:
        """Whether it stayed unsolved with less than a run's whole time."""
        solved = record.answer.status in SOLVED
        return not solved and record.run.limits.time < self.state.run_seconds

    def cost(self, record: Record) -> float:
        """A logarithm. A run that was stopped counts at its limit."""
        limit = record.run.limits.time
        solved = record.answer.status in SOLVED
        nothing_to_find = solved and not record.answer.verified
        if self.state.measure == "primal_integral" and not nothing_to_find:
            best = self.ledger.judged(record).best
            figure = primal_integral(record.usage.trajectory, best, limit, record.objective_floor)
        elif solved:
            figure = record.usage.time or 0
        else:
            figure = limit
        return math.log(figure + self.shift)

    def drive(self, lanes: Iterator[Lane]) -> None:
        """Keep every worker busy with one lane, until there are no more."""
        waiting: dict[str, Lane] = {}

        def start_next() -> list[PlannedRun]:
            for lane in lanes:
                planned = next(lane, None)
                if planned:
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

        first = []
        for _ in range(self.workers):
            first += start_next()
        self._dispatcher.run(first, self._executor, go_on)

    def run_all(self, runs: Sequence[PlannedRun], in_time: Callable[[], bool]) -> dict[int, Record]:
        """By position in `runs`, as far as the time allows."""
        records = {}

        def lane(position: int) -> Lane:
            if in_time():
                records[position] = yield runs[position]

        self.drive(map(lane, range(len(runs))))
        return dict(sorted(records.items()))

    def _params(self, choices: Choices) -> dict[str, Value]:
        return self._solver.id.params | self.space.params(choices)

    def _references(self) -> dict[str, Reference]:
        references = {}
        for digest in self._positions:
            path = self._workspace.folder.reference(digest)
            if path.exists():
                references[digest] = read_stored(path, Reference)
        return references

    def _recall_runs(self) -> None:
        """A resumed tuning must know all that was seen before, also in the races that were lost."""
        for record in self._workspace.folder.load().records.values():
            if record.run.instance.digest in self._positions:
                self.ledger.add(record)
