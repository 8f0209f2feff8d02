"""Solves a file with none of the adapter's code, and prints the nodes, iterations and work.

The arguments are the solver, the file and a node limit. The other settings are those of
docs/solvers.md, and there is no callback.
"""

import json
import re
import subprocess
import sys


def gurobi(mps, nodes):
    import gurobipy

    settings = {
        "TimeLimit": 60,
        "NodeLimit": nodes,
        "MIPGap": 0,
        "MIPGapAbs": 0,
        "Threads": 1,
        "Seed": 1,
    }
    with (
        gurobipy.Env(params=settings | {"IntFeasTol": 1e-6}) as env,
        gurobipy.read(mps, env) as model,
    ):
        model.optimize()
        return model.NodeCount, model.IterCount, model.Work


def cplex(mps, nodes):
    from cplex import Cplex

    with Cplex(mps) as model:
        parameters = model.parameters
        progress = model.solution.progress
        parameters.timelimit.set(60)
        parameters.threads.set(1)
        parameters.randomseed.set(1)
        parameters.mip.limits.nodes.set(nodes)
        parameters.mip.tolerances.mipgap.set(0)
        parameters.mip.tolerances.absmipgap.set(0)
        parameters.mip.tolerances.integrality.set(1e-6)
        ticks = model.get_dettime()
        model.solve()
        return (
            progress.get_num_nodes_processed(),
            progress.get_num_iterations(),
            model.get_dettime() - ticks,
        )


def scip(mps, nodes):
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(mps)
    model.setParams(
        {"limits/time": 60, "limits/totalnodes": nodes, "randomization/randomseedshift": 1}
    )
    model.optimize()
    return model.getNTotalNodes(), model.getNLPIterations(), None


def highs(mps, nodes):
    import highspy

    model = highspy.Highs()
    model.readModel(mps)
    settings = {"time_limit": 60.0, "mip_max_nodes": nodes, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in (settings | {"threads": 1, "random_seed": 1}).items():
        model.setOptionValue(name, value)
    model.run()
    return model.getInfo().mip_node_count, model.getInfo().simplex_iteration_count, None


def cbc(mps, nodes):
    """Only its log has the whole counts, so it runs in a process of its own."""
    program = f"""
import mip, mip.cbc
model = mip.Model(solver_name="CBC")
model.read({mps!r})
model.cuts = -1
model.max_mip_gap = 0
model.max_mip_gap_abs = 0
for name in ("randomCbcSeed", "randomSeed"):
    mip.cbc.cbc_set_parameter(model.solver, name, "1")
model.optimize(max_seconds=60, max_nodes={nodes})
"""
    log = subprocess.check_output([sys.executable, "-c", program], text=True)
    searched = re.search(r"Enumerated nodes: +(\d+)", log)
    iterations = re.search(r"Total iterations: +(\d+)", log)
    return int(searched[1]), int(iterations[1]), None


def cpsat(mps, nodes):
    """For a knapsack, with the limit of `short_search`."""
    import highspy
    from ortools.sat.python import cp_model

    reader = highspy.Highs()
    reader.readModel(mps)
    lp = reader.getLp()
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in range(lp.num_col_)]
    for row, room in enumerate(lp.row_upper_):
        _, columns, weights = reader.getRowEntries(row)
        model.add(
            sum(int(weight) * x[at] for at, weight in zip(columns, weights, strict=True))
            <= int(room)
        )
    model.maximize(sum(int(profit) * item for profit, item in zip(lp.col_cost_, x, strict=True)))
    solver.parameters.merge_text_format(
        f"num_workers: 1 absolute_gap_limit: 0 max_number_of_conflicts: {10 * nodes}"
    )
    solver.solve(model)
    response = solver.response_proto
    return response.num_branches, response.num_lp_iterations, response.deterministic_time


if __name__ == "__main__":
    solver, mps, nodes = sys.argv[1:]
    print(json.dumps(globals()[solver](mps, int(nodes))))
