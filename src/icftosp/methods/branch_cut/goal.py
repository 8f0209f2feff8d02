"""The plan to beat, and what has been proved, between the LP's units and the book's."""

import math
from contextlib import suppress

import numpy as np

from icftosp.methods.branch_cut.network import Network
from icftosp.methods.standing import Standing
from icftosp.problem.profits import profit_floor
from icftosp.problem.schedule import ScheduleError

NAME = "branch_cut"
_ROUNDING = 5e-10
"""A plan that is better by no more than this share is not looked for."""
_STEP_ERROR = 1e-3
"""A bound this share of a step below a multiple of the step may still allow that multiple."""


class Goal:
    def __init__(self, network: Network, standing: Standing) -> None:
        self._network = network
        self._standing = standing
        self._floor = profit_floor(standing.instance) / network.coin
        self._below_all_plans = 2 * np.minimum(network.gain, 0).sum() - 1

    def cutoff(self) -> float:
        """A branch that gains no more than this holds nothing better than the plan in hand."""
        profit = self._standing.profit
        if profit is None:
            return float(self._below_all_plans)
        gain = profit / self._network.coin
        step = self._network.step * (1 - 2 * _STEP_ERROR)
        return gain + max(step, _ROUNDING * max(abs(gain), self._floor))

    def sequence(self) -> list[int]:
        sequences = self._standing.sequences
        return sequences[0] if sequences else []

    def offer(self, sequence: list[int]) -> None:
        """The LP's tolerance lets through some that are too long, and the replay refuses those."""
        with suppress(ScheduleError):
            self._standing.offer([sequence], NAME)

    def report(self, bound: float) -> None:
        """`bound` covers the branches that are left, and is −∞ if there are none."""
        step = self._network.step
        if step and math.isfinite(bound):
            bound = step * math.floor(bound / step + _STEP_ERROR)
        profit = self._standing.profit
        if profit is not None:
            self._standing.tighten(max(bound * self._network.coin, profit))
        elif bound == -math.inf:
            self._standing.rule_out()
        else:
            self._standing.tighten(bound * self._network.coin)
