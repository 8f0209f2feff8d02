"""The part of a tuning that sees only the training instances."""

import math
from dataclasses import dataclass
from pathlib import Path

from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.machine import commit_of
from icftosp.campaign.models import provide_files
from icftosp.campaign.workspace import Workspace
from icftosp.results.record import SOLVED, Record
from icftosp.solvers.base import Params
from icftosp.tuning.budget import Clock, TestCost
from icftosp.tuning.cases import Case, models_of
from icftosp.tuning.default_runs import run_default, set_formulations_side_by_side
from icftosp.tuning.ledger import Fault
from icftosp.tuning.proposals import Proposals
from icftosp.tuning.pruning import FEWEST_SLOTS, Pruning, pruning_seconds
from icftosp.tuning.samplers import sampler_named
from icftosp.tuning.search import Search
from icftosp.tuning.sizes import Sizes
from icftosp.tuning.space import Space
from icftosp.tuning.state import Slot, Trial
from icftosp.tuning.trials import Trials

_MOST_PRUNING_SHARE = 0.25
"""Of the budget, unless even the fewest runs for each change take more."""
_SECONDS_BETWEEN_SAVES = 2
_PRUNING_SEEDS = 1_000
"""Added to the search's seeds, so that the pruning has its own."""


@dataclass(frozen=True)
class Trained:
    instances: int
    default_seconds: float
    """Of the default's mean run in the test."""
    default_faults: list[Fault]
    """Its wrong answers."""
    disputes: dict[str, str]
    warning: str
    """That every instance was easy, or nothing."""


class _Silent:
    """Thousands of trials would drown the log. What goes wrong in them is reported at the end."""

    def stage(self, title: str, total: int) -> None: ...

    def advance(self, record: Record | None = None) -> None: ...

    def note(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


def train(
    workspace: Workspace,
    cases: list[Case],
    sizes: Sizes,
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
        trials = Trials(workspace, cases, sizes, space, clock.state, dispatcher, executor)
        if not clock.state.trials:
            workspace.observer.note("Running the default.")
            run_default(trials, workspace.campaign, clock, workspace.observer)
        set_formulations_side_by_side(trials, clock)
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
        self._default_seconds = trials.seconds_in_test(self._state.trials[0])
        settings = workspace.campaign.tune
        seed = settings.seed + len(self._state.trials)  # so that a resumed search goes elsewhere
        sampler = sampler_named(settings.sampler, trials.space, seed)
        proposals = Proposals(sampler, self._state.trials)
        for choices in (trials.space.nearest(paper), *trials.space.with_each_formulation({})):
            proposals.put_first(choices)
        self._search = Search(trials, proposals, seed, self._announce)

    def run(self) -> Trained:
        warning = self._why_too_easy()
        if warning:
            self._observer.warn(warning)
        if not self._trials.disputes:
            self._search_and_prune()
        faults = self._trials.faults({})
        for fault in dict.fromkeys(map(str, faults)):
            self._observer.warn(f"the default is {fault}")
        instances = len(self._trials.cases)
        return Trained(instances, self._default_seconds, faults, self._trials.disputes, warning)

    def _why_too_easy(self) -> str:
        runs = self._trials.runs_of(self._state.trials[0])
        if any(run.answer.status not in SOLVED for run in runs):
            return ""
        slowest = max(run.usage.time or 0 for run in runs)
        return (
            f"every training instance is easy: the default's slowest proof took {slowest:.2f} s. "
            "Settings that prove such instances fast may give poor solutions on harder ones; "
            "if you will solve those, add some"
        )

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
            pruning = Pruning(self._trials, self._pruning_slots(), self._seconds_before_the_test)
            state.contributions = pruning.contributions(best, self._trials.runs_of(state.pacemaker))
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
        best = self._state.pacemaker
        rounds = len(best.choices) + 1 if best.choices else 0
        runs = self._trials.runs_of(best)
        in_full = pruning_seconds(self._trials, runs, rounds)
        at_least = pruning_seconds(self._trials, runs[:FEWEST_SLOTS], rounds)
        kept_back = max(at_least, min(in_full, _MOST_PRUNING_SHARE * self._clock.budget))
        return self._seconds_before_the_test() > kept_back

    def _seconds_before_the_test(self) -> float:
        best_seconds = self._trials.seconds_in_test(self._state.pacemaker)
        return self._clock.left - self._test_cost.seconds(self._default_seconds, best_seconds)
