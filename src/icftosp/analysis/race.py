"""Who is still in a race, and whether it is over.

The campaign asks after each heat, and the report asks again. The answer depends on the records
alone, and only on the heats before the first that still lacks a run.
"""

import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from icftosp.analysis.betting import Duel
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.score_sheet import ScoreSheet
from icftosp.arrays import Floats, Indices
from icftosp.results.record import Conventions, RacePlan

Ending = Literal["winner", "tie", "ran out", "unfinished", "no race"]
_SKIPPED = "could not run every instance"
_ROUGH = "gave rough answers"
_CRASHED = "did nothing but crash"


@dataclass(frozen=True)
class Drop:
    loser: int
    rival: int
    heats: int
    """How many had been run."""


@dataclass(frozen=True)
class Race:
    sheet: ScoreSheet
    aside: dict[int, str] = field(default_factory=dict)
    """Those that run along, but can neither win nor drop another, each with the reason."""
    ending: Ending = "unfinished"
    heats: int = 0
    """How many the ending rests on."""
    drops: tuple[Drop, ...] = ()
    obstacle: str = ""
    """Why there is no race, or why it could decide nothing after its last heat."""

    @property
    def is_decided(self) -> bool:
        return self.ending in ("winner", "tie")

    @property
    def running(self) -> list[int]:
        dropped = {drop.loser for drop in self.drops}
        return [one for one in range(self.sheet.plan.contenders) if one not in dropped]

    @property
    def racing(self) -> list[int]:
        return [one for one in self.running if one not in self.aside]

    @property
    def leaders(self) -> list[int]:
        """Those still racing, the best first."""
        totals = self.sheet.values[self.shared(self.racing, self.heats)].sum(axis=0)
        return sorted(self.racing, key=lambda one: totals[one])

    def shared(self, contenders: list[int], heats: int) -> Indices:
        """Of the first so many heats, those that compare these contenders."""
        shared = self.sheet.shared(contenders, self.sheet.fair_heats(self.aside))
        return shared[shared < heats]

    def duel(self, a: int, b: int, heats: int) -> Duel:
        return self.sheet.duel(a, b, self.shared([a, b], heats))

    def rankings(self) -> list[Ranking]:
        """One for each point at which some left the race, the last first; then those set aside."""
        fields = []
        for heats in sorted({self.heats, *(drop.heats for drop in self.drops)}, reverse=True):
            lasted = [drop.loser for drop in self.drops if drop.heats >= heats]
            fields.append(([*self.racing, *lasted], heats))
        for one, reason in self.aside.items():
            if reason != _CRASHED:
                fields.append(([*self.racing, one], self.heats))
        return [
            self.sheet.ranking(contenders, shared)
            for contenders, heats in fields
            if len(shared := self.shared(contenders, heats))
        ]


def judge_race(plan: RacePlan, table: pd.DataFrame, conventions: Conventions) -> Race:
    """`table` holds judged runs, as `run_table` gives them."""
    sheet = ScoreSheet(plan, table, conventions)
    aside = dict.fromkeys(plan.partial, _SKIPPED)
    while True:
        start = Race(sheet, aside)
        if obstacle := _obstacle(start):
            return replace(start, ending="no race", obstacle=obstacle)
        race = _replay(start)
        if race.aside == aside:
            return race
        aside = race.aside  # whoever it has dropped comes back


def _obstacle(race: Race) -> str:
    sheet = race.sheet
    if sheet.plan.contenders < 2:
        return "there is only one contender"
    if sheet.scale.shift is None:
        return "a race compares ratios of times or primal integrals, and gaps have none"
    if not Ranking(sheet.runs, sheet.conventions).same_limits:
        return "the contenders have different limits"
    if len(race.racing) < 2:
        reasons = " or ".join(sorted(set(race.aside.values())))
        return f"no two contenders are left without those that {reasons}"
    return ""


def _replay(race: Race) -> Race:
    """Heat by heat, until the race ends or a contender must be set aside."""
    sheet = race.sheet
    behind = _heats_until_slower(race, 1)
    not_far_ahead = _heats_until_slower(race, 1 / (1 + sheet.conventions.margin))
    counts = sheet.fair_heats(race.aside)[:, np.newaxis] & ~np.isnan(sheet.values)
    tallies = sheet.values, sheet.planned, sheet.solved, sheet.crashed
    totals, runs, solved, crashed = (np.where(counts, one, 0).cumsum(axis=0) for one in tallies)
    for heat in range(len(sheet.planned)):
        if not sheet.is_complete[heat, race.running].all():
            return race
        racing = race.racing
        unfit = {one: _ROUGH for one in racing if sheet.is_rough[heat, one]}
        if counts[heat, racing].any():
            unfit |= {one: _SKIPPED for one in racing if not counts[heat, one]}
        if unfit:
            return replace(race, aside=race.aside | unfit)

        working = [one for one in racing if crashed[heat, one] < runs[heat, one]]
        why_open = _why_open(sheet, solved[heat, working], runs[heat, working])
        race = replace(race, heats=heat + 1, obstacle=why_open)
        if why_open:
            continue
        for drop in _drops(race, behind, totals[heat]):
            if drop.loser not in working:
                return replace(race, aside=race.aside | {drop.loser: _CRASHED})
            race = replace(race, drops=(*race.drops, drop))
        if len(race.racing) == 1:
            return replace(race, ending="winner")
        if all(not_far_ahead[pair] <= race.heats for pair in _pairs(race)):
            return replace(race, ending="tie")
    return replace(race, ending="no race" if race.obstacle and not race.drops else "ran out")


def _pairs(race: Race) -> list[tuple[int, int]]:
    return list(itertools.permutations(race.racing, 2))


def _heats_until_slower(race: Race, factor: float) -> dict[tuple[int, int], float]:
    """For each pair, after how many heats the first was certainly more than so much slower."""
    heats = {}
    for a, b in _pairs(race):
        shared = race.shared([a, b], len(race.sheet.planned))
        count = race.sheet.duel(a, b, shared).instances_until_slower(factor)
        heats[a, b] = float(shared[count - 1] + 1) if count else math.inf
    return heats


def _drops(race: Race, behind: dict[tuple[int, int], float], totals: Floats) -> list[Drop]:
    """Each to the best of the rivals that it is certainly behind."""
    best_first = sorted(race.racing, key=lambda one: totals[one])
    drops: dict[int, Drop] = {}
    for rival, loser in itertools.combinations(best_first, 2):
        if behind[loser, rival] <= race.heats:
            drops.setdefault(loser, Drop(loser, rival, race.heats))
    return list(drops.values())


def _why_open(sheet: ScoreSheet, solved: Floats, runs: Floats) -> str:
    """Where an ordinary report would not rank by time, a race must not decide by it."""
    if sheet.is_measure_chosen:
        return ""
    if 2 * solved.sum() < runs.sum():
        return "most runs stayed open, so time to a proof says little"
    return "" if solved.all() else "a contender proved nothing, so time to a proof says little"
