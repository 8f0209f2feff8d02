"""Optuna's tree-structured Parzen estimator, in turns with single changes to the best setting."""

from random import Random

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution

from icftosp.tuning.proposals import MOST_REPEATS, IsNew, name_of
from icftosp.tuning.space import DEFAULT, Choices, Space
from icftosp.tuning.state import Trial


class TpeSampler:
    def __init__(self, space: Space, seed: int) -> None:
        self._space = space
        self._rng = Random(seed)
        self._turn = 0
        self._distributions: dict[str, BaseDistribution] = {
            name: CategoricalDistribution(options) for name, options in space.options.items()
        }
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        self._study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
        self._asked: dict[str, optuna.Trial] = {}

    def propose(self, best: Choices, is_new: IsNew) -> Choices | None:
        for _ in range(MOST_REPEATS):
            self._turn += 1
            nearby = [] if self._turn % 2 else list(filter(is_new, self._space.neighbours(best)))
            if nearby:
                return self._rng.choice(nearby)
            asked = self._study.ask(self._distributions)
            if is_new(asked.params):
                self._asked[name_of(asked.params)] = asked
                return asked.params
            self._study.tell(asked, state=optuna.trial.TrialState.FAIL)
        return None

    def tell(self, trial: Trial) -> None:
        if asked := self._asked.pop(name_of(trial.choices), None):
            self._study.tell(asked, trial.score)
            return
        told = optuna.create_trial(
            params=dict.fromkeys(self._distributions, DEFAULT) | trial.choices,
            distributions=self._distributions,
            value=trial.score,
        )
        self._study.add_trial(told)
