"""Check 4: the user's formulations of one instance against each other.

Each is a model of its own, so their runs cannot refute each other. Where the checked answers leave
no optimum that two formulations could share, the models disagree, and no solver is at fault.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

from icftosp.results.record import FAILURES, Answer, Reference
from icftosp.tolerance import differ, exceeds

_ENDS = frozenset({"optimal", "infeasible", "unbounded"})


@dataclass(frozen=True)
class Optimum:
    """What is known of one model's optimum."""

    ends: frozenset[str] = _ENDS
    """How a solve could end."""
    low: float = -math.inf
    high: float = math.inf
    """If it has an optimum, that lies between these."""

    @classmethod
    def of(cls, answers: Iterable[Answer], lp_bound: float | None, *, maximize: bool) -> "Optimum":
        # A first-order answer is too rough to tell two models apart.
        sound = [one for one in answers if one.status not in FAILURES and not one.judged_at]
        values = [answer.objective for answer in sound if answer.verified]
        reached = [value for value in values if value is not None]
        bounds = [b for b in (lp_bound, *(answer.bound for answer in sound)) if b is not None]
        ends = set(_ENDS)
        if reached:
            ends.discard("infeasible")
        if bounds:
            ends.discard("unbounded")
        for status in {answer.status for answer in sound}:
            if status in ("infeasible", "unbounded", "infeasible_or_unbounded"):
                ends &= set(status.split("_or_"))
        lows, highs = (reached, bounds) if maximize else (bounds, reached)
        return cls(frozenset(ends), max(lows, default=-math.inf), min(highs, default=math.inf))

    @classmethod
    def stated_by(cls, reference: Reference, *, maximize: bool) -> "Optimum":
        if reference.status == "unknown":
            return cls()
        status = "unproved" if reference.status == "feasible" else reference.status
        answer = Answer(
            status=status,
            objective=reference.objective,
            bound=reference.objective if status == "optimal" else None,
            verified=reference.objective is not None,
        )
        return cls.of([answer], None, maximize=maximize)


@dataclass(frozen=True)
class Disagreement:
    optima: Mapping[str, str]
    """In words, by formulation, and by the file of known answers if there is one."""
    difference: float | None
    """The least by which the two furthest optima differ. None unless both are numbers."""
    share: float | None
    """That difference over the larger of the two."""
    alone: str | None
    """The one that differs from all the others, where those agree."""

    def __str__(self) -> str:
        return "; ".join(f"{name}: {text}" for name, text in self.optima.items())


@dataclass(frozen=True)
class Comparison:
    tolerance: float
    floor: float

    def disagree(self, optima: Mapping[str, Optimum]) -> bool:
        return any(self._apart(*pair) for pair in combinations(optima.values(), 2))

    def disagreement(self, optima: Mapping[str, Optimum]) -> Disagreement:
        words = {name: self._in_words(optimum) for name, optimum in sorted(optima.items())}
        finite = [optimum for optimum in optima.values() if "optimal" in optimum.ends]
        upper = max((optimum.low for optimum in finite), default=-math.inf)
        lower = min((optimum.high for optimum in finite), default=math.inf)
        if not self._above(upper, lower):
            return Disagreement(words, None, None, self._alone(optima))
        share = (upper - lower) / max(abs(upper), abs(lower))
        return Disagreement(words, upper - lower, share, self._alone(optima))

    def _alone(self, optima: Mapping[str, Optimum]) -> str | None:
        for name, optimum in optima.items():
            others = {other: rest for other, rest in optima.items() if other != name}
            against_all = all(self._apart(optimum, other) for other in others.values())
            if len(others) > 1 and against_all and not self.disagree(others):
                return name
        return None

    def _apart(self, one: Optimum, other: Optimum) -> bool:
        shared = one.ends & other.ends
        if shared != {"optimal"}:
            return not shared and bool(one.ends) and bool(other.ends)
        return self._above(one.low, other.high) or self._above(other.low, one.high)

    def _above(self, low: float, high: float) -> bool:
        known = math.isfinite(low) and math.isfinite(high)
        return known and exceeds(low, high, self.tolerance, self.floor)

    def _in_words(self, optimum: Optimum) -> str:
        if "optimal" not in optimum.ends:
            return " or ".join(sorted(optimum.ends)) or "unknown"
        low = f"{optimum.low + 0.0:.10g}"
        high = f"{optimum.high + 0.0:.10g}"
        if optimum.low == -math.inf:
            return "unknown" if optimum.high == math.inf else f"at most {high}"
        if optimum.high == math.inf:
            return f"at least {low}"
        is_open = differ(optimum.low, optimum.high, self.tolerance, self.floor)
        return f"between {low} and {high}" if is_open else low
