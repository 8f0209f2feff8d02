"""A proof for a larger book: prices first, and then passes that ask for ever less profit."""

import math

from icftosp.methods.budget import Budget
from icftosp.methods.exact.labels import BEAM, MAX_ORDERS, Pass, check_size, just_above
from icftosp.methods.exact.outlook import outlooks
from icftosp.methods.lagrangian.prices import lower_the_bound
from icftosp.methods.standing import Standing
from icftosp.problem.shop import Shop

NAME = "exact"
_SHARE_FOR_PRICES = 0.7
_FIRST_STRIDE = 0.25
"""Of the gap."""
_MILD_GROWTH = 4
_FEW_LABELS = 20_000
"""After a pass of few labels, or of only mildly more than the last, the stride doubles."""


def close_gap(shop: Shop, standing: Standing, budget: Budget) -> None:
    """Improves the standing up to a proof, or raises TimeoutError or DeclinedError on the way.

    A pass that finds nothing lowers the bound to what it asked for, and one that finds a plan has
    found the best.
    """
    share = _SHARE_FOR_PRICES if len(shop.kind) <= MAX_ORDERS else 1
    relaxation = lower_the_bound(shop, budget.part(share * budget.seconds_left()), standing.tighten)
    check_size(shop)
    testers = outlooks(shop, budget)

    def in_hand() -> float:
        return -math.inf if standing.profit is None else just_above(standing.profit)

    if first := Pass(shop, budget, in_hand(), BEAM, relaxation).run(testers):
        standing.offer(first.sequences, NAME)
    stride = _FIRST_STRIDE * (standing.bound - in_hand())
    labels_before = 0
    while not standing.finished.is_set():
        to_beat = max(standing.bound - stride, in_hand()) if relaxation else in_hand()
        attempt = Pass(shop, budget, to_beat, relaxation=relaxation)
        if best := attempt.run(testers):
            standing.offer(best.sequences, NAME)
            standing.tighten(best.profit)
        elif to_beat == -math.inf:
            standing.rule_out()
        else:
            standing.tighten(max(to_beat, in_hand()))
        if attempt.stored < max(_MILD_GROWTH * labels_before, _FEW_LABELS):
            stride *= 2
        labels_before = attempt.stored
