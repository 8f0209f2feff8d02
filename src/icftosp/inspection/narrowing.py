"""Drops conditions from an infeasible set for as long as the rest stays infeasible."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from icftosp.arrays import Indices
from icftosp.inspection.clock import Deadline
from icftosp.inspection.feasibility import has_solution
from icftosp.milp.original import Original

_SPELL_SECONDS = 5.0


@dataclass
class Narrowing:
    """A deletion filter that tries many conditions at once. `kept` is infeasible at all times."""

    model_with: Callable[[Indices], Original]
    untried: Indices
    patience: float
    """The seconds for one solve."""
    needed: list[int] = field(default_factory=list)
    """Without any one of these, the others have a solution."""
    unsure: list[int] = field(default_factory=list)
    batch: int = 0
    """How many to drop in the next try. It starts at half of them."""

    def __post_init__(self) -> None:
        self.batch = max(len(self.untried) // 2, 1)

    @property
    def kept(self) -> Indices:
        return self._with_tried(self.untried)

    @property
    def is_minimal(self) -> bool:
        return not len(self.untried) and not self.unsure

    def retry_unsure(self, patience: float) -> None:
        self.untried = np.array(self.unsure, dtype=np.intp)
        self.unsure = []
        self.patience = patience
        self.batch = 1

    def advanced(self, deadline: Deadline) -> "Narrowing":
        """Works for a short spell only, so that a solver's crash loses little."""
        spell = deadline.within(_SPELL_SECONDS)
        while len(self.untried) and spell.left:
            self._try_batch(deadline.within(self.patience))
        return self

    def _try_batch(self, deadline: Deadline) -> None:
        self.batch = min(self.batch, len(self.untried))
        rest = self.untried[self.batch :]
        is_feasible = has_solution(self.model_with(self._with_tried(rest)), deadline)
        if is_feasible is False:
            self.untried = rest
            self.batch *= 2
        elif self.batch > 1:
            self.batch //= 2
        else:
            tried = self.needed if is_feasible else self.unsure
            tried.append(int(self.untried[0]))
            self.untried = rest

    def _with_tried(self, untried: Indices) -> Indices:
        tried = np.array(self.needed + self.unsure, dtype=np.intp)
        return np.sort(np.concatenate([tried, untried]))
