"""What the planner calls. Numba and HiGHS are imported only on the way to a proof."""

import time
from contextlib import suppress

from icftosp.errors import DeclinedError
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance
from icftosp.problem.rules import unknown_rules

KNOWN_RULES = ("required",)
MOST_ORDERS = 20_000
"""Past this, the first LPs alone outlast any usual limit."""


def why_declined(instance: Instance) -> str | None:
    if len(instance.orders) > MOST_ORDERS:
        return f"it takes at most {MOST_ORDERS:,} orders"
    return unknown_rules(instance, KNOWN_RULES)


def compile_prover() -> bool:
    """Loads the machine code. Returns whether this call had to compile it, which is slow."""
    from icftosp.methods.branch_cut.kernels import kernels

    is_first_call = not kernels.cache_info().currsize
    return kernels().were_compiled and is_first_call


def prove(instance: Instance, deadline: float, standing: Standing) -> None:
    """Improves the standing until it is finished, or `time.monotonic()` passes the deadline.

    Other threads may improve it meanwhile.
    """
    from icftosp.methods.branch_cut.tree import Tree

    if reason := why_declined(instance):
        raise DeclinedError(reason)

    def check_time() -> None:
        if standing.finished.is_set() or time.monotonic() > deadline:
            raise TimeoutError

    with suppress(TimeoutError):
        check_time()
        Tree(standing, check_time).run()
