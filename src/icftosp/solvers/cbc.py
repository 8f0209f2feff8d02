"""CBC, through python-mip and, where that falls short, CBC's C interface and its log."""

import math
import os
import re
import subprocess
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

# These would swap in another build of CBC under the same version, or pass it a file of options.
os.environ.pop("CBCBOX_BUILD", None)
os.environ.pop("PMIP_CBC_LIBRARY", None)
os.environ.pop("COIN_CBC_OPTIONS", None)

import cbcbox
import cffi
import mip
from mip.cbc import cbc_set_parameter, cbclib, libfile

from icftosp.errors import DeclinedError
from icftosp.solvers.base import (
    INTEGRALITY,
    FileParameter,
    LpMethod,
    Outcome,
    Params,
    Rule,
    Settings,
    Solver,
    Status,
    Value,
)
from icftosp.solvers.cbc_log import SENSE_LINE, with_counts, with_pump_incumbents
from icftosp.solvers.cutoff import Cutoff
from icftosp.solvers.lp_methods import not_at_the_root
from icftosp.solvers.monitor import Monitor, Point, known
from icftosp.solvers.parameter_lines import LineSettings, read_lines
from icftosp.solvers.starts import logged_verdict

_ffi = cffi.FFI()
_ffi.cdef("""
    typedef struct {
        int size, kind; double seconds, primal, dual, gap; int nodes, has_incumbent, has_bound;
    } Progress;
    typedef int (*Callback)(void *, const Progress *, void *);
    void Cbc_setProgressCallback(void *model, Callback callback, void *data);
    int Cbc_secondaryStatus(void *model);
""")
_cbc: Any = _ffi.dlopen(libfile)

_STATUS: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "INT_INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
}
# By secondary status. The others (-1, 0, 1 and 7) add nothing to python-mip's status.
_STOPPED: dict[int, Status] = {
    2: "gap_limit",
    3: "node_limit",
    4: "time_limit",
    5: "error",
    9: "memory_limit",
}
# CBC has fewer secondary statuses than limits. These native parameters can lead to each.
_NATIVE_CAUSES = {
    3: ("maxIterations",),
    4: ("secnifs", "lpseconds"),
    5: ("maxNNIFS", "secnifs"),
    6: ("maxSolutions",),
    8: ("maxIterations",),
    9: ("maxMemory",),
}
# The C interface overrides these when they are passed by name.
_INTEGER_PARAMS = {"strongBranching": 2, "trustPseudocosts": 5, "multipleRootPasses": 13}
_LP_METHODS: dict[LpMethod, Any] = {
    "primal": mip.LP_Method.PRIMAL,
    "dual": mip.LP_Method.DUAL,
    "barrier": mip.LP_Method.BARRIER,
    "barrier_only": mip.LP_Method.BARRIERNOCROSS,
}
# Without strong branching CBC drops pseudo-costs as well, unless trust is negative.
_PSEUDO_COSTS = Rule("approximate", {"strongBranching": 0, "trustPseudocosts": -1})


class Cbc(Solver):
    # python-mip drops special ordered sets as it reads, and guesses a big M for an indicator.
    features = ("integer", "continuous", "start", *_LP_METHODS)
    lacking = {"partial_start": "CBC takes the integer columns that a start leaves out to be 0"}
    rules = {
        "depth_first": Rule("approximate", {"nodeStrategy": "depth"}),
        "pseudo_reduced_cost": _PSEUDO_COSTS,
        "pseudo_cost": _PSEUDO_COSTS,
        "strong": Rule("approximate", {"strongBranching": 100, "trustPseudocosts": 1_000_000}),
        "most_infeasible": Rule("approximate", {"strongBranching": 0}),
    }
    reserved = (
        "seconds",
        "maxNodes",
        "ratioGap",
        "allowableGap",
        "threads",
        "randomCbcSeed",
        "randomSeed",
    )
    method_parameters = ("lpMethod", "crossover")

    def version(self) -> str:
        return f"{version('cbcbox')}+mip{version('mip')}"

    def check_parameter(self, name: str, value: Value) -> str:
        full_name = _full_name(name)
        if full_name not in self.reserved:
            _try_parameter(full_name, value)
        return full_name

    def read_parameters(self, text: str) -> list[FileParameter]:
        return read_lines(text, _read_arguments)

    def write_parameters(self, params: Params, stem: Path) -> Path:
        """Arguments for CBC's program, which has no other kind of parameter file."""
        path = Path(f"{stem}.txt")
        path.write_text("".join(f"-{name} {_as_text(value)}\n" for name, value in params.items()))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = _read(mps)
        _configure(model, settings)
        if settings.start is not None and model.num_int:
            _start_from(model, settings.start)
        print(SENSE_LINE.format(model.sense))
        cutoff = _cutoff(model, settings.params)
        reporter = _Reporter(model, cutoff.reporter(monitor), settings.time)
        with monitor.solving():
            ending = model.optimize(
                max_seconds=settings.time, max_nodes=settings.nodes or mip.INT_MAX
            )
        return cutoff.correct(_outcome(model, ending.name, settings, reporter))

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        verdict = logged_verdict(
            log, accepted=r"MIPStart.*[Ss]olution with cost", rejected="Could not construct"
        )
        return with_counts(replace(outcome, start_accepted=verdict), log)

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        return with_pump_incumbents(trajectory, log)


class _Reporter:
    """Passes on CBC's progress, and keeps the last bound from before the time limit.

    The limit cuts an LP short, and CBC may then take that LP's value for a bound.
    """

    def __init__(
        self, model: Any, progress: Callable[[float | None, float | None], None], seconds: float
    ) -> None:
        self.bound_in_time: float | None = None
        self._progress = progress
        self._callback = _ffi.callback("Callback", self._report)  # C's pointer does not hold it
        _cbc.Cbc_setProgressCallback(model.solver._model, self._callback, _ffi.NULL)
        self._deadline = time.monotonic() + seconds

    @property
    def out_of_time(self) -> bool:
        return time.monotonic() >= self._deadline

    def _report(self, _model: object, info: Any, _data: object) -> int:
        if info.has_bound and not self.out_of_time:
            self.bound_in_time = info.dual
        self._progress(info.primal if info.has_incumbent else None, self.bound_in_time)
        return 0


def _read(mps: Path) -> Any:
    model = mip.Model(solver_name="CBC")  # left to choose, python-mip picks Gurobi
    model.read(str(mps))
    if not model.num_cols:
        raise OSError(f"CBC cannot read {mps.name}")
    return model


def _configure(model: Any, settings: Settings) -> None:
    model.max_mip_gap = settings.gap
    model.max_mip_gap_abs = 0.0
    # 0 is the serial search; 1 would be the parallel search on one thread. Its repeatable parallel
    # search, at 100 more, runs thousands of nodes past a node limit.
    model.threads = settings.threads if settings.threads > 1 else 0
    # `model.seed` does nothing.
    seeds = {"randomCbcSeed": settings.seed, "randomSeed": settings.seed}
    # By default, a start gets 0 for each continuous column that preprocessing finds to be integer.
    start = {} if settings.start is None else {"mipStartFix": "integer"}
    _set_parameters(model, {**seeds, **start, **settings.params})
    if settings.lp_method != "default":
        _set_method(model, settings.lp_method)


def _set_method(model: Any, method: LpMethod) -> None:
    """An LP heeds only python-mip's setting, and a root only CBC's parameter."""
    if not model.num_int:
        model.lp_method = _LP_METHODS[method]
    elif method == "barrier_only":
        raise not_at_the_root(method)
    else:
        cbc_set_parameter(model.solver, "lpMethod", method)


def _start_from(model: Any, start: Mapping[str, float]) -> None:
    integers = [column for column in model.vars if column.var_type != mip.CONTINUOUS]
    if any(column.name not in start for column in integers):
        raise DeclinedError(Cbc.lacking["partial_start"])
    model.start = [(column, start[column.name]) for column in integers]


def _cutoff(model: Any, params: Params) -> Cutoff:
    maximize = model.sense == mip.MAXIMIZE
    if not model.num_int:  # an LP is solved without these
        return Cutoff(maximize)
    value = float(params.get("cutoff", mip.INF))
    return Cutoff(maximize, value, step=float(params.get("increment", 0)))


def _outcome(model: Any, native: str, settings: Settings, reporter: _Reporter) -> Outcome:
    status, message = _ending(model, native, settings, out_of_time=reporter.out_of_time)
    found = native in ("OPTIMAL", "FEASIBLE")
    bound_is_sound = model.num_int and status not in ("time_limit", "native_limit")
    return Outcome(
        status=status,
        objective=model.objective_value if found else None,
        bound=model.objective_bound if bound_is_sound else reporter.bound_in_time,
        values=_values(model) if found else None,
        message=message,
        duals=_duals(model) if status == "optimal" and not model.num_int else None,
    )


def _duals(model: Any) -> dict[str, float]:
    return {row.name: row.pi for row in model.constrs}


def _ending(
    model: Any, native: str, settings: Settings, *, out_of_time: bool
) -> tuple[Status, str]:
    if native == "NO_SOLUTION_FOUND" and out_of_time:
        return "time_limit", ""  # CBC gives no cause for a stop inside an LP
    secondary = _cbc.Cbc_secondaryStatus(model.solver._model) if model.num_int else -1
    status = _STOPPED.get(secondary) or _STATUS.get(native, "error")
    if status == "time_limit" and out_of_time:
        return status, ""
    # The iteration limit stops only the root LP, which leaves no solution and no bound.
    if status == "node_limit" and known(model.objective_bound) is not None:
        return status, ""
    causes = [name for name in _NATIVE_CAUSES.get(secondary, ()) if name in settings.params]
    if causes:
        return "native_limit", f"CBC stopped on {' or '.join(causes)}"
    if status == "error":
        return status, f"CBC ended with {native}"
    return status, ""


def _values(model: Any) -> dict[str, float]:
    return {column.name: column.x for column in model.vars}


def _read_arguments(line: str) -> LineSettings:
    words = line.split()
    if len(words) % 2 or not all(name.startswith("-") for name in words[::2]):
        raise ValueError("expected `-name value`")
    pairs = zip(words[::2], words[1::2], strict=True)
    return {_full_name(name.lstrip("-")): _from_text(text) for name, text in pairs}


def _from_text(text: str) -> Value:
    for kind in (int, float):
        with suppress(ValueError):
            if math.isfinite(number := kind(text)):
                return number
    return text


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value)


def _set_parameters(model: Any, params: Params) -> None:
    # Reading a file has switched every cut on, over CBC's default and our parameters.
    model.cuts = -1
    model.integer_tol = float(params.get("integerTolerance", INTEGRALITY))
    for name, value in params.items():
        if name in _INTEGER_PARAMS:
            cbclib.Cbc_setIntParam(model.solver._model, _INTEGER_PARAMS[name], int(value))
        elif name != "integerTolerance":
            cbc_set_parameter(model.solver, name, _as_text(value))


def _full_name(name: str) -> str:
    """CBC's program lists `sec(onds)` for a parameter that may be cut as short as `sec`."""
    command = [cbcbox.cbc_bin_path(), f"-{name}??"]
    reply = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    entry = r"(?m)^(?:Match for `\w+': )?(\w+)(?:\((\w+)\))?(?: : |$)"
    given = name.lower()
    for stem, rest in re.findall(entry, reply.stdout):
        full_name: str = stem + rest
        if given.startswith(stem.lower()) and full_name.lower().startswith(given):
            return full_name
    raise ValueError("CBC has no such parameter")


def _try_parameter(name: str, value: Value) -> None:
    """CBC complains of a bad value and solves on, and python-mip undoes some settings unasked."""
    log = _trial_log({name: value})
    if re.search("Illegal|valid range|Unable to open|Unrecognized", log):
        raise ValueError("CBC does not take this value")
    changes = re.findall(rf"(?m)^ +{name} .*→", log)
    if len(changes) > 1:
        raise ValueError("python-mip sets this parameter back, so it would have no effect")


def _trial_log(params: Params) -> str:
    """What CBC prints as it solves a toy model with these parameters."""
    model = mip.Model(solver_name="CBC")
    model += model.add_var(var_type="B", obj=1) + model.add_var(var_type="B", obj=1) >= 1
    _set_parameters(model, params)
    stdout = os.dup(1)
    with TemporaryFile() as log:
        os.dup2(log.fileno(), 1)
        try:
            model.optimize()
        finally:
            os.dup2(stdout, 1)
        log.seek(0)
        return log.read().decode(errors="replace")
