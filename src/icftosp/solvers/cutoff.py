"""A cutoff hides solutions from a solver, whose proofs and bounds then hold only for the rest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isclose

from icftosp.solvers.base import Outcome
from icftosp.solvers.monitor import Monitor, known

_SAME_BOUND = 1e-6


@dataclass(frozen=True)
class Cutoff:
    maximize: bool
    value: float | None = None
    """Solutions that are worse than this were not looked for."""
    step: float = 0.0
    """Nor were those that beat the incumbent by less than this."""
    relative_step: float = 0.0

    @property
    def active(self) -> bool:
        return known(self.value) is not None or bool(self.step or self.relative_step)

    def reporter(self, monitor: Monitor) -> Callable[[float | None, float | None], None]:
        """`monitor.progress`, with bounds that hold for the whole model."""

        def report(objective: float | None, bound: float | None) -> None:
            monitor.progress(objective, self._true_bound(objective, bound))

        return report if self.active else monitor.progress

    def correct(self, outcome: Outcome) -> Outcome:
        """Take back what the cutoff leaves unproved."""
        if not self.active:
            return outcome
        reason = f"the solver says {outcome.status}, but its cutoff hid part of the model"
        found_none = outcome.status in ("infeasible", "infeasible_or_unbounded")
        if found_none and known(self.value) is not None:
            return replace(outcome, status="native_limit", bound=None, message=reason)
        if outcome.status not in ("optimal", "gap_limit"):
            return replace(outcome, bound=self._true_bound(outcome.objective, outcome.bound))
        claimed = outcome.objective if outcome.bound is None else outcome.bound
        bound = self._true_bound(outcome.objective, claimed)
        if claimed is None or bound is None or isclose(bound, claimed, rel_tol=_SAME_BOUND):
            return outcome
        return replace(outcome, status="native_limit", bound=bound, message=reason)

    def _true_bound(self, objective: float | None, bound: float | None) -> float | None:
        if bound is None or known(bound) is None:
            return None
        reachable = [bound]
        for to_beat in (known(self.value), known(objective)):
            if to_beat is not None:
                step = max(self.step, self.relative_step * abs(to_beat))
                reachable.append(to_beat + step if self.maximize else to_beat - step)
        return max(reachable) if self.maximize else min(reachable)
