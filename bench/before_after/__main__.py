"""`make perf BASE=<revision>`: measures a revision and the working tree by turns.

It exits 1 on a regression, and 2 if it could measure nothing.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from bench import ROOT
from bench.before_after.timing import compare_benchmarks
from bench.before_after.trees import TINY_GATE, Tree, check_out
from bench.commands import TINY_HELP, results_folder
from icftosp.analysis.gate import Rules, compare
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.report.document import Paragraph, Section
from icftosp.report.render.junit import render_junit
from icftosp.report.render.markdown import render_markdown
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.gate import gate_section
from icftosp.results.folder import Folder


def compare_campaigns(base: Tree, new: Tree, out: Path, tiny: bool) -> tuple[Section, bool]:
    """The two trees run side by side, which is safe because iterations are judged and not times."""
    command = ["icftosp", "run", "experiment=gate", "workers=1"]
    if tiny:
        command += TINY_GATE
    logs = {tree: out / f"{tree.name}.log" for tree in (base, new)}
    processes = {
        tree: tree.start([*command, f"out={out / tree.name}"], log) for tree, log in logs.items()
    }
    exit_codes = {tree: process.wait() for tree, process in processes.items()}
    for tree, code in exit_codes.items():
        if code:
            raise InputError(f"{tree.name}: the campaign failed: {logs[tree].read_text()[-1000:]}")
    verdict = compare(Folder(out / base.name).load(), Folder(out / new.name).load(), Rules())
    write_atomic(out / "perf.xml", render_junit(verdict))
    return gate_section(verdict), bool(verdict.of_kind("regression"))


def compare_with(revision: str, out: Path, tiny: bool) -> tuple[list[Section], int]:
    """The findings, and the exit code."""
    new = Tree("new", ROOT)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            base = check_out(revision, Path(scratch, "base"))
            campaigns, more_work = compare_campaigns(base, new, out, tiny)
            benchmarks, slower = compare_benchmarks(base, new, out, tiny)
    except InputError as error:
        return [Section("error", "Nothing was measured", [Paragraph(str(error), "warning")])], 2
    return [campaigns, benchmarks], int(more_work or slower)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    parser.add_argument("--tiny", action="store_true", help=TINY_HELP)
    arguments = parser.parse_args()
    out = results_folder("perf", arguments.tiny)
    shutil.rmtree(out, ignore_errors=True)
    sections, code = compare_with(arguments.revision, out, arguments.tiny)
    write_atomic(out / "perf.md", render_markdown("Performance gate", sections))
    for section in sections:
        print_blocks(section.blocks)
    print(out / "perf.md")
    return code


if __name__ == "__main__":
    sys.exit(main())
