"""The part of a tuning that sees only the training instances."""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.machine import commit_of
from icftosp.campaign.models import provide_files
from icftosp.campaign.workspace import Workspace
from icftosp.errors import InputError
from icftosp.results.record import SOLVED, Record
from icftosp.solvers.base import Params
from icftosp.tuning.budget import Clock, TestCost
from icftosp.tuning.cases import Case, models_of
from icftosp.tuning.ledger import Fault
from icftosp.tuning.pruning import contributions
from icftosp.tuning.search import Search
from icftosp.tuning.space import Space
from icftosp.tuning.state import Slot, Trial
from icftosp.tuning.trials import Trials, mean_seconds, round_seconds

_FEWEST_SLOTS = 16
_MOST_SLOTS = 32
_FIRST_LOOK = 6
"""So many runs of the default show whether runs stay open."""
_RUNS_IF_OPEN = 400
_DEFAULT_SHARE = 0.25
_AGREEMENT_SHARE = 0.15
_MOST_PRUNING_SHARE = 0.25
"""All three of the budget."""
_COST_OF_TAKING_BACK = 1.8
"""A run without a change takes about this many times as long as one with it."""
_OVERHEAD = 0.04
"""The seconds that a run takes besides its solve call."""
_SECONDS_BETWEEN_SAVES = 2
_PRUNING_SEEDS = 1_000
"""Added to the search's seeds, so that the pruning has its own."""


@dataclass(frozen=True)
class Trained:
    default_seconds: float
    """Of the default's mean run."""
    default_faults: list[Fault]
    """Its wrong answers."""
    disputes: dict[str, str]


class _Silent:
    """Thousands of trials would drown the log. What goes wrong in them is reported at the end."""

    def stage(self, title: str, total: int) -> None: ...

    def advance(self, record: Record | None = None) -> None: ...

    def note(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


def train(
    workspace: Workspace,
    cases: list[Case],
    space: Space,
    paper: Params,
    clock: Clock,
    test_cost: TestCost,
) -> Trained:
    """Fills the clock's state."""
    assert workspace.locks
    provide_files(models_of(cases), (), workspace.folder)
    dispatcher = Dispatcher(
        workspace.folder,
        workspace.locks,
        _Silent(),
        manifest="tuning",
        retry_before=None,
        commit=commit_of(Path()),
        pool=workspace.pool,
    )
    with workspace.executor() as executor:
        trials = Trials(workspace, cases, space, clock.state, dispatcher, executor)
        if not clock.state.trials:
            workspace.observer.note("Running the default.")
            _run_default(trials, workspace, clock)
        _set_formulations_side_by_side(trials, clock)
        return _Training(trials, workspace, paper, clock, test_cost).run()


class _Training:
    """The search and the pruning, once the default has run."""

    def __init__(
        self, trials: Trials, workspace: Workspace, paper: Params, clock: Clock, test_cost: TestCost
    ) -> None:
        self._trials = trials
        self._state = trials.state
        self._observer = workspace.observer
        self._clock = clock
        self._test_cost = test_cost
        default_runs = list(map(trials.record, self._state.trials[0].records))
        self._default_seconds = mean_seconds(default_runs) + _OVERHEAD
        starts = [trials.space.nearest(paper), *trials.space.with_each_formulation({})]
        self._search = Search(trials, workspace.campaign.tune, starts, self._announce)

    def run(self) -> Trained:
        if not self._trials.disputes:
            self._search_and_prune()
        faults = self._trials.faults({})
        for fault in dict.fromkeys(map(str, faults)):
            self._observer.warn(f"the default is {fault}")
        return Trained(self._default_seconds, faults, self._trials.disputes)

    def _search_and_prune(self) -> None:
        runs = len(self._state.slots)
        self._observer.note(
            f"Searching. Each setting gets up to {runs} runs on the training instances."
        )
        # The pruning's runs may show that the best setting, or what is left of it, is wrong.
        while True:
            self._search.run(self._has_time_to_search)
            best = self._state.best
            self._prune()
            self._search.review_all()
            if best is self._state.best and not self._pruned_is_faulty():
                return

    def _prune(self) -> None:
        state = self._state
        best = state.best.choices if state.best else {}
        measured = all(change.measured for change in state.contributions)
        if best == state.pruned_from and measured and not self._pruned_is_faulty():
            return
        state.contributions = []
        state.pruned_from = None
        if best:
            self._observer.note("Taking back each change, to see what it gives.")
            slots = self._pruning_slots()
            state.contributions = contributions(self._trials, best, slots, self._has_time_to_prune)
        state.pruned_from = best

    def _pruning_slots(self) -> list[Slot]:
        """Fresh seeds, and those where a change may be all that keeps the answer right."""
        fresh = [(model, seed + _PRUNING_SEEDS) for model, seed in self._state.slots]
        return list(dict.fromkeys(self._trials.wrong_slots() + fresh))

    def _pruned_is_faulty(self) -> bool:
        return self._state.best is not None and bool(self._trials.faults(self._state.pruned))

    def _announce(self, trial: Trial) -> None:
        if trial.records:
            quality = f"is {math.exp(-trial.score):.2f} times as good as the default"
            if self._state.trials[0].failure:
                quality = "is the best so far that gave no wrong answer"
            number = len(self._state.trials)
            self._observer.note(f"Setting {number} {quality}; {self._clock.left:.0f} s are left.")
        if trial.records or self._clock.unsaved > _SECONDS_BETWEEN_SAVES:
            self._clock.save()

    def _has_time_to_search(self) -> bool:
        return self._clock.left > self._test_seconds() + self._pruning_seconds()

    def _has_time_to_prune(self) -> bool:
        return self._clock.left > self._test_seconds()

    def _test_seconds(self) -> float:
        best_seconds = self._search.seconds_a_run + _OVERHEAD
        return self._test_cost.seconds(self._default_seconds, best_seconds)

    def _pruning_seconds(self) -> float:
        changes = len(self._state.best.choices) if self._state.best else 0
        runs = (1 + _COST_OF_TAKING_BACK * changes) * len(self._state.slots)
        seconds = runs * (self._search.seconds_a_run + _OVERHEAD) / self._trials.workers
        return min(seconds, _MOST_PRUNING_SHARE * self._clock.budget)


def _run_default(trials: Trials, workspace: Workspace, clock: Clock) -> None:
    """Settles the slots that every setting races on, and the measure."""
    state = trials.state
    slots = _slots(len(trials.cases), workspace.campaign.tune.seed)
    until = clock.left - _DEFAULT_SHARE * clock.budget
    measure = workspace.campaign.method.measure

    def run(slots: list[Slot]) -> dict[int, Record]:
        planned = [trials.planned({}, slot) for slot in slots]
        return trials.run_all(planned, lambda: clock.left > until)

    def by_time(runs: Collection[Record]) -> bool:
        return measure == "time" or (measure == "auto" and not _mostly_open(runs))

    # Runs that stay open take their whole time, so they must be short enough for a search to fit.
    short = round_seconds(clock.budget * trials.workers / _RUNS_IF_OPEN)
    if short < state.run_seconds:
        first_look = run(slots[:_FIRST_LOOK]) if measure == "auto" else {}
        if not by_time(first_look.values()):
            state.run_seconds = short
            workspace.observer.note(
                f"To leave time for a search by the primal integral, each run gets {short:g} s."
            )
    runs = _answered(run(slots), trials, workspace)
    state.measure = "time" if by_time(runs.values()) else "primal_integral"
    state.slots = [slots[position] for position in runs]
    keys = [record.run.key for record in runs.values()]
    state.trials.append(Trial(choices={}, score=0, records=keys))
    clock.save()


def _set_formulations_side_by_side(trials: Trials, clock: Clock) -> None:
    """One that lacks a row is often the fastest, so a race would stop the others too soon."""
    if not trials.space.formulations:
        return
    until = clock.left - _AGREEMENT_SHARE * clock.budget
    once_each = trials.state.slots[: len(trials.cases)]
    others = trials.space.with_each_formulation({})
    planned = [trials.planned(choices, slot) for slot in once_each for choices in others]
    trials.run_all(planned, lambda: clock.left > until)
    trials.ledger.judge_all()


def _slots(models: int, first_seed: int) -> list[Slot]:
    seeds = range(first_seed, first_seed + math.ceil(_FEWEST_SLOTS / models))
    slots = [(model, seed) for seed, model in itertools.product(seeds, range(models))]
    return slots[:_MOST_SLOTS]


def _answered(runs: dict[int, Record], trials: Trials, workspace: Workspace) -> dict[int, Record]:
    """Without the runs that failed. A wrong answer stays, so that others are tried there."""
    kept = {}
    causes = []
    for position, run in runs.items():
        fault = trials.ledger.fault(run)
        if fault is None or fault.wrong:
            kept[position] = run
        else:
            causes.append(str(fault))
    for cause in dict.fromkeys(causes):
        workspace.observer.warn(f"the default is {cause}; that run is left out of the search")
    if not kept:
        refusal = "the default gave no sound run, so there is nothing to tune against"
        raise InputError("; it is ".join([refusal, *causes[:1]]))
    return kept


def _mostly_open(runs: Collection[Record]) -> bool:
    ended = sum(run.answer.status in (*SOLVED, "invalid") for run in runs)
    return 2 * ended < len(runs)
