"""Shows, on a book with a known optimum, that an adapter can drive a release of its solver."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.checks.answer import method_answer, milp_answer
from icftosp.checks.checkers import BookChecker
from icftosp.errors import InputError
from icftosp.isolation.plugin_jobs import MethodJob, SolveJob
from icftosp.isolation.releases import Release
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.mps_writer import write_mps
from icftosp.plugin_configs import formulation_named
from icftosp.problem.instance import Instance, Order
from icftosp.results.record import Answer, Limits, MirroredStrategy, SolverId
from icftosp.solvers.base import Settings
from icftosp.tolerance import exceeds

_LIMITS = Limits(time=5, memory_mb=4096)
_TOLERANCE = 1e-5
_ORDERS = (
    Order(id="a4", type="a", unit_time=4, unit_profit=5),
    Order(id="a5", type="a", unit_time=5, unit_profit=6),
    Order(id="b3", type="b", unit_time=3, unit_profit=7),
    Order(id="b4", type="b", unit_time=4, unit_profit=5),
)
_BOOK = Instance(
    name="trial", capacity=10, initial="a", types=("a", "b"), setup=((0, 2), (2, 0)), orders=_ORDERS
)
_OPTIMUM = 13  # a5, then b3


def try_solving(
    solver: SolverId,
    release: Release,
    strategies: Iterable[MirroredStrategy] | None,
    pool: SandboxPool,
) -> None:
    """Once with each strategy, since a release may lack a parameter that mirrors one.

    A method has None.
    """
    shared = _LIMITS.time, _LIMITS.memory_mb, solver.target, solver.options
    if strategies is None:
        settings = Settings(_LIMITS.time, params=solver.params)
        execution = pool.run(MethodJob(*shared, _BOOK, settings, release=release))
        _judge(method_answer(execution, _BOOK, _LIMITS, _TOLERANCE))
        return
    formulation = formulation_named("paper")
    with TemporaryDirectory() as scratch:
        mps = Path(scratch, "trial.mps")
        write_mps(formulation.build(_BOOK), mps)
        for strategy in strategies:
            settings = Settings(_LIMITS.time, params=strategy.params | solver.params)
            execution = pool.run(SolveJob(*shared, mps, settings, release=release))
            checker = BookChecker(mps, _BOOK, formulation, pool)
            _judge(milp_answer(execution, checker, _LIMITS, _TOLERANCE))


def _judge(answer: Answer) -> None:
    # A user's own limit may come before any solution.
    if not answer.verified and answer.status != "native_limit":
        cause = answer.message or "it gave no solution"
        raise InputError(f"a trial solve ended as {answer.status}: {cause}")
    if answer.bound is not None and exceeds(_OPTIMUM, answer.bound, _TOLERANCE):
        raise InputError(
            f"a trial solve claimed that {answer.bound:g} cannot be beaten, "
            f"but the optimum is {_OPTIMUM}"
        )
