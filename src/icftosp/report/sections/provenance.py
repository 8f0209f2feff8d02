"""The last section: where and how the runs were made, and how to make them again."""

import re
import shlex
from collections.abc import Iterable, Iterator

import pandas as pd

from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Paragraph, Section, Table
from icftosp.report.wording import precise
from icftosp.solvers.facts import maker_name

_ABSOLUTE_PATH = re.compile(r"""(^|[=\[,'"])[/~][^,\]'"]*/""")
_MOST_TEXTS = 12
_MOST_NUMBERS = 8


def provenance_section(data: ReportData) -> Section:
    facts = _equipment(data) | _settings(data)
    rows = [[item, value] for item, value in facts.items() if value]
    table = Table("setup", "", ["Item", "Value"], rows, text_columns=2)
    return Section("setup", "Machine, versions and limits", [table, *_commands(data)])


def _equipment(data: ReportData) -> dict[str, str]:
    runs = data.runs
    machines = set()
    software: set[tuple[str, str]] = set()
    for record in data.results.records.values():
        machine = record.machine
        machines.add(f"{machine.cpu}, {counted(machine.cores, 'core')}, {machine.system}")
        software.update(machine.versions.items())
    solvers = runs["solver"].map(maker_name).astype(str)
    parameters = (solvers + ": " + runs["params"].astype(str))[runs["params"] != ""]
    own_commits = runs.loc[runs["harness_commit"] != runs["commit"], "harness_commit"]
    return {
        "Machine": _distinct(machines),
        "Host": _distinct(runs["host"]),
        "Solvers": _distinct(solvers + " " + runs["shown_version"].astype(str)),
        "Parameters": _distinct(parameters),
        "Software": _distinct(f"{name} {version}" for name, version in software),
        "Commit": _distinct(runs["commit"].dropna()),
        "Commit of icftosp": _distinct(own_commits.dropna()),
    }


def _settings(data: ReportData) -> dict[str, str]:
    runs = data.runs
    conventions = data.conventions
    limits = [
        f"time {_numbers(runs['time_limit'], ' s')}",
        f"nodes {_numbers(runs['node_limit'])}",
        f"gap {_numbers(runs['gap_limit'])}",
        f"memory {_numbers(runs['memory_limit_mb'], ' MB')}",
        f"threads {_numbers(runs['threads'])}",
    ]
    method = [
        f"checks to a tolerance of {_numbers(runs['tolerance'])}",
        f"shifts of {conventions.time_shift:g} s and {conventions.node_shift:g} nodes",
        f"significance level {conventions.significance:g}",
    ]
    workers = [manifest.workers or "set by the cluster" for manifest in data.results.manifests]
    days = sorted({moment.partition("T")[0] for moment in runs["finished"]})
    return {
        "Limits": "; ".join(limits),
        "Runs at once": _distinct(map(str, workers)),
        "Seeds": _numbers(runs["seed"]),
        "Permutations": _numbers(runs["permutation"]) if runs["permutation"].any() else "",
        "Method": "; ".join(method),
        "Dates": f"{days[0]} to {days[-1]}" if len(days) > 1 else "".join(days),
    }


def _distinct(texts: Iterable[str]) -> str:
    return "; ".join(sorted(set(texts))[:_MOST_TEXTS])


def _numbers(values: "pd.Series[float]", unit: str = "") -> str:
    texts = [f"{precise(value)}{unit}" for value in sorted(values.dropna().unique())]
    return listed(texts, _MOST_NUMBERS) or "none"


def _commands(data: ReportData) -> Iterator[Paragraph]:
    manifests = data.results.manifests
    commands = dict.fromkeys(manifest.command for manifest in manifests)
    commands.pop(("tune",), None)  # the test of a tuning, which no `icftosp run` asked for
    if commands:
        yield Paragraph("To run the campaign again:")
    for command in commands:
        words = [_ABSOLUTE_PATH.sub(r"\1", word) for word in command] if data.public else command
        yield Paragraph(shlex.join(["icftosp", "run", *words]), "code")
    if manifests and not data.public:
        yield Paragraph(
            "From this folder alone, on any machine, icftosp rerun FOLDER --out NEW makes the runs "
            "again.",
            "note",
        )
