"""One run: its settings, verdict and files, and the command that repeats it alone."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from icftosp.analysis.table import lacks_bound, run_table
from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.wording import NO_BOUND, UNKNOWN, percent, precise, rounded, whole
from icftosp.results.folder import Results
from icftosp.results.record import MPS_FORMULATION, NO_START, NOT_APPLICABLE, Record
from icftosp.solvers.facts import maker_name

_LOG_LINES = 12
_YES_OR_NO = {True: "yes", False: "no", None: UNKNOWN}
Row = dict[Any, Any]


def run_blocks(results: Results, name: str) -> list[Block]:
    table = run_table(results).query("record == @name")
    (run,) = table.assign(boundless=lacks_bound(table)).to_dict("records")
    record = results.records[name]
    return [
        *_log_end(results.folder.log(name)),
        _facts("Settings", _settings(run, record)),
        _facts("Result", _figures(run, record)),
        *_files(results, name),
        *_how_to_repeat(results, name),
        Paragraph(""),
        Paragraph(_verdict(run), "lead"),
    ]


def _settings(run: Row, record: Record) -> dict[str, str]:
    is_milp = run["formulation"] != NOT_APPLICABLE
    has_formulation = is_milp and run["formulation"] != MPS_FORMULATION
    limits = f"{run['time_limit']:g} s, {run['memory_limit_mb']} MB, threads={run['threads']}"
    if is_milp:
        nodes: str = "unlimited" if pd.isna(run["node_limit"]) else whole(run["node_limit"])
        limits += f", gap {run['gap_limit']:g}, {nodes} nodes"
    to_the_second = run["finished"][: len("2000-01-01T00:00:00")]
    return {
        "Instance": run["instance"],
        "Reading": " ".join(record.model.notes) if record.model else "",
        "Solver": f"{maker_name(run['solver'])} {run['shown_version']}",
        "Package": f"{run['package']} {run['package_version']}".strip(),
        "Parameters": run["params"],
        "Formulation": run["formulation"] if has_formulation else "",
        "Strategy": f"{run['strategy']} {run['strategy_params']}" if is_milp else "",
        "LP method asked for": "" if run["lp_method"] == "default" else run["lp_method"],
        "Start": "" if run["start"] == NO_START else run["start"],
        "Seed": str(record.run.seed or ""),
        "Permutation": str(run["permutation"]) if is_milp else "",
        "Limits": limits,
        "Machine": run["cpu"],
        "Commit": record.commit or record.machine.commit or "",
        "Finished": to_the_second.replace("T", " ") + " UTC",
    }


def _figures(run: Row, record: Record) -> dict[str, str]:
    answer = record.answer
    return {
        "Objective": precise(run["objective"]),
        "Bound": precise(run["bound"]),
        "Best known": precise(run["best_known"]),
        "Gap": NO_BOUND if run["boundless"] else percent(run["gap"]),
        "Largest violation": _small(answer.violation),
        "Dual residual": _small(answer.dual_residual),
        "Duality gap": _small(answer.duality_gap),
        "Proof holds": _YES_OR_NO[answer.certified],
        "Start accepted": _YES_OR_NO[answer.start_accepted],
        "Time (s)": rounded(run["time"]),
        "Nodes": whole(run["nodes"]),
        "LP method": (answer.algorithm or "").replace("_", "-"),
        "Iterations": whole(run["iterations"]),
        "Crossover iterations": whole(run["crossover_iterations"]),
        "Memory (MB)": whole(run["memory_mb"]),
    }


def _small(size: float | None) -> str:
    return UNKNOWN if size is None else f"{size:.2g}"


def _facts(title: str, facts: dict[str, str]) -> Table:
    rows = [[name, value.strip()] for name, value in facts.items() if value not in ("", UNKNOWN)]
    return Table(title.lower(), "", [title, ""], rows, text_columns=2)


def _files(results: Results, name: str) -> Iterator[Paragraph]:
    folder = results.folder
    run = results.records[name].run
    files = {"Model": folder.model(run.file, run.permutation)} if run.model else {}
    files["Log"] = folder.log(name)
    files["Instance"] = folder.instance(run.instance)
    files["Record"] = folder.record(name)
    for kind, path in files.items():
        place = path if path.exists() else "not in the folder"
        yield Paragraph(f"{kind}: {place}", "code")


def _how_to_repeat(results: Results, name: str) -> list[Paragraph]:
    if not results.manifest_of(name):
        return []
    command = shlex.join(["icftosp", "rerun", str(results.folder.root), "--only", name])
    return [Paragraph(""), Paragraph("To repeat this run alone:"), Paragraph(command, "code")]


def _verdict(run: Row) -> str:
    verdict = f"Status: {run['status']}"
    if run["verified"]:
        verdict += ", with a verified solution"
    if run["status"] == "invalid":
        verdict += f": it claimed {run['claimed']}, and the {run['fault']} is at fault"
    return f"{verdict}. {run['message']}".strip()


def _log_end(path: Path) -> list[Block]:
    lines = path.read_text(errors="replace").splitlines() if path.exists() else []
    end = [line for line in lines if line.strip()][-_LOG_LINES:]
    if not end:
        return []
    return [Paragraph("The log ends:", "lead"), *(Paragraph(line, "code") for line in end)]
