"""What the planner calls. Numba and HiGHS are imported only on the way to a proof."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

from icftosp.errors import DeclinedError
from icftosp.methods.standing import Standing
from icftosp.problem.instance import Instance
from icftosp.problem.rules import unknown_rules

KNOWN_RULES = ("required",)
MOST_ORDERS = 20_000
"""Past this, the first LPs alone outlast any usual limit."""
_QUEUE_MB = 400
"""For the branches that wait."""


def why_declined(instance: Instance) -> str | None:
    if len(instance.orders) > MOST_ORDERS:
        return f"it takes at most {MOST_ORDERS:,} orders"
    return unknown_rules(instance, KNOWN_RULES)


def compile_prover() -> bool:
    """Loads the machine code. Returns whether this call had to compile it, which is slow."""
    from icftosp.methods.branch_cut.kernels import kernels
    from icftosp.methods.search.search import compile_search

    is_first_call = not kernels.cache_info().currsize
    compiled_search = compile_search()
    return (kernels().were_compiled and is_first_call) or compiled_search


def prove(instance: Instance, deadline: float, standing: Standing) -> None:
    """Improves the standing until it is finished, or `time.monotonic()` passes the deadline.

    Other threads may improve it meanwhile.
    """
    if reason := why_declined(instance):
        raise DeclinedError(reason)
    prove_between(lambda: None, deadline, standing)


def prove_between(
    other_work: Callable[[], None], deadline: float, standing: Standing, queue_mb: int = _QUEUE_MB
) -> int:
    """Calls `other_work` many times a second. Returns the number of simplex iterations."""
    from icftosp.methods.branch_cut.simplex import Simplex
    from icftosp.methods.branch_cut.tree import Tree

    interrupted = Event()

    def check_time() -> None:
        other_work()
        if standing.finished.is_set() or interrupted.is_set() or time.monotonic() > deadline:
            raise TimeoutError

    def work() -> int:
        simplex = Simplex(check_time)
        with suppress(TimeoutError):
            check_time()
            Tree(standing, simplex, check_time, queue_mb * 2**20).run()
        return simplex.iterations

    # A thread's first run of HiGHS fixes the size of its pool, so the caller's is left alone.
    with ThreadPoolExecutor(1) as apart:
        try:
            return apart.submit(work).result()
        finally:
            interrupted.set()
