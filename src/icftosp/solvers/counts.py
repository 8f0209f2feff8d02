"""Picks the count to record from a solver's counters, of which it has one for each LP method."""

from dataclasses import dataclass, replace

from icftosp.solvers.base import Algorithm, MethodRan, Outcome


@dataclass(frozen=True)
class Counters:
    """None stands for a count that the solver does not report."""

    simplex: int | None
    """After another method these are the steps of the crossover, and of the clean-up after it."""
    barrier: int | None = 0
    first_order: int | None = 0
    asked: Algorithm = "simplex"
    """The method of the settings. It names the count where presolve left nothing to do."""

    def add_to(self, outcome: Outcome) -> Outcome:
        algorithm = self._algorithm()
        if algorithm == "simplex":
            return replace(outcome, algorithm=algorithm, iterations=self.simplex)
        iterations = self.barrier if algorithm == "barrier" else self.first_order
        return replace(
            outcome, algorithm=algorithm, iterations=iterations, crossover_iterations=self.simplex
        )

    def method_ran(self, *, has_basis: bool) -> MethodRan | None:
        """A crossover may take no step, so it shows only in the basis that it leaves."""
        if self.first_order:
            return "first_order"
        if self.barrier:
            return "barrier" if has_basis else "barrier_only"
        if self.simplex:
            return "simplex"
        return None if None in (self.simplex, self.barrier, self.first_order) else "none"

    def _algorithm(self) -> Algorithm:
        if self.first_order:
            return "first_order"
        if self.barrier:
            return "barrier"
        if self.simplex:
            return "simplex"
        return self.asked
