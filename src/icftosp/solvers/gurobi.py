"""Gurobi, through gurobipy."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import gurobipy
from gurobipy import GRB

from icftosp.errors import DeclinedError
from icftosp.solvers.base import (
    FIRST_ORDER_TOLERANCE,
    INTEGRALITY,
    Algorithm,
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
from icftosp.solvers.cutoff import Cutoff
from icftosp.solvers.licences import over_size
from icftosp.solvers.lp_methods import not_at_the_root
from icftosp.solvers.monitor import Monitor
from icftosp.solvers.parameter_lines import LineSettings, number_like, read_lines
from icftosp.solvers.starts import logged_verdict

# The rest are errors: NUMERIC and SUBOPTIMAL tell of numerical trouble, and nothing here asks for
# LOADED, INPROGRESS, INTERRUPTED, LOCALLY_OPTIMAL or LOCALLY_INFEASIBLE.
_STATUS: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
    "INF_OR_UNBD": "infeasible_or_unbounded",
    "TIME_LIMIT": "time_limit",
    "NODE_LIMIT": "node_limit",
    "CUTOFF": "native_limit",
    "ITERATION_LIMIT": "native_limit",
    "SOLUTION_LIMIT": "native_limit",
    "USER_OBJ_LIMIT": "native_limit",
    "WORK_LIMIT": "native_limit",
    "MEM_LIMIT": "native_limit",
}
_STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}
_LICENCE_LOST = (GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.JOB_REJECTED, GRB.Error.CLOUD)
_RESTRICTED_SIZE = 2000
_ALGORITHMS: dict[int, Algorithm] = {
    GRB.METHOD_PRIMAL: "simplex",
    GRB.METHOD_DUAL: "simplex",
    GRB.METHOD_BARRIER: "barrier",
    GRB.METHOD_PDHG: "first_order",
}
_PDHG_TOLERANCES = dict.fromkeys(("PDHGAbsTol", "PDHGRelTol", "PDHGConvTol"), FIRST_ORDER_TOLERANCE)
_LP_METHODS: dict[LpMethod, Params] = {
    "default": {},
    "primal": {"Method": GRB.METHOD_PRIMAL},
    "dual": {"Method": GRB.METHOD_DUAL},
    "barrier": {"Method": GRB.METHOD_BARRIER},
    "barrier_only": {"Method": GRB.METHOD_BARRIER, "Crossover": 0},
    # The root of a MILP has its crossover all the same.
    "first_order": {"Method": GRB.METHOD_PDHG, "Crossover": 0, **_PDHG_TOLERANCES},
}


class Gurobi(Solver):
    features = (
        *("integer", "continuous", "sos", "indicator", "start", "partial_start"),
        *("primal", "dual", "barrier", "barrier_only", "first_order"),
    )
    rules = {
        "pseudo_reduced_cost": Rule("exact", {"VarBranch": 0}),
        "pseudo_cost": Rule("approximate", {"VarBranch": 1}),  # pseudo shadow prices
        "most_infeasible": Rule("exact", {"VarBranch": 2}),
        "strong": Rule("exact", {"VarBranch": 3}),
    }
    reserved = ("TimeLimit", "NodeLimit", "MIPGap", "MIPGapAbs", "Threads", "Seed")
    method_parameters = ("Method", "Crossover", "ConcurrentMethod", *_PDHG_TOLERANCES)

    def version(self) -> str:
        return ".".join(map(str, gurobipy.gurobi.version()))

    def check_parameter(self, name: str, value: Value) -> str:
        full_name = _full_name(name)
        # Without a licence the value goes unchecked, but then nothing runs with it.
        with suppress(DeclinedError), _environment() as env, gurobipy.Model(env=env) as model:
            model.setParam(full_name, value)
        return full_name

    def try_licence(self) -> None:
        with _environment() as env, gurobipy.Model(env=env) as model:
            model.addVar(vtype=GRB.BINARY)
            _optimize(model)

    def size_limit(self) -> int | None:
        with _environment() as env, gurobipy.Model(env=env) as model:
            model.addVars(_RESTRICTED_SIZE + 1)
            try:
                _optimize(model)
            except DeclinedError:
                return _RESTRICTED_SIZE
        return None

    def read_parameters(self, text: str) -> list[FileParameter]:
        return read_lines(text, _read_setting)

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(f"{stem}.prm")
        with _environment() as env:
            for name, value in params.items():
                env.setParam(name, value)
            env.writeParams(str(path))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        with _environment() as env, gurobipy.read(str(mps), env) as model:
            _configure(model, settings)
            if settings.start is not None and model.IsMIP:
                _start_from(model, settings.start)
            cutoff = Cutoff(model.ModelSense == GRB.MAXIMIZE, model.Params.Cutoff)
            report = _reporter(cutoff, monitor)
            places = [GRB.Callback.MIP, GRB.Callback.MIPSOL]
            try:
                with monitor.solving():
                    _optimize(model, callback=report, wheres=places)
            except gurobipy.GurobiError as error:
                if error.errno != GRB.Error.OUT_OF_MEMORY:
                    raise
                return _out_of_memory(error, settings)
            outcome = _counters(model).add_to(_outcome(model))
            return cutoff.correct(outcome)

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        verdict = logged_verdict(
            log,
            accepted="Loaded user MIP start|User MIP start produced solution",
            rejected="User MIP start did not produce",
        )
        return replace(outcome, start_accepted=verdict)


def _full_name(name: str) -> str:
    names = {known.lower(): known for known in dir(GRB.Param)}
    full_name = names.get(name.replace("_", "").lower())
    if not full_name:
        raise ValueError("Gurobi has no such parameter")
    return full_name


def _read_setting(line: str) -> LineSettings:
    """Gurobi's own reader only warns of an unknown name, and moves a value into its range."""
    setting = re.fullmatch(r"(\w+)(?:\s*=\s*|\s+)(.*?)\s*(?:#.*)?", line)
    if not setting:
        raise ValueError("expected `Name value`")
    name = _full_name(setting[1])
    text = setting[2].strip('"')
    with gurobipy.Env(empty=True) as env:  # it needs no licence until it is started
        default = env.getParam(name)
        value = text if isinstance(default, str) else number_like(default, text)
        env.setParam(name, value)
        taken = env.getParam(name)
    is_infinite = isinstance(value, float) and abs(value) >= GRB.INFINITY
    if taken != value and not is_infinite:
        raise ValueError(f"Gurobi would read this as {taken!r}")
    return {name: None if taken == default else value}


def _configure(model: Any, settings: Settings) -> None:
    shared = {
        "TimeLimit": settings.time,
        "NodeLimit": settings.nodes or GRB.INFINITY,
        "MIPGap": settings.gap,
        "MIPGapAbs": 0,
        "Threads": settings.threads,
        "Seed": settings.seed,
        "IntFeasTol": INTEGRALITY,
    }
    if settings.lp_method == "barrier_only" and model.IsMIP:
        raise not_at_the_root(settings.lp_method)
    for name, value in {**shared, **_LP_METHODS[settings.lp_method], **settings.params}.items():
        model.setParam(name, value)


def _start_from(model: Any, start: Mapping[str, float]) -> None:
    model.Start = [start.get(name, GRB.UNDEFINED) for name in model.VarName]
    model.update()


def _reporter(cutoff: Cutoff, monitor: Monitor) -> Callable[[Any, int], None]:
    progress = cutoff.reporter(monitor)
    better = max if cutoff.maximize else min
    best = -GRB.INFINITY if cutoff.maximize else GRB.INFINITY
    # These are looked up once, since `report` is called at every node.
    at_node = GRB.Callback.MIP
    bound = GRB.Callback.MIP_OBJBND

    def report(model: Any, where: int) -> None:  # polling calls come too, whatever `wheres` says
        nonlocal best
        if where == at_node:
            progress(best, model.cbGet(bound))
        elif where == GRB.Callback.MIPSOL:
            # This is any new solution, also one that is worse than the incumbent.
            best = better(best, model.cbGet(GRB.Callback.MIPSOL_OBJ))
            progress(best, None)

    return report


def _out_of_memory(error: Exception, settings: Settings) -> Outcome:
    if "MemLimit" not in settings.params:
        raise MemoryError from error
    # Unlike SoftMemLimit, this leaves no answer to ask for.
    return Outcome("native_limit", message=f"Gurobi ended with: {error} (MemLimit)")


@contextmanager
def _environment() -> Iterator[Any]:
    """Holds the licence, and has Gurobi's own defaults."""
    with gurobipy.Env(empty=True) as env:
        # Starting reads a `gurobi.env`, which may hold licence settings. A reset keeps those, but
        # also this one.
        env.setParam("ThreadLimit", 0)
        try:
            env.start()
        except gurobipy.GurobiError as error:
            raise _unlicensed(error) from None
        env.resetParams()
        try:
            yield env
        except gurobipy.GurobiError as error:
            if error.errno in _LICENCE_LOST:
                raise _unlicensed(error) from None
            raise


def _unlicensed(error: Exception) -> DeclinedError:
    return DeclinedError(f"the Gurobi licence does not work: {error}")


def _outcome(model: Any) -> Outcome:
    native = _STATUS_NAMES[model.Status]
    status = _STATUS.get(native, "error")
    found = model.SolCount > 0
    return Outcome(
        status=status,
        objective=model.ObjVal if found else None,
        bound=getattr(model, "ObjBound", None) if model.IsMIP else None,
        values=_values(model) if found else None,
        nodes=int(model.NodeCount),
        work=model.Work,
        message=f"Gurobi ended with {native}" if status in ("native_limit", "error") else "",
        duals=_duals(model) if status == "optimal" and not model.IsMIP else None,
        method_ran=_method_ran(model),
    )


def _duals(model: Any) -> dict[str, float]:
    """There is no ray to go with them, since `InfUnbdInfo` would change the solve."""
    rows = model.getConstrs()
    return dict(zip(model.getAttr("ConstrName", rows), model.getAttr("Pi", rows), strict=True))


def _method_ran(model: Any) -> MethodRan | None:
    if not model.IsMIP:
        has_basis = any(hasattr(column, "VBasis") for column in model.getVars()[:1])
        return _counters(model).method_ran(has_basis=has_basis)
    first_order = int(model.PDHGIterCount)
    if model.Status == GRB.TIME_LIMIT and not (first_order or model.IterCount):
        return None
    counters = Counters(int(model.IterCount), int(model.BarIterCount), first_order)
    return counters.method_ran(has_basis=True)


def _values(model: Any) -> dict[str, float]:
    values = zip(model.VarName, model.X, strict=True)
    # Gurobi adds a slack column of its own for each ranged row.
    return {name: value for name, value in values if not name.startswith("MPS_Rg")}


def _counters(model: Any) -> Counters:
    simplex = int(model.IterCount)
    # Where several methods raced, the answer is the winner's.
    if model.IsMIP or _ALGORITHMS.get(model.ConcurrentWinMethod) == "simplex":
        return Counters(simplex)
    first_order: int | None = int(model.PDHGIterCount)
    if model.Status == GRB.TIME_LIMIT and not first_order:
        first_order = None  # stopped before its crossover, PDHG loses its count
    return Counters(
        simplex,
        barrier=int(model.BarIterCount),
        first_order=first_order,
        asked=_ALGORITHMS.get(model.Params.Method, "simplex"),
    )


def _optimize(model: Any, **options: object) -> None:
    try:
        model.optimize(**options)
    except gurobipy.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        others = model.NumSOS + model.NumGenConstrs
        reason = over_size("Gurobi", model.NumConstrs, model.NumVars, others, _RESTRICTED_SIZE)
        raise DeclinedError(reason) from None
