"""Takes back each change of the best setting in turn, and keeps only those that are missed."""

import math
from collections.abc import Callable

from icftosp.tuning.space import Choices
from icftosp.tuning.state import Contribution, Slot
from icftosp.tuning.trials import Trials

_WORTH_KEEPING = 1.03
CAP = 4
"""A run without a change is stopped at this many times the cost with it."""


def contributions(
    trials: Trials, best: Choices, slots: list[Slot], in_time: Callable[[], bool]
) -> list[Contribution]:
    """The slots need fresh seeds: on the old ones the best setting was lucky, so every change would be missed."""
    kept, found = dict(best), []
    with_all = trials.run_all([trials.planned(kept, slot) for slot in slots], in_time)
    for dimension, option in best.items():
        fewer = {name: value for name, value in kept.items() if name != dimension}
        caps = {position: CAP * math.exp(trials.cost(run)) for position, run in with_all.items()}
        without = trials.run_all(
            [trials.planned(fewer, slots[at], cap) for at, cap in caps.items()], in_time
        )
        if len(without) < len(slots):
            found.append(Contribution(dimension=dimension, option=option, factor=None))
            continue
        factor = math.exp(
            sum(trials.cost(without[at]) - trials.cost(with_all[at]) for at in without) / len(slots)
        )
        capped = any(map(trials.was_capped, without.values()))
        if factor >= _WORTH_KEEPING or capped or any(map(trials.failure, without.values())):
            found.append(
                Contribution(dimension=dimension, option=option, factor=factor, at_least=capped)
            )
        else:
            kept, with_all = fewer, without
    return found
