"""Whether some types alone can beat the cutoff, given that orders are taken whole.

The duals add the rows of the walk up to one limit, in which each order and each type has a weight.
That leaves a knapsack, whose few open choices are tried here far faster than the tree could.
An item's *surplus* is its gain less its weight, and the *favoured* packing has the most surplus.
"""

from dataclasses import dataclass

import numpy as np

from icftosp.arrays import Flags, Floats
from icftosp.methods.branch_cut.prices import prices_of
from icftosp.methods.branch_cut.relaxation import Relaxation

_MOST_CHOICES = 100
_MOST_PACKINGS = 2000
_ROUNDING = 1e-12
"""Of the sizes of all the weights and gains, to cover the rounding of their sums."""


@dataclass(frozen=True, eq=False)
class _Packings:
    """How much more each weighs than the favoured packing, and how much surplus it loses."""

    weights: Floats
    losses: Floats

    def changed(self, weight: float, loss: float) -> "_Packings":
        return _Packings(self.weights + weight, self.losses + loss)

    def joined(self, other: "_Packings", most_loss: float) -> "_Packings":
        """Less those that lose too much, or gain no more than a lighter one."""
        weights = np.concatenate([self.weights, other.weights])
        losses = np.concatenate([self.losses, other.losses])
        kept = np.flatnonzero(losses <= most_loss)
        kept = kept[np.argsort(weights[kept], kind="stable")]
        gains = weights[kept] - losses[kept]
        is_record = np.ones(len(kept), dtype=bool)
        is_record[1:] = gains[1:] > np.maximum.accumulate(gains)[:-1]
        kept = kept[is_record]
        if len(kept) > _MOST_PACKINGS:
            raise _TooManyError
        return _Packings(weights[kept], losses[kept])


class _TooManyError(Exception):
    """The knapsack would take longer than it saves."""


def falls_short(lp: Relaxation, duals: Floats, allowed: Flags, cutoff: float) -> bool:
    """True only if no walk of the branch through the allowed nodes gains more than the cutoff."""
    if len(lp.network.sharing) == 0:
        return False
    try:
        return not _Knapsack(lp, duals, allowed).may_beat(cutoff)
    except _TooManyError:
        return False


class _Knapsack:
    """A type's weight and surplus include those of its favoured orders."""

    def __init__(self, lp: Relaxation, duals: Floats, allowed: Flags) -> None:
        network = lp.network
        lower = lp.lower[: network.core_size]
        upper = lp.upper[: network.core_size]
        weights, room = _one_limit(lp, duals)
        surplus = network.gain - weights
        favoured = np.where(surplus > 0, upper, lower)

        orders = network.sharing
        self._owners = network.graph.node[orders]
        self._flip_weights = (weights * (1 - 2 * favoured))[orders]
        self._flip_losses = np.where(lower < upper, np.abs(surplus), np.inf)[orders]

        def by_type(of_columns: Floats) -> Floats:
            of_orders = np.bincount(self._owners, (of_columns * favoured)[orders], network.size)
            return of_columns[network.used] + of_orders

        type_surplus = by_type(surplus)
        must_use = lower[network.used] > 0
        must_use[self._owners[lower[orders] > 0]] = True
        self._is_used = must_use | (allowed & (type_surplus > 0))
        self._type_weights = by_type(weights)
        self._type_losses = np.where(allowed & ~must_use, np.abs(type_surplus), np.inf)

        margin = _ROUNDING * (np.abs(weights).sum() + np.abs(network.gain).sum() + abs(room))
        self._spare = room + margin - self._type_weights[self._is_used].sum()
        self._bound = room + 2 * margin + type_surplus[self._is_used].sum()

    def may_beat(self, cutoff: float) -> bool:
        """A packing gains the bound, less its loss and the room that it leaves."""
        lead = self._bound - cutoff
        packings = self._packings(lead)
        left = self._spare - packings.weights
        return bool(np.any((left >= 0) & (packings.losses + left < lead)))

    def _packings(self, lead: float) -> _Packings:
        is_open = self._type_losses <= lead
        may_flip = (self._flip_losses <= lead) & (self._is_used | is_open)[self._owners]
        if is_open.sum() + may_flip.sum() > _MOST_CHOICES:
            raise _TooManyError
        packings = _Packings(np.zeros(1), np.zeros(1))
        for node in np.union1d(np.flatnonzero(is_open), self._owners[may_flip]):
            weight = self._type_weights[node]
            loss = self._type_losses[node]
            if self._is_used[node]:
                with_type, without = packings, packings.changed(-weight, loss)
            else:
                with_type, without = packings.changed(weight, loss), packings
            for order in np.flatnonzero(may_flip & (self._owners == node)):
                flipped = with_type.changed(self._flip_weights[order], self._flip_losses[order])
                with_type = with_type.joined(flipped, lead)
            packings = with_type.joined(without, lead)
        return packings


def _one_limit(lp: Relaxation, duals: Floats) -> tuple[Floats, float]:
    """Weights for the core, and the most that they add up to. Only orders and uses have any."""
    network = lp.network
    duals = duals.copy()
    # That an order needs its type is left to the knapsack.
    duals[lp.link_rows[lp.greater < network.core_size]] = 0
    prices = prices_of(lp, duals, np.zeros_like(network.gain))
    weights = np.zeros(network.core_size)
    weights[network.orders] = -prices.of_columns[network.orders]
    weights[network.used] = -prices.of_columns[network.used]
    lightest = np.where(weights < 0, lp.upper[: len(weights)], lp.lower[: len(weights)])
    return weights, prices.bound + float((weights * lightest).sum())
