"""Measures what `icftosp tune` gains on held-out instances. Run nothing else meanwhile.

`python -m bench.tuning [CASE ...]` takes ten minutes a case, and keeps its folders under reports/runs/tuning.
"""

import argparse
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAPER = "instances.orders=[8,9]", "instances.types=[3,4]", "instances.count=6"
CASES = {
    "scip": ("solver=scip", *PAPER),
    "highs": ("solver=highs", *PAPER),
    "cbc": ("solver=cbc", *PAPER),
    "scip-arc": (
        "solver=scip",
        "formulation=arc",
        "instances.orders=[11,12]",
        "instances.types=[4,5]",
        "instances.count=6",
    ),
    "scip-random": ("solver=scip", *PAPER, "tune.sampler=random"),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"from {', '.join(CASES)}; default: all"
    )
    parser.add_argument("--budget", type=int, default=600)
    arguments = parser.parse_args()
    for case in arguments.cases or CASES:
        out, started = ROOT / "reports" / "runs" / "tuning" / case, time.monotonic()
        shutil.rmtree(out, ignore_errors=True)
        overrides = [*CASES[case], f"tune.budget={arguments.budget}", "workers=2", f"out={out}"]
        subprocess.run([sys.executable, "-m", "icftosp", "tune", *overrides], check=True)
        print(f"{case}: {time.monotonic() - started:.0f} s from start to finish\n", flush=True)
