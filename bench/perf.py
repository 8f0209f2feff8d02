"""`make perf BASE=<revision>`: measures a revision and the working tree by turns, and exits 1 on a regression."""

import argparse
import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from icftosp.analysis.gate import Rules, compare
from icftosp.errors import InputError
from icftosp.files import write_atomic
from icftosp.prose import counted
from icftosp.report.document import Paragraph, Section, Table
from icftosp.report.render.junit import render_junit
from icftosp.report.render.markdown import render_markdown
from icftosp.report.render.terminal import print_blocks
from icftosp.report.sections.gate import gate_section
from icftosp.report.wording import rounded
from icftosp.results.folder import Folder

ROOT = Path(__file__).resolve().parents[1]
SLOWER = 1.15
"""Halfway to the 30% slowdown that must be caught."""
SUSPECT = 1.08
TURNS, ROUNDS = 5, 4


@dataclass(frozen=True)
class Tree:
    name: str
    path: Path
    python: str = sys.executable

    def start(
        self, arguments: list[str], log: Path, turns_fd: int | None = None
    ) -> subprocess.Popen:
        environment = os.environ | {"PYTHONPATH": str(self.path / "src"), "TURNS_FD": str(turns_fd)}
        environment.pop(
            "PYTHONDONTWRITEBYTECODE", None
        )  # or a tree with compiled files would start quicker
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a") as file:
            return subprocess.Popen(
                [self.python, "-m", *arguments],
                cwd=self.path,
                env=environment,
                stdout=file,
                stderr=file,
                pass_fds=[turns_fd] if turns_fd else [],
            )


def check_out(revision: str, path: Path) -> Tree:
    archive = subprocess.run(
        ["git", "archive", "--end-of-options", revision], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        raise InputError(f"BASE={revision}: {archive.stderr.decode().strip()}")
    path.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=path, check=True)
    if not (path / "bench" / "turns.py").exists():
        raise InputError(f"BASE={revision}: has no benchmarks to compare with")
    if (path / "constraints.txt").read_bytes() == (ROOT / "constraints.txt").read_bytes():
        return Tree("base", path)
    print(
        "The pinned versions differ, so the base gets an environment of its own.", file=sys.stderr
    )
    if subprocess.run(["make", "dev", f"PYTHON={sys.executable}"], cwd=path).returncode:
        raise InputError(f"BASE={revision}: cannot be installed")
    return Tree("base", path, str(path / ".venv" / "bin" / "python"))


def gate_campaign(base: Tree, new: Tree, out: Path) -> tuple[Section, bool]:
    """The two trees run side by side, which is safe because iterations are judged and not times."""
    command = ["icftosp", "run", "experiment=gate", "workers=1"]
    logs = {tree: out / f"{tree.name}.log" for tree in (base, new)}
    processes = {
        tree: tree.start([*command, f"out={out / tree.name}"], log) for tree, log in logs.items()
    }
    if failed := [tree for tree, process in processes.items() if process.wait()]:
        raise InputError(
            f"{failed[0].name}: the campaign failed: {logs[failed[0]].read_text()[-1000:]}"
        )
    verdict = compare(Folder(out / base.name).load(), Folder(out / new.name).load(), Rules())
    write_atomic(out / "perf.xml", render_junit(verdict))
    return gate_section(verdict), bool(verdict.of_kind("regression"))


@contextmanager
def benchmark_suites(trees: list[Tree], out: Path) -> Iterator[list[tuple[list[str], Connection]]]:
    """Each tree's benchmark names, and the line to its waiting pytest."""
    with ExitStack() as stack:
        lines, processes = [], []
        for tree in trees:
            ours, theirs = Pipe()
            arguments = ["pytest", "bench", "-p", "bench.turns", "-p", "no:cacheprovider"]
            processes.append(
                stack.enter_context(
                    tree.start(arguments, out / f"{tree.name}.log", theirs.fileno())
                )
            )
            theirs.close()
            lines.append(stack.enter_context(ours))
        try:
            suites = [(line.recv(), line) for line in lines]
            if hasattr(
                os, "sched_setaffinity"
            ):  # the cores of a shared machine differ in speed too
                load = psutil.cpu_percent(0.2, percpu=True)
                quietest = min(os.sched_getaffinity(0), key=load.__getitem__)
                for process in processes:
                    os.sched_setaffinity(process.pid, {quietest})
            yield suites
        except EOFError:
            raise InputError(f"a benchmark suite broke down; see the logs in {out}") from None
        for line in lines:
            line.send(None)


def ratio(pairs: list[tuple[float, float]]) -> float:
    return statistics.median(now / was for was, now in pairs)


def gate_benchmarks(base: Tree, new: Tree, out: Path) -> tuple[Section, bool]:
    timings: dict[str, list[tuple[float, float]]] = {}
    broken: set[str] = set()
    suspects = None
    # What looks slower is measured again in new processes, since one process can be unlucky for life.
    for _ in range(ROUNDS):
        with benchmark_suites([base, new], out) as ((base_names, base_line), (new_names, new_line)):
            broken |= set(base_names) - set(new_names)
            for turn, name in itertools.product(range(TURNS), suspects or base_names):
                seconds = {}
                for line in (
                    () if name in broken else (base_line, new_line)[:: -1 if turn % 2 else 1]
                ):
                    line.send(name)
                    seconds[line] = line.recv()
                if seconds.get(new_line) is None:
                    broken.add(name)
                elif seconds[base_line]:
                    timings.setdefault(name, []).append((seconds[base_line], seconds[new_line]))
        if not (suspects := [name for name, pairs in timings.items() if ratio(pairs) > SUSPECT]):
            break
    if not timings and not broken:
        raise InputError(f"no benchmark ran; see the logs in {out}")

    rows = [[name, "FAILED or missing", "–", "–", "–", "–"] for name in sorted(broken)]
    for name, pairs in timings.items():
        times = [rounded(1000 * statistics.median(side)) for side in zip(*pairs, strict=True)]
        rows.append(
            [
                name,
                "SLOWER" if ratio(pairs) > SLOWER else "ok",
                *times,
                rounded(ratio(pairs)),
                str(len(pairs)),
            ]
        )
    failures = sum(row[1] != "ok" for row in rows)
    lead = (
        f"Failed: {counted(failures, 'benchmark')}."
        if failures
        else "Passed: no benchmark is slower."
    )
    table = Table(
        "benchmarks",
        "",
        ["Benchmark", "Finding", "Base (ms)", "New (ms)", "Ratio", "Turns"],
        rows,
        2,
    )
    return Section("benchmarks", "Benchmarks", [Paragraph(lead, "lead"), table]), bool(failures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    out = ROOT / "reports" / "runs" / "perf"
    shutil.rmtree(out, ignore_errors=True)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            base, new = (
                check_out(parser.parse_args().revision, Path(scratch, "base")),
                Tree("new", ROOT),
            )
            sections, failures = zip(
                gate_campaign(base, new, out), gate_benchmarks(base, new, out), strict=True
            )
        code = int(any(failures))
    except InputError as error:
        sections, code = (
            (Section("error", "Nothing was measured", [Paragraph(str(error), "warning")]),),
            2,
        )
    write_atomic(out / "perf.md", render_markdown("Performance gate", sections))
    print_blocks(block for section in sections for block in section.blocks)
    print(out / "perf.md")
    return code


if __name__ == "__main__":
    sys.exit(main())
