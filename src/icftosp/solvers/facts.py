"""What is known of the built-in solvers without importing them, for reading stored runs."""

import re
from collections.abc import Mapping

from icftosp.solvers.base import Value

CBC = "icftosp.solvers.cbc.Cbc"
SCIP = "icftosp.solvers.scip.Scip"
HIGHS = "icftosp.solvers.highs.Highs"
GUROBI = "icftosp.solvers.gurobi.Gurobi"
CPLEX = "icftosp.solvers.cplex.Cplex"
CPSAT = "icftosp.solvers.cpsat.Cpsat"
_INT_MAX = 2**31 - 1
_LONG_MAX = 9223372036800000000
_HUGE = 1e20

# Each parameter that can end a search or hide solutions from it, and the value that switches it
# off. Left out are the shared limits, which no solver may have alone, and those that only ration
# one step, such as a heuristic.
_LIMITS: dict[str, dict[str, float]] = {
    CBC: {
        "maxSolutions": 2**30 - 1,
        "maxNNIFS": _INT_MAX,
        "maxIterations": _INT_MAX,
        "secnifs": _HUGE,
        "lpseconds": -1,
        "maxMemory": 0,
        "cutoff": _HUGE,
        "increment": 0,
    },
    SCIP: {
        "limits/nodes": -1,
        "limits/stallnodes": -1,
        "limits/solutions": -1,
        "limits/bestsol": -1,
        "limits/restarts": -1,
        "limits/softtime": -1,
        "limits/memory": 2**43 - 1,
        "limits/primal": _HUGE,
        "limits/dual": _HUGE,
        "solvingphases/interruptoptimal": False,
    },
    HIGHS: {
        "mip_max_stall_nodes": _INT_MAX,
        "mip_max_leaves": _INT_MAX,
        "mip_max_improving_sols": _INT_MAX,
        "simplex_iteration_limit": _INT_MAX,
        "ipm_iteration_limit": _INT_MAX,
        "pdlp_iteration_limit": _INT_MAX,
        "objective_bound": _HUGE,
        "objective_target": _HUGE,
    },
    GUROBI: {
        "WorkLimit": _HUGE,
        "IterationLimit": _HUGE,
        "BarIterLimit": 2e9,
        "PDHGIterLimit": _HUGE,
        "SolutionLimit": 2e9,
        "MemLimit": _HUGE,
        "SoftMemLimit": _HUGE,
        "Cutoff": _HUGE,
        "BestObjStop": _HUGE,
        "BestBdStop": _HUGE,
    },
    CPLEX: {
        "dettimelimit": _HUGE,
        "mip.limits.solutions": _LONG_MAX,
        "mip.limits.treememory": _HUGE,
        "mip.limits.lowerobjstop": _HUGE,
        "mip.limits.upperobjstop": _HUGE,
        "mip.tolerances.lowercutoff": _HUGE,
        "mip.tolerances.uppercutoff": _HUGE,
        "mip.tolerances.objdifference": 0,
        "mip.tolerances.relobjdifference": 0,
        "simplex.limits.iterations": _LONG_MAX,
        "simplex.limits.lowerobj": _HUGE,
        "simplex.limits.upperobj": _HUGE,
        "barrier.limits.iteration": _LONG_MAX,
        "network.iterations": _LONG_MAX,
        "sifting.iterations": _LONG_MAX,
    },
    # `max_memory_in_mb` is none: only the pure SAT solver heeds it, and not CP-SAT's search.
    CPSAT: {
        "max_deterministic_time": _HUGE,
        "max_num_deterministic_batches": 0,
        "max_number_of_conflicts": _LONG_MAX,
        "stop_after_first_solution": False,
        "stop_after_presolve": False,
        "stop_after_root_propagation": False,
    },
}
_MAKER_NAMES = {
    "cbc": "CBC",
    "scip": "SCIP",
    "highs": "HiGHS",
    "gurobi": "Gurobi",
    "cplex": "CPLEX",
    "cpsat": "CP-SAT",
    "glpk": "GLPK",
}
_CBC_SNAPSHOTS = ((2, 937),)
"""The cbcbox releases that are known to be built from CBC's development branch."""


def native_limits(target: str, params: Mapping[str, Value]) -> dict[str, Value]:
    """Those of a run's native parameters that limit its search or cut it short."""
    limits = _LIMITS.get(target, {})
    return {
        name: value
        for name, value in params.items()
        if name in limits and not _is_off(value, limits[name])
    }


def maker_name(solver: str) -> str:
    """A solver's name as its maker writes it, for prose and charts."""
    return _MAKER_NAMES.get(solver, solver)


def shown_version(target: str, version: str) -> str:
    """A solver's version as people should read it."""
    release = tuple(map(int, re.findall(r"\d+", version)[:2]))
    if target == CBC and release in _CBC_SNAPSHOTS:
        return f"{version} (development snapshot)"
    return version


def _is_off(value: Value, off: float) -> bool:
    try:
        number = float(value)
    except ValueError:  # CBC's maxMemory takes words, and sizes such as `2gb`
        return value in ("unlimited", "off", "none", "all")
    return number == off or (off > 0 and abs(number) >= off)
