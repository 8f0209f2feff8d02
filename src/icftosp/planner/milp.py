"""One checked MILP solve of an order book, isolated like a campaign's."""

import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.checks.answer import milp_answer
from icftosp.checks.checkers import BookChecker
from icftosp.errors import InputError
from icftosp.formulations.loading import why_not_built
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.mps_writer import write_mps
from icftosp.plugin_configs import formulation_named, solver_named
from icftosp.problem.instance import Instance
from icftosp.results.record import Answer, Conventions, Limits
from icftosp.solvers.base import Settings

_TOLERANCE = Conventions().tolerance
_SECONDS_PER_NONZERO = 2e-6  # to build, write and read a model; none of that can be cut short


def solve_milp(instance: Instance, solver: str, formulation: str, deadline: float, memory_mb: int) -> Answer:
    """The answer's bound holds for the problem, not only for the model."""
    plugin, modeller = solver_named(solver), formulation_named(formulation)
    if refusal := why_not_built(modeller, instance, memory_mb):
        return Answer(status="skipped", message=refusal)

    def attempt(book: Instance) -> Answer:
        seconds = deadline - time.monotonic() - _SECONDS_PER_NONZERO * modeller.nonzeros(book)
        if seconds <= 0:
            return Answer(status="time_limit", message="no time was left for a model of this size")
        with TemporaryDirectory() as scratch, closing(SandboxPool()) as pool:
            mps = Path(scratch, "book.mps")
            write_mps(modeller.build(book), mps)
            execution = pool.run(SolveJob(seconds, memory_mb, plugin.target, plugin.options, mps, Settings(seconds)))
            if execution.import_failed:
                raise InputError(f"solver {solver} is not installed: {plugin.install}")
            limits = Limits(time=seconds, memory_mb=memory_mb)
            return milp_answer(execution, BookChecker(mps, instance, modeller), limits, _TOLERANCE)

    answer = attempt(instance)
    if answer.fault == "tolerance":  # its bound stands, and a hair less capacity gives a plan that fits
        capacity = max(instance.capacity - 2 * _TOLERANCE * max(1, instance.capacity), 0)
        answer = attempt(instance.model_copy(update={"capacity": capacity})).model_copy(update={"bound": answer.bound})
    if answer.status == "invalid":
        return answer.model_copy(update={"bound": None})
    if narrowing := modeller.narrowing(instance):
        return answer.model_copy(update={"bound": None, "message": f"it may miss the best plan: {narrowing}"})
    return answer
