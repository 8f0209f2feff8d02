"""The plain ways of doing what the harness does, for the targets to be measured against.

Each runs as `python -m bench.baselines NAME ARGUMENT...` and prints its seconds.
"""

import itertools
import sys
import time


def paper_in_loops(orders: str, path: str) -> float:
    """Rows 1–14 as a first script would state them, built and written by python-mip."""
    import mip

    from icftosp.problem.generator import generate

    instance = generate(int(orders), 10)
    started = time.perf_counter()
    kind = [instance.initial_type, *instance.order_types]
    d, profit, capacity = (
        [0, *instance.durations.tolist()],
        [0, *instance.profits.tolist()],
        instance.capacity,
    )
    q, everyone = capacity + max(map(max, instance.setup)), range(len(kind))
    s = {(i, j): instance.setup[kind[i]][kind[j]] for i, j in itertools.permutations(everyone, 2)}
    m = mip.Model(sense=mip.MAXIMIZE, solver_name="CBC")
    x = [
        m.add_var(f"x_{i}", lb=int(i == 0), ub=1, var_type=mip.INTEGER, obj=profit[i])
        for i in everyone
    ]
    t = [m.add_var(f"t_{i}", ub=mip.INF if i else 0) for i in everyone]
    y = {(i, j): m.add_var(f"y_{i}_{j}", ub=int(j > 0), var_type=mip.INTEGER) for i, j in s}
    z = {(i, j): m.add_var(f"z_{i}_{j}", var_type=mip.BINARY) for i, j in s}
    m += (
        mip.xsum(d[i] * x[i] for i in everyone) + mip.xsum(s[arc] * z[arc] for arc in s)
        <= capacity,
        "eq2",
    )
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
    print(m.num_rows, m.num_nz)
    return time.perf_counter() - started


def paper_in_arrays(orders: str, path: str) -> float:
    """Our own way, here so that it too is timed in a fresh process."""
    from pathlib import Path

    from icftosp.formulations.paper import Paper
    from icftosp.milp.mps_writer import write_mps
    from icftosp.problem.generator import generate

    instance = generate(int(orders), 10)
    started = time.perf_counter()
    write_mps(model := Paper().build(instance), Path(path))
    print(model.matrix.shape[0], model.matrix.nnz)
    return time.perf_counter() - started


def highs_read(path: str) -> float:
    import highspy

    highs = highspy.Highs()
    started = time.perf_counter()
    highs.readModel(path)
    return time.perf_counter() - started


def make_ready(path: str) -> float:
    """All that a campaign does with a user's file before the first run, but for the LP bound."""
    import tempfile
    from pathlib import Path

    from icftosp.campaign.models import build, list_models
    from icftosp.campaign.suite import load_suite
    from icftosp.overrides.campaigns import compose
    from icftosp.results.folder import Folder
    from icftosp.results.merge import copy_file

    with tempfile.TemporaryDirectory(dir=".") as out:
        campaign, folder = (
            compose(["instances=files", f"instances.paths={path}"], out),
            Folder(Path(out)),
        )
        started = time.perf_counter()
        (instance,) = load_suite(campaign.instances).instances
        build(*list_models(campaign, [instance], folder), folder)
        copy_file(instance.content, folder.instance(instance.id))
        return time.perf_counter() - started


def covering_model(path: str) -> float:
    """A file of another shape than ours, as HiGHS writes it: many columns with bounds, and few repeated numbers."""
    import highspy
    import numpy as np

    rng, columns, rows = np.random.default_rng(1), 450_000, 150_000
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = columns, rows
    lp.col_cost_, lp.col_lower_ = rng.integers(1, 10**6, columns) / 64, np.zeros(columns)
    lp.col_upper_, lp.row_lower_, lp.row_upper_ = (
        rng.integers(2, 100, columns),
        rng.random(rows),
        np.full(rows, np.inf),
    )
    lp.integrality_ = [highspy.HighsVarType(int(column < columns / 2)) for column in range(columns)]
    lp.a_matrix_.start_ = 3 * np.arange(columns + 1)
    lp.a_matrix_.index_ = (3 * rng.integers(rows // 3, size=(columns, 3)) + np.arange(3)).ravel()
    lp.a_matrix_.value_ = rng.integers(1, 10**6, 3 * columns) / 64
    highs = highspy.Highs()
    highs.passModel(lp)
    highs.writeModel(path)
    return 0


def direct_solve(solver: str, path: str) -> float:
    """The search that the harness asks for under strategy=default, with no callback and no supervisor."""
    if solver == "highs":
        import highspy

        highs = highspy.Highs()
        highs.readModel(path)
        for name, value in {
            "threads": 1,
            "random_seed": 1,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.0,
        }.items():
            highs.setOptionValue(name, value)
        solve = highs.run
    elif solver == "scip":
        import pyscipopt

        scip = pyscipopt.Model()
        scip.readProblem(path)
        scip.setParam("randomization/randomseedshift", 1)
        solve = scip.optimize
    else:
        import mip
        from mip.cbc import cbc_set_parameter

        cbc = mip.Model(solver_name="CBC")
        cbc.read(path)
        cbc.max_mip_gap, cbc.max_mip_gap_abs, cbc.cuts = 0, 0, -1
        for name in ("randomCbcSeed", "randomSeed"):
            cbc_set_parameter(cbc.solver, name, "1")
        solve = cbc.optimize
    started = time.perf_counter()
    solve()
    return time.perf_counter() - started


if __name__ == "__main__":
    print(f"\nseconds: {globals()[sys.argv[1]](*sys.argv[2:])}")
