"""How the seconds of a tuning are counted, and how many the final test needs."""

import time
from dataclasses import dataclass
from pathlib import Path

from icftosp.results.folder import write_stored
from icftosp.tuning.state import TuningState

_MOST_TEST_SHARE = 0.4
"""Of the budget, if every run of the test takes its whole limit."""
_USUAL_TEST_SHARE = 0.12
"""Of the budget, up to which the test gets further seeds."""
_MOST_TEST_SEEDS = 3
_RIVAL_COST = 1.15
"""Each contender but the tuned one takes about this many times the default's time."""
_MARGIN = 1.1
_REPORT_SECONDS = 4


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

    @property
    def unsaved(self) -> float:
        return self.budget - self.left - self.state.spent

    def save(self) -> None:
        self.state.spent = self.budget - self.left
        write_stored(self.path, self.state)


@dataclass(frozen=True)
class TestCost:
    """The arguments `default` and `tuned` are the seconds of those settings' mean runs."""

    instances: int
    workers: int
    budget: float
    contenders: int

    @property
    def longest_run(self) -> float:
        """The time limit with which the test fits its share even if no run ends early."""
        return _MOST_TEST_SHARE * self.budget * self.workers / (self.contenders * self.instances)

    def seeds(self, default: float) -> int:
        fitting = int(_USUAL_TEST_SHARE * self.budget / self._seconds(default, default, seeds=1))
        return max(1, min(fitting, _MOST_TEST_SEEDS))

    def seconds(self, default: float, tuned: float) -> float:
        return self._seconds(default, tuned, self.seeds(default))

    def _seconds(self, default: float, tuned: float, seeds: int) -> float:
        rivals = (self.contenders - 1) * _RIVAL_COST * default
        one_seed = self.instances * (rivals + tuned) / self.workers
        return seeds * one_seed * _MARGIN + _REPORT_SECONDS
