"""Races new settings against the best so far, and puts out any setting that proves to be wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from random import Random

from icftosp.results.record import Record
from icftosp.tuning.proposals import Proposals
from icftosp.tuning.space import Choices
from icftosp.tuning.state import Trial
from icftosp.tuning.trials import Lane, Trials

_NOISE = 0.5
"""About how far the logarithm of a cost moves between equally good settings, on one instance."""
_LEAST_GAIN = 0.03
_PENALTY_IN_REACH = 0.5
"""The share of an open run's penalty, as a logarithm, that another setting may well save."""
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
    due: int = 0
    """The runs that it has made once its present round is over."""


class Search:
    def __init__(
        self, trials: Trials, proposals: Proposals, seed: int, told: Callable[[Trial], None]
    ) -> None:
        """The state must hold the default's trial. `told` is called with each further one."""
        self._trials = trials
        self._state = trials.state
        self._proposals = proposals
        self._rng = Random(seed)
        self._told = told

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

    def _check(self, trial: Trial) -> None:
        faults = self._trials.faults(trial.choices)
        if faults and not trial.failure:
            trial.failure = str(faults[0])

    def _call_rematches(self) -> None:
        """To have been slower than a wrong setting is no fault, so those count as untried."""
        trials = self._state.trials
        since = trials.index(self._state.pacemaker) + 1
        beaten = [trial for trial in trials[since:] if not trial.failure]
        trials[since:] = [trial for trial in trials[since:] if trial.failure]
        for trial in beaten:
            self._proposals.forget(trial.choices)
        beaten.sort(key=lambda trial: trial.score)
        for trial in reversed(beaten[:_MOST_REMATCHES]):
            self._proposals.put_first(trial.choices)

    def _races(self, in_time: Callable[[], bool]) -> Iterator[Lane]:
        while in_time():
            choices = self._proposals.next(self._state.pacemaker.choices)
            if choices is None:
                return
            yield self._run(_Race(choices, self._state.best), in_time)

    def _run(self, race: _Race, in_time: Callable[[], bool]) -> Lane:
        """One slot after another, for as long as the setting may still beat the best one."""
        trials = self._trials
        for position, rest_of_round in self._order():
            if not in_time():
                return
            race.due = len(race.runs) + 1 + len(rest_of_round)
            allowed = self._allowed_lag(race.due) + sum(map(self._in_reach, rest_of_round))
            most = min(self._best_cost(position) + allowed - self._lag(race), _LARGEST_COST)
            slot = self._state.slots[position]
            run = yield trials.planned(race.choices, slot, math.exp(most) - trials.shift)
            race.runs[position] = run
            race.costs[position] = trials.cost(run)
            race.cut_short = trials.was_capped(run)
            if trials.ledger.fault(run) or race.cut_short or self._lag(race) > allowed:
                break
        self._settle(race)

    def _order(self) -> Iterator[tuple[int, list[int]]]:
        """Each slot, with those that follow it in its round.

        A round has one of each size, since a loss on one size may be made up on another. Slots
        come at random, but first where the default is wrong, as others are likeliest to be there.
        """
        slots = self._state.slots
        wrong = self._trials.wrong_slots()
        positions = self._rng.sample(range(len(slots)), len(slots))
        positions.sort(key=lambda position: slots[position] not in wrong)
        by_size: dict[str, list[int]] = {size: [] for size in self._trials.by_size}
        for position in positions:
            by_size[self._trials.size_of(slots[position])].append(position)
        for one_of_each in zip_longest(*by_size.values()):
            members = [position for position in one_of_each if position is not None]
            for done, position in enumerate(members, 1):
                yield position, members[done:]

    def _in_reach(self, position: int) -> float:
        return _PENALTY_IN_REACH * math.log(self._trials.penalty(self._best_run(position)))

    def _allowed_lag(self, done: int) -> float:
        """What luck could explain after so many slots, and the remaining ones still make up."""
        if self._state.best is None:
            return math.inf  # any sound setting beats a wrong one
        remaining_share = 1 - done / len(self._state.slots)
        return _NOISE * math.sqrt(done) * remaining_share - _LEAST_GAIN * done

    def _best_cost(self, position: int) -> float:
        return self._trials.cost(self._best_run(position))

    def _best_run(self, position: int) -> Record:
        return self._trials.record(self._state.pacemaker.records[position])

    def _lag(self, race: _Race) -> float:
        """Behind whichever setting is the best by now: another race may have ended meanwhile."""
        return sum(cost - self._best_cost(position) for position, cost in race.costs.items())

    def _settle(self, race: _Race) -> None:
        self.review()
        size = len(self._state.slots)
        lag = self._lag(race)
        trial = Trial(
            choices=race.choices,
            score=self._state.pacemaker.score + lag / race.due,
            runs=len(race.runs),
            at_least=race.cut_short or len(race.runs) < race.due,
        )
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
