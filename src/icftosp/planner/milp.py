"""A checked MILP solve of an order book, isolated like a campaign's."""

import time
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.checks.answer import milp_answer
from icftosp.checks.checkers import BookChecker
from icftosp.errors import InputError
from icftosp.formulations.loading import roomiest, why_not_built
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.mps_writer import write_mps
from icftosp.planner.incumbent import Incumbent
from icftosp.planner.plan import reaches
from icftosp.plugin_configs import formulation_named, solver_named
from icftosp.problem.instance import Instance
from icftosp.problem.rules import rules_of
from icftosp.problem.schedule import per_tester
from icftosp.resources import free_memory_mb
from icftosp.results.record import NO_SOLUTION, Answer, Conventions, Limits
from icftosp.solvers.base import Settings

_TOLERANCE = Conventions().tolerance
_SECONDS_PER_NONZERO = 2e-6  # to build, write and read a model; none of that can be cut short
_SECONDS_PER_NONZERO_FOR_A_BOUND = 1e-4
_LONGEST_TRUSTED = 1e7  # minutes; with larger times in their rows, solvers have given false proofs
_MOST_ORDERS_BY_MINUTE = 300  # past this, even sizing up `time_indexed` takes time from the search
_WORTH_OF_A_STRONG_BOUND = 5
"""`time_indexed` beats `arc` until it is about this many times as large."""


class Milp:
    def __init__(self, incumbent: Incumbent, solver: str, formulation: str | None) -> None:
        self._incumbent, self._instance, self._memory_mb = (
            incumbent,
            incumbent.instance,
            free_memory_mb() // 2,
        )
        self._solver, self._formulation = solver, formulation or _best_suited(self._instance)
        self._plugin, self._modeller = solver_named(solver), formulation_named(self._formulation)
        if reason := self._modeller.why_declined(self._instance):
            raise InputError(f"formulation {formulation}: {reason}; try {roomiest(self._instance)}")

    def has_a_chance(self, seconds: float) -> bool:
        return _SECONDS_PER_NONZERO_FOR_A_BOUND * self._modeller.nonzeros(self._instance) < seconds

    def run(self, deadline: float, *, from_incumbent: bool = False) -> None:
        incumbent, name = self._incumbent, f"{self._solver} / {self._formulation}"
        incumbent.activity = f"{'searching, and ' if from_incumbent else ''}solving with {name}"
        start = None
        if from_incumbent and incumbent.sequences:
            start = self._modeller.start_values(self._instance, incumbent.sequences)
        answer = self._answer(deadline, start)
        if answer.schedule is not None and answer.objective is not None:
            # A solver that only hands its start back has earned no mention.
            handed_back = start is not None and reaches(incumbent.profit or 0, answer.objective)
            if answer.status == "optimal" or not handed_back:
                incumbent.offer(per_tester(answer.schedule), name)
        if narrowing := self._modeller.narrowing(self._instance):
            answer = answer.updated(message=f"it may miss the best plan: {narrowing}")
        elif (
            self._formulation != "family"
            and self._instance.capacity > _LONGEST_TRUSTED
            and rules_of(self._instance)
        ):
            answer = answer.updated(message="its bound is not trusted at times this large")
        elif answer.status in NO_SOLUTION:
            incumbent.rule_out()
        elif answer.bound is not None:
            incumbent.tighten(answer.bound)
        if answer.message and not incumbent.finished.is_set():
            incumbent.notes.append(
                f"{self._solver} with formulation {self._formulation}, {answer.status}: {answer.message}."
            )

    def _answer(self, deadline: float, start: Mapping[str, float] | None) -> Answer:
        if refusal := why_not_built(self._modeller, self._instance, self._memory_mb):
            return Answer(status="skipped", message=refusal)
        answer = self._attempt(self._instance, deadline, start)
        if (
            answer.fault == "tolerance"
        ):  # its bound stands, and a hair less time gives a plan that fits
            retry = self._attempt(_with_less_time(self._instance), deadline, None)
            return retry.updated(bound=answer.bound) if retry.verified else answer
        return answer.updated(bound=None) if answer.status == "invalid" else answer

    def _attempt(
        self, book: Instance, deadline: float, start: Mapping[str, float] | None
    ) -> Answer:
        seconds = deadline - time.monotonic() - _SECONDS_PER_NONZERO * self._modeller.nonzeros(book)
        if seconds <= 0:
            return Answer(status="time_limit", message="no time was left for a model of this size")
        plugin, memory_mb = self._plugin, self._memory_mb
        with TemporaryDirectory() as scratch, closing(SandboxPool()) as pool:
            mps = Path(scratch, "book.mps")
            write_mps(self._modeller.build(book), mps)
            job = SolveJob(
                seconds,
                memory_mb,
                plugin.target,
                plugin.options,
                mps,
                Settings(seconds, start=start),
            )
            # A greedy plan may be proved already, but a solver that was asked for by name still runs.
            execution = pool.run(
                job, lambda: start is not None and self._incumbent.finished.is_set()
            )
            if execution.import_failed:
                raise InputError(f"solver {self._solver} is not installed: {plugin.install}")
            limits = Limits(time=seconds, memory_mb=memory_mb)
            return milp_answer(
                execution, BookChecker(mps, self._instance, self._modeller), limits, _TOLERANCE
            )


def _best_suited(instance: Instance) -> str:
    name, indexed = roomiest(instance), formulation_named("time_indexed")
    if (
        name == "family"
        or len(instance.orders) > _MOST_ORDERS_BY_MINUTE
        or indexed.why_declined(instance)
    ):
        return name
    small = indexed.nonzeros(instance) <= _WORTH_OF_A_STRONG_BOUND * formulation_named(
        name
    ).nonzeros(instance)
    return "time_indexed" if small else name


def _with_less_time(instance: Instance) -> Instance:
    hair = 2 * _TOLERANCE * max(1, instance.capacity)

    def less(limit: float | None) -> float | None:
        return None if limit is None else max(limit - hair, 0)

    testers = instance.testers and tuple(
        t.model_copy(update={"capacity": less(t.capacity)}) for t in instance.testers
    )
    orders = tuple(
        order.model_copy(update={"deadline": less(order.deadline)}) for order in instance.orders
    )
    return instance.model_copy(
        update={"capacity": less(instance.capacity), "testers": testers, "orders": orders}
    )
