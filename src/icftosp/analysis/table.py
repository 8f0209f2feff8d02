"""One row for each run: what results.csv and `load_results` give."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from icftosp.analysis.labels import contender_names, instance_labels, model_revisions
from icftosp.analysis.measures import gap, primal_dual_integral, primal_integral
from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.folder import Results
from icftosp.results.record import FAILURES, NOT_APPLICABLE, SOLVED, Record, Run
from icftosp.solvers.facts import native_limits, shown_version

COLUMNS = tuple(
    """
    instance formulation solver strategy seed status objective bound gap time nodes iterations
    verified contender solved charged_time work cpu_time read_time memory_mb best_known optimum
    true_gap lost_profit primal_integral primal_dual_integral claimed fault message orders types
    rows columns nonzeros build_time lp_bound maximize narrowing node_rule node_fidelity
    branching_rule branching_fidelity strategy_params params lacks version time_limit node_limit
    gap_limit memory_limit_mb threads tolerance revision cpu host commit finished instance_digest
    model_digest record violation native_limits reference_doubt permutation primal_gap bound_gap
    harness_commit label target shown_version package package_version release testers late_orders
    algorithm crossover_iterations objective_floor disagreement lp_method start start_accepted
    start_objective primal_residual dual_residual duality_gap certified judged_at reformulated
    reference_source reference_bound most_true_gap
    """.split()
)
"""Users' programs may read them by position, so a new one goes at the end."""
_WHOLE = """
    testers late_orders seed nodes iterations crossover_iterations orders types rows columns
    nonzeros node_limit
    """.split()
_REAL = """
    objective bound gap time work cpu_time read_time memory_mb best_known optimum true_gap
    lost_profit primal_integral primal_dual_integral build_time lp_bound charged_time violation
    primal_gap bound_gap objective_floor start_objective primal_residual dual_residual duality_gap
    judged_at reference_bound most_true_gap
    """.split()
_TYPES = {
    **dict.fromkeys(_WHOLE, "Int64"),
    **dict.fromkeys(_REAL, "float64"),
    "verified": "bool",
    "solved": "bool",
    "start_accepted": "boolean",
    "certified": "boolean",
}
_ROW_ORDER = ["orders", "instance", "contender", "seed", "permutation"]
COMMAND_TARGET = "icftosp.solvers.command.Command"
"""Its options say how to call a program, and are no parameters. Its version holds their hash."""
Row = dict[str, Any]


def run_table(results: Results, judged: Mapping[str, Judged] | None = None) -> pd.DataFrame:
    judged = judged or crosscheck(results.records, results.references)
    labels = instance_labels([record.run.instance for record in results.records.values()])
    rows = []
    for name, record in results.records.items():
        instance = record.run.instance
        row = _row(record, judged[name])
        row["record"] = name
        row["instance"] = labels[instance.key]
        rows.append(row)
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype(_TYPES)
    table["revision"] = model_revisions(table)
    table["contender"], table["label"] = contender_names(table)
    return table.sort_values(_ROW_ORDER, ignore_index=True)


def milp_runs(table: pd.DataFrame) -> pd.DataFrame:
    """Without the runs of methods, which have no model, no strategy, and no node or gap limit."""
    return table[table["formulation"] != NOT_APPLICABLE]


def lacks_bound(table: pd.DataFrame) -> "pd.Series[bool]":
    """The runs of methods that gave a solution and no bound. Their gap of 1 measures nothing."""
    of_a_method = table["formulation"] == NOT_APPLICABLE
    return of_a_method & table["verified"] & table["bound"].isna()


def _row(record: Record, judged: Judged) -> Row:
    answer = judged.answer
    instance = record.run.instance
    # Fields that are no columns fall away when the table is made.
    row = _settings(record.run) | vars(answer) | vars(record.usage) | vars(record.machine)
    if record.model:
        row |= vars(record.model)
    row |= {
        "solved": answer.status in SOLVED,
        "best_known": judged.best,
        "optimum": judged.optimum,
        "lp_bound": judged.lp_bound,
        "lost_profit": judged.lost_profit,
        "reference_doubt": judged.doubted_reference,
        "reference_source": judged.reference_source,
        "reference_bound": judged.reference_bound,
        "disagreement": str(judged.disagreement) if judged.disagreement else None,
        "objective_floor": record.objective_floor,
        "late_orders": answer.late_orders if answer.verified and instance.orders else None,
        "package_version": record.package_version or "",
        "finished": record.finished,
        "commit": record.commit or record.machine.commit,
        "harness_commit": record.machine.commit,
    }
    return row | _figures(record, judged)


def _settings(run: Run) -> Row:
    solver = run.solver
    options = {} if solver.target == COMMAND_TARGET else solver.options
    return {
        "instance_digest": run.instance.digest,
        "orders": run.instance.orders,
        "types": run.instance.types,
        "testers": run.instance.testers if run.instance.orders else None,
        "formulation": run.formulation,
        "model_digest": run.model,
        "reformulated": run.reformulation is not None,
        "seed": run.seed,
        "permutation": run.permutation,
        "strategy": run.strategy,
        "node_rule": run.search.nodes,
        "node_fidelity": run.search.nodes_fidelity,
        "branching_rule": run.search.branching,
        "branching_fidelity": run.search.branching_fidelity,
        "strategy_params": _assignments(run.search.params),
        "solver": solver.name,
        "target": solver.target,
        "params": _assignments(solver.params | options),
        "native_limits": _assignments(native_limits(solver.target, solver.params)),
        "lacks": " ".join(solver.lacks),
        "version": solver.version,
        "shown_version": shown_version(solver.target, solver.version),
        "package": solver.package or "",
        "release": f"{solver.package} {solver.release}" if solver.release else "",
        "time_limit": run.limits.time,
        "node_limit": run.limits.nodes,
        "gap_limit": run.limits.gap,
        "memory_limit_mb": run.limits.memory_mb,
        "threads": run.limits.threads,
        "lp_method": run.lp_method,
        "start": run.start,
        "tolerance": run.tolerance,
    }


def _figures(record: Record, judged: Judged) -> Row:
    """The time that the run is charged, its gaps and its integrals."""
    answer = judged.answer
    time = record.usage.time
    if answer.status == "skipped" or (answer.status == "error" and time is None):
        return {}  # a run that never reached its solve call has no time, not even the limit
    solved = answer.status in SOLVED
    primal = answer.objective if answer.verified else None
    if solved and primal is None:  # a proof that there is no optimum closes the gap at once
        gaps = dict.fromkeys(("gap", "primal_gap", "bound_gap"), 0.0)
        times = dict.fromkeys(("charged_time", "primal_integral", "primal_dual_integral"), time)
        return {**gaps, **times}

    failed = answer.status in FAILURES
    trajectory = () if failed else record.usage.trajectory
    sound_bound = None if failed else answer.bound
    limit = record.run.limits.time
    floor = record.objective_floor
    known_bound = judged.reference_bound
    return {
        "charged_time": time if solved else limit,
        "gap": gap(primal, answer.bound, floor),
        "primal_gap": gap(primal, judged.best, floor),
        "bound_gap": gap(judged.best, sound_bound, floor),
        "true_gap": None if judged.optimum is None else gap(primal, judged.optimum, floor),
        "most_true_gap": None if known_bound is None else gap(primal, known_bound, floor),
        "primal_integral": primal_integral(trajectory, judged.best, limit, floor),
        "primal_dual_integral": primal_dual_integral(trajectory, limit, floor),
    }


def _assignments(params: dict[str, Any]) -> str:
    return " ".join(
        f"{name}={json.dumps(params[name], ensure_ascii=False)}" for name in sorted(params)
    )
