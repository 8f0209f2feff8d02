"""What the benchmarks of `make targets` share: a command's time and memory, and a campaign's runs."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
Row = tuple[str, str, float, float, str]
"""What; <, > or ≥; the target; the measurement; the unit."""


@dataclass(frozen=True)
class Call:
    seconds: float
    memory_mb: float
    output: str


def call(*arguments: object) -> Call:
    started = time.perf_counter()
    command = [sys.executable, "-m", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, output[-2000:]
    return Call(
        time.perf_counter() - started,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        output,
    )


def baseline(*arguments: object) -> Call:
    done = call("bench.baselines", *arguments)
    return Call(
        float(re.search(r"seconds: ([\d.e-]+)", done.output)[1]), done.memory_mb, done.output
    )


def plan_of(done: Call) -> dict:
    """The plan that `icftosp solve --json` printed, after its lines of progress."""
    return json.loads(done.output[done.output.index("{") :])


def campaign(
    *overrides: str, out: str | None = None, workers: int | str = 1
) -> tuple[list[dict[str, str]], Call]:
    out = out or tempfile.mkdtemp(dir=".")
    done = call("icftosp", "run", f"workers={workers}", "strict=true", *overrides, f"out={out}")
    with Path(out, "results.csv").open() as file:
        return list(csv.DictReader(file)), done


def proof_time(runs: list[dict[str, str]], **wanted: str) -> float:
    """The slowest of these runs; infinite if one is no proof."""
    return max(
        float(r["time"]) if r["status"] == "optimal" else float("inf")
        for r in runs
        if wanted.items() <= r.items()
    )
