"""CP-SAT, through ortools.

Its own way in for a MIP scales, rounds and clamps without telling the caller, so it gets a model that is whole already.
"""

from pathlib import Path
from typing import Any

import ortools
from google.protobuf import json_format, text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model_helper as sat  # `cp_model` would load pandas into every run

from icftosp.errors import DeclinedError
from icftosp.files import atomic_writer
from icftosp.milp.read_back import read_back
from icftosp.solvers.base import Outcome, Params, Settings, Solver, Status, Value
from icftosp.solvers.facts import CPSAT, native_limits
from icftosp.solvers.monitor import Monitor
from icftosp.solvers.whole import WholeModel, whole_model

_FIELDS = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name
_PROOFS: dict[str, Status] = {"OPTIMAL": "optimal", "INFEASIBLE": "infeasible"}


class Cpsat(Solver):
    reserved = (
        "max_time_in_seconds", "relative_gap_limit", "absolute_gap_limit", "num_workers", "num_search_workers",
        "random_seed",
    )  # fmt: skip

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
        source = read_back(mps)
        whole = whole_model(source)
        shared: Params = {
            "max_time_in_seconds": settings.time,
            "relative_gap_limit": settings.gap,
            "absolute_gap_limit": 0,
            "num_workers": settings.threads,
            "random_seed": settings.seed,
        }
        model, solver = (
            _proto(whole),
            _solver({"log_search_progress": True, **shared, **settings.params}),
        )
        # Stopped before its first bound, CP-SAT answers with a bound of 0. Only an announced one can be trusted then.
        bound: float | None = None

        def report_bound(value: float) -> None:
            nonlocal bound
            bound = value
            monitor.progress(bound=value)

        solver.add_solution_callback(incumbents := _Incumbents(monitor))
        if not whole.doubt:
            solver.add_best_bound_callback(report_bound)
        with monitor.solving():
            response = solver.solve(model)
        solver.clear_solution_callback(incumbents)

        status, message = _ending(response, settings)
        values = objective = None
        if response.status.name in ("OPTIMAL", "FEASIBLE"):
            values, bound = whole.values(list(response.solution)), response.best_objective_bound
            objective = float(source.objective @ list(values.values()))
        if whole.doubt and status != "error":
            message = "; ".join(
                filter(None, [message, f"no proof or bound from CP-SAT counts, as {whole.doubt}"])
            )
            status, bound = "unproved" if status in _PROOFS.values() else status, None
        return Outcome(
            status=status,
            objective=objective,
            bound=bound,
            values=values,
            nodes=response.num_branches,
            iterations=response.num_lp_iterations,
            algorithm="simplex",
            work=response.deterministic_time,
            message=message,
        )


class _Incumbents(sat.SolutionCallback):  # type: ignore[misc]
    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self._monitor = monitor

    def OnSolutionCallback(self) -> None:  # noqa: N802
        self._monitor.progress(self.ObjectiveValue())


def _ending(response: Any, settings: Settings) -> tuple[Status, str]:
    native = response.status.name
    if native in _PROOFS:
        return _PROOFS[native], ""
    if native == "MODEL_INVALID":
        return "error", f"CP-SAT refuses the model or its parameters: {response.solution_info}"
    # CP-SAT does not say which limit it met, and it may stop a little ahead of the time limit.
    limits = native_limits(CPSAT, settings.params)
    if limits and response.wall_time < 0.95 * settings.time:
        return "native_limit", f"CP-SAT stopped at {' or '.join(limits)}"
    return "time_limit", ""


def _proto(whole: WholeModel) -> Any:
    model = sat.CpModelProto()
    for bounds in whole.ranges:
        model.variables.add().domain.extend(bounds)
    for terms, *sides in whole.rows:
        row = model.constraints.add().linear
        row.vars.extend(list(terms))
        row.coeffs.extend(list(terms.values()))
        row.domain.extend(sides)
    model.objective.vars.extend(list(whole.costs))
    model.objective.coeffs.extend(list(whole.costs.values()))
    model.objective.scaling_factor = float(whole.unit)
    model.objective.offset = float(whole.constant / whole.unit)
    return model


def _solver(params: Params) -> Any:
    parameters, solver = sat.SatParameters(), sat.SolveWrapper()
    if not parameters.parse_text_format(_text(params)):
        raise ValueError("CP-SAT cannot read these parameters")
    solver.set_parameters(parameters)
    return solver


def _text(params: Params) -> str:
    """Protobuf checks the types. A field that holds a list takes its members as one text, with spaces between."""
    fields = {
        name: str(value).split() if _FIELDS[name].is_repeated else value
        for name, value in params.items()
    }
    return str(
        text_format.MessageToString(
            json_format.ParseDict(fields, sat_parameters_pb2.SatParameters())
        )
    )
