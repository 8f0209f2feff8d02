"""CPLEX, through its Python API."""

import os
import re
import sys
from functools import reduce
from math import isclose
from pathlib import Path
from typing import Any

import cplex

from icftosp.errors import DeclinedError
from icftosp.solvers.base import INTEGRALITY, Outcome, Params, Rule, Settings, Solver, Status, Value
from icftosp.solvers.cutoff import Cutoff
from icftosp.solvers.monitor import Monitor, known

# The rest are errors: 5, 6, 20, 109, 110 and 115 tell of a failure or of numerical trouble, and the others belong
# to calls and kinds of model that are not used here.
_CODES: dict[Status, tuple[int, ...]] = {
    "optimal": (1, 101, 102),
    "infeasible": (3, 103),
    "unbounded": (2, 118),
    "infeasible_or_unbounded": (4, 119, 133),
    "time_limit": (11, 107, 108),
    "node_limit": (105, 106),
    "memory_limit": (116, 117),
    # In turn: iterations (10), objective limits (12, 21, 22), deterministic time (25, 131, 132), solutions (104),
    # the size of the tree (111, 112), and "aborted", which is how an objective target ends a search (13, 113, 114).
    "native_limit": (10, 12, 21, 22, 25, 131, 132, 104, 111, 112, 13, 113, 114),
}
_STATUS = {code: status for status, codes in _CODES.items() for code in codes}
_SEARCH_FAILED = (109, 110)
_COMMUNITY_SIZE, _TOO_LARGE = 1000, 1016
_SUBPROBLEM_UNSOLVED, _OUT_OF_MEMORY = 3019, 1001
_NODES, _BRANCHING = "mip.strategy.nodeselect", "mip.strategy.variableselect"
_INCUMBENT = re.compile(r"Found incumbent of value (\S+) after")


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
        with _new_model() as model:
            return str(model.get_version())

    def check_parameter(self, name: str, value: Value) -> str:
        with _new_model() as model:
            try:
                _set(model, name, value)
            except AttributeError:
                raise ValueError("CPLEX has no such parameter") from None
        return name

    def try_licence(self) -> None:
        with _new_model() as model:
            model.variables.add(types="B")
            _optimize(model)

    def size_limit(self) -> int | None:
        with _new_model() as model:
            model.variables.add(obj=[0] * (_COMMUNITY_SIZE + 1))
            try:
                _optimize(model)
            except DeclinedError:
                return _COMMUNITY_SIZE
        return None

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.prm")
        with _new_model() as model:
            for name, value in params.items():
                _set(model, name, value)
            model.parameters.write_file(str(path))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        shared = settings.time, settings.nodes, settings.gap, 0.0, settings.threads, settings.seed
        options = dict(zip(self.reserved, shared, strict=True)) | {
            "mip.tolerances.integrality": INTEGRALITY
        }
        options["mip.display"] = 3  # a line of its own for each incumbent
        with _new_model() as model:
            model.read(str(mps))
            for name, value in {**options, **settings.params}.items():
                if value is not None:
                    _set(model, name, value)
            is_mip = model.get_problem_type() != model.problem_type.LP
            cutoff = _cutoff(model) if is_mip else Cutoff(maximize=False)
            if is_mip:
                reporter = _Reporter(cutoff, monitor)
                model.set_callback(reporter, cplex.callbacks.Context.id.global_progress)
                model.set_log_stream(reporter)
                model.set_results_stream(reporter)
            ticks = model.get_dettime()
            try:
                with monitor.solving():
                    _optimize(model)
            except cplex.exceptions.CplexSolverError as error:
                if error.args[2] == _OUT_OF_MEMORY:
                    raise MemoryError from error
                if error.args[2] != _SUBPROBLEM_UNSOLVED:
                    raise
            return cutoff.correct(_outcome(model, is_mip, ticks))


class _Reporter:
    """A callback and a log stream in one.

    The progress callback misses most incumbents, and the callbacks that see them all change the search.
    """

    def __init__(self, cutoff: Cutoff, monitor: Monitor) -> None:
        self._progress = cutoff.reporter(monitor)
        self._pick = max if cutoff.maximize else min
        self._best: float | None = None

    def invoke(self, context: Any) -> None:
        info = context.info
        if (objective := known(context.get_double_info(info.best_solution))) is not None:
            self._best = objective if self._is_best(objective) else self._better(objective)
        self._progress(self._best, context.get_double_info(info.best_bound))

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        if (line := _INCUMBENT.match(text)) and not self._is_best(float(line[1])):
            self._best = self._better(float(line[1]))
            self._progress(self._best, None)

    def flush(self) -> None:
        sys.stdout.flush()

    def _is_best(self, objective: float) -> bool:
        """As far as the log can tell, which rounds to six decimals, or to eight digits for a large value."""
        return self._best is not None and isclose(objective, self._best, rel_tol=5e-8, abs_tol=5e-7)

    def _better(self, objective: float) -> float:
        """Either route may lag behind the other."""
        return objective if self._best is None else self._pick(objective, self._best)


def _new_model() -> Any:
    for name in (
        "ILOG_CPLEX_PARAMETER_FILE",
        "ILOG_CPLEX_PARAMETER_STRING",
    ):  # CPLEX would take settings from these
        os.environ.pop(name, None)
    return cplex.Cplex()


def _cutoff(model: Any) -> Cutoff:
    maximize, tolerances = (
        model.objective.get_sense() == model.objective.sense.maximize,
        model.parameters.mip.tolerances,
    )
    value = tolerances.lowercutoff if maximize else tolerances.uppercutoff
    return Cutoff(
        maximize, value.get(), tolerances.objdifference.get(), tolerances.relobjdifference.get()
    )


def _outcome(model: Any, is_mip: bool, ticks_before: float) -> Outcome:
    solution = model.solution
    code, found = solution.get_status(), solution.is_primal_feasible()
    if (
        code in _SEARCH_FAILED
        and _STATUS.get(solution.MIP.get_subproblem_status()) == "native_limit"
    ):
        code = solution.MIP.get_subproblem_status()  # a limit on each LP has ended the search
    status = _STATUS.get(code, "error")
    return Outcome(
        status=status,
        objective=solution.get_objective_value() if found else None,
        bound=solution.MIP.get_best_objective() if is_mip else None,
        values=dict(zip(model.variables.get_names(), solution.get_values(), strict=True))
        if found
        else None,
        nodes=solution.progress.get_num_nodes_processed() if is_mip else 0,
        iterations=solution.progress.get_num_iterations(),
        work=model.get_dettime() - ticks_before,
        message=f"CPLEX ended with: {solution.get_status_string(code)}"
        if status in ("native_limit", "error")
        else "",
    )


def _set(model: Any, name: str, value: Value) -> None:
    reduce(getattr, name.split("."), model.parameters).set(value)


def _optimize(model: Any) -> None:
    try:
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] != _TOO_LARGE:
            raise
        rows, columns = model.linear_constraints.get_num(), model.variables.get_num()
        if max(rows, columns) <= _COMMUNITY_SIZE:
            raise DeclinedError(f"the CPLEX licence does not work: {str(error).strip()}") from None
        raise DeclinedError(
            f"{rows} rows and {columns} columns are over the size limit of this CPLEX licence "
            f"({_COMMUNITY_SIZE} of each)"
        ) from None
