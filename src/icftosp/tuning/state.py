"""What a tuning has tried so far, kept so that the same command goes on from there."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from icftosp.campaign.models import PlannedModel
from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError
from icftosp.files import digest
from icftosp.results.folder import read_stored
from icftosp.results.record import SolverId, Stored
from icftosp.tuning.space import Choices, Space

Slot = tuple[int, int]
"""A training instance's position, and a seed."""
Measure = Literal["time", "time_and_gap", "primal_integral"]

_FIRST_FIELDS = {
    "solver": {"name", "version", "target", "options", "params", "lacks", "package", "release"},
    "limits": {"time", "nodes", "gap", "memory_mb"},
    "method": {"tolerance", "time_shift", "node_shift", "significance", "measure"},
    "tune": {"held_out", "sampler", "seed"},
}
"""Those that an identity has always held. A later one counts only where it is not the default."""


class Trial(BaseModel):
    choices: Choices
    score: float
    """The mean logarithm of its cost over the default's; an estimate if it lost its race."""
    records: list[str] = []
    """Its run in each slot, if it won its race."""
    failure: str = ""
    runs: int = 1
    """How many its score rests on."""
    at_least: bool = False
    """Whether it was stopped before it could show how bad it is."""


class Contribution(BaseModel):
    dimension: str
    option: str
    factor: float | None
    """The cost without this change over that with it, if that was measured."""
    at_least: bool = False
    """Whether runs without it were cut short."""
    needed: bool = False
    """Whether runs without it failed or were wrong, so that their cost is of no account."""
    by_size: dict[str, float] = {}
    """The factor in each class of sizes."""

    @property
    def measured(self) -> bool:
        return self.needed or self.factor is not None


class TuningState(Stored):
    model_config = {"frozen": False}

    identity: str
    """A hash of all that must stay the same when the tuning is resumed."""
    run_seconds: float
    test_seconds: float | None = None
    """The limit in the test, if the search's was cut below it."""
    spent: float = 0.0
    measure: Measure = "time"
    slots: list[Slot] = []
    trials: list[Trial] = []
    pruned_from: Choices | None = None
    contributions: list[Contribution] = []
    """The changes of `pruned_from` that are worth keeping."""

    @property
    def test_limit(self) -> float:
        return self.test_seconds or self.run_seconds

    @property
    def leaders(self) -> list[Trial]:
        """Each setting that was the best so far, from the default on, unless it is out."""
        return [trial for trial in self.trials if trial.records and not trial.failure]

    @property
    def best(self) -> Trial | None:
        """None while the default is wrong, and no other setting is known to be right."""
        leaders = self.leaders
        return leaders[-1] if leaders else None

    @property
    def pacemaker(self) -> Trial:
        """Costs are compared with the best setting's, or with the default's if none is sound."""
        return self.best or self.trials[0]

    @property
    def pruned(self) -> Choices:
        return {change.dimension: change.option for change in self.contributions}


def open_state(path: Path, identity: str, run_seconds: float) -> TuningState:
    if not path.exists():
        return TuningState(identity=identity, run_seconds=run_seconds)
    state = read_stored(path, TuningState)
    if state.identity != identity:
        raise InputError(
            f"{path}: holds a tuning of other instances or settings; "
            "choose another folder with out="
        )
    return state


def identity_of(
    campaign: Campaign, solver: SolverId, training: Sequence[PlannedModel], space: Space
) -> str:
    models = [model.facts.digest for model in training if model.facts]
    settings: dict[str, object] = {
        "limits": _fields("limits", campaign.limits),
        "threads": campaign.threads,
        "method": _fields("method", campaign.method),
    }
    tune = _fields("tune", campaign.tune, exclude={"budget", "space"})
    if tune["sampler"] == "gp":  # so that a tuning which began under the former default goes on
        tune["sampler"] = "tpe"
    settings["tune"] = tune
    settings |= campaign.model_dump(include={"lp_method", "start"}, exclude_defaults=True)
    return digest([_fields("solver", solver), models, space.dimensions, settings])


def _fields(name: str, part: BaseModel, exclude: set[str] | None = None) -> dict[str, Any]:
    first = part.model_dump(mode="json", include=_FIRST_FIELDS[name])
    return first | part.model_dump(mode="json", exclude=exclude, exclude_defaults=True)
