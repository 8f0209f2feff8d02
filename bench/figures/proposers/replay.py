"""Runs the tuner's own races against a model of SCIP that is fitted to the recorded runs."""

import json
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean
from types import SimpleNamespace

import numpy as np
import pandas as pd
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.model_selection import KFold, cross_val_predict

from bench.figures.proposers.record import LIMIT
from icftosp.tuning.cost import open_run_factor
from icftosp.tuning.default_runs import balanced_slots
from icftosp.tuning.proposals import Proposals, Sampler
from icftosp.tuning.search import Search
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import Slot, Trial, TuningState
from icftosp.tuning.trials import OVERHEAD, Lane

_SHIFT = 0.1
_INSTANCES = 8
"""Of each size, in a replay."""


class Fitted:
    """The logarithm of a setting's cost on books of one size."""

    def __init__(self, space: Space, runs: pd.DataFrame) -> None:
        self._options = [(name, one) for name, own in space.dimensions.items() for one in own]
        self.stays_open = runs["solved"].mean() < 1 / 2
        penalised = LIMIT * open_run_factor(runs["primal_gap"], runs["bound_gap"])
        costs = np.log(runs["seconds"].where(runs["solved"] == 1, penalised))
        costs += costs.mean() - costs.groupby(runs["instance"]).transform("mean")
        features = [self._features(json.loads(choices)) for choices in runs["choices"]]
        self._model = GradientBoostingRegressor(
            learning_rate=0.04, n_estimators=200, subsample=0.6, min_samples_leaf=4, random_state=0
        )
        folds = KFold(5, shuffle=True, random_state=0)
        self.noise = (costs - cross_val_predict(self._model, features, costs, cv=folds)).std()
        self.explained = 1 - self.noise**2 / costs.var()
        self._model.fit(features, costs)
        self._predicted = cache(lambda row: float(self._model.predict([row])[0]))

    def __call__(self, choices: Choices) -> float:
        return self._predicted(tuple(self._features(choices)))

    def _features(self, choices: Choices) -> list[bool]:
        return [choices.get(name) == option for name, option in self._options]


def fit(space: Space, table: Path) -> dict[str, Fitted]:
    runs = pd.read_csv(table)
    is_small = runs["orders"] < runs["orders"].max()
    return {"small": Fitted(space, runs[is_small]), "large": Fitted(space, runs[~is_small])}


@dataclass(frozen=True)
class _Run:
    run: SimpleNamespace
    cost: float
    """In seconds."""
    capped: bool


class _Replayed:
    """Stands in for `Trials`, with one worker and a clock that counts the runs' seconds."""

    shift = _SHIFT
    ledger = SimpleNamespace(fault=lambda _: None)

    def __init__(self, models: dict[str, Fitted], seed: int) -> None:
        self.spent = 0.0
        self.by_size = {
            size: list(range(at * _INSTANCES, (at + 1) * _INSTANCES))
            for at, size in enumerate(models)
        }
        slots = balanced_slots(self.by_size.values(), 1)
        self.state = TuningState(identity="", run_seconds=LIMIT, slots=slots)
        self._models = models
        self._rng = np.random.default_rng(seed)
        self._runs: list[_Run] = []
        keys = [self.planned({}, slot).run.key for slot in slots]
        self.state.trials.append(Trial(choices={}, score=0, records=keys))

    def size_of(self, slot: Slot) -> str:
        return list(self._models)[slot[0] // _INSTANCES]

    def planned(self, choices: Choices, slot: Slot, seconds: float = math.inf) -> _Run:
        model = self._models[self.size_of(slot)]
        cost = math.exp(self._rng.normal(model(choices), model.noise))
        cost = max(cost, LIMIT) if model.stays_open else cost
        cap = max(seconds, 0.01)
        capped = cap < min(cost, LIMIT)
        self.spent += min(cost, cap, LIMIT) + OVERHEAD
        key = SimpleNamespace(key=str(len(self._runs)))
        self._runs.append(_Run(key, cap if capped else cost, capped))
        return self._runs[-1]

    def drive(self, lanes: Iterator[Lane]) -> None:
        for lane in lanes:
            run = next(lane, None)
            while run:
                try:
                    run = lane.send(run)
                except StopIteration:
                    break

    def record(self, key: str) -> _Run:
        return self._runs[int(key)]

    def cost(self, run: _Run) -> float:
        return math.log(run.cost + _SHIFT)

    def penalty(self, run: _Run) -> float:
        return max(run.cost / LIMIT, 1)

    def was_capped(self, run: _Run) -> bool:
        return run.capped

    def faults(self, choices: Choices) -> list:
        return []

    def wrong_slots(self) -> list:
        return []


class _Timed:
    """A sampler's own CPU time comes out of the budget too."""

    def __init__(self, sampler: Sampler, trials: _Replayed) -> None:
        self.seconds = 0.0
        self._sampler = sampler
        self._trials = trials

    def __getattr__(self, name: str) -> Callable:
        def timed(*arguments: object) -> object:
            started = time.process_time()
            result = getattr(self._sampler, name)(*arguments)
            seconds = time.process_time() - started
            self.seconds += seconds
            self._trials.spent += seconds
            return result

        return timed


def replay(models: dict[str, Fitted], sampler: Sampler, seed: int, budget: float) -> dict:
    """The gain is what the fitted models expect of the winner, free of the luck of its runs."""
    trials = _Replayed(models, seed)
    timed = _Timed(sampler, trials)
    search = Search(trials, Proposals(timed, trials.state.trials), seed, lambda _: None)
    search.run(lambda: trials.spent < budget)
    best = trials.state.pacemaker.choices
    gains = {size: model({}) - model(best) for size, model in models.items()}
    return {
        "gain": fmean(gains.values()),
        **gains,
        "settings": len(trials.state.trials),
        "changes": len(best),
        "own_seconds": timed.seconds,
    }
