"""What the runs on one problem show to be reachable, and what their claims rule out.

Values are signed here, so that more is better.
"""

from collections.abc import Mapping
from functools import cached_property

from icftosp.results.record import (
    FAILURES,
    NO_SOLUTION,
    OWN_SOURCES,
    Answer,
    ModelFacts,
    Record,
    Reference,
)
from icftosp.tolerance import differ, exceeds

_SEVERAL = 2


class Evidence:
    def __init__(self, records: Mapping[str, Record]) -> None:
        self.records = records
        self.models: list[ModelFacts] = [one.model for one in records.values() if one.model]
        self.sign = 1 if all(model.maximize for model in self.models) else -1
        self.of_a_book = any(record.run.instance.orders for record in records.values())
        self._tolerance = max(record.run.tolerance for record in records.values())
        self._floor = min(record.objective_floor for record in records.values())

    def exceeds(self, value: float, other: float, of: Answer | None = None) -> bool:
        """`of` is the answer that is being judged, which may have a wider tolerance."""
        tolerance = max(self._tolerance, of.judged_at or 0) if of else self._tolerance
        return exceeds(value, other, tolerance, self._floor)

    def excludes(self, answer: Answer, value: float | None) -> bool:
        """Whether the answer claims that no solution is worth this much."""
        if value is None or answer.status in FAILURES:
            return False
        if answer.status == "infeasible" or (self.of_a_book and answer.status in NO_SOLUTION):
            return True
        return answer.bound is not None and self.exceeds(value, self.sign * answer.bound, answer)

    @cached_property
    def reached(self) -> dict[str, float]:
        """By run, the value that its solution proves reachable, if it proves one."""
        values = {name: self._proved_reachable(record) for name, record in self.records.items()}
        return {name: value for name, value in values.items() if value is not None}

    @cached_property
    def reached_beforehand(self) -> dict[str, float]:
        """By model, the value of a firm solution that turned up before the runs."""
        return {
            model.digest: self.sign * model.reached
            for model in self.models
            if model.reached is not None
        }

    def doubt_of(self, reference: Reference) -> str | None:
        """Why the checked solutions outweigh a known answer, if they do."""
        if not self.reached:
            return None
        best = max(self.reached.values())
        says = reference.status if reference.objective is None else f"{reference.objective:.10g}"
        shown = f"{self.sign * best:.10g}"
        if reference.source in OWN_SOURCES:
            if not self._rules_out(reference, best):
                return None
            if reference.bound is not None:
                says = f"at most {reference.bound:.10g}"
            return (
                f"the {reference.source} method is at fault: it says {says}, "
                f"but a replayed schedule earns {shown}"
            )
        witnesses = self._solvers_against(reference, best)
        if len(witnesses) < _SEVERAL:
            return None
        return (
            f"{reference.source} is the likely fault: it says {says}, "
            f"but {len(witnesses)} solvers agree on a checked solution of {shown}"
        )

    def _rules_out(self, reference: Reference, value: float) -> bool:
        if reference.status == "optimal" and reference.objective is not None:
            return self.exceeds(value, self.sign * reference.objective)
        if reference.bound is not None:
            return self.exceeds(value, self.sign * reference.bound)
        return reference.status == "infeasible"

    def _solvers_against(self, reference: Reference, best: float) -> set[str]:
        """Those that reach the best value, and so contradict the reference, or by their proof."""
        stated = None if reference.objective is None else self.sign * reference.objective
        witnesses = set()
        for name, value in self.reached.items():
            record = self.records[name]
            if differ(value, best, self._tolerance, self._floor) or is_narrow(record):
                continue
            bounded_after_all = (
                reference.status == "unbounded" and record.answer.status == "optimal"
            )
            unreachable = self.excludes(record.answer, stated) or bounded_after_all
            if unreachable or self._rules_out(reference, best):
                witnesses.add(record.run.solver.target)
        return witnesses

    def _proved_reachable(self, record: Record) -> float | None:
        answer = record.answer
        for firm in (answer.improved_objective, answer.firm_objective):
            if firm is not None:
                return self.sign * firm
        if not answer.verified or answer.objective is None or answer.violation is not None:
            return None
        # Release 0.1.0 did not test firmness. A replayed schedule is firm; for the rest, the other
        # runs must tell.
        value = self.sign * answer.objective
        if answer.sequence is not None:
            return value
        against = [other for other in self.records.values() if self.excludes(other.answer, value)]
        outvoted = len({other.run.solver.target for other in against}) >= _SEVERAL
        by_a_newer_run = any(other.answer.violation is not None for other in against)
        return None if outvoted or by_a_newer_run else value


def is_narrow(record: Record) -> bool:
    """Whether the run's formulation has declared that it may miss the best schedule."""
    return bool(record.model and record.model.narrowing)
