"""CPLEX, through its Python API."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cplex

from icftosp.errors import DeclinedError
from icftosp.solvers.base import (
    INTEGRALITY,
    FileParameter,
    LpMethod,
    MethodRan,
    Outcome,
    Params,
    Rule,
    Settings,
    Solver,
    Status,
    Value,
)
from icftosp.solvers.counts import Counters
from icftosp.solvers.cplex_file import FileReader
from icftosp.solvers.cutoff import Cutoff
from icftosp.solvers.licences import over_size
from icftosp.solvers.lp_methods import not_at_the_root
from icftosp.solvers.monitor import Monitor, known
from icftosp.solvers.parameter_lines import read_lines
from icftosp.solvers.starts import logged_verdict

# The rest are errors: 5, 6, 20, 109, 110 and 115 tell of a failure or of numerical trouble, and the
# others belong to calls and kinds of model that are not used here.
_CODES: dict[Status, tuple[int, ...]] = {
    "optimal": (1, 101, 102),
    "infeasible": (3, 103),
    "unbounded": (2, 118),
    "infeasible_or_unbounded": (4, 119, 133),
    "time_limit": (11, 107, 108),
    "node_limit": (105, 106),
    "memory_limit": (116, 117),
    "native_limit": (
        10,  # iterations
        *(12, 21, 22),  # the objective
        *(25, 131, 132),  # deterministic time
        104,  # solutions
        *(111, 112),  # the size of the tree
        *(13, 113, 114),  # "aborted", which is how an objective target ends a search
    ),
}
_STATUS = {code: status for status, codes in _CODES.items() for code in codes}
_SEARCH_FAILED = (109, 110)
# The codes of three errors.
_OUT_OF_MEMORY = 1001
_TOO_LARGE = 1016
_SUBPROBLEM_UNSOLVED = 3019
_COMMUNITY_SIZE = 1000
_NODES = "mip.strategy.nodeselect"
_BRANCHING = "mip.strategy.variableselect"
_INCUMBENT = re.compile(r"Found incumbent of value (\S+) after")
_METHOD_CODES: dict[LpMethod, int] = {"primal": 1, "dual": 2, "barrier": 4, "barrier_only": 4}
_NO_BASIS = 2
_ROOT_SOLVED = "Root relaxation solution time"
_FIRST_ITERATION = re.compile(r"(?m)^ Itn +Primal Obj|^Iteration: +\d+ +([A-Za-z ]+)=")


class Cplex(Solver):
    features = (
        *("integer", "continuous", "sos", "indicator", "start", "partial_start"),
        *_METHOD_CODES,
    )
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
        "timelimit",
        "mip.limits.nodes",
        "mip.tolerances.mipgap",
        "mip.tolerances.absmipgap",
        "threads",
        "randomseed",
    )
    method_parameters = (
        "lpmethod",
        "solutiontype",
        "barrier.crossover",
        "mip.strategy.startalgorithm",
    )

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

    def read_parameters(self, text: str) -> list[FileParameter]:
        with _new_model() as model, TemporaryDirectory() as scratch:
            return read_lines(text, FileReader(model, Path(scratch, "lines.prm")).read_line)

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.prm")
        with _new_model() as model:
            for name, value in params.items():
                _set(model, name, value)
            model.parameters.write_file(str(path))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        with _new_model() as model:
            model.read(str(mps))
            _configure(model, settings)
            cutoff = _cutoff(model)
            if _is_mip(model):
                _report_progress(model, _Reporter(cutoff, monitor))
                if settings.start:
                    _start_from(model, settings.start)
            ticks_before = model.get_dettime()
            _run(model, monitor)
            outcome = _outcome(model, ticks_before)
            if not _is_mip(model):
                outcome = _with_proof(outcome, model)
            return cutoff.correct(_with_counts(outcome, model))

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        verdict = logged_verdict(
            log, accepted="defined initial solution", rejected=r"No solution found from \d+ MIP"
        )
        return replace(outcome, start_accepted=verdict, method_ran=_method_ran(outcome, log))


class _Reporter:
    """A callback and a log stream in one.

    The progress callback misses most incumbents, and those that see them all change the search.
    """

    def __init__(self, cutoff: Cutoff, monitor: Monitor) -> None:
        self._progress = cutoff.reporter(monitor)
        self._pick = max if cutoff.maximize else min
        self._best: float | None = None

    def invoke(self, context: Any) -> None:
        info = context.info
        objective = known(context.get_double_info(info.best_solution))
        if objective is not None:
            self._best = objective if self._is_best(objective) else self._better(objective)
        self._progress(self._best, context.get_double_info(info.best_bound))

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        line = _INCUMBENT.match(text)
        if line and not self._is_best(float(line[1])):
            self._best = self._better(float(line[1]))
            self._progress(self._best, None)

    def flush(self) -> None:
        sys.stdout.flush()

    def _is_best(self, objective: float) -> bool:
        """As far as the log can tell. It has six decimals, or eight digits of a large value."""
        return self._best is not None and isclose(objective, self._best, rel_tol=5e-8, abs_tol=5e-7)

    def _better(self, objective: float) -> float:
        """Either route may lag behind the other."""
        return objective if self._best is None else self._pick(objective, self._best)


def _new_model() -> Any:
    # CPLEX would take settings from these.
    os.environ.pop("ILOG_CPLEX_PARAMETER_FILE", None)
    os.environ.pop("ILOG_CPLEX_PARAMETER_STRING", None)
    return cplex.Cplex()


def _is_mip(model: Any) -> bool:
    return bool(model.get_problem_type() != model.problem_type.LP)


def _configure(model: Any, settings: Settings) -> None:
    shared = {
        "timelimit": settings.time,
        "mip.limits.nodes": settings.nodes,
        "mip.tolerances.mipgap": settings.gap,
        "mip.tolerances.absmipgap": 0.0,
        "threads": settings.threads,
        "randomseed": settings.seed,
        "mip.tolerances.integrality": INTEGRALITY,
        "mip.display": 3,  # a line of its own for each incumbent
    }
    for name, value in {**shared, **_method(model, settings.lp_method), **settings.params}.items():
        if value is not None:
            _set(model, name, value)


def _method(model: Any, method: LpMethod) -> Params:
    if method == "default":
        return {}
    code = _METHOD_CODES[method]
    if _is_mip(model):
        if method == "barrier_only":
            raise not_at_the_root(method)
        return {"mip.strategy.startalgorithm": code, "mip.display": 4}  # which logs the root's LP
    if method == "barrier_only":
        return {"lpmethod": code, "solutiontype": _NO_BASIS}
    return {"lpmethod": code}


def _method_ran(outcome: Outcome, log: str) -> MethodRan | None:
    """The counters do not tell one simplex from the other, nor what solved a root."""
    if outcome.method_ran not in ("simplex", None):
        return outcome.method_ran
    first = _FIRST_ITERATION.search(log.partition(_ROOT_SOLVED)[0])
    if first is None:
        return "none" if outcome.iterations == 0 else outcome.method_ran
    if first[1] is None:
        return "barrier"
    return "dual" if "dual" in first[1].lower() else "primal"


def _start_from(model: Any, start: Mapping[str, float]) -> None:
    given = {
        at: start[name] for at, name in enumerate(model.variables.get_names()) if name in start
    }
    # This effort completes a start, but does not repair it.
    effort = model.MIP_starts.effort_level.solve_MIP
    model.MIP_starts.add([list(given), list(given.values())], effort)


def _with_proof(outcome: Outcome, model: Any) -> Outcome:
    solution = model.solution
    if not model.linear_constraints.get_num():  # asking for their names would raise
        return replace(outcome, duals={}) if outcome.status == "optimal" else outcome
    rows = model.linear_constraints.get_names()
    if outcome.status == "optimal":
        return replace(outcome, duals=dict(zip(rows, solution.get_dual_values(), strict=True)))
    # It has a ray only where the dual simplex ended on the model as given.
    if outcome.status == "infeasible" and solution.get_method() == solution.method.dual:
        with suppress(cplex.exceptions.CplexSolverError):
            ray, _ = solution.advanced.dual_farkas()
            return replace(outcome, farkas=dict(zip(rows, ray, strict=True)))
    return outcome


def _cutoff(model: Any) -> Cutoff:
    maximize = model.objective.get_sense() == model.objective.sense.maximize
    if not _is_mip(model):  # an LP is solved without these
        return Cutoff(maximize)
    tolerances = model.parameters.mip.tolerances
    value = tolerances.lowercutoff if maximize else tolerances.uppercutoff
    return Cutoff(
        maximize,
        value.get(),
        step=tolerances.objdifference.get(),
        relative_step=tolerances.relobjdifference.get(),
    )


def _report_progress(model: Any, reporter: _Reporter) -> None:
    model.set_callback(reporter, cplex.callbacks.Context.id.global_progress)
    model.set_log_stream(reporter)
    model.set_results_stream(reporter)


def _run(model: Any, monitor: Monitor) -> None:
    try:
        with monitor.solving():
            _optimize(model)
    except cplex.exceptions.CplexSolverError as error:
        if _code(error) == _OUT_OF_MEMORY:
            raise MemoryError from error
        if _code(error) != _SUBPROBLEM_UNSOLVED:  # the status tells the cause of this one
            raise


def _outcome(model: Any, ticks_before: float) -> Outcome:
    solution = model.solution
    status, message = _ending(solution)
    found = solution.is_primal_feasible()
    return Outcome(
        status=status,
        objective=solution.get_objective_value() if found else None,
        bound=solution.MIP.get_best_objective() if _is_mip(model) else None,
        values=_values(model) if found else None,
        nodes=solution.progress.get_num_nodes_processed() if _is_mip(model) else 0,
        work=model.get_dettime() - ticks_before,
        message=message,
    )


def _ending(solution: Any) -> tuple[Status, str]:
    code = solution.get_status()
    if code in _SEARCH_FAILED:
        lp_code = solution.MIP.get_subproblem_status()
        if _STATUS.get(lp_code) == "native_limit":  # a limit on each LP has ended the search
            code = lp_code
    status = _STATUS.get(code, "error")
    if status in ("native_limit", "error"):
        return status, f"CPLEX ended with: {solution.get_status_string(code)}"
    return status, ""


def _values(model: Any) -> dict[str, float]:
    return dict(zip(model.variables.get_names(), model.solution.get_values(), strict=True))


def _with_counts(outcome: Outcome, model: Any) -> Outcome:
    progress = model.solution.progress
    # After an LP, this is the count of whichever method solved it.
    iterations = progress.get_num_iterations()
    if _is_mip(model):
        return Counters(iterations).add_to(outcome)
    if progress.get_num_sifting_iterations():
        return outcome  # these are rounds of whole LPs, whose own iterations it does not report
    lp_method = model.parameters.lpmethod
    barrier = progress.get_num_barrier_iterations()
    if barrier or lp_method.get() == lp_method.values.barrier:
        counters = Counters(_crossover_steps(progress), barrier, asked="barrier")
    else:
        counters = Counters(iterations)
    has_basis = model.solution.get_solution_type() == model.solution.type.basic
    return replace(counters.add_to(outcome), method_ran=counters.method_ran(has_basis=has_basis))


def _crossover_steps(progress: Any) -> int:
    primal = progress.get_num_primal_push() + progress.get_num_primal_exchange()
    dual = progress.get_num_dual_push() + progress.get_num_dual_exchange()
    return int(primal + dual)


def _code(error: Exception) -> int | None:
    code: int | None = error.args[2]
    return code


def _set(model: Any, name: str, value: Value) -> None:
    reduce(getattr, name.split("."), model.parameters).set(value)


def _optimize(model: Any) -> None:
    try:
        model.solve()
    except cplex.exceptions.CplexSolverError as error:
        if _code(error) != _TOO_LARGE:
            raise
        rows = model.linear_constraints.get_num()
        columns = model.variables.get_num()
        others = model.SOS.get_num() + model.indicator_constraints.get_num()
        if max(rows + others, columns) <= _COMMUNITY_SIZE:
            raise DeclinedError(f"the CPLEX licence does not work: {str(error).strip()}") from None
        raise DeclinedError(over_size("CPLEX", rows, columns, others, _COMMUNITY_SIZE)) from None
