"""`make perf BASE=<revision>`: measures a revision and the working tree by turns, and exits 1 on a regression."""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from icftosp.analysis.gate import Rules, compare
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.report.document import Paragraph, Section, Table, counted, rounded
from icftosp.report.gate import gate_section, render_junit
from icftosp.report.markdown import render_markdown
from icftosp.report.terminal import print_blocks
from icftosp.results.folder import Folder

ROOT = Path(__file__).resolve().parents[1]
SLOWER = 1.15
"""Halfway to the 30% slowdown that must be caught."""
FIRST_ROUNDS, MOST_ROUNDS = 2, 7


@dataclass(frozen=True)
class Tree:
    name: str
    path: Path
    python: str = sys.executable

    def call(self, *arguments: str) -> None:
        environment = os.environ | {"PYTHONPATH": str(self.path / "src")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or a tree with compiled files would start quicker
        command = [self.python, "-m", *arguments]
        done = subprocess.run(command, cwd=self.path, env=environment, capture_output=True, text=True)
        # From pytest, 1 is a failed assertion, which shows as a benchmark gone missing.
        if done.returncode > (arguments[0] == "pytest"):
            raise InputError(f"{self.name}: {' '.join(arguments)} failed:\n{(done.stdout + done.stderr)[-2000:]}")


def check_out(revision: str, path: Path) -> Tree:
    archive = subprocess.run(["git", "archive", "--end-of-options", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise InputError(f"BASE={revision}: {archive.stderr.decode().strip()}")
    path.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=path, check=True)
    if not (path / "bench" / "test_components.py").exists():
        raise InputError(f"BASE={revision}: has no benchmarks to compare with")
    if (path / "constraints.txt").read_bytes() == (ROOT / "constraints.txt").read_bytes():
        return Tree("base", path)
    print("The pinned versions differ, so the base gets an environment of its own.", file=sys.stderr)
    if subprocess.run(["make", "dev", f"PYTHON={sys.executable}"], cwd=path).returncode:
        raise InputError(f"BASE={revision}: cannot be installed")
    return Tree("base", path, str(path / ".venv" / "bin" / "python"))


def by_turns(base: Tree, new: Tree, round_number: int) -> tuple[Tree, Tree]:
    return (base, new) if round_number % 2 == 0 else (new, base)


def gate_campaign(base: Tree, new: Tree, out: Path, seeds: list[int]) -> tuple[Section, bool]:
    for number, seed in enumerate(seeds):
        for tree in by_turns(base, new, number):
            tree.call("icftosp", "run", "experiment=gate", f"seeds=[{seed}]", f"out={out / tree.name}")
    verdict = compare(Folder(out / base.name).load(), Folder(out / new.name).load(), Rules())
    write_atomic(out / "perf.xml", render_junit(verdict))
    return gate_section(verdict), bool(verdict.of_kind("regression"))


def best_times(tree: Tree, names: list[str]) -> dict[str, float]:
    """Each sound benchmark's least time. Noise only ever adds, so the least is the steadiest figure."""
    with tempfile.TemporaryDirectory() as scratch:
        times, outcomes = Path(scratch, "times.json"), Path(scratch, "outcomes.xml")
        chosen = [f"bench/test_components.py::{name}" for name in names] or ["bench"]
        tree.call("pytest", *chosen, f"--benchmark-json={times}", f"--junitxml={outcomes}", "-p", "no:cacheprovider")
        failed = {case.get("name") for case in ElementTree.parse(outcomes).iter("testcase") if len(case)}
        found = json.loads(times.read_text() or '{"benchmarks": []}')["benchmarks"]
    return {entry["name"]: entry["stats"]["min"] for entry in found if entry["name"] not in failed}


def is_slower(was: list[float], now: list[float]) -> bool:
    """Both at its best, and in the typical round."""
    typical = statistics.median(after / before for before, after in zip(was, now, strict=True))
    return min(now) / min(was) > SLOWER and typical > SLOWER


def gate_benchmarks(base: Tree, new: Tree) -> tuple[Section, bool]:
    was: dict[str, list[float]] = {}
    now: dict[str, list[float]] = {}
    suspects: list[str] = []
    for number in range(MOST_ROUNDS):
        for tree in by_turns(base, new, number):
            for name, seconds in best_times(tree, suspects).items():
                (was if tree is base else now).setdefault(name, []).append(seconds)
        if number + 1 >= FIRST_ROUNDS:
            # Only what still looks slower is measured again: an alarm must survive every round.
            paired = [name for name in was if len(now.get(name, [])) == len(was[name])]
            suspects = [name for name in paired if min(now[name]) / min(was[name]) > SLOWER - 0.05]
            if not suspects:
                break
    if not was:
        raise InputError("no benchmark of the base ran")

    rows = []
    for name, before in was.items():
        after = now.get(name, [])
        if len(after) < len(before):
            rows.append([name, "FAILED or missing", rounded(1000 * min(before)), "–", "–", "–"])
            continue
        finding = "SLOWER" if is_slower(before, after[: len(before)]) else "ok"
        figures = [rounded(1000 * min(before)), rounded(1000 * min(after)), rounded(min(after) / min(before))]
        rows.append([name, finding, *figures, str(len(before))])
    failures = sum(row[1] != "ok" for row in rows)
    lead = f"Failed: {counted(failures, 'benchmark')}." if failures else "Passed: no benchmark is slower."
    table = Table("benchmarks", "", ["Benchmark", "Finding", "Base (ms)", "New (ms)", "Ratio", "Rounds"], rows, 2)
    return Section("benchmarks", "Benchmarks", [Paragraph(lead, "lead"), table]), bool(failures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    out = ROOT / "reports" / "runs" / "perf"
    shutil.rmtree(out, ignore_errors=True)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            base, new = check_out(parser.parse_args().revision, Path(scratch, "base")), Tree("new", ROOT)
            sections, failures = zip(gate_campaign(base, new, out, [1, 2]), gate_benchmarks(base, new), strict=True)
        code = int(any(failures))
    except InputError as error:
        sections, code = (Section("error", "Nothing was measured", [Paragraph(str(error), "warning")]),), 2
    write_atomic(out / "perf.md", render_markdown("Performance gate", sections))
    print_blocks(block for section in sections for block in section.blocks)
    print(out / "perf.md")
    return code


if __name__ == "__main__":
    sys.exit(main())
