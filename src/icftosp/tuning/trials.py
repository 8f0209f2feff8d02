"""Runs settings on the training models, as ordinary runs, and says what each run cost."""

import math
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from icftosp.analysis.measures import gap, primal_integral
from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor
from icftosp.campaign.grid import list_runs
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.runs import PlannedRun
from icftosp.campaign.starts import Starts
from icftosp.campaign.workspace import Workspace
from icftosp.results.folder import read_stored
from icftosp.results.record import SOLVED, Record, Reference
from icftosp.solvers.base import Value
from icftosp.tuning.cases import Case, models_of
from icftosp.tuning.cost import open_run_factor
from icftosp.tuning.ledger import Fault, Ledger
from icftosp.tuning.sizes import Sizes
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import Slot, Trial, TuningState

Lane = Generator[PlannedRun, Record, None]
"""Asks for one run at a time, and is sent its record."""

OVERHEAD = 0.04
"""The seconds that a run takes besides its solve call."""
_SHORTEST_RUN = 0.01
_SHIFT_DIVISORS = {"time": 10, "time_and_gap": 10, "primal_integral": 100}


def round_seconds(seconds: float) -> float:
    """A time limit is shown to people, and is part of a run's key."""
    return float(f"{seconds:.3g}")


class Trials:
    def __init__(
        self,
        workspace: Workspace,
        cases: list[Case],
        sizes: Sizes,
        space: Space,
        state: TuningState,
        dispatcher: Dispatcher,
        executor: Executor,
    ) -> None:
        self.space = space
        self.state = state
        self.cases = cases
        self.by_size = {
            size: [at for at, case in enumerate(cases) if case in members]
            for size, members in sizes.grouped(cases).items()
        }
        """The positions of the training instances in each class."""
        self.workers = workspace.workers
        self._workspace = workspace
        self._dispatcher = dispatcher
        self._executor = executor
        (self._solver,) = workspace.solvers
        self._positions = {
            model.instance.id.digest: at for at, case in enumerate(cases) for model in case.models
        }
        self._refusals = self._provide_starts()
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
        if self.state.measure == "primal_integral" or seconds >= self.state.run_seconds:
            seconds = self.state.run_seconds
        seconds = round_seconds(max(seconds, _SHORTEST_RUN))
        model = self.cases[case].model(self.space.formulation(choices))
        planned = self._listed(self._params(choices), model, seed, seconds)
        return replace(planned, refusal=self._refusals[id(model)])

    def size_of(self, slot: Slot) -> str:
        case, _ = slot
        return next(size for size, members in self.by_size.items() if case in members)

    def runs_of(self, trial: Trial) -> list[Record]:
        return list(map(self.record, trial.records))

    def seconds_for(self, solve_calls: Sequence[float]) -> float:
        """Of wall clock."""
        return sum(seconds + OVERHEAD for seconds in solve_calls) / self.workers

    def seconds_in_test(self, trial: Trial) -> float:
        """Of its mean run there: open runs last longer, and each class counts by its instances."""
        by_size = defaultdict(list)
        for slot, run in zip(self.state.slots, self.runs_of(trial), strict=True):
            solved = run.answer.status in SOLVED
            seconds = (run.usage.time or 0) if solved else self.state.test_limit
            by_size[self.size_of(slot)].append(seconds)
        weights = [len(self.by_size[size]) for size in by_size]
        return fmean(map(fmean, by_size.values()), weights) + OVERHEAD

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
        """A logarithm. A run that was capped counts at its cap."""
        limit = record.run.limits.time
        solved = record.answer.status in SOLVED
        nothing_to_find = solved and not record.answer.verified
        if self.state.measure == "primal_integral" and not nothing_to_find:
            best = self.ledger.judged(record).best
            figure = primal_integral(record.usage.trajectory, best, limit, record.objective_floor)
        elif solved:
            figure = record.usage.time or 0
        else:
            figure = limit * self.penalty(record)
        return math.log(figure + self.shift)

    def penalty(self, record: Record) -> float:
        """The factor on the limit of a run that stayed open, and 1 for any other."""
        stayed_open = record.answer.status not in SOLVED and not self.was_capped(record)
        if self.state.measure != "time_and_gap" or not stayed_open:
            return 1.0
        answer = record.answer
        best = self.ledger.judged(record).best
        floor = record.objective_floor
        primal_gap = gap(answer.objective if answer.verified else None, best, floor)
        return float(open_run_factor(primal_gap, gap(best, answer.bound, floor)))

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

    def _listed(
        self, params: dict[str, Value], model: PlannedModel, seed: int, seconds: float
    ) -> PlannedRun:
        campaign = self._workspace.campaign
        limits = campaign.limits.model_copy(update={"time": seconds})
        campaign = campaign.model_copy(update={"seeds": (seed,), "limits": limits})
        solver = replace(self._solver, id=self._solver.id.updated(params=params))
        (planned,) = list_runs(campaign, [solver], [], [model])
        return planned

    def _provide_starts(self) -> dict[int, str | None]:
        """Before any race, since it may take workers. Gives each model's refusal, by its `id`."""
        seconds = self.state.run_seconds
        runs = [self._listed(self._params({}), one, 1, seconds) for one in models_of(self.cases)]
        return {id(one.model): one.refusal for one in Starts(self._workspace).at_once(runs)}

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
