"""Which setting to try next. Optuna proposes them, by ask and tell."""

from collections.abc import Iterable
from random import Random

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution

from icftosp.tuning.space import DEFAULT, Choices, Space, without_defaults
from icftosp.tuning.state import Trial

_MOST_REPEATS = 200
"""So many proposals in a row that were all tried before mean that the space is used up."""


class Proposals:
    def __init__(self, space: Space, sampler: str, seed: int, earlier: Iterable[Trial]) -> None:
        self.waiting: list[Choices] = []
        """These come before any other, the last one first."""
        self._space = space
        self._rng = Random(seed)
        self._climbs = sampler == "tpe"
        self._turn = 0
        self._distributions: dict[str, BaseDistribution] = {
            dimension: CategoricalDistribution([DEFAULT, *options])
            for dimension, options in space.dimensions.items()
        }
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        kind = optuna.samplers.TPESampler if self._climbs else optuna.samplers.RandomSampler
        self._study = optuna.create_study(sampler=kind(seed=seed))
        self._asked: dict[str, optuna.Trial] = {}
        self._taken: set[str] = set()
        """The settings that were tried, or are racing now."""
        for trial in earlier:
            self._recall(trial)

    def next(self, best: Choices) -> Choices | None:
        """None if the space is used up."""
        for _ in range(_MOST_REPEATS + len(self.waiting)):
            own = self._own_proposal(best)
            if own is not None:
                self._study.enqueue_trial(self._in_full(own))
            asked = self._study.ask(self._distributions)
            choices = without_defaults(asked.params)
            name = repr(choices)
            if name not in self._taken:
                self._taken.add(name)
                self._asked[name] = asked
                return choices
            self._study.tell(asked, state=optuna.trial.TrialState.FAIL)
        return None

    def put_first(self, choices: Choices) -> None:
        self.waiting.append(choices)

    def tell(self, trial: Trial) -> None:
        self._study.tell(self._asked.pop(repr(trial.choices)), trial.score)

    def forget(self, choices: Choices) -> None:
        """Let it be proposed again."""
        name = repr(choices)
        self._taken.discard(name)
        if name in self._asked:
            self._study.tell(self._asked.pop(name), state=optuna.trial.TrialState.FAIL)

    def _own_proposal(self, best: Choices) -> Choices | None:
        """Single changes to the best setting take turns with the sampler, which changes much."""
        self._turn += 1
        if self.waiting:
            return self.waiting.pop()
        if not self._climbs or self._turn % 2:
            return None
        nearby = self._space.neighbours(best)
        untried = [choices for choices in nearby if repr(choices) not in self._taken]
        return self._rng.choice(untried) if untried else None

    def _recall(self, trial: Trial) -> None:
        self._taken.add(repr(trial.choices))
        told = optuna.create_trial(
            params=self._in_full(trial.choices),
            distributions=self._distributions,
            value=trial.score,
        )
        self._study.add_trial(told)

    def _in_full(self, choices: Choices) -> Choices:
        return dict.fromkeys(self._distributions, DEFAULT) | choices
