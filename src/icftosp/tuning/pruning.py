"""Takes back each change of the best setting in turn, and keeps only those that are missed."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from statistics import fmean, stdev

from icftosp.results.record import Record
from icftosp.tuning.space import Choices
from icftosp.tuning.state import Contribution, Slot
from icftosp.tuning.trials import Trials

_WORTH_KEEPING = 1.03
_CLEAR = 2
"""Standard errors."""
_CAP = 4
"""A run without a change is stopped at this many times the cost with it."""
_COST_OF_TAKING_BACK = 1.5
"""A run without a change takes about this many times as long as one with it, up to the limit."""
FEWEST_SLOTS = 4


def pruning_seconds(trials: Trials, runs: Collection[Record], changes: int) -> float:
    """To make these runs again without each of so many changes."""
    longer = (_COST_OF_TAKING_BACK * (run.usage.time or 0) for run in runs)
    return changes * trials.seconds_for([min(one, trials.state.run_seconds) for one in longer])


class Pruning:
    def __init__(self, trials: Trials, slots: list[Slot], left: Callable[[], float]) -> None:
        """The slots need fresh seeds: the best setting was lucky on the old ones."""
        self._trials = trials
        self._slots = slots
        self._left = left

    def contributions(self, best: Choices, raced: Collection[Record]) -> list[Contribution]:
        """`raced` are the best setting's runs so far, which tell how many more will fit."""
        kept = dict(best)
        found = []
        fitting = self._slots[: self._fitting(raced, len(best) + 1)]
        with_all = self._run(kept, dict.fromkeys(fitting, math.inf))
        for done, (dimension, option) in enumerate(best.items()):
            fewer = {name: value for name, value in kept.items() if name != dimension}
            slots = list(with_all)[: self._fitting(with_all.values(), len(best) - done)]
            caps = {slot: _CAP * math.exp(self._trials.cost(with_all[slot])) for slot in slots}
            without = {} if self._trials.faults(fewer) else self._run(fewer, caps)
            change = Contribution(dimension=dimension, option=option, factor=None)
            if self._trials.faults(fewer) or any(map(self._trials.ledger.fault, without.values())):
                change.needed = True
            elif len(without) == len(slots) >= FEWEST_SLOTS:
                losses = self._losses(with_all, without)
                change.by_size = {size: math.exp(fmean(own)) for size, own in losses.items()}
                change.factor = math.exp(fmean(map(fmean, losses.values())))
                change.at_least = any(map(self._trials.was_capped, without.values()))
                if not change.at_least and not is_missed(losses.values()):
                    kept = fewer
                    with_all = without
                    continue
            found.append(change)
        return found

    def _fitting(self, runs: Collection[Record], changes: int) -> int:
        """So few slots that the last change gets its turn too."""
        needed = pruning_seconds(self._trials, runs, changes)
        fitting = int(len(runs) * self._left() / needed) if needed else 0
        return max(fitting, FEWEST_SLOTS)

    def _run(self, choices: Choices, caps: dict[Slot, float]) -> dict[Slot, Record]:
        slots = list(caps)
        planned = [self._trials.planned(choices, slot, cap) for slot, cap in caps.items()]
        runs = self._trials.run_all(planned, lambda: self._left() > 0)
        return {slots[position]: run for position, run in runs.items()}

    def _losses(
        self, with_all: dict[Slot, Record], without: dict[Slot, Record]
    ) -> dict[str, list[float]]:
        by_size = defaultdict(list)
        for slot, run in without.items():
            loss = self._trials.cost(run) - self._trials.cost(with_all[slot])
            by_size[self._trials.size_of(slot)].append(loss)
        return by_size


def is_missed(losses: Collection[Sequence[float]]) -> bool:
    """From what taking a change back costs on each size. One size's noise must not hide another's
    clear gain.
    """
    least = math.log(_WORTH_KEEPING)
    clear = [fmean(own) for own in losses if _is_clear(own)]
    clearly_helps = bool(clear) and min(clear) > 0 and max(clear) >= least
    return clearly_helps or fmean(map(fmean, losses)) >= least


def _is_clear(losses: Sequence[float]) -> bool:
    count = len(losses)
    return count > 2 and abs(fmean(losses)) > _CLEAR * stdev(losses) / math.sqrt(count)
