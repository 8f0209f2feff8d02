"""Fits a Gaussian process to the scores so far, and proposes the setting with the best prospect.

Most scores come from races that were lost after a run or two, so the model is told how many runs
each rests on.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular

from icftosp.arrays import Floats
from icftosp.tuning.proposals import IsNew
from icftosp.tuning.samplers.at_random import RandomSampler
from icftosp.tuning.space import DEFAULT, Choices, Space
from icftosp.tuning.state import Trial

Settings = NDArray[np.int64]
"""A row for each setting, with the number of its option in each dimension. The default's is 0."""

_RUN_NOISE = 0.5
_SPREAD = 0.7
"""Standard deviations: of one run's cost, and of the scores of unrelated settings."""
_UNLIKENESS = 1.5
"""Settings that differ in every dimension have the correlation exp(-this)."""
_BEYOND_THE_CAP = 0.4
"""A guess at how much worse than its score a setting is that was stopped."""
_OPTIMISM = 1.5
"""In standard deviations of a prediction."""
_COST_OF_A_CHANGE = 0.01
_MOST_TRIALS = 300
"""So that a proposal takes milliseconds. Half are the best founded, and half the latest."""
_CANDIDATES = 100
_GENERATIONS = 4
_PARENTS = 10
_CHANGES = 2.5
"""Between a candidate and its parent, on average."""


class GaussianProcessSampler:
    def __init__(self, space: Space, seed: int) -> None:
        self._options = space.options
        self._counts = np.array([len(options) for options in self._options.values()])
        self._rng = np.random.default_rng(seed)
        self._at_random = RandomSampler(space, seed)
        self._trials: list[Trial] = []

    def tell(self, trial: Trial) -> None:
        self._trials.append(trial)

    def propose(self, best: Choices, is_new: IsNew) -> Choices | None:
        trials = self._informative()
        model = _Model(self._encoded([trial.choices for trial in trials]), trials)
        candidates = self._encoded([best])
        for _ in range(_GENERATIONS):
            parents = candidates[:_PARENTS]
            candidates = np.unique(np.vstack([parents, self._offspring(parents)]), axis=0)
            candidates = candidates[np.argsort(model.prospects(candidates))]
        for choices in map(self._decoded, candidates):
            if is_new(choices):
                return choices
        return self._at_random.propose(best, is_new)

    def _informative(self) -> list[Trial]:
        half = _MOST_TRIALS // 2
        earlier = sorted(self._trials[:-half], key=_runs, reverse=True)
        return earlier[:half] + self._trials[-half:]

    def _offspring(self, parents: Settings) -> Settings:
        copies = parents[self._rng.integers(len(parents), size=_CANDIDATES)]
        changed = self._rng.random(copies.shape) < 2 * _CHANGES / len(self._counts)
        return np.where(changed, self._rng.integers(self._counts, size=copies.shape), copies)

    def _encoded(self, settings: list[Choices]) -> Settings:
        rows = [
            [options.index(choices.get(name, DEFAULT)) for name, options in self._options.items()]
            for choices in settings
        ]
        return np.array(rows)

    def _decoded(self, row: Settings) -> Choices:
        dimensions = zip(self._options.items(), row, strict=True)
        return {name: options[number] for (name, options), number in dimensions}


class _Model:
    def __init__(self, settings: Settings, trials: list[Trial]) -> None:
        self._settings = settings
        scores = _scores(trials)
        self._mean = scores.mean()
        noise = np.diag([_RUN_NOISE**2 / _runs(trial) for trial in trials])
        self._root = cholesky(self._covariance(settings) + noise, lower=True)
        self._whitened = solve_triangular(self._root, scores - self._mean, lower=True)

    def prospects(self, settings: Settings) -> Floats:
        """The score that each setting would have with some luck."""
        loadings = solve_triangular(self._root, self._covariance(settings), lower=True)
        expected = self._mean + self._whitened @ loadings
        doubt = np.sqrt(_SPREAD**2 - (loadings**2).sum(axis=0))
        changes = np.count_nonzero(settings, axis=1)
        return np.asarray(expected - _OPTIMISM * doubt + _COST_OF_A_CHANGE * changes)

    def _covariance(self, settings: Settings) -> Floats:
        unlike = (self._settings[:, None] != settings).mean(axis=2)
        return np.asarray(_SPREAD**2 * np.exp(-_UNLIKENESS * unlike))


def _scores(trials: list[Trial]) -> Floats:
    """A setting that failed counts as the worst of the others."""
    scores = np.array([trial.score + _BEYOND_THE_CAP * trial.at_least for trial in trials])
    failed = np.array([bool(trial.failure) for trial in trials])
    return np.where(failed, scores[~failed].max(initial=0), scores)


def _runs(trial: Trial) -> int:
    return len(trial.records) or trial.runs
