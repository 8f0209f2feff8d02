"""The part of a tuning that sees only the training instances: the default's runs, the search and the pruning."""

import itertools
import math
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.machine import commit_of
from icftosp.campaign.models import PlannedModel, provide_files
from icftosp.campaign.workspace import Workspace
from icftosp.errors import InputError
from icftosp.results.folder import write_stored
from icftosp.results.record import SOLVED, Record
from icftosp.solvers.base import Params
from icftosp.tuning.pruning import contributions
from icftosp.tuning.search import Search
from icftosp.tuning.space import Space
from icftosp.tuning.state import Trial, TuningState
from icftosp.tuning.trials import Trials, mean_seconds

_FEWEST_SLOTS, _MOST_SLOTS = 16, 32
_FIRST_LOOK, _RUNS_IF_OPEN = 6, 400
_DEFAULT_SHARE, _MOST_PRUNING_SHARE = 0.25, 0.25
"""Of the budget."""
_OVERHEAD = 0.04
"""The seconds that a run takes besides its solve call."""
PRUNING_SEEDS, TEST_SEEDS = 1_000, 2_000
"""Added to the search's seeds, so that each stage has seeds of its own."""


@dataclass
class Clock:
    """Counts the budget across the commands that resume one tuning."""

    state: TuningState
    path: Path
    budget: float
    started: float

    def __post_init__(self) -> None:
        self._before = self.state.spent

    @property
    def left(self) -> float:
        return self.budget - self._before - (time.monotonic() - self.started)

    def save(self) -> None:
        self.state.spent = self.budget - self.left
        write_stored(self.path, self.state)


class _Silent:
    """Thousands of trials would drown the log, and what goes wrong in them is reported at the end."""

    def stage(self, title: str, total: int) -> None: ...

    def advance(self, record: Record | None = None) -> None: ...

    def note(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


def train(
    workspace: Workspace,
    models: list[PlannedModel],
    space: Space,
    paper: Params,
    clock: Clock,
    test_seconds: Callable[[float, float], float],
) -> float:
    """Fills the clock's state, and returns the seconds of the default's mean run.

    `test_seconds` says what the final test will take, from the mean runs of the default and of the best setting.
    """
    assert workspace.locks
    state, observer, settings = clock.state, workspace.observer, workspace.campaign.tune
    provide_files(models, (), workspace.folder)
    dispatcher = Dispatcher(
        workspace.folder, workspace.locks, _Silent(), "tuning", None, commit_of(Path())
    )
    with workspace.executor() as executor:
        trials = Trials(workspace, models, space, state, dispatcher, executor)
        if not state.trials:
            observer.note("Running the default.")
            _run_default(trials, workspace, clock)
        default_runs = list(map(trials.record, state.trials[0].records))
        default_seconds = mean_seconds(default_runs) + _OVERHEAD

        def told() -> None:
            latest = state.trials[-1]
            if latest.records:
                gain = math.exp(-latest.score)
                better = f"Setting {len(state.trials)} is {gain:.2f} times as good as the default"
                observer.note(f"{better}; {clock.left:.0f} s are left.")
            if latest.records or clock.budget - clock.left > state.spent + 2:
                clock.save()

        search = Search(trials, settings, [space.nearest(paper)], told)

        def for_the_test() -> float:
            return test_seconds(default_seconds, search.seconds_a_run + _OVERHEAD)

        def for_pruning() -> float:
            rounds = 1 + 1.8 * len(state.leaders[-1].choices)
            seconds = (
                rounds * len(state.slots) * (search.seconds_a_run + _OVERHEAD) / trials.workers
            )
            return min(seconds, _MOST_PRUNING_SHARE * clock.budget)

        observer.note(
            f"Searching. Each setting gets up to {len(state.slots)} runs on the training instances."
        )
        search.run(lambda: clock.left > for_the_test() + for_pruning())
        _rule_out_refuted(trials)
        best = state.leaders[-1].choices
        if best != state.pruned_from or any(
            change.factor is None for change in state.contributions
        ):
            if best:
                observer.note("Taking back each change, to see what it gives.")
            fresh = [(model, seed + PRUNING_SEEDS) for model, seed in state.slots]
            state.contributions = (
                contributions(trials, best, fresh, lambda: clock.left > for_the_test())
                if best
                else []
            )
            state.pruned_from = best
    return default_seconds


def _run_default(trials: Trials, workspace: Workspace, clock: Clock) -> None:
    """Settles the slots that every setting races on, and the measure."""
    state, models, first_seed = (
        trials.state,
        range(len(trials.models)),
        workspace.campaign.tune.seed,
    )
    seeds = range(first_seed, first_seed + math.ceil(_FEWEST_SLOTS / len(models)))
    slots = [(model, seed) for seed, model in itertools.product(seeds, models)][:_MOST_SLOTS]
    until, chosen = clock.left - _DEFAULT_SHARE * clock.budget, workspace.campaign.method.measure
    # Runs that stay open all take their whole time, so they must be short enough for a search to fit.
    short = float(f"{clock.budget * trials.workers / _RUNS_IF_OPEN:.3g}")
    if chosen != "time" and short < state.run_seconds:
        first = [trials.planned({}, slot) for slot in slots[:_FIRST_LOOK]]
        if chosen != "auto" or _mostly_open(
            trials.run_all(first, lambda: clock.left > until).values()
        ):
            state.run_seconds = short
            workspace.observer.note(
                f"To leave time for a search by the primal integral, each run gets {short:g} s."
            )
    runs = trials.run_all([trials.planned({}, slot) for slot in slots], lambda: clock.left > until)
    failures = {position: trials.failure(run) for position, run in runs.items()}
    for failure in dict.fromkeys(filter(None, failures.values())):
        workspace.observer.warn(f"the default is {failure}; that run is left out of the search")
    sound = {position: run for position, run in runs.items() if not failures[position]}
    if not sound:
        raise InputError(
            "the default settings gave no sound run, so there is nothing to tune against"
        )
    by_time = chosen == "time" or (chosen == "auto" and not _mostly_open(sound.values()))
    state.measure = "time" if by_time else "primal_integral"
    state.slots = [slots[position] for position in sound]
    state.trials.append(Trial(choices={}, score=0, records=[run.run.key for run in sound.values()]))
    clock.save()


def _mostly_open(runs: Collection[Record]) -> bool:
    return 2 * sum(run.answer.status in SOLVED for run in runs) < len(runs)


def _rule_out_refuted(trials: Trials) -> None:
    """A later run may have found the solution that shows an earlier proof to be false."""
    for trial in trials.state.leaders[1:]:
        failures = (trials.failure(trials.record(key)) for key in trial.records)
        trial.failure = next(filter(None, failures), "")
