"""Takes back each change of the best setting in turn, and keeps only those that are missed."""

import math
from collections.abc import Callable
from statistics import fmean

from icftosp.tuning.space import Choices
from icftosp.tuning.state import Contribution, Slot
from icftosp.tuning.trials import Trials

_WORTH_KEEPING = 1.03
_CAP = 4
"""A run without a change is stopped at this many times the cost with it."""


def contributions(
    trials: Trials, best: Choices, slots: list[Slot], in_time: Callable[[], bool]
) -> list[Contribution]:
    """The slots need fresh seeds: the best setting was lucky on the old ones."""
    kept = dict(best)
    found = []
    with_all = trials.run_all([trials.planned(kept, slot) for slot in slots], in_time)
    for dimension, option in best.items():
        fewer = {name: value for name, value in kept.items() if name != dimension}
        change = Contribution(dimension=dimension, option=option, factor=None)
        without = {}
        if not trials.faults(fewer):
            caps = {at: _CAP * math.exp(trials.cost(run)) for at, run in with_all.items()}
            planned = [trials.planned(fewer, slots[at], cap) for at, cap in caps.items()]
            without = trials.run_all(planned, in_time)
        if trials.faults(fewer) or any(map(trials.ledger.fault, without.values())):
            change.needed = True
        elif len(without) == len(slots):
            losses = [trials.cost(without[at]) - trials.cost(with_all[at]) for at in without]
            change.factor = math.exp(fmean(losses))
            change.at_least = any(map(trials.was_capped, without.values()))
            if change.factor < _WORTH_KEEPING and not change.at_least:
                kept = fewer
                with_all = without
                continue
        found.append(change)
    return found
