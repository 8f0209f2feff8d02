"""Steps that are timed in a fresh process: ours, and the plain ways that they are measured against.

`python -m bench.targets.yardsticks NAME ARGUMENT...` runs one, and prints its figures as JSON.
Each imports only what it uses, so that the process's memory is its own.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

from bench import commands

Figures = dict[str, float]
_TYPES = 10
_MARK = "\nfigures: "


def measure(step: Callable[..., Figures], *arguments: object) -> Figures:
    """The step's figures from a fresh process, with that process's `memory_mb` and whole time."""
    done = commands.call(__name__, step.__name__, *arguments)
    line = done.output.partition(_MARK)[2].splitlines()[0]
    return json.loads(line) | {"memory_mb": done.memory_mb, "process_seconds": done.seconds}


def _timed(action: Callable[[], object]) -> Figures:
    started = time.perf_counter()
    action()
    return {"seconds": time.perf_counter() - started}


def paper_in_loops(orders: str, path: str) -> Figures:
    """Rows 1–14 as a first script would state them, built and written by python-mip."""
    import mip

    from icftosp.problem.generator import generate

    instance = generate(int(orders), _TYPES)
    started = time.perf_counter()
    kind = [instance.initial_type, *instance.order_types]
    d = [0, *instance.durations.tolist()]
    profit = [0, *instance.profits.tolist()]
    capacity = instance.capacity
    q = capacity + max(map(max, instance.setup))
    everyone = range(len(kind))
    s = {(i, j): instance.setup[kind[i]][kind[j]] for i, j in itertools.permutations(everyone, 2)}

    m = mip.Model(sense=mip.MAXIMIZE, solver_name="CBC")
    x = [
        m.add_var(f"x_{i}", lb=int(i == 0), ub=1, var_type=mip.INTEGER, obj=profit[i])
        for i in everyone
    ]
    t = [m.add_var(f"t_{i}", ub=mip.INF if i else 0) for i in everyone]
    y = {(i, j): m.add_var(f"y_{i}_{j}", ub=int(j > 0), var_type=mip.INTEGER) for i, j in s}
    z = {(i, j): m.add_var(f"z_{i}_{j}", var_type=mip.BINARY) for i, j in s}

    testing = mip.xsum(d[i] * x[i] for i in everyone)
    setups = mip.xsum(s[arc] * z[arc] for arc in s)
    m += testing + setups <= capacity, "eq2"
    m += mip.xsum(x) - mip.xsum(z.values()) == 1, "eq9"
    m += mip.xsum(z[0, j] for j in everyone[1:]) <= 1, "eq10"
    for i, j in itertools.combinations(everyone, 2):
        either = y[i, j] + y[j, i]
        m += either - q * (x[i] + x[j] - 2) >= 1, f"eq3_{i}_{j}"
        m += either + q * (x[i] + x[j] - 2) <= 1, f"eq4_{i}_{j}"
        m += either - q * (x[i] + x[j]) <= 0, f"eq5_{i}_{j}"
        m += either - q * (x[j] - x[i] + 1) <= 0, f"eq6_{i}_{j}"
        m += either - q * (x[i] - x[j] + 1) <= 0, f"eq7_{i}_{j}"
    for i, j in s:
        m += y[i, j] >= z[i, j], f"eq8_{i}_{j}"
        m += t[i] + d[i] + s[i, j] - t[j] + q * (y[i, j] - 1) <= 0, f"eq12_{i}_{j}"
        m += t[i] + d[i] + s[i, j] - t[j] - q * (y[i, j] + z[i, j] - 2) >= 0, f"eq13_{i}_{j}"
    for i in everyone:
        m += t[i] - q * x[i] <= 0, f"eq11_{i}"
        m += t[i] + d[i] <= capacity, f"eq14_{i}"
    m.write(path)
    return {"seconds": time.perf_counter() - started, "rows": m.num_rows}


def paper_in_arrays(orders: str, path: str) -> Figures:
    """The same model, as the harness builds and writes it."""
    from icftosp.formulations.paper import Paper
    from icftosp.milp.mps_writer import write_mps
    from icftosp.problem.generator import generate

    instance = generate(int(orders), _TYPES)
    started = time.perf_counter()
    model = Paper().build(instance)
    write_mps(model, Path(path))
    seconds = time.perf_counter() - started
    return {"seconds": seconds, "rows": model.matrix.shape[0], "nonzeros": model.matrix.nnz}


def covering_model(size: str, path: str) -> Figures:
    """Another shape than ours, as HiGHS writes it: many bounded columns, few repeated numbers."""
    import highspy
    import numpy as np

    rng = np.random.default_rng(1)
    rows = int(size)
    columns = 3 * rows
    lp = highspy.HighsLp()
    lp.num_col_ = columns
    lp.num_row_ = rows
    lp.col_cost_ = rng.integers(1, 10**6, columns) / 64
    lp.col_lower_ = np.zeros(columns)
    lp.col_upper_ = rng.integers(2, 100, columns)
    lp.row_lower_ = rng.random(rows)
    lp.row_upper_ = np.full(rows, np.inf)
    lp.integrality_ = [highspy.HighsVarType(int(column < columns / 2)) for column in range(columns)]
    # Each column has three entries, in rows that differ modulo 3.
    lp.a_matrix_.start_ = 3 * np.arange(columns + 1)
    lp.a_matrix_.index_ = (3 * rng.integers(rows // 3, size=(columns, 3)) + np.arange(3)).ravel()
    lp.a_matrix_.value_ = rng.integers(1, 10**6, 3 * columns) / 64
    highs = highspy.Highs()
    highs.passModel(lp)
    return _timed(lambda: highs.writeModel(path))


def highs_convert(path: str, converted: str) -> Figures:
    import highspy

    highs = highspy.Highs()
    highs.readModel(path)
    return _timed(lambda: highs.writeModel(converted))


def scip_convert(path: str, converted: str) -> Figures:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.readProblem(path)
    return _timed(lambda: scip.writeProblem(converted))


def highs_read(path: str) -> Figures:
    import highspy

    highs = highspy.Highs()
    figures = _timed(lambda: highs.readModel(path))
    assert highs.getNumNz(), f"HiGHS cannot read {path}"
    return figures


def highs_read_and_lp(path: str) -> Figures:
    """With the `lp_bound`, if the LP has one."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("solve_relaxation", True)
    started = time.perf_counter()
    highs.readModel(path)
    highs.run()
    figures = {"seconds": time.perf_counter() - started}
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        figures["lp_bound"] = highs.getObjectiveValue()
    return figures


def make_ready(path: str) -> Figures:
    """All that a campaign does with a user's file before the first run, but for the LP bound."""
    import tempfile

    from icftosp.campaign.models import build, list_models
    from icftosp.campaign.suite import load_suite
    from icftosp.overrides.campaigns import compose
    from icftosp.results.folder import Folder
    from icftosp.results.merge import copy_file

    with tempfile.TemporaryDirectory(dir=".") as out:
        campaign = compose(["instances=files", f"instances.paths={path}"], out)
        folder = Folder(Path(out))
        started = time.perf_counter()
        (instance,) = load_suite(campaign.instances).instances
        (model,) = list_models(campaign, [instance], folder)
        build(model, folder)
        copy_file(instance.content, folder.instance(instance.id))
        return {"seconds": time.perf_counter() - started}


def plan_by_search(path: str, limit: str) -> Figures:
    """With the loading of the search, but not the reading of the book."""
    from icftosp.planner.solve import solve
    from icftosp.problem.instance_file import read_instance

    book = read_instance(Path(path))
    return _timed(lambda: solve(book, solver="search", time_limit=float(limit)))


# These three make the search that the harness asks for under strategy=default, with no callback
# and no supervisor.


def highs_solve(path: str) -> Figures:
    import highspy

    highs = highspy.Highs()
    highs.readModel(path)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    return _timed(highs.run)


def scip_solve(path: str) -> Figures:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.readProblem(path)
    scip.setParam("randomization/randomseedshift", 1)
    return _timed(scip.optimize)


def cbc_solve(path: str) -> Figures:
    import mip
    from mip.cbc import cbc_set_parameter

    cbc = mip.Model(solver_name="CBC")
    cbc.read(path)
    cbc.max_mip_gap = 0
    cbc.max_mip_gap_abs = 0
    cbc.cuts = -1
    cbc_set_parameter(cbc.solver, "randomCbcSeed", "1")
    cbc_set_parameter(cbc.solver, "randomSeed", "1")
    return _timed(cbc.optimize)


def run_without_report(*overrides: str) -> Figures:
    """Gives this process's own peak memory, apart from its solvers', in the system's unit."""
    import resource

    from icftosp.cli import main, run

    report_folder = run.report_folder
    run.report_folder = lambda *_, **__: False
    try:
        assert main.main(["run", *overrides]) == 0
    finally:
        run.report_folder = report_folder
    return {"own_peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss}


if __name__ == "__main__":
    name, *words = sys.argv[1:]
    figures = globals()[name](*words)
    print(_MARK + json.dumps(figures), flush=True)
