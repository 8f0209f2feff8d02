"""Races new settings against the best so far, and puts out any setting that proves to be wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random

from icftosp.campaign.settings import TuneSettings
from icftosp.results.record import Record
from icftosp.tuning.proposals import Proposals
from icftosp.tuning.space import Choices
from icftosp.tuning.state import Trial
from icftosp.tuning.trials import Lane, Trials, mean_seconds

_NOISE = 0.5
"""About how far the logarithm of a cost moves between equally good settings, on one instance."""
_LEAST_GAIN = 0.03
_FAILED_SCORE = 10.0
_LARGEST_COST = 30
"""A logarithm past any time limit, which keeps its power finite."""
_MOST_REMATCHES = 10


@dataclass
class _Race:
    choices: Choices
    rival: Trial | None
    """The best setting when the race began."""
    runs: dict[int, Record] = field(default_factory=dict)
    """By the position of their slots."""
    costs: dict[int, float] = field(default_factory=dict)
    cut_short: bool = False


class Search:
    def __init__(
        self,
        trials: Trials,
        settings: TuneSettings,
        starts: list[Choices],
        told: Callable[[Trial], None],
    ) -> None:
        """The state must hold the default's trial. `told` is called with each further one."""
        self._trials = trials
        self._state = trials.state
        self._told = told
        seed = settings.seed + len(self._state.trials)  # so that a resumed search goes elsewhere
        self._rng = Random(seed)
        self._proposals = Proposals(trials.space, settings.sampler, seed, self._state.trials)
        for choices in starts:
            self._proposals.put_first(choices)

    @property
    def seconds_a_run(self) -> float:
        """Of the best setting so far."""
        return mean_seconds(list(map(self._trials.record, self._pacemaker.records)))

    def run(self, in_time: Callable[[], bool]) -> None:
        self.review()
        while True:
            self._trials.drive(self._races(in_time))
            # The last races may have called for rematches, after the proposals had run out.
            if not (self._proposals.waiting and in_time()):
                return

    def review(self) -> None:
        """A later run may have found the solution that shows an earlier proof to be false."""
        best = self._state.best
        for trial in self._state.leaders:
            self._check(trial)
        if best is not self._state.best:
            self._call_rematches()

    def review_all(self) -> None:
        self._trials.ledger.judge_all()
        self.review()
        for trial in self._state.trials:
            self._check(trial)

    @property
    def _pacemaker(self) -> Trial:
        """Costs are compared with the best setting's, or with the default's if none is sound."""
        return self._state.best or self._state.trials[0]

    def _check(self, trial: Trial) -> None:
        faults = self._trials.faults(trial.choices)
        if faults and not trial.failure:
            trial.failure = str(faults[0])

    def _call_rematches(self) -> None:
        """To have been slower than a wrong setting is no fault, so those count as untried."""
        trials = self._state.trials
        since = trials.index(self._pacemaker) + 1
        beaten = [trial for trial in trials[since:] if not trial.failure]
        trials[since:] = [trial for trial in trials[since:] if trial.failure]
        for trial in beaten:
            self._proposals.forget(trial.choices)
        beaten.sort(key=lambda trial: trial.score)
        for trial in reversed(beaten[:_MOST_REMATCHES]):
            self._proposals.put_first(trial.choices)

    def _races(self, in_time: Callable[[], bool]) -> Iterator[Lane]:
        while in_time():
            choices = self._proposals.next(self._pacemaker.choices)
            if choices is None:
                return
            yield self._run(_Race(choices, self._state.best), in_time)

    def _run(self, race: _Race, in_time: Callable[[], bool]) -> Lane:
        """One slot after another, for as long as the setting may still beat the best one."""
        trials = self._trials
        slots = self._state.slots
        for position in self._order():
            if not in_time():
                return
            allowed = self._allowed_lag(len(race.runs) + 1)
            most = min(self._best_cost(position) + allowed - self._lag(race), _LARGEST_COST)
            run = yield trials.planned(race.choices, slots[position], math.exp(most) - trials.shift)
            race.runs[position] = run
            race.costs[position] = trials.cost(run)
            race.cut_short = trials.was_capped(run)
            if trials.ledger.fault(run) or race.cut_short or self._lag(race) > allowed:
                break
        self._settle(race)

    def _order(self) -> list[int]:
        """At random, but first where the default is wrong, as others are likeliest to be there."""
        slots = self._state.slots
        wrong = self._trials.wrong_slots()
        positions = self._rng.sample(range(len(slots)), len(slots))
        return sorted(positions, key=lambda position: slots[position] not in wrong)

    def _allowed_lag(self, done: int) -> float:
        """What luck could explain after so many slots, and the remaining ones still make up."""
        if self._state.best is None:
            return math.inf  # any sound setting beats a wrong one
        remaining_share = 1 - done / len(self._state.slots)
        return _NOISE * math.sqrt(done) * remaining_share - _LEAST_GAIN * done

    def _best_cost(self, position: int) -> float:
        return self._trials.cost(self._trials.record(self._pacemaker.records[position]))

    def _lag(self, race: _Race) -> float:
        """Behind whichever setting is the best by now: another race may have ended meanwhile."""
        return sum(cost - self._best_cost(position) for position, cost in race.costs.items())

    def _settle(self, race: _Race) -> None:
        self.review()
        size = len(self._state.slots)
        lag = self._lag(race)
        trial = Trial(choices=race.choices, score=self._pacemaker.score + lag / len(race.runs))
        self._check(trial)
        complete = len(race.runs) == size and not race.cut_short
        if trial.failure:
            trial.score = _FAILED_SCORE
        elif complete and lag < self._allowed_lag(size):
            trial.records = [race.runs[position].run.key for position in range(size)]
        elif self._state.best is None or (race.rival and race.rival.failure):
            self._proposals.forget(race.choices)
            self._proposals.put_first(race.choices)
            return
        self._state.trials.append(trial)
        self._proposals.tell(trial)
        self._told(trial)
