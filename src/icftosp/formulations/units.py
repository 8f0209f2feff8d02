"""Units of time and money in which a model's numbers suit a solver, whose tolerances are fixed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop
from icftosp.problem.uptime import Uptime


@dataclass(frozen=True)
class _Ordinary:
    """Amounts stay as they are given if the typical one is in this range, and none is too large."""

    low: float
    high: float
    ceiling: float

    def power(self, typical: float, largest: float) -> int:
        """That of a unit in which the typical amount has two digits, if the ceiling allows it."""
        if not typical or (self.low <= typical < self.high and largest <= self.ceiling):
            return 0
        two_digits = math.floor(math.log10(latest_end(typical))) - 1
        under_ceiling = math.ceil(math.log10(max(largest, typical)) - math.log10(self.ceiling))
        return max(two_digits, under_ceiling, _LEAST_POWER)


_TIMES = _Ordinary(low=0.01, high=1e4, ceiling=1e7)
_MONEY = _Ordinary(low=0.1, high=1e7, ceiling=1e13)
_LEAST_POWER = -100
"""Keeps every rescaled number finite."""
_LARGE_CAPACITY = 1e5
_IDLE_FACTOR = 100
"""A large capacity that is this many times what all the work can take stands for "no limit"."""
_DECIMALS = 6
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Units:
    """A model counts time in units of 10 ** `time_power` minutes, and money likewise."""

    time_power: int = 0
    money_power: int = 0
    time_cap: float = math.inf
    """A minute that no schedule reaches. It takes the place of any later capacity or deadline."""

    @classmethod
    def suiting(cls, shop: Shop) -> "Units":
        """They follow the median order, so that one extreme number does not move them."""
        viable = ~shop.hopeless()
        limit = shop.deadline[viable].max(initial=0)
        horizon = shop.horizon(limit, viable)
        typical_time = _median(_steps(shop, viable, limit))
        if not typical_time:  # whatever can be run takes no time
            typical_time = horizon or float(shop.capacity.max())
        time_power = _TIMES.power(typical_time, horizon)

        # An order that earns nothing may still be required, and cost money when it is late.
        stakes = np.where(shop.profit != 0, np.abs(shop.profit), shop.late_cost * typical_time)
        money_power = _MONEY.power(_median(stakes[viable]), stakes[viable].max(initial=0))

        unlimited = max(_LARGE_CAPACITY * 10.0**time_power, _IDLE_FACTOR * horizon)
        time_cap = 2 * horizon if shop.capacity.max() > unlimited else math.inf
        return cls(time_power, money_power, time_cap)

    @property
    def money(self) -> float:
        return float(f"1e{self.money_power}")

    def times(self, minutes: Floats) -> Floats:
        return _shifted(minutes, self.time_power)

    def applied_to(self, shop: Shop) -> Shop:
        """A shop with the same schedules, in the same order of merit."""
        if self == Units():
            return shop
        profit = _shifted(shop.profit, self.money_power)
        return replace(
            shop,
            duration=self.times(shop.duration),
            release=self.times(shop.release),
            due=self.times(shop.due),
            deadline=self.times(np.minimum(shop.deadline, self.time_cap)),
            capacity=self.times(np.minimum(shop.capacity, self.time_cap)),
            setup=self.times(shop.setup),
            # Only an order that cannot be run is left past the ceiling.
            profit=np.clip(profit, -_MONEY.ceiling, _MONEY.ceiling),
            late_cost=_shifted(shop.late_cost, self.money_power - self.time_power),
            uptime=tuple(map(self._uptime, shop.uptime)),
            moving_cost=_shifted(shop.moving_cost, self.money_power),
        )

    def _uptime(self, uptime: Uptime) -> Uptime:
        return Uptime(map(tuple, self.times(np.array(uptime.pauses)).tolist()))


def _steps(shop: Shop, orders: Flags, limit: float) -> Floats:
    """These orders' durations, each with the shortest real changeover into its type."""
    shortest = np.where(shop.setup > 0, shop.setup, np.inf).min(axis=0)
    shortest[shortest > latest_end(limit)] = 0
    steps: Floats = shop.duration[orders] + shortest[shop.kind[orders]]
    return steps


def _median(amounts: Floats) -> float:
    """The lower median of those that are not 0, or 0."""
    positive = np.sort(amounts[amounts > 0])
    return float(positive[(len(positive) - 1) // 2]) if len(positive) else 0.0


def _shifted(amounts: Floats, power: int) -> Floats:
    """With the decimal point moved, and without the rounding that would spoil a whole number."""
    if not power:
        return amounts
    divided = amounts / 10.0**power
    rounded = np.round(divided, _DECIMALS)
    return np.where(np.isclose(rounded, divided, rtol=_ROUNDING, atol=0), rounded, divided)
