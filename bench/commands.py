"""Starts commands in processes of their own, and gives their time, memory and results."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from pathlib import Path

from bench import ROOT

Runs = list[dict[str, str]]
"""The rows of a results.csv."""
TINY_HELP = "use sizes that only show that the script works; the figures then mean nothing"

_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Call:
    seconds: float
    memory_mb: float
    output: str


def results_folder(name: str, tiny: bool) -> Path:
    """Where a script keeps its runs. Tiny ones must not mix with those that it resumes."""
    if tiny:
        return Path("reports", "runs", "tiny", name).absolute()
    return ROOT / "reports" / "runs" / name


@contextmanager
def in_scratch_folder() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        yield


def call(module: str, *arguments: object) -> Call:
    """Runs `python -m MODULE`, which must succeed."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    started = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    assert status == 0, output[-2000:]
    return Call(seconds, usage.ru_maxrss / _MAXRSS_PER_MB, output)


def icftosp(*arguments: object) -> Call:
    return call("icftosp", *arguments)


def show(*arguments: object) -> None:
    """Runs a long `icftosp` command with its output on the terminal."""
    subprocess.run([sys.executable, "-m", "icftosp", *map(str, arguments)], check=True)


def plan_of(done: Call) -> dict:
    """The plan that `icftosp solve --json` printed, among its lines of progress."""
    plan, _ = json.JSONDecoder().raw_decode(done.output, done.output.index("{"))
    return plan


def timed_campaign(
    *overrides: str, out: str | None = None, workers: int | str = 1
) -> tuple[Runs, Call]:
    """Writes into the current directory. A run that fails a check stops the script."""
    out = out or tempfile.mkdtemp(dir=".")
    done = icftosp("run", f"workers={workers}", "strict=true", *overrides, f"out={out}")
    with Path(out, "results.csv").open() as file:
        return list(csv.DictReader(file)), done


def campaign(*overrides: str, out: str | None = None, workers: int | str = 1) -> Runs:
    runs, _ = timed_campaign(*overrides, out=out, workers=workers)
    return runs


def where(runs: Runs, **wanted: str) -> Runs:
    return [run for run in runs if wanted.items() <= run.items()]


def column(runs: Runs, name: str) -> list[float]:
    return [float(run[name]) for run in runs]


def proof_time(runs: Runs) -> float:
    """The time of the slowest run; infinite if one is no proof, or there is none."""
    if not runs or any(run["status"] != "optimal" for run in runs):
        return math.inf
    return max(column(runs, "time"))
