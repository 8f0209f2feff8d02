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

import cbcbox
import cffi
import mip
from mip.cbc import cbc_set_parameter, cbclib, libfile

from icftosp.solvers.base import INTEGRALITY, Outcome, Params, Rule, Settings, Solver, Status, Value
from icftosp.solvers.monitor import Monitor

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
_STOPPED: dict[int, Status] = {2: "gap_limit", 3: "node_limit", 4: "time_limit"}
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
    reserved = ("seconds", "maxNodes", "ratioGap", "allowableGap", "threads", "randomCbcSeed", "randomSeed")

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

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        model = mip.Model(solver_name="CBC")  # left to choose, python-mip picks Gurobi
        model.read(str(mps))
        if not model.num_cols:
            raise OSError(f"CBC cannot read {mps.name}")
        handle = model.solver._model
        model.max_mip_gap, model.max_mip_gap_abs = settings.gap, 0.0
        # 0 is the serial search; 1 would be the parallel search on one thread.
        model.threads = settings.threads if settings.threads > 1 else 0
        seeds = {"randomCbcSeed": settings.seed, "randomSeed": settings.seed}  # `model.seed` does nothing
        _configure(model, {**seeds, **settings.params})

        bound_in_time: float | None = None

        def report(_model: object, info: Any, _data: object) -> int:
            nonlocal bound_in_time
            # The time limit cuts an LP short, and CBC may then take that LP's value for a bound.
            if info.has_bound and time.monotonic() - started < settings.time:
                bound_in_time = info.dual
            monitor.progress(info.primal if info.has_incumbent else None, bound_in_time)
            return 0

        callback = _ffi.callback("int(void *, const Progress *, void *)", report)
        _cbc.Cbc_setProgressCallback(handle, callback, _ffi.NULL)
        started = time.monotonic()
        with monitor.solving():
            native = model.optimize(max_seconds=settings.time, max_nodes=settings.nodes or mip.INT_MAX).name

        found = native in ("OPTIMAL", "FEASIBLE")
        stopped = _STOPPED.get(_cbc.Cbc_secondaryStatus(handle)) if model.num_int else None
        if native == "NO_SOLUTION_FOUND" and time.monotonic() - started >= settings.time:
            stopped = "time_limit"  # CBC gives no cause for a stop inside an LP
        status = stopped or _STATUS.get(native, "error")
        return Outcome(
            status=status,
            objective=model.objective_value if found else None,
            bound=model.objective_bound if model.num_int and status != "time_limit" else bound_in_time,
            values={column.name: column.x for column in model.vars} if found else None,
            message=f"CBC ended with {native}" if status == "error" else "",
        )

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        # The C getters leave out CBC's mini branch-and-bound, which may be nine tenths of the search.
        nodes = re.search(r"^Enumerated nodes: +(\d+)", log, re.MULTILINE)
        iterations = re.search(r"^Total iterations: +(\d+)| - (\d+) iterations time", log, re.MULTILINE)
        return replace(
            outcome,
            nodes=int(nodes[1]) if nodes else 0,
            iterations=int(iterations[1] or iterations[2]) if iterations else None,
        )


def _configure(model: Any, params: Params) -> None:
    model.cuts = -1  # reading a file has switched every cut on, over CBC's default and our parameters
    model.integer_tol = float(params.get("integerTolerance", INTEGRALITY))
    for name, value in params.items():
        if name in _INTEGER_PARAMS:
            cbclib.Cbc_setIntParam(model.solver._model, _INTEGER_PARAMS[name], int(value))
        elif name != "integerTolerance":
            cbc_set_parameter(model.solver, name, ("on" if value else "off") if isinstance(value, bool) else str(value))


def _full_name(name: str) -> str:
    """CBC's program lists `sec(onds)` for a parameter that may be cut as short as `sec`."""
    command = [cbcbox.cbc_bin_path(), f"-{name}??"]
    listing = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8").stdout
    for stem, rest in re.findall(r"(?m)^(?:Match for `\w+': )?(\w+)(?:\((\w+)\))?(?: : |$)", listing):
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
