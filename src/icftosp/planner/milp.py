"""One checked MILP solve of an order book, isolated like a campaign's."""

import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.campaign.catalogue import formulation_named, solver_named
from icftosp.campaign.verify import milp_answer
from icftosp.errors import InputError
from icftosp.formulations.loading import too_large
from icftosp.isolation.sandbox import SandboxPool
from icftosp.isolation.solver_jobs import SolveJob
from icftosp.milp.mps_writer import write_mps
from icftosp.problem.instance import Instance
from icftosp.results.record import Answer, Limits, Method
from icftosp.solvers.base import Settings


def solve_milp(instance: Instance, solver: str, formulation: str, deadline: float, memory_mb: int) -> Answer:
    """The answer's bound holds for the problem, not only for the model."""
    plugin, modeller = solver_named(solver), formulation_named(formulation)
    if refusal := too_large(modeller, instance, memory_mb):
        return Answer(status="skipped", message=refusal)
    with TemporaryDirectory() as scratch, closing(SandboxPool()) as pool:
        mps = Path(scratch, "book.mps")
        write_mps(modeller.build(instance), mps)
        limits = Limits(time=max(deadline - time.monotonic(), 0.01), memory_mb=memory_mb)
        execution = pool.run(
            SolveJob(limits.time, memory_mb, plugin.target, plugin.options, mps, Settings(limits.time))
        )
        if execution.import_failed:
            raise InputError(f"solver {solver} is not installed: {plugin.install}")
        answer = milp_answer(execution, mps, (instance, modeller), limits, Method().tolerance)
    if answer.status == "invalid":
        return answer.model_copy(update={"bound": None})
    if narrowing := modeller.narrowing(instance):
        return answer.model_copy(update={"bound": None, "message": f"it may miss the best plan: {narrowing}"})
    return answer
