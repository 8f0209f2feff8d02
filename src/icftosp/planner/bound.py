"""A profit that no plan exceeds, found without a solver."""

import math

import numpy as np

from icftosp.problem.shop import Shop

_PRICE_RANGE = 1e30
"""The best price is sought within this factor of the book's mean profit per minute."""
_BISECTIONS = 60


def profit_bound(shop: Shop) -> float:
    """Prices the testers' time, and takes all that pays for it. Any price gives a bound."""
    relaxation = _Relaxation(shop)
    best, _ = relaxation.at(0)
    low = relaxation.mean_rate / _PRICE_RANGE
    high = relaxation.mean_rate * _PRICE_RANGE
    for _ in range(_BISECTIONS):
        price = math.sqrt(low) * math.sqrt(high)
        bound, time_left = relaxation.at(price)
        best = min(best, bound)
        if time_left < 0:
            low = price
        else:
            high = price
    return best


class _Relaxation:
    """Each order needs the shortest setup into its type, and one of a type a setup from outside."""

    def __init__(self, shop: Shop) -> None:
        possible = ~shop.hopeless()
        least_setup = shop.least_setup()
        self._types = len(shop.setup)
        self._kind = shop.kind[possible]
        self._required = shop.required[possible]
        self._gain = shop.earnings(slice(None), shop.soonest_ends())[possible]
        self._work = (shop.duration + least_setup)[possible]

        is_initial = np.isin(np.arange(self._types), shop.initial)
        from_outside = shop.setup + np.diag(np.where(is_initial, 0, np.inf))
        self._entering = np.zeros(self._types)
        self._entering[self._kind] = from_outside.min(axis=0)[self._kind] - least_setup[possible]
        self._forced = np.bincount(self._kind, self._required, self._types) > 0

        last_deadline = shop.deadline[possible].max(initial=0)
        limits = zip(shop.uptime, np.minimum(shop.capacity, last_deadline), strict=True)
        self._time = sum(uptime.room(limit) for uptime, limit in limits)
        all_work = self._work.sum() + self._entering.sum()
        self.mean_rate = float(np.abs(self._gain).sum() / all_work) if all_work else 0.0

    def at(self, price: float) -> tuple[float, float]:
        """The bound, and the time that is left over at this price."""
        taken = self._required | (self._gain > price * self._work)
        earned = np.bincount(self._kind, self._gain * taken, self._types)
        spent = np.bincount(self._kind, self._work * taken, self._types) + self._entering
        opened = self._forced | (earned > price * spent)
        left = self._time - spent[opened].sum()
        return float(earned[opened].sum() + price * left), left
