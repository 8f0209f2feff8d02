"""CP-SAT, through ortools.

Its own way in for a MIP scales, rounds and clamps without telling the caller, so it gets a model
that is whole already.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import isclose
from pathlib import Path
from typing import Any, Literal

import ortools
from google.protobuf import json_format, text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model_helper as sat  # `cp_model` would load pandas into every run

from icftosp.errors import DeclinedError
from icftosp.files import atomic_writer
from icftosp.milp.read_back import read_back
from icftosp.solvers.base import FileParameter, Outcome, Params, Settings, Solver, Status, Value
from icftosp.solvers.facts import CPSAT, native_limits
from icftosp.solvers.monitor import Monitor
from icftosp.solvers.rational import Number, magnitude
from icftosp.solvers.starts import logged_verdict
from icftosp.solvers.whole import WholeModel, whole_model

_FIELDS = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name
_PROOFS: dict[str, Status] = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible"}
_SAME_OBJECTIVE = 1e-7
_EARLY_SHARE = 0.95
"""Of the time limit, of which CP-SAT may stop a little ahead."""
_CONVERSION = "in the conversion to whole numbers"


class Cpsat(Solver):
    features = ("integer", "continuous", "start", "partial_start")
    reserved = (
        "max_time_in_seconds",
        "relative_gap_limit",
        "absolute_gap_limit",
        "num_workers",
        "num_search_workers",
        "random_seed",
    )

    def version(self) -> str:
        return str(ortools.__version__)

    def check_parameter(self, name: str, value: Value) -> str:
        if name not in _FIELDS:
            raise ValueError("CP-SAT has no such parameter")
        if name.startswith("mip_") or name == "only_solve_ip":
            raise ValueError("it steers CP-SAT's own conversion of a MIP, which is not used")
        # Only a solve checks ranges.
        response = _solver({name: value}).solve(sat.CpModelProto())
        if response.status.name == "MODEL_INVALID":
            raise ValueError(response.solution_info)
        return name

    def read_parameters(self, text: str) -> list[FileParameter]:
        try:
            message = text_format.Merge(text, sat_parameters_pb2.SatParameters())
        except text_format.ParseError as error:
            cause = str(error).partition(" : ")[2] or error
            raise ValueError(f"line {error.GetLine()}: {cause}") from None
        return [_file_parameter(field, value, text) for field, value in message.ListFields()]

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = stem.with_name(f"{stem.name}.txtpb")
        with atomic_writer(path) as file:
            file.write(_text(params).encode())
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        if settings.nodes is not None:
            raise DeclinedError(
                "CP-SAT has no node limit; its parameter max_deterministic_time limits work instead"
            )
        whole = whole_model(read_back(mps))
        if whole.doubt:
            return _solve_without_proof(whole, settings, monitor)
        return _solve_with_proof(whole, settings, monitor)

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        if outcome.start_accepted:
            return outcome
        verdict = logged_verdict(
            log, accepted="hint is complete and is feasible", rejected="but it is infeasible"
        )
        return replace(outcome, start_accepted=verdict)


def _solve_without_proof(whole: WholeModel, settings: Settings, monitor: Monitor) -> Outcome:
    search = _Search(whole, settings, strict=True)
    search.report_incumbents(monitor)
    with monitor.solving():
        search.run()
    outcome = replace(search.outcome(), bound=None)
    return _unproved(outcome, f"no proof or bound counts, as {_CONVERSION} {whole.doubt}")


def _solve_with_proof(whole: WholeModel, settings: Settings, monitor: Monitor) -> Outcome:
    """The wide sides give the bound. If their best solution needs them, the strict give another."""
    wide = _Search(whole, settings, strict=False)
    wide.report_incumbents(monitor)
    wide.report_bounds(monitor)
    strict = None
    with monitor.solving():
        wide.run()
        strained = whole.strained(wide.solution) if wide.found else None
        seconds_left = settings.time - wide.response.wall_time
        if strained and wide.response.status.name == "OPTIMAL" and seconds_left > 0:
            strict = _Search(whole, replace(settings, time=seconds_left), strict=True)
            strict.run()
    outcome = wide.outcome()
    if not strained:
        return outcome
    reason = f"{_CONVERSION}, the best solution meets {strained.label} only within a tolerance"
    if strict is None:
        return _unproved(replace(outcome, objective=None, values=None), reason)
    outcome = _joined(outcome, strict.outcome())
    if strict.found and _is_as_good(whole, strict.solution, wide.solution):
        return replace(outcome, status="optimal", message="")
    return _unproved(outcome, reason)


def _joined(wide: Outcome, strict: Outcome) -> Outcome:
    return replace(
        strict,
        bound=wide.bound,
        start_accepted=wide.start_accepted,
        nodes=(wide.nodes or 0) + (strict.nodes or 0),
        iterations=(wide.iterations or 0) + (strict.iterations or 0),
        work=(wide.work or 0) + (strict.work or 0),
    )


def _is_as_good(whole: WholeModel, solution: list[int], other: list[int]) -> bool:
    worth = whole.worth(solution)
    other_worth = whole.worth(other)
    if isclose(worth, other_worth, rel_tol=_SAME_OBJECTIVE):
        return True
    return worth > other_worth if whole.source.maximize else worth < other_worth


def _unproved(outcome: Outcome, reason: str) -> Outcome:
    if outcome.status == "error":
        return outcome
    status = "unproved" if outcome.status in _PROOFS.values() else outcome.status
    message = f"{outcome.message}; {reason}" if outcome.message else reason
    return replace(outcome, status=status, message=message)


class _Search:
    """One call of CP-SAT, under the wide or the strict sides of the rows."""

    def __init__(self, whole: WholeModel, settings: Settings, *, strict: bool) -> None:
        self._whole = whole
        self._settings = settings
        # CP-SAT's gap is absolute for an objective below 1, so it must not see one.
        self._unit = min(magnitude(whole.unit), 1) if settings.gap else 1
        """What 1 of CP-SAT's objective is in the source."""
        self._model = _proto(whole, self._unit, strict=strict)
        self._hint = whole.nearest(settings.start or {})
        if self._hint:
            self._model.solution_hint.vars.extend(list(self._hint))
            self._model.solution_hint.values.extend(list(self._hint.values()))
        self._solver = _solver(_parameters(settings))
        self._incumbents: _Incumbents | None = None
        self._announced_bound: float | None = None
        self.response: Any = None

    def report_incumbents(self, monitor: Monitor) -> None:
        self._incumbents = _Incumbents(monitor, float(self._unit), self._hint)
        self._solver.add_solution_callback(self._incumbents)

    def report_bounds(self, monitor: Monitor) -> None:
        def report(bound: float) -> None:
            self._announced_bound = bound * self._unit
            monitor.progress(bound=self._announced_bound)

        self._solver.add_best_bound_callback(report)

    def run(self) -> None:
        self.response = self._solver.solve(self._model)
        if self._incumbents is not None:
            self._solver.clear_solution_callback(self._incumbents)

    @property
    def found(self) -> bool:
        return self.response.status.name in ("OPTIMAL", "FEASIBLE")

    @property
    def solution(self) -> list[int]:
        return list(self.response.solution)

    def outcome(self) -> Outcome:
        status, message = _ending(self.response, self._settings)
        outcome = Outcome(
            status=status,
            # Stopped before its first bound, CP-SAT would answer with a bound of 0.
            bound=self._announced_bound,
            nodes=self.response.num_branches,
            iterations=self.response.num_lp_iterations,
            algorithm="simplex",
            work=self.response.deterministic_time,
            message=message,
            start_accepted=self._incumbents.began_at_hint if self._incumbents else None,
        )
        if not self.found:
            return outcome
        return replace(
            outcome,
            objective=self._whole.worth(self.solution),
            bound=self.response.best_objective_bound * self._unit,
            values=self._whole.values(self.solution),
        )


class _Incumbents(sat.SolutionCallback):  # type: ignore[misc]
    def __init__(self, monitor: Monitor, unit: float, hint: Mapping[int, int]) -> None:
        super().__init__()
        self._monitor = monitor
        self._unit = unit
        self._unchecked_hint = hint
        self.began_at_hint: Literal[True] | None = None
        """The log judges only a hint of every column. Any other merely steers the search."""

    def OnSolutionCallback(self) -> None:  # noqa: N802
        self._monitor.progress(self.ObjectiveValue() * self._unit)
        hint = self._unchecked_hint
        self._unchecked_hint = {}
        if hint and all(self.SolutionIntegerValue(at) == value for at, value in hint.items()):
            self.began_at_hint = True


def _ending(response: Any, settings: Settings) -> tuple[Status, str]:
    native = response.status.name
    if native in _PROOFS:
        return _PROOFS[native], ""
    if native == "MODEL_INVALID":
        return "error", f"CP-SAT refuses the model or its parameters: {response.solution_info}"
    # CP-SAT does not say which limit it met.
    limits = native_limits(CPSAT, settings.params)
    if limits and response.wall_time < _EARLY_SHARE * settings.time:
        return "native_limit", f"CP-SAT stopped at {' or '.join(limits)}"
    return "time_limit", ""


def _proto(whole: WholeModel, unit: Number, *, strict: bool) -> Any:
    model = sat.CpModelProto()
    for bounds in whole.ranges:
        model.variables.add().domain.extend(bounds)
    for row in whole.rows:
        lower, upper = row.strict if strict else row.wide
        linear = model.constraints.add().linear
        if lower > upper:
            linear.domain.extend([1, 1])  # 0 = 1, where an empty range would be an invalid model
            continue
        linear.vars.extend(list(row.terms))
        linear.coeffs.extend(list(row.terms.values()))
        linear.domain.extend([lower, upper])
    model.objective.vars.extend(list(whole.costs))
    model.objective.coeffs.extend(list(whole.costs.values()))
    model.objective.scaling_factor = float(whole.unit / unit)
    model.objective.offset = float(whole.constant / whole.unit)
    return model


def _parameters(settings: Settings) -> Params:
    return {
        "log_search_progress": True,
        "max_time_in_seconds": settings.time,
        "relative_gap_limit": settings.gap,
        "absolute_gap_limit": 0,
        "num_workers": settings.threads,
        "random_seed": settings.seed,
        **settings.params,
    }


def _solver(params: Params) -> Any:
    parameters = sat.SatParameters()
    if not parameters.parse_text_format(_text(params)):
        raise ValueError("CP-SAT cannot read these parameters")
    solver = sat.SolveWrapper()
    solver.set_parameters(parameters)
    return solver


def _file_parameter(field: Any, value: Any, text: str) -> FileParameter:
    named = re.compile(rf"[^#]*\b{field.name}\b")
    line = next(at for at, each in enumerate(text.split("\n"), start=1) if named.match(each))
    if field.message_type:
        raise ValueError(f"line {line}: {field.name}: nested parameters are not supported")
    members = list(value) if field.is_repeated else [value]
    if field.enum_type:
        members = [field.enum_type.values_by_number[member].name for member in members]
    if field.is_repeated:
        return FileParameter(line, field.name, " ".join(map(str, members)))
    return FileParameter(line, field.name, None if value == field.default_value else members[0])


def _text(params: Params) -> str:
    """Protobuf checks the types. A list is given as one text, with spaces between its members."""
    fields: dict[str, Value | list[str]] = {}
    for name, value in params.items():
        fields[name] = str(value).split() if _FIELDS[name].is_repeated else value
    message = json_format.ParseDict(fields, sat_parameters_pb2.SatParameters())
    return str(text_format.MessageToString(message))
