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
from icftosp.milp.model import Model
from icftosp.milp.mps_writer import write_mps
from icftosp.planner.incumbent import Incumbent
from icftosp.plugin_configs import formulation_named, solver_named
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import per_tester
from icftosp.resources import free_memory_mb
from icftosp.results.record import NO_SOLUTION, Answer, Conventions, Limits
from icftosp.solvers.base import Settings
from icftosp.solvers.starts import with_zeros

_TOLERANCE = Conventions().tolerance
_SECONDS_PER_NONZERO = 2e-6
"""To build, write and read a model. None of that can be cut short."""
_STARTING_SECONDS = 0.7
"""About what it takes to start a solver's process, before the solver's own clock runs."""
_SECONDS_PER_NONZERO_FOR_A_BOUND = 1e-4
_MOST_ORDERS_BY_MINUTE = 300
"""Past this, even sizing up `time_indexed` takes time from the search."""
_WORTH_OF_A_STRONG_BOUND = 5
"""`time_indexed` beats `arc` until it is about this many times as large."""

Start = Mapping[str, float] | None


class Milp:
    def __init__(
        self, incumbent: Incumbent, solver: str, formulation: str | None, grace: float
    ) -> None:
        """A solver that has not answered `grace` seconds after its deadline is stopped."""
        self._incumbent = incumbent
        self._instance = incumbent.instance
        self._grace = grace
        self._beside_search = False
        self._memory_mb = free_memory_mb() // 2
        self._solver = solver
        self._formulation = formulation or _best_suited(self._instance)
        self._plugin = solver_named(solver)
        self._modeller = formulation_named(self._formulation)
        if reason := self._modeller.why_declined(self._instance):
            other = roomiest(self._instance) if has_a_model(self._instance) else "solver search"
            raise InputError(f"formulation {self._formulation}: {reason}; try {other}")

    def has_a_chance(self, seconds: float) -> bool:
        return _SECONDS_PER_NONZERO_FOR_A_BOUND * self._modeller.nonzeros(self._instance) < seconds

    def run(self, deadline: float, *, from_incumbent: bool = False) -> None:
        """The best plan so far is the solver's start.

        `from_incumbent` says that a search runs beside it, whose proof would end this solve.
        """
        incumbent = self._incumbent
        name = f"{self._solver} / {self._formulation}"
        incumbent.activity = f"solving with {name}"
        self._beside_search = from_incumbent
        if from_incumbent:
            incumbent.activity = f"searching, and {incumbent.activity}"
        start = None
        if incumbent.sequences:
            start = self._modeller.start_values(self._instance, incumbent.sequences)
        answer = self._answer(deadline, start)
        if answer.schedule is not None and answer.objective is not None:
            # A solver that only hands its start back has earned no mention.
            handed_back = start is not None and incumbent.is_as_good_as(answer.objective)
            if answer.status == "optimal" or not handed_back:
                incumbent.offer(per_tester(answer.schedule), name)
        self._take_proof(answer)

    def _take_proof(self, answer: Answer) -> None:
        """Passes on the bound or the proof that there is no plan, and notes what went wrong."""
        incumbent = self._incumbent
        message = answer.message
        has_proof = answer.bound is not None or answer.status in NO_SOLUTION
        if has_proof and (narrowing := self._modeller.narrowing(self._instance)):
            message = f"it may miss the best plan: {narrowing}"
        elif answer.status in NO_SOLUTION:
            incumbent.rule_out()
        elif answer.bound is not None:
            incumbent.tighten(answer.bound)
        if message and not incumbent.finished.is_set():
            who = f"{self._solver} with formulation {self._formulation}"
            incumbent.notes.append(f"{who}, {answer.status}: {message}.")

    def _answer(self, deadline: float, start: Start) -> Answer:
        if refusal := why_not_built(self._modeller, self._instance, self._memory_mb):
            return Answer(status="skipped", message=refusal)
        answer = self._attempt(self._instance, deadline, start)
        if answer.fault == "tolerance":
            # Its bound stands, and a hair less time gives a plan that fits.
            retry = self._attempt(_with_less_time(self._instance), deadline, None)
            return retry.updated(bound=answer.bound) if retry.verified else answer
        if answer.status == "invalid":
            return answer.updated(bound=None)
        return answer

    def _attempt(self, book: Instance, deadline: float, start: Start) -> Answer:
        overhead = _SECONDS_PER_NONZERO * self._modeller.nonzeros(book)
        seconds = deadline - time.monotonic() - overhead
        if seconds <= 0:
            return Answer(status="time_limit", message="no time was left for a model of this size")
        seconds -= min(_STARTING_SECONDS, seconds / 2)

        def is_overdue() -> bool:
            return time.monotonic() > deadline + self._grace

        def is_abandoned() -> bool:
            # A greedy plan may be proved already, but a solver that was asked for by name runs.
            is_needless = self._beside_search and self._incumbent.finished.is_set()
            return is_needless or is_overdue()

        plugin = self._plugin
        with TemporaryDirectory() as scratch, closing(SandboxPool()) as pool:
            mps = Path(scratch, "book.mps")
            settings = Settings(seconds, start=_write(self._modeller.build(book), mps, start))
            job = SolveJob(seconds, self._memory_mb, plugin.target, plugin.options, mps, settings)
            execution = pool.run(job, is_abandoned)
            if execution.import_failed:
                raise InputError(f"solver {self._solver} is not installed: {plugin.install}")
            if execution.failure and is_overdue():
                return Answer(status="time_limit", message="it gave no answer in time")
            checker = BookChecker(mps, self._instance, self._modeller)
            limits = Limits(time=seconds, memory_mb=self._memory_mb)
            return milp_answer(execution, checker, limits, _TOLERANCE)


def _write(model: Model, mps: Path, start: Start) -> Start:
    """Returns the start in full. The model is let go, as the solver needs the memory."""
    write_mps(model, mps)
    return None if start is None else with_zeros(model, start)


def has_a_model(instance: Instance) -> bool:
    """Only `time_indexed` knows downtime, and it does not take every book."""
    return not formulation_named(roomiest(instance)).why_declined(instance)


def _best_suited(instance: Instance) -> str:
    name = roomiest(instance)
    if name == "family" or len(instance.orders) > _MOST_ORDERS_BY_MINUTE:
        return name
    indexed = formulation_named("time_indexed")
    if indexed.why_declined(instance):
        return name
    affordable = _WORTH_OF_A_STRONG_BOUND * formulation_named(name).nonzeros(instance)
    return "time_indexed" if indexed.nonzeros(instance) <= affordable else name


def _with_less_time(instance: Instance) -> Instance:
    """Every capacity and deadline is cut by more than a solver's tolerance can overrun it."""
    hair = 2 * _TOLERANCE * instance.capacity

    def less(limit: float | None) -> float | None:
        return None if limit is None else max(limit - hair, 0)

    orders = [each.model_copy(update={"deadline": less(each.deadline)}) for each in instance.orders]
    changes: dict[str, object] = {"capacity": less(instance.capacity), "orders": tuple(orders)}
    if instance.testers:
        changes["testers"] = tuple(
            tester.model_copy(update={"capacity": less(tester.capacity)})
            for tester in instance.testers
        )
    return instance.model_copy(update=changes)
