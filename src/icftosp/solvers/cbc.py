"""CBC, through python-mip and, where that falls short, CBC's C interface and its log."""

import os
import re
import subprocess
import time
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

from icftosp.solvers.base import INTEGRALITY, Outcome, Params, Rule, Settings, Solver, Status, Value
from icftosp.solvers.cbc_log import SENSE_LINE, with_pump_incumbents
from icftosp.solvers.cutoff import Cutoff
from icftosp.solvers.monitor import Monitor, Point, known

_ffi = cffi.FFI()
_ffi.cdef("""
    typedef struct {
        int size, kind; double seconds, primal, dual, gap; int nodes, has_incumbent, has_bound;
    } Progress;
    void Cbc_setProgressCallback(void *model, int (*callback)(void *, const Progress *, void *), void *data);
    int Cbc_secondaryStatus(void *model);
""")
_cbc: Any = _ffi.dlopen(libfile)

_STATUS: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "INT_INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
}
# By secondary status. Those that are left out (-1, 0, 1 and 7) add nothing to python-mip's status.
_STOPPED: dict[int, Status] = {
    2: "gap_limit",
    3: "node_limit",
    4: "time_limit",
    5: "error",
    9: "memory_limit",
}
# CBC has fewer secondary statuses than limits. These are the native parameters that can lead to each.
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
# Without strong branching CBC drops pseudo-costs as well, unless trust is negative.
_PSEUDO_COSTS = Rule("approximate", {"strongBranching": 0, "trustPseudocosts": -1})


class Cbc(Solver):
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

    def version(self) -> str:
        return f"{version('cbcbox')}+mip{version('mip')}"

    def check_parameter(self, name: str, value: Value) -> str:
        full_name = _full_name(name)
        if full_name not in self.reserved:
            # CBC complains of a bad value and solves on, and the layers above it undo some settings unasked.
            log = _trial_log({full_name: value})
            if re.search("Illegal|valid range|Unable to open|Unrecognized", log):
                raise ValueError("CBC does not take this value")
            if len(re.findall(rf"(?m)^ +{full_name} .*→", log)) > 1:
                raise ValueError("python-mip sets this parameter back, so it would have no effect")
        return full_name

    def write_parameters(self, params: Params, stem: Path) -> Path:
        path = Path(
            f"{stem}.txt"
        )  # arguments for CBC's program, which has no other kind of parameter file
        path.write_text("".join(f"-{name} {_as_text(value)}\n" for name, value in params.items()))
        return path

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = mip.Model(solver_name="CBC")  # left to choose, python-mip picks Gurobi
        model.read(str(mps))
        if not model.num_cols:
            raise OSError(f"CBC cannot read {mps.name}")
        handle = model.solver._model
        model.max_mip_gap, model.max_mip_gap_abs = settings.gap, 0.0
        # 0 is the serial search; 1 would be the parallel search on one thread.
        model.threads = settings.threads if settings.threads > 1 else 0
        seeds = {
            "randomCbcSeed": settings.seed,
            "randomSeed": settings.seed,
        }  # `model.seed` does nothing
        _configure(model, {**seeds, **settings.params})
        print(SENSE_LINE.format(model.sense))
        cutoff = _cutoff(model, settings.params)
        progress = cutoff.reporter(monitor)

        bound_in_time: float | None = None

        def report(_model: object, info: Any, _data: object) -> int:
            nonlocal bound_in_time
            # The time limit cuts an LP short, and CBC may then take that LP's value for a bound.
            if info.has_bound and time.monotonic() - started < settings.time:
                bound_in_time = info.dual
            progress(info.primal if info.has_incumbent else None, bound_in_time)
            return 0

        callback = _ffi.callback("int(void *, const Progress *, void *)", report)
        _cbc.Cbc_setProgressCallback(handle, callback, _ffi.NULL)
        started = time.monotonic()
        with monitor.solving():
            native = model.optimize(
                max_seconds=settings.time, max_nodes=settings.nodes or mip.INT_MAX
            ).name

        found = native in ("OPTIMAL", "FEASIBLE")
        status, message = _ending(
            model, native, settings, out_of_time=time.monotonic() - started >= settings.time
        )
        cut_short = status in ("time_limit", "native_limit")
        outcome = Outcome(
            status=status,
            objective=model.objective_value if found else None,
            bound=model.objective_bound if model.num_int and not cut_short else bound_in_time,
            values={column.name: column.x for column in model.vars} if found else None,
            message=message,
        )
        return cutoff.correct(outcome)

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        # The C getters leave out CBC's mini branch-and-bound, which may be nine tenths of the search.
        nodes = re.search(r"^Enumerated nodes: +(\d+)", log, re.MULTILINE)
        iterations = re.search(
            r"^Total iterations: +(\d+)| - (\d+) iterations time", log, re.MULTILINE
        )
        return replace(
            outcome,
            nodes=int(nodes[1]) if nodes else 0,
            iterations=int(iterations[1] or iterations[2]) if iterations else None,
        )

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        return with_pump_incumbents(trajectory, log)


def _ending(
    model: Any, native: str, settings: Settings, *, out_of_time: bool
) -> tuple[Status, str]:
    if native == "NO_SOLUTION_FOUND" and out_of_time:
        return "time_limit", ""  # CBC gives no cause for a stop inside an LP
    secondary = _cbc.Cbc_secondaryStatus(model.solver._model) if model.num_int else -1
    status = _STOPPED.get(secondary) or _STATUS.get(native, "error")
    causes = [name for name in _NATIVE_CAUSES.get(secondary, ()) if name in settings.params]
    # The iteration limit stops only the root LP, which leaves no solution and no bound.
    out_of_nodes = status == "node_limit" and known(model.objective_bound) is not None
    if causes and not out_of_nodes and not (status == "time_limit" and out_of_time):
        return "native_limit", f"CBC stopped on {' or '.join(causes)}"
    return status, f"CBC ended with {native}" if status == "error" else ""


def _cutoff(model: Any, params: Params) -> Cutoff:
    maximize = model.sense == mip.MAXIMIZE
    if not model.num_int:  # an LP is solved without these
        return Cutoff(maximize)
    return Cutoff(maximize, float(params.get("cutoff", mip.INF)), float(params.get("increment", 0)))


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value)


def _configure(model: Any, params: Params) -> None:
    model.cuts = (
        -1
    )  # reading a file has switched every cut on, over CBC's default and our parameters
    model.integer_tol = float(params.get("integerTolerance", INTEGRALITY))
    for name, value in params.items():
        if name in _INTEGER_PARAMS:
            cbclib.Cbc_setIntParam(model.solver._model, _INTEGER_PARAMS[name], int(value))
        elif name != "integerTolerance":
            cbc_set_parameter(model.solver, name, _as_text(value))


def _full_name(name: str) -> str:
    """CBC's program lists `sec(onds)` for a parameter that may be cut as short as `sec`."""
    command = [cbcbox.cbc_bin_path(), f"-{name}??"]
    listing = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    ).stdout
    for stem, rest in re.findall(
        r"(?m)^(?:Match for `\w+': )?(\w+)(?:\((\w+)\))?(?: : |$)", listing
    ):
        if name.lower().startswith(stem.lower()) and (stem + rest).lower().startswith(name.lower()):
            return str(stem + rest)
    raise ValueError("CBC has no such parameter")


def _trial_log(params: Params) -> str:
    """What CBC prints as it solves a toy model with these parameters."""
    model = mip.Model(solver_name="CBC")
    model += model.add_var(var_type="B", obj=1) + model.add_var(var_type="B", obj=1) >= 1
    _configure(model, params)
    stdout = os.dup(1)
    with TemporaryFile() as log:
        os.dup2(log.fileno(), 1)
        try:
            model.optimize()
        finally:
            os.dup2(stdout, 1)
        log.seek(0)
        return log.read().decode(errors="replace")
