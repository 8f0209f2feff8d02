"""CPLEX, through its Python API."""

from functools import reduce
from pathlib import Path
from typing import Any

import cplex

from icftosp.errors import DeclinedError
from icftosp.solvers.base import INTEGRALITY, Outcome, Rule, Settings, Solver, Status, Value
from icftosp.solvers.monitor import Monitor

_CODES: dict[Status, tuple[int, ...]] = {
    "optimal": (1, 101, 102),
    "infeasible": (3, 103),
    "unbounded": (2, 118),
    "infeasible_or_unbounded": (4, 119),
    "time_limit": (11, 107, 108),
    "node_limit": (105, 106),
    "memory_limit": (111, 112, 116, 117),
}
_STATUS = {code: status for status, codes in _CODES.items() for code in codes}
_COMMUNITY_SIZE, _TOO_LARGE = 1000, 1016
_NODES, _BRANCHING = "mip.strategy.nodeselect", "mip.strategy.variableselect"


class Cplex(Solver):
    rules = {
        "depth_first": Rule("exact", {_NODES: 0}),
        "best_bound": Rule("exact", {_NODES: 1}),
        "best_estimate": Rule("exact", {_NODES: 2}),
        "most_infeasible": Rule("exact", {_BRANCHING: 1}),
        "pseudo_cost": Rule("exact", {_BRANCHING: 2}),
        "strong": Rule("exact", {_BRANCHING: 3}),
        "pseudo_reduced_cost": Rule("exact", {_BRANCHING: 4}),
    }
    reserved = (
        "timelimit", "mip.limits.nodes", "mip.tolerances.mipgap", "mip.tolerances.absmipgap", "threads",
        "randomseed",
    )  # fmt: skip

    def version(self) -> str:
        return str(cplex.Cplex().get_version())

    def check_parameter(self, name: str, value: Value) -> str:
        try:
            _set(cplex.Cplex(), name, value)
        except AttributeError:
            raise ValueError("CPLEX has no such parameter") from None
        return name

    def size_limit(self) -> int | None:
        model = cplex.Cplex()
        model.variables.add(obj=[0] * (_COMMUNITY_SIZE + 1))
        try:
            _optimize(model)
        except DeclinedError:
            return _COMMUNITY_SIZE
        return None

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = cplex.Cplex()
        model.read(str(mps))
        shared = settings.time, settings.nodes, settings.gap, 0.0, settings.threads, settings.seed
        options = dict(zip(self.reserved, shared, strict=True)) | {"mip.tolerances.integrality": INTEGRALITY}
        for name, value in {**options, **settings.params}.items():
            if value is not None:
                _set(model, name, value)
        is_mip = model.get_problem_type() != model.problem_type.LP
        if is_mip:
            # The older incumbent callback would switch dynamic search off.
            model.set_callback(_Reporter(monitor), cplex.callbacks.Context.id.global_progress)
        ticks = model.get_dettime()
        with monitor.solving():
            _optimize(model)

        solution = model.solution
        status = _STATUS.get(solution.get_status(), "error")
        found = solution.is_primal_feasible()
        return Outcome(
            status=status,
            objective=solution.get_objective_value() if found else None,
            bound=solution.MIP.get_best_objective() if is_mip else None,
            values=dict(zip(model.variables.get_names(), solution.get_values(), strict=True)) if found else None,
            nodes=solution.progress.get_num_nodes_processed() if is_mip else 0,
            iterations=solution.progress.get_num_iterations(),
            work=model.get_dettime() - ticks,
            message=f"CPLEX ended with: {solution.get_status_string()}" if status == "error" else "",
        )


class _Reporter:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def invoke(self, context: Any) -> None:
        info = context.info
        self._monitor.progress(context.get_double_info(info.best_solution), context.get_double_info(info.best_bound))


def _set(model: Any, name: str, value: Value) -> None:
    reduce(getattr, name.split("."), model.parameters).set(value)


def _optimize(model: Any) -> None:
    try:
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] != _TOO_LARGE:
            raise
        raise DeclinedError(
            f"{model.linear_constraints.get_num()} rows and {model.variables.get_num()} columns are over "
            f"the size limit of this CPLEX licence ({_COMMUNITY_SIZE} of each)"
        ) from None
