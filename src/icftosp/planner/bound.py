"""A profit that no plan exceeds, found without a solver."""

import numpy as np

from icftosp.problem.schedule import latest_end
from icftosp.problem.shop import Shop


def profit_bound(shop: Shop) -> float:
    """Put a price on the testers' time, and take each order and type that pays for it. Any price gives a bound.

    Every order needs the shortest setup into its type, and one of each type needs a setup from outside the type.
    """
    possible, least = ~shop.hopeless(), shop.least_setup()
    kind, required = shop.kind[possible], shop.required[possible]
    gain = shop.earnings(slice(None), shop.end(0, least, slice(None)))[possible]
    work, types = (shop.duration + least)[possible], len(shop.setup)
    outside = shop.setup + np.diag(np.where(np.isin(np.arange(types), shop.initial), 0, np.inf))
    entering = np.zeros(types)
    entering[kind] = outside.min(axis=0)[kind] - least[possible]
    forced = np.bincount(kind, required, types) > 0
    time = latest_end(np.minimum(shop.capacity, shop.deadline[possible].max(initial=0)).sum())

    def at(price: float) -> tuple[float, float]:
        """The bound, and the time that is left over at this price."""
        taken = required | (gain > price * work)
        earned, spent = (
            np.bincount(kind, gain * taken, types),
            np.bincount(kind, work * taken, types) + entering,
        )
        opened = forced | (earned > price * spent)
        left = time - spent[opened].sum()
        return float(earned[opened].sum() + price * left), left

    best, low, high = at(0)[0], 1e-30, 1e30
    for _ in range(60):
        price = (low * high) ** 0.5
        bound, left = at(price)
        best = min(best, bound)
        low, high = (price, high) if left < 0 else (low, price)
    return best
