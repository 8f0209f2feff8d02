"""The last section: where and how the runs were made, and how to make them again."""

import re
import shlex
from collections.abc import Iterable

from icftosp.prose import counted, listed
from icftosp.report.data import ReportData
from icftosp.report.document import Block, Paragraph, Section, Table
from icftosp.report.wording import precise
from icftosp.solvers.facts import maker_name

_ABSOLUTE_PATH = re.compile(r"""(^|[=\[,'"])[/~][^,\]'"]*/""")


def provenance_section(data: ReportData) -> Section:
    runs, conventions = data.runs, data.conventions
    machines = [record.machine for record in data.results.records.values()]
    solvers = runs["solver"].map(maker_name).astype(str)

    def distinct(values: Iterable[str]) -> str:
        return "; ".join(sorted(set(values))[:12]) or "–"

    def limit(column: str, unit: str = "") -> str:
        return (
            listed(
                [f"{precise(value)}{unit}" for value in sorted(runs[column].dropna().unique())], 8
            )
            or "none"
        )

    days = sorted({moment[:10] for moment in runs["finished"]})
    workers = (str(manifest.workers or "set by the cluster") for manifest in data.results.manifests)
    rows = [
        ["Machine", distinct(f"{m.cpu}, {counted(m.cores, 'core')}, {m.system}" for m in machines)],
        ["Host", distinct(runs["host"])],
        ["Solvers", distinct(solvers + " " + runs["shown_version"].astype(str))],
        ["Parameters", distinct(f"{s}: {p}" for s, p in zip(solvers, runs["params"], strict=True) if p)],
        ["Software", distinct(f"{name} {version}" for m in machines for name, version in m.versions.items())],
        ["Commit", distinct(runs["commit"].dropna())],
        ["Commit of icftosp", distinct(runs.loc[runs["harness_commit"] != runs["commit"], "harness_commit"].dropna())],
        ["Limits", f"time {limit('time_limit', ' s')}; nodes {limit('node_limit')}; gap {limit('gap_limit')}; "
                   f"memory {limit('memory_limit_mb', ' MB')}; threads {limit('threads')}"],
        ["Runs at once", distinct(workers)],
        ["Seeds", limit("seed")],
        ["Permutations", limit("permutation") if runs["permutation"].any() else ""],
        ["Method", f"checks to a tolerance of {limit('tolerance')}; shifts of {conventions.time_shift:g} s and "
                   f"{conventions.node_shift:g} nodes; significance level {conventions.significance:g}"],
        ["Dates", " to ".join(dict.fromkeys(days[:1] + days[-1:]))],
    ]  # fmt: skip
    blocks: list[Block] = [
        Table("setup", "", ["Item", "Value"], [row for row in rows if row[1] not in ("", "–")], 2)
    ]
    # The test of a tuning is a campaign that no `icftosp run` asked for.
    commands_given = (
        manifest.command for manifest in data.results.manifests if manifest.command != ("tune",)
    )
    if commands := dict.fromkeys(commands_given):
        blocks.append(Paragraph("To run the campaign again:"))
    for command in commands:
        words = [_ABSOLUTE_PATH.sub(r"\1", word) for word in command] if data.public else command
        blocks.append(Paragraph(shlex.join(["icftosp", "run", *words]), "code"))
    if data.results.manifests and not data.public:
        again = "From this folder alone, on any machine, icftosp rerun FOLDER --out NEW makes the runs again."
        blocks.append(Paragraph(again, "note"))
    return Section("setup", "Machine, versions and limits", blocks)
