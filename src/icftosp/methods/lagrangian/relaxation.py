"""The bound at given prices: all the prices, plus what each tester gains on its best path."""

import time

import numpy as np

from icftosp.arrays import Flags, Floats, Indices
from icftosp.methods.budget import Budget
from icftosp.methods.lagrangian import paths
from icftosp.methods.lagrangian.network import STOP, Group, Network
from icftosp.problem.shop import Shop

_ROUNDING = 1e-13
"""The share of its terms by which a sum may come out too low."""


class Relaxation:
    """Its answers hold for the prices that it was last given."""

    def __init__(self, shop: Shop, groups: list[Group], tick: float, budget: Budget) -> None:
        self.least_prices = np.where(shop.required, -np.inf, 0)
        """Lower ones would give a false bound."""
        self._budget = budget
        self._longest_step = 0.0
        self._networks = [Network(group, tick) for group in groups]
        self._network_of = {
            tester: network for network in self._networks for tester in network.group.testers
        }
        self._shop = shop
        every_order = np.concatenate([group.orders for group in groups])
        self._holders = np.bincount(every_order, minlength=len(shop.kind))
        self._prices = np.zeros(len(shop.kind))
        self._margin = 0.0

    def bound_at(self, prices: Floats) -> float:
        self._prices = prices
        gains = 0.0
        for network in self._networks:
            self._budget.check_time(needed=self._longest_step)
            began = time.monotonic()
            gains += paths.best_gain(network, prices)
            self._longest_step = max(self._longest_step, time.monotonic() - began)
        terms = np.abs(prices).sum() + np.abs(self._shop.profit).sum() + gains
        self._margin = _ROUNDING * terms
        return float(prices.sum() + gains + self._margin)

    def visits(self, crowding: Floats) -> Floats:
        """By order, about how often the best paths run it."""
        share = 1 / np.maximum(self._holders, 1)
        counts = np.zeros(len(share))
        for network in self._networks:
            counts[network.orders] += paths.visits(network, self._prices, crowding, share)
        return counts

    def worth_of(self, is_open: Flags) -> Floats:
        """For each row, the prices of its open orders, which the gains below leave out."""
        prices: Floats = np.einsum("ro,o", is_open, self._prices)
        return prices + self._margin

    def gain_through(self, tester: int, orders: Indices, ends: Floats) -> Floats:
        """The most to gain with each order and all after it, on this tester and the later ones."""
        earned = self._shop.earnings(orders, ends, tester) - self._prices[orders]
        onward = self._network_of[tester].cells_at(orders, ends)["best"]
        gains: Floats = earned + onward + self._gain_of_later(tester)
        return gains

    def gain_after(self, tester: int, order: int, ends: Floats, is_open: Flags) -> Floats:
        """The same without the order itself, where only an open order may come next."""
        network = self._network_of[tester]
        cells = network.cells_at(order, ends)
        following = network.orders[cells["best_next"]]
        is_barred = (cells["best_next"] != STOP) & ~is_open[np.arange(len(ends)), following]
        onward = np.where(is_barred, cells["second"], cells["best"])
        gains: Floats = onward + self._gain_of_later(tester)
        return gains

    def _gain_of_later(self, tester: int) -> float:
        later = range(tester + 1, len(self._network_of))
        return sum(self._network_of[each].gain_from_start(each) for each in later)
