"""Turns a program's output into an outcome, by the patterns of its config."""

import re
from collections.abc import Collection
from typing import get_args

from icftosp.solvers.base import Outcome, Status
from icftosp.solvers.command.config import Ending, Reading
from icftosp.solvers.command.conversion import Conversion
from icftosp.solvers.command.process import Output
from icftosp.solvers.monitor import Monitor, known

_NO_OPTIMUM = ("infeasible", "unbounded", "infeasible_or_unbounded")
_QUOTED_LINES = 4
_QUOTED_CHARACTERS = 300


class MisreadError(Exception):
    """The config does not fit the output. That is no wrong answer of the solver's."""


def matches(pattern: str | None, text: str) -> list[re.Match[str]]:
    return list(re.finditer(pattern, text, re.MULTILINE)) if pattern else []


def last_lines(log: str) -> str:
    lines = [" ".join(line.split()) for line in log.splitlines() if line.strip()]
    return " | ".join(lines[-_QUOTED_LINES:])[-_QUOTED_CHARACTERS:]


class Reader:
    def __init__(self, patterns: Reading, conversion: Conversion) -> None:
        self._patterns = patterns
        self._conversion = conversion

    def follow(self, lines: str, monitor: Monitor) -> None:
        """Reports the progress in some lines of the log."""
        for bound in self._objectives("bound", lines):
            monitor.progress(bound=bound)
        for objective in self._objectives("incumbent", lines):
            monitor.progress(objective=objective)

    def outcome(self, output: Output) -> Outcome:
        status = self._status(output)
        whole = output.whole
        if status == "error":
            return Outcome(status, message=matches(self._patterns.status["error"], whole)[0][0])
        nodes = self._count("nodes", whole)
        iterations = self._count("iterations", whole)
        if status in _NO_OPTIMUM:
            return Outcome(status, nodes=nodes, iterations=iterations)
        objective = _last(self._objectives("objective", whole))
        if objective is None and status in ("optimal", "gap_limit"):
            raise MisreadError(f"read.objective matches nothing, though the run is {status}")
        # The last bound in a log is older than the proof.
        bound = objective if status == "optimal" else _last(self._objectives("bound", whole))
        if bound is None and status == "gap_limit":
            raise MisreadError("read.bound matches nothing, though the run met its gap limit")
        listing = output.log if output.solution is None else output.solution
        values = None
        if objective is not None:
            values = self._by_name("values", listing, self._conversion.columns)
        if objective and not values:
            raise MisreadError(f"read.values matches nothing, though the objective is {objective}")
        duals = self._duals(listing) if status == "optimal" else None
        return Outcome(status, objective, bound, values, nodes, iterations, duals=duals)

    def _status(self, output: Output) -> Status:
        for status in get_args(Ending):
            if not matches(self._patterns.status.get(status), output.whole):
                continue
            if status == "unbounded" and self._conversion.integers:
                return "infeasible_or_unbounded"  # programs say so of the relaxation
            found: Status = status
            return found
        raise MisreadError(
            f"nothing in read.status matches; the log ends: {last_lines(output.log)}"
        )

    def _duals(self, listing: str) -> dict[str, float] | None:
        if self._conversion.integers:
            return None
        duals = self._by_name("duals", listing, self._conversion.rows)
        return {row: self._conversion.sign * dual for row, dual in duals.items()} or None

    def _by_name(self, key: str, listing: str, in_order: Collection[str]) -> dict[str, float]:
        names = list(in_order)
        found = {}
        for match in matches(getattr(self._patterns, key), listing):
            number = _number(key, match[1])
            if not (number.is_integer() and 1 <= number <= len(names)):
                raise MisreadError(f"read.{key} gives number {match[1]}, not 1 to {len(names)}")
            found[names[int(number) - 1]] = _number(key, match[2])
        return found

    def _objectives(self, key: str, text: str) -> list[float]:
        """In the sense of the model before its conversion."""
        return [self._conversion.sign * figure + 0.0 for figure in self._figures(key, text)]

    def _count(self, key: str, text: str) -> int | None:
        count = _last(self._figures(key, text))
        return None if count is None else int(count)

    def _figures(self, key: str, text: str) -> list[float]:
        found = [_number(key, match[1]) for match in matches(getattr(self._patterns, key), text)]
        return [figure for figure in found if known(figure) is not None]


def _number(key: str, text: str | None) -> float:
    try:
        return float(text or "")
    except ValueError:
        raise MisreadError(f"read.{key} gives {text!r}, which is no number") from None


def _last(figures: list[float]) -> float | None:
    return figures[-1] if figures else None
