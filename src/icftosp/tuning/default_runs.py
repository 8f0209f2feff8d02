"""The default's runs, which settle the slots that settings race on, the cost and the limit."""

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from statistics import fmean

from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError
from icftosp.results.record import FAILURES, SOLVED, Record
from icftosp.tuning.budget import Clock
from icftosp.tuning.state import Measure, Slot, Trial
from icftosp.tuning.trials import Trials, round_seconds

_FEWEST_SLOTS = 16
_MOST_SLOTS = 32
_FIRST_LOOK = 6
"""So many runs of the default show whether runs stay open."""
_RUNS_IF_OPEN = 400
_ROOM_FOR_PROOFS = 2
"""A limit that is cut stays at this many times the mean of the default's proofs."""
_DEFAULT_SHARE = 0.25
_AGREEMENT_SHARE = 0.15
"""Both of the budget."""

Runs = Mapping[Slot, Record]


def run_default(trials: Trials, campaign: Campaign, clock: Clock, observer: Observer) -> None:
    state = trials.state
    until = clock.left - _DEFAULT_SHARE * clock.budget

    def run(slots: list[Slot]) -> Runs:
        planned = [trials.planned({}, slot) for slot in slots]
        runs = trials.run_all(planned, lambda: clock.left > until)
        return {slots[position]: record for position, record in runs.items()}

    slots = balanced_slots(trials.by_size.values(), campaign.tune.seed)
    wanted = campaign.method.measure
    first_look: Runs = {}
    if wanted == "auto":
        first_look = run(slots[:_FIRST_LOOK])
        state.measure = _measure(trials, first_look)
    elif wanted != "time":
        state.measure = "primal_integral"
    if state.measure != "time":
        _cut_the_limit(trials, first_look.values(), clock.budget, observer)
    if state.measure == "time_and_gap":  # an open run costs as much as many proofs
        slots = slots[:_FEWEST_SLOTS]
    runs = _answered(run(slots), trials, observer)
    if wanted == "auto" and state.measure == "time":  # the first look may have been lucky
        state.measure = _measure(trials, runs)
    state.slots = list(runs)
    keys = [record.run.key for record in runs.values()]
    state.trials.append(Trial(choices={}, score=0, records=keys))
    clock.save()


def set_formulations_side_by_side(trials: Trials, clock: Clock) -> None:
    """One that lacks a row is often the fastest, so a race would stop the others too soon."""
    if not trials.space.formulations:
        return
    until = clock.left - _AGREEMENT_SHARE * clock.budget
    _, seed = trials.state.slots[0]
    once_each = [(case, seed) for case in range(len(trials.cases))]
    defaults = [{}, *trials.space.with_each_formulation({})]
    planned = [trials.planned(choices, slot) for slot in once_each for choices in defaults]
    trials.run_all(planned, lambda: clock.left > until)
    trials.ledger.judge_all()


def balanced_slots(by_size: Collection[list[int]], first_seed: int) -> list[Slot]:
    """The sizes take turns, so each counts the same. An instance that returns has a new seed."""
    instances = sum(map(len, by_size))
    count = min(instances * math.ceil(_FEWEST_SLOTS / instances), _MOST_SLOTS)
    seeds = range(first_seed, first_seed + count)
    queues = [[(case, seed) for seed in seeds for case in cases] for cases in by_size]
    return list(itertools.chain(*zip(*queues, strict=False)))[:count]


def _measure(trials: Trials, runs: Runs) -> Measure:
    ended = defaultdict(list)
    for slot, run in runs.items():
        ended[trials.size_of(slot)].append(run.answer.status in (*SOLVED, *FAILURES, "skipped"))
    if all(map(all, ended.values())):
        return "time"
    proves_some_size = any(fmean(own) >= 1 / 2 for own in ended.values())
    return "time_and_gap" if proves_some_size else "primal_integral"


def _cut_the_limit(
    trials: Trials, first_look: Collection[Record], budget: float, observer: Observer
) -> None:
    """Runs that stay open take their whole time, so they must be short for a search to fit."""
    state = trials.state
    short = budget * trials.workers / _RUNS_IF_OPEN
    is_mixed = state.measure == "time_and_gap"
    proofs = [run.usage.time or 0 for run in first_look if run.answer.status in SOLVED]
    if is_mixed and proofs:
        short = max(short, _ROOM_FOR_PROOFS * fmean(proofs))
    if short < state.run_seconds:
        state.test_seconds = state.run_seconds if is_mixed else None
        state.run_seconds = round_seconds(short)
        observer.note(f"To leave time for the search, its runs get {state.run_seconds:g} s.")


def _answered(runs: Runs, trials: Trials, observer: Observer) -> Runs:
    """Without the runs that failed. A wrong answer stays, so that others are tried there."""
    kept = {}
    causes = []
    for slot, run in runs.items():
        fault = trials.ledger.fault(run)
        if fault is None or fault.wrong:
            kept[slot] = run
        else:
            causes.append(str(fault))
    for cause in dict.fromkeys(causes):
        observer.warn(f"the default is {cause}; that run is left out of the search")
    if not kept:
        refusal = "the default gave no sound run, so there is nothing to tune against"
        raise InputError("; it is ".join([refusal, *causes[:1]]))
    return kept
