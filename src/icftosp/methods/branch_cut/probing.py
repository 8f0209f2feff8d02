"""Rules out many idle types at once.

The simplex prices an idle type so that it just fails to pay, however poor it is, and reduced gains
then rule none out. So each is offered more than the branch's lead for being used. Duals that keep
it idle even so show that it costs more than that.
"""

from icftosp.methods.branch_cut.growth import add_paying_arcs
from icftosp.methods.branch_cut.prices import prices_of
from icftosp.methods.branch_cut.rounds import WHOLE, Solution
from icftosp.methods.branch_cut.simplex import Ending

_OFFER = 1.05
"""In leads."""
_MOST_ROUNDS = 20
_FEWEST_TYPES = 3


def rule_out_idle_types(solution: Solution, cutoff: float) -> bool:
    """Returns whether it touched the LP, which must then be solved again."""
    lp = solution.lp
    network = lp.network
    used = network.used
    idle = used[~solution.nodes_in_use & (lp.upper[used] > 0)]
    if len(idle) < _FEWEST_TYPES:
        return False
    offer = _OFFER * (solution.prices.bound - cutoff)
    for _ in range(_MOST_ROUNDS):
        gain = network.gain.copy()
        gain[idle] += offer
        lp.simplex.set_gains(gain)
        if lp.simplex.solve() is not Ending.SOLVED:
            break
        values, duals = lp.simplex.solution()
        prices = prices_of(lp, duals, network.gain)
        poor = used[prices.of_columns[used] < -max(prices.bound - cutoff, 0)]
        lp.set_bounds(poor, lp.lower[poor], lp.lower[poor])

        # The offer is withdrawn from those that took it.
        stays_idle = values[idle] <= WHOLE
        idle = idle[stays_idle & (lp.upper[idle] > 0)]
        if not len(idle):
            break
        if not add_paying_arcs(lp, prices) and stays_idle.all():
            break
    lp.simplex.set_gains(network.gain)
    lp.close_unused_nodes()
    return True
