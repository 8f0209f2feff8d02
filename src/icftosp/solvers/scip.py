"""SCIP, through PySCIPOpt."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import pyscipopt

from icftosp.solvers.base import (
    INTEGRALITY,
    FileParameter,
    MethodRan,
    Outcome,
    Params,
    Rule,
    Settings,
    Solver,
    Status,
    Value,
)
from icftosp.solvers.monitor import Monitor
from icftosp.solvers.parameter_lines import read_lines
from icftosp.solvers.scip_file import read_setting
from icftosp.solvers.starts import logged_verdict

# The rest are errors: "unknown", and "userinterrupt" unless a parameter asked for it.
_STATUS: dict[str, Status] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible_or_unbounded",
    "timelimit": "time_limit",
    "totalnodelimit": "node_limit",
    "gaplimit": "gap_limit",
    "nodelimit": "native_limit",
    "stallnodelimit": "native_limit",
    "sollimit": "native_limit",
    "bestsollimit": "native_limit",
    "restartlimit": "native_limit",
    "primallimit": "native_limit",
    "duallimit": "native_limit",
    "memlimit": "native_limit",
}
_TOP = 1_000_000  # a priority above that of every built-in plug-in
# By default it drops a start that leaves most columns open, or that another heuristic has beaten.
_COMPLETE_ANY_START = {
    "heuristics/completesol/maxunknownrate": 1.0,
    "heuristics/completesol/priority": _TOP,
}
_PARTIAL_START = "The start leaves columns for SCIP to complete."
_RUNS_THE_SIMPLEX = "SCIP takes the setting for a barrier and runs the simplex, its only LP method"
# In SoPlex's log: whether it enters or leaves, the seconds, and the iterations so far.
_SOPLEX_LINE = re.compile(r"(?m)^ +([EL]) +\| +\S+ \| +(\d+) \|")


class Scip(Solver):
    features = ("integer", "continuous", "start", "partial_start", "dual", "sos", "indicator")
    lacking = {
        "primal": "SCIP takes the setting for the primal simplex, but SoPlex turns to the dual",
        "barrier": _RUNS_THE_SIMPLEX,
        "barrier_only": _RUNS_THE_SIMPLEX,
    }
    rules = {
        # Both take turns with plunging, and the estimate with best-bound picks too.
        "best_estimate": Rule("approximate", {"nodeselection/estimate/stdpriority": _TOP}),
        "best_bound": Rule("approximate", {"nodeselection/bfs/stdpriority": _TOP}),
        "depth_first": Rule("exact", {"nodeselection/dfs/stdpriority": _TOP}),
        "pseudo_reduced_cost": Rule("approximate", {"branching/pscost/priority": _TOP}),
        "pseudo_cost": Rule("exact", {"branching/pscost/priority": _TOP}),
        "strong": Rule("exact", {"branching/fullstrong/priority": _TOP}),
        "most_infeasible": Rule("exact", {"branching/mostinf/priority": _TOP}),
    }
    reserved = (
        "limits/time",
        "limits/totalnodes",
        "limits/gap",
        "limits/absgap",
        "randomization/randomseedshift",
    )
    method_parameters = ("lp/initalgorithm",)
    separator = "/"
    # Its concurrent solve reports the counts of one copy only, and hides the incumbents.
    multithreaded = False

    def version(self) -> str:
        model = pyscipopt.Model()
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def check_parameter(self, name: str, value: Value) -> str:
        model = pyscipopt.Model()
        if name not in model.getParams():
            raise ValueError("SCIP has no such parameter")
        model.setParam(name, value)
        if model.getParam(name) != value:  # PySCIPOpt would turn 1.5 into 1
            raise ValueError(f"SCIP would read this as {model.getParam(name)!r}")
        return name

    def read_parameters(self, text: str) -> list[FileParameter]:
        defaults = pyscipopt.Model().getParams()
        return read_lines(text, lambda line: read_setting(line, defaults))

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.set")
        model = pyscipopt.Model()
        model.setParams(dict(params))
        model.writeParams(str(path), comments=False, onlychanged=True)
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = pyscipopt.Model()
        model.readProblem(str(mps))
        _configure(model, settings)
        accepted = None if settings.start is None else _start_from(model, settings)
        _report_progress(model, monitor)
        with monitor.solving():
            if accepted:  # it raises no event
                monitor.progress(model.getSolObjVal(model.getBestSol()))
            model.optimize()
        model.printStatistics()
        return replace(_outcome(model, settings), start_accepted=accepted)

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        if outcome.start_accepted is None and _PARTIAL_START in log:
            # In the statistics: two times, the calls, and the solutions found.
            called = r"(?m)^  completesol +:(?: +\S+){2} +[1-9]"
            found = r"(?m)^  completesol +:(?: +\S+){3} +[1-9]"
            verdict = logged_verdict(log, accepted=found, rejected=called)
            outcome = replace(outcome, start_accepted=verdict)
        return replace(outcome, method_ran=_method_ran(outcome, log))


def _configure(model: Any, settings: Settings) -> None:
    shared = {
        "limits/time": settings.time,
        "limits/totalnodes": settings.nodes or -1,
        "limits/gap": settings.gap,
        "limits/absgap": 0.0,
        "randomization/randomseedshift": settings.seed,
        "numerics/feastol": INTEGRALITY,
    }
    model.setParams({**shared, **_method(model, settings), **settings.params})


def _method(model: Any, settings: Settings) -> Params:
    if settings.lp_method == "default":
        return {}
    # SCIP's statistics name the method that it asked for, and only SoPlex's log the one that ran.
    # A search would flood that log.
    return {"lp/initalgorithm": "d", "display/lpinfo": _is_pure_lp(model)}


def _is_pure_lp(model: Any) -> bool:
    is_continuous = model.getNContVars() == model.getNVars()
    return is_continuous and all(row.isLinear() for row in model.getConss())


def _method_ran(outcome: Outcome, log: str) -> MethodRan:
    """SoPlex starts as it was asked to, with the dual, but may switch before its first step."""
    if not outcome.iterations:
        return "none"
    lines = _SOPLEX_LINE.findall(log)
    for (kind, _), (_, iterations) in pairwise(lines):
        if int(iterations):
            return "dual" if kind == lines[0][0] else "primal"
    return "simplex"


def _start_from(model: Any, settings: Settings) -> bool | None:
    """Returns whether the start is feasible, or None if SCIP must complete it first."""
    start: Mapping[str, float] = settings.start or {}
    if _is_pure_lp(model):
        return None
    given = [column for column in model.getVars() if column.name in start]
    is_whole = len(given) == model.getNVars()
    solution = model.createSol() if is_whole else model.createPartialSol()
    for column in given:
        model.setSolVal(solution, column, start[column.name])
    if not is_whole:
        print(_PARTIAL_START, flush=True)
        model.setParams({**_COMPLETE_ANY_START, **settings.params})
        model.addSol(solution)
        return None
    # `addSol` answers True whatever the start.
    return bool(model.checkSol(solution, original=True) and model.addSol(solution))


def _report_progress(model: Any, monitor: Monitor) -> None:
    events = pyscipopt.SCIP_EVENTTYPE

    def report(scip: Any, event: Any) -> None:
        if event.getType() == events.BESTSOLFOUND:
            # getPrimalbound() still holds the former incumbent here.
            monitor.progress(scip.getSolObjVal(scip.getBestSol()), scip.getDualbound())
        else:
            monitor.progress(bound=scip.getDualbound())

    model.attachEventHandlerCallback(report, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])


def _outcome(model: Any, settings: Settings) -> Outcome:
    status, message = _ending(model, settings)
    found = model.getNSols() > 0
    return Outcome(
        status=status,
        objective=model.getSolObjVal(model.getBestSol()) if found else None,
        bound=model.getDualbound(),
        values=_values(model) if found else None,
        nodes=model.getNTotalNodes(),
        iterations=_iterations(model),
        # Its LP solver, SoPlex, has no other method, even where `lp/initalgorithm` asks for one.
        algorithm="simplex",
        message=message,
    )


def _ending(model: Any, settings: Settings) -> tuple[Status, str]:
    native = model.getStatus()
    ending = f"SCIP ended with {native}"
    if native == "timelimit" and model.getParam("limits/time") < settings.time:
        return "native_limit", f"{ending}, which limits/softtime had lowered"
    if native == "userinterrupt" and model.getParam("solvingphases/interruptoptimal"):
        return "native_limit", f"{ending}, as solvingphases/interruptoptimal asks"
    status = _STATUS.get(native, "error")
    if status in ("native_limit", "error"):
        return status, ending
    return status, ""


def _values(model: Any) -> dict[str, float]:
    best = model.getBestSol()
    # SCIP adds a slack column of its own for each indicator.
    return {
        column.name: model.getSolVal(best, column)
        for column in model.getVars()
        if not column.name.startswith("indslack_")
    }


def _iterations(model: Any) -> int:
    if model.getStage() < pyscipopt.SCIP_STAGE.SOLVING:
        return 0  # it stopped before its first LP, and would refuse the question
    return int(model.getNLPIterations())
