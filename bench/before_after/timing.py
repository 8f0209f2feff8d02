"""Times the benchmarks of two trees by turns, and judges their ratios."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median
from subprocess import Popen

import psutil

from bench.before_after.trees import Tree
from icftosp.errors import InputError
from icftosp.prose import counted
from icftosp.report.document import Paragraph, Section, Table
from icftosp.report.wording import rounded

SLOWER = 1.15
"""Halfway to the 30% slowdown that must be caught."""
SUSPECT = 1.08
TURNS = 5
ROUNDS = 4
_TINY_BENCHMARK = "test_generate"
_LOAD_SECONDS = 0.2


@dataclass(frozen=True)
class Suite:
    """A tree's waiting pytest."""

    names: list[str]
    line: Connection

    def seconds(self, name: str) -> float | None:
        """None if the benchmark fails."""
        self.line.send(name)
        return self.line.recv()


@dataclass
class Timings:
    pairs: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    """By benchmark, the seconds of the base and of the new tree in each turn."""
    broken: set[str] = field(default_factory=set)

    def take_turn(self, name: str, base: Suite, new: Suite, base_first: bool) -> None:
        if name in self.broken:
            return
        if base_first:
            was = base.seconds(name)
            now = new.seconds(name)
        else:
            now = new.seconds(name)
            was = base.seconds(name)
        if now is None:
            self.broken.add(name)
        elif was:
            self.pairs.setdefault(name, []).append((was, now))

    def ratio(self, name: str) -> float:
        return median(now / was for was, now in self.pairs[name])

    def above(self, ratio: float) -> list[str]:
        return [name for name in self.pairs if self.ratio(name) > ratio]


def _share_one_core(processes: list[Popen]) -> None:
    """The cores of a shared machine differ in speed too."""
    if not hasattr(os, "sched_setaffinity"):
        return
    load = psutil.cpu_percent(_LOAD_SECONDS, percpu=True)
    quietest = min(os.sched_getaffinity(0), key=lambda core: load[core])
    for process in processes:
        os.sched_setaffinity(process.pid, {quietest})


@contextmanager
def _suites(trees: list[Tree], out: Path) -> Iterator[list[Suite]]:
    with ExitStack() as stack:
        lines = []
        processes = []
        for tree in trees:
            ours, theirs = Pipe()
            arguments = ["pytest", "bench", "-p", tree.turns_plugin, "-p", "no:cacheprovider"]
            process = tree.start(arguments, out / f"{tree.name}.log", theirs.fileno())
            processes.append(stack.enter_context(process))
            theirs.close()
            lines.append(stack.enter_context(ours))
        try:
            suites = [Suite(line.recv(), line) for line in lines]
            _share_one_core(processes)
            yield suites
        except EOFError:
            raise InputError(f"a benchmark suite broke down; see the logs in {out}") from None
        for line in lines:
            line.send(None)


def _measure(trees: list[Tree], out: Path, tiny: bool) -> Timings:
    timings = Timings()
    names = [_TINY_BENCHMARK] if tiny else []
    # What looks slower is measured again in new processes, since one can be unlucky for life.
    for _ in range(1 if tiny else ROUNDS):
        with _suites(trees, out) as (base, new):
            timings.broken |= set(base.names) - set(new.names)
            for turn in range(TURNS):
                for name in names or base.names:
                    timings.take_turn(name, base, new, base_first=turn % 2 == 0)
        names = timings.above(SUSPECT)
        if not names:
            break
    return timings


def _table(timings: Timings) -> Table:
    rows = [[name, "FAILED or missing", "–", "–", "–", "–"] for name in sorted(timings.broken)]
    for name, pairs in timings.pairs.items():
        ratio = timings.ratio(name)
        finding = "SLOWER" if ratio > SLOWER else "ok"
        base_ms = 1000 * median(was for was, _ in pairs)
        new_ms = 1000 * median(now for _, now in pairs)
        rows.append([name, finding, *map(rounded, (base_ms, new_ms, ratio)), str(len(pairs))])
    header = ["Benchmark", "Finding", "Base (ms)", "New (ms)", "Ratio", "Turns"]
    return Table("benchmarks", "", header, rows, 2)


def compare_benchmarks(
    base: Tree, new: Tree, out: Path, tiny: bool = False
) -> tuple[Section, bool]:
    """The findings, and whether a benchmark is slower or broken."""
    timings = _measure([base, new], out, tiny)
    if not timings.pairs and not timings.broken:
        raise InputError(f"no benchmark ran; see the logs in {out}")
    failures = timings.broken.union(timings.above(SLOWER))
    lead = "Passed: no benchmark is slower."
    if failures:
        lead = f"Failed: {counted(len(failures), 'benchmark')}."
    section = Section("benchmarks", "Benchmarks", [Paragraph(lead, "lead"), _table(timings)])
    return section, bool(failures)
