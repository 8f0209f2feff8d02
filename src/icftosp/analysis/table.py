"""One row for each run: what results.csv and `load_results` give."""

import json
from typing import Any

import pandas as pd

from icftosp.analysis.labels import contender_names, instance_labels, model_revisions
from icftosp.analysis.measures import gap, primal_dual_integral, primal_integral
from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.folder import Results
from icftosp.results.record import FAILURES, NOT_APPLICABLE, SOLVED, Record
from icftosp.solvers.facts import native_limits, shown_version

_WHOLE = (
    "testers",
    "late_orders",
    "seed",
    "nodes",
    "iterations",
    "orders",
    "types",
    "rows",
    "columns",
    "nonzeros",
    "node_limit",
)
_REAL = (
    "objective", "bound", "gap", "time", "work", "cpu_time", "read_time", "memory_mb", "best_known", "optimum",
    "true_gap", "lost_profit", "primal_integral", "primal_dual_integral", "build_time", "lp_bound", "charged_time",
    "violation", "primal_gap", "bound_gap",
)  # fmt: skip
COLUMNS = (
    "instance", "formulation", "solver", "strategy", "seed", "status", "objective", "bound", "gap", "time",
    "nodes", "iterations", "verified", "contender", "solved", "charged_time", "work", "cpu_time", "read_time",
    "memory_mb", "best_known", "optimum", "true_gap", "lost_profit", "primal_integral", "primal_dual_integral",
    "claimed", "fault", "message", "orders", "types", "rows", "columns", "nonzeros", "build_time", "lp_bound",
    "maximize", "narrowing", "node_rule", "node_fidelity", "branching_rule", "branching_fidelity",
    "strategy_params", "params", "lacks", "version", "time_limit", "node_limit", "gap_limit", "memory_limit_mb",
    "threads", "tolerance", "revision", "cpu", "host", "commit", "finished", "instance_digest", "model_digest",
    "record", "violation", "native_limits", "reference_doubt", "permutation", "primal_gap", "bound_gap",
    "harness_commit", "label", "target", "shown_version", "package", "package_version", "release", "testers",
    "late_orders",
)  # fmt: skip


def run_table(results: Results) -> pd.DataFrame:
    judged = crosscheck(results.records, results.references)
    names = instance_labels([record.run.instance for record in results.records.values()])
    rows = [_row(name, record, judged[name]) for name, record in results.records.items()]
    for row, record in zip(rows, results.records.values(), strict=True):
        row["instance"] = names[record.run.instance.name, record.run.instance.digest]
    table = pd.DataFrame(rows, columns=list(COLUMNS))
    kinds = dict.fromkeys(_WHOLE, "Int64") | dict.fromkeys(_REAL, "float64")
    table = table.astype(kinds | dict.fromkeys(("verified", "solved"), "bool"))
    table["revision"] = model_revisions(table)
    table["contender"], table["label"] = contender_names(table)
    return table.sort_values(
        ["orders", "instance", "contender", "seed", "permutation"], ignore_index=True
    )


def milp_runs(table: pd.DataFrame) -> pd.DataFrame:
    """Without the runs of methods, which have no model, no strategy, and no node or gap limit."""
    return table[table["formulation"] != NOT_APPLICABLE]


def _row(name: str, record: Record, judged: Judged) -> dict[str, Any]:
    run, answer, usage, limits = record.run, judged.answer, record.usage, record.run.limits
    solved = answer.status in SOLVED
    row = {
        "formulation": run.formulation,
        "solver": run.solver.name,
        "strategy": run.strategy,
        "seed": run.seed,
        "permutation": run.permutation,
        "solved": solved,
        "best_known": judged.best,
        "optimum": judged.optimum,
        "lost_profit": judged.lost_profit,
        "reference_doubt": judged.doubted_reference,
        "orders": run.instance.orders,
        "types": run.instance.types,
        "node_rule": run.search.nodes,
        "node_fidelity": run.search.nodes_fidelity,
        "branching_rule": run.search.branching,
        "branching_fidelity": run.search.branching_fidelity,
        "strategy_params": _assignments(run.search.params),
        "params": _assignments(run.solver.params | run.solver.options),
        "native_limits": _assignments(native_limits(run.solver.target, run.solver.params)),
        "lacks": " ".join(run.solver.lacks),
        "version": run.solver.version,
        "shown_version": shown_version(run.solver.target, run.solver.version),
        "package": run.solver.package or "",
        "package_version": record.package_version or "",
        "release": f"{run.solver.package} {run.solver.release}" if run.solver.release else "",
        "target": run.solver.target,
        "time_limit": limits.time,
        "node_limit": limits.nodes,
        "gap_limit": limits.gap,
        "memory_limit_mb": limits.memory_mb,
        "threads": limits.threads,
        "tolerance": run.tolerance,
        "finished": record.finished,
        "instance_digest": run.instance.digest,
        "model_digest": run.model,
        "record": name,
    }
    # Fields that are no columns fall away when the table is made.
    row |= (
        vars(answer)
        | vars(usage)
        | vars(record.machine)
        | (vars(record.model) if record.model else {})
    )
    row |= {
        "commit": record.commit or record.machine.commit,
        "harness_commit": record.machine.commit,
    }
    row["testers"] = run.instance.testers if run.instance.orders else None
    row["late_orders"] = answer.late_orders if answer.verified and run.instance.orders else None
    if answer.status == "skipped" or (answer.status == "error" and usage.time is None):
        return row  # a run that never reached its solve call has no time, not even the limit
    row["charged_time"] = usage.time if solved else limits.time
    primal = answer.objective if answer.verified else None
    if solved and primal is None:  # a proof that there is no optimum closes the gap at once
        gaps = dict.fromkeys(("gap", "primal_gap", "bound_gap"), 0.0)
        return row | gaps | {"primal_integral": usage.time, "primal_dual_integral": usage.time}
    trajectory = () if answer.status in FAILURES else usage.trajectory
    return row | {
        "gap": gap(primal, answer.bound),
        "primal_gap": gap(primal, judged.best),
        "bound_gap": gap(judged.best, None if answer.status in FAILURES else answer.bound),
        "true_gap": None if judged.optimum is None else gap(primal, judged.optimum),
        "primal_integral": primal_integral(trajectory, judged.best, limits.time),
        "primal_dual_integral": primal_dual_integral(trajectory, limits.time),
    }


def _assignments(params: dict[str, Any]) -> str:
    return " ".join(
        f"{name}={json.dumps(params[name], ensure_ascii=False)}" for name in sorted(params)
    )
