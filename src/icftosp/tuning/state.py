"""What a tuning has tried so far, kept beside its runs so that the same command goes on from there."""

from typing import Literal

from pydantic import BaseModel

from icftosp.results.record import Stored
from icftosp.tuning.space import Choices

Slot = tuple[int, int]
"""A training model's position, and a seed."""


class Trial(BaseModel):
    choices: Choices
    score: float
    """The mean logarithm of its cost over the default's; an estimate if it lost its race."""
    records: list[str] = []
    """Its run in each slot, if it won its race."""
    failure: str = ""


class Contribution(BaseModel):
    dimension: str
    option: str
    factor: float | None
    """The cost without this change over that with it. None if no time was left to measure it."""
    at_least: bool = False
    """Whether runs without it were cut short."""


class TuningState(Stored):
    model_config = {"frozen": False}

    identity: str
    """A hash of all that must stay the same when the tuning is resumed."""
    run_seconds: float
    spent: float = 0.0
    measure: Literal["time", "primal_integral"] = "time"
    slots: list[Slot] = []
    trials: list[Trial] = []
    pruned_from: Choices | None = None
    contributions: list[Contribution] = []
    """The changes of `pruned_from` that are worth keeping."""

    @property
    def leaders(self) -> list[Trial]:
        """Each setting that was the best so far, from the default on."""
        return [trial for trial in self.trials if trial.records and not trial.failure]
