"""Races new settings against the best so far. Optuna proposes them, by ask and tell."""

import itertools
import math
from collections.abc import Callable, Iterator
from random import Random

import optuna

from icftosp.campaign.settings import TuneSettings
from icftosp.tuning.space import DEFAULT, Choices, without_defaults
from icftosp.tuning.state import Trial
from icftosp.tuning.trials import Lane, Trials, mean_seconds

_NOISE = 0.5
"""About how far the logarithm of a cost moves between two equally good settings, on one instance."""
_LEAST_GAIN = 0.03
_MOST_REPEATS = 200
"""So many proposals in a row that were all tried before mean that the space is used up."""


class Search:
    def __init__(
        self,
        trials: Trials,
        settings: TuneSettings,
        starts: list[Choices],
        told: Callable[[], None],
    ) -> None:
        """The state must hold the default's trial. `told` is called after each further one."""
        self._trials, self._state, self._space, self._told = (
            trials,
            trials.state,
            trials.space,
            told,
        )
        seed = settings.seed + len(
            self._state.trials
        )  # a resumed search must not propose the same again
        self._rng, self._climbs, self._starts = (
            Random(seed),
            settings.sampler == "tpe",
            list(starts),
        )
        self._distributions: dict[str, optuna.distributions.BaseDistribution] = {
            dimension: optuna.distributions.CategoricalDistribution([DEFAULT, *options])
            for dimension, options in self._space.dimensions.items()
        }
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        sampler = (
            optuna.samplers.TPESampler(seed=seed)
            if self._climbs
            else optuna.samplers.RandomSampler(seed)
        )
        self._study = optuna.create_study(sampler=sampler)
        self._scores: dict[str, float | None] = {}
        """By setting; None while its race is on."""
        for trial in self._state.trials:
            self._scores[repr(trial.choices)] = trial.score
            params = self._in_full(trial.choices)
            self._study.add_trial(
                optuna.create_trial(
                    params=params, distributions=self._distributions, value=trial.score
                )
            )
        self._best_runs = list(map(trials.record, self._state.leaders[-1].records))

    @property
    def seconds_a_run(self) -> float:
        """Of the best setting so far."""
        return mean_seconds(self._best_runs)

    def run(self, in_time: Callable[[], bool]) -> None:
        self._trials.drive(self._races(in_time))

    def _in_full(self, choices: Choices) -> Choices:
        return dict.fromkeys(self._distributions, DEFAULT) | choices

    def _races(self, in_time: Callable[[], bool]) -> Iterator[Lane]:
        repeats = 0
        for turn in itertools.count():
            if not in_time() or repeats > _MOST_REPEATS:
                return
            # Single changes to the best setting take turns with the sampler's proposals, which change much at once.
            nearby = (
                self._space.neighbours(self._state.leaders[-1].choices)
                if self._climbs and turn % 2
                else []
            )
            untried = [choices for choices in nearby if repr(choices) not in self._scores]
            if self._starts:
                self._study.enqueue_trial(self._in_full(self._starts.pop()))
            elif untried:
                self._study.enqueue_trial(self._in_full(self._rng.choice(untried)))
            asked = self._study.ask(self._distributions)
            choices = without_defaults(asked.params)
            if repr(choices) in self._scores:
                self._study.tell(asked, state=optuna.trial.TrialState.FAIL)
                repeats += 1
            else:
                self._scores[repr(choices)], repeats = None, 0
                yield self._race(asked, choices, in_time)

    def _race(self, asked: optuna.Trial, choices: Choices, in_time: Callable[[], bool]) -> Lane:
        """One slot after another, for as long as the setting may still beat the best one."""
        trials, slots = self._trials, self._state.slots
        runs, costs = {}, dict[int, float]()

        def behind() -> float:
            # Against whichever setting is the best by now: another race may have ended meanwhile.
            return sum(
                cost - trials.cost(self._best_runs[position]) for position, cost in costs.items()
            )

        failure, cut_short = "", False
        for position in self._rng.sample(range(len(slots)), len(slots)):
            if not in_time():
                return
            # The lead that luck could still explain, and the remaining slots still make up.
            done = len(costs) + 1
            allowed = _NOISE * math.sqrt(done) * (1 - done / len(slots)) - _LEAST_GAIN * done
            cap = (
                math.exp(min(trials.cost(self._best_runs[position]) + allowed - behind(), 30))
                - trials.shift
            )
            run = runs[position] = yield trials.planned(choices, slots[position], cap)
            costs[position], failure = trials.cost(run), trials.failure(run)
            cut_short = trials.was_capped(run)
            if failure or cut_short or behind() > allowed:
                break
        won = (
            len(costs) == len(slots)
            and not (failure or cut_short)
            and behind() < -_LEAST_GAIN * len(slots)
        )
        score = self._state.leaders[-1].score + behind() / len(costs)
        if failure:
            score = 10.0
        elif won:
            self._best_runs = [runs[position] for position in range(len(slots))]
        records = [run.run.key for run in self._best_runs] if won else []
        self._state.trials.append(
            Trial(choices=choices, score=score, records=records, failure=failure)
        )
        self._scores[repr(choices)] = score
        self._study.tell(asked, score)
        self._told()
