"""One run: its settings, verdict and files, and the command that repeats it alone."""

import shlex
from pathlib import Path

from icftosp.analysis.table import run_table
from icftosp.report.document import Block, Paragraph, Table
from icftosp.report.wording import UNKNOWN, percent, precise, rounded, whole
from icftosp.results.folder import Results
from icftosp.results.record import MPS_FORMULATION, NOT_APPLICABLE
from icftosp.solvers.facts import maker_name

_LOG_LINES = 12


def run_blocks(results: Results, name: str) -> list[Block]:
    (run,) = run_table(results).query("record == @name").to_dict("records")
    record, folder = results.records[name], results.folder
    is_milp = run["formulation"] != NOT_APPLICABLE
    limits = [
        f"{run['time_limit']:g} s",
        f"{run['memory_limit_mb']} MB",
        f"threads={run['threads']}",
    ]
    if is_milp:
        limits += [
            f"gap {run['gap_limit']:g}",
            f"{whole(run['node_limit'])} nodes".replace(UNKNOWN, "unlimited"),
        ]
    settings = {
        "Instance": run["instance"],
        "Solver": f"{maker_name(run['solver'])} {run['shown_version']}",
        "Package": f"{run['package']} {run['package_version']}".strip(),
        "Parameters": run["params"],
        "Formulation": run["formulation"]
        if is_milp and run["formulation"] != MPS_FORMULATION
        else "",
        "Strategy": f"{run['strategy']} {run['strategy_params']}" if is_milp else "",
        "Seed": str(record.run.seed or ""),
        "Permutation": str(run["permutation"]) if is_milp else "",
        "Limits": ", ".join(limits),
        "Machine": run["cpu"],
        "Commit": record.commit or record.machine.commit or "",
        "Finished": run["finished"][:19].replace("T", " ") + " UTC",
    }
    figures = {
        "Objective": precise(run["objective"]),
        "Bound": precise(run["bound"]),
        "Best known": precise(run["best_known"]),
        "Gap": percent(run["gap"]),
        "Largest violation": UNKNOWN
        if record.answer.violation is None
        else f"{record.answer.violation:.2g}",
        "Time (s)": rounded(run["time"]),
        "Nodes": whole(run["nodes"]),
        "Iterations": whole(run["iterations"]),
        "Memory (MB)": whole(run["memory_mb"]),
    }
    files = {
        "Log": folder.log(name),
        "Instance": folder.instance(record.run.instance),
        "Record": folder.record(name),
    }
    if record.run.model:
        files = {"Model": folder.model(record.run.model, record.run.permutation), **files}

    blocks: list[Block] = [
        *_log_end(folder.log(name)),
        _facts("Settings", settings),
        _facts("Result", figures),
    ]
    for kind, path in files.items():
        blocks.append(
            Paragraph(f"{kind}: {path}" if path.exists() else f"{kind}: not in the folder", "code")
        )
    if results.manifest_of(name):
        again = ["icftosp", "rerun", str(folder.root), "--only", name]
        blocks += [
            Paragraph(""),
            Paragraph("To repeat this run alone:"),
            Paragraph(shlex.join(again), "code"),
        ]
    verdict = f"Status: {run['status']}" + (", with a verified solution" if run["verified"] else "")
    if run["status"] == "invalid":
        verdict += f": it claimed {run['claimed']}, and the {run['fault']} is at fault"
    return [*blocks, Paragraph(""), Paragraph(f"{verdict}. {run['message']}".strip(), "lead")]


def _facts(title: str, facts: dict[str, str]) -> Table:
    rows = [[name, value.strip()] for name, value in facts.items() if value not in ("", UNKNOWN)]
    return Table(title.lower(), "", [title, ""], rows, 2)


def _log_end(path: Path) -> list[Block]:
    lines = path.read_text(errors="replace").splitlines() if path.exists() else []
    end = [Paragraph(line, "code") for line in lines if line.strip()][-_LOG_LINES:]
    return [Paragraph("The log ends:", "lead"), *end] if end else []
