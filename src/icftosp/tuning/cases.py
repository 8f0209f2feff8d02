"""The instances of a tuning, each with its model in every formulation, and how they are split."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from icftosp.campaign.models import PlannedModel
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import TuneSettings
from icftosp.errors import InputError
from icftosp.prose import listed
from icftosp.results.record import MPS_FORMULATION

FEWEST_HELD_OUT = 7
"""On fewer, not even a clean sweep is significant in two comparisons."""
_MOST_HELD_OUT = 40


@dataclass(frozen=True)
class Case:
    """One instance."""

    models: tuple[PlannedModel, ...]
    """In the order of the formulations."""

    def model(self, formulation: str) -> PlannedModel:
        """With no name, the first."""
        named = (model for model in self.models if model.formulation_name == formulation)
        return next(named) if formulation else self.models[0]

    @property
    def digest(self) -> str:
        return self.models[0].instance.id.digest

    @property
    def orders(self) -> int:
        return self.models[0].instance.id.orders or 0

    @property
    def nonzeros(self) -> int:
        facts = self.models[0].facts
        return facts.nonzeros if facts else 0


def formulations_to_choose_from(models: Sequence[PlannedModel]) -> tuple[str, ...]:
    """In the order in which the user named them. None if there is no choice."""
    fullest_first = sorted(_by_instance(models), key=len, reverse=True)
    names = dict.fromkeys(name for own in fullest_first for name in own if name != MPS_FORMULATION)
    return tuple(names) if len(names) > 1 else ()


def cases_of(
    models: Sequence[PlannedModel], formulations: Sequence[str], observer: Observer
) -> list[Case]:
    """An instance that lacks a formulation could not tell whether that one is the best."""
    if not formulations:
        return [Case((model,)) for model in models]
    cases = []
    for own in _by_instance(models):
        lacking = [name for name in formulations if name not in own]
        if lacking:
            name = next(iter(own.values())).instance.id.name
            observer.warn(f"{name} is left out of the tuning: it has no model in {listed(lacking)}")
        else:
            cases.append(Case(tuple(own[name] for name in formulations)))
    return cases


def _by_instance(models: Sequence[PlannedModel]) -> list[dict[str, PlannedModel]]:
    found: dict[tuple[str, str], dict[str, PlannedModel]] = defaultdict(dict)
    for model in models:
        found[model.instance.id.key][model.formulation_name] = model
    return list(found.values())


def models_of(cases: Sequence[Case]) -> list[PlannedModel]:
    return [model for case in cases for model in case.models]


def split(
    cases: list[Case], settings: TuneSettings, observer: Observer
) -> tuple[list[Case], list[Case]]:
    """Training and held-out instances, with all sizes in both."""
    # Two copies of one file would leak, so one is dropped.
    distinct = list({case.digest: case for case in cases}.values())
    if len(distinct) < 2:
        raise InputError(
            f"a tuning needs instances to hold out; give {2 * FEWEST_HELD_OUT} or more"
        )
    distinct.sort(key=lambda case: (case.nonzeros, case.digest))
    wanted = round(settings.held_out * len(distinct))
    count = max(1, min(wanted, len(distinct) - 1, _MOST_HELD_OUT))
    if count < FEWEST_HELD_OUT:
        observer.warn(
            f"only {count} instances are held out, and it takes {FEWEST_HELD_OUT} to show a gain"
        )
    rng = Random(settings.seed)
    edges = [number * len(distinct) // count for number in range(count + 1)]
    picks = {rng.randrange(first, last) for first, last in pairwise(edges)}
    training = [case for position, case in enumerate(distinct) if position not in picks]
    rng.shuffle(training)
    return training, [distinct[position] for position in sorted(picks)]
