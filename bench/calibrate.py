"""Measures how often the gate of `make perf` cries wolf, and how often it catches a planted regression.

`python -m bench.calibrate [CASE ...]` works on copies of HEAD. Run nothing else meanwhile.
"""

import argparse
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from bench.perf import check_out, gate_benchmarks, gate_campaign

FAMILY, SCIP = "src/icftosp/formulations/family.py", "configs/solver/scip.yaml"
SLOWDOWN = """

import time as _time


def _slowly(self, instance, build={name}.build):
    start = _time.perf_counter()
    model = build(self, instance)
    until = start + 1.3 * (_time.perf_counter() - start)
    while _time.perf_counter() < until:
        pass
    return model


{name}.build = _slowly
"""
# The tries take a case's plants in turn. Each is a file, a text in it (None for its end), and what goes there.
CASES = {
    "unchanged": [],
    "unchanged-busy": [],
    "row-removed": [
        (FAMILY, "_enter_clusters(model, _clusters(graph.changeover), arcs, entries, used)", "pass"),
        ("src/icftosp/formulations/arc.py", 'model.rows("anyStart"', '# model.rows("anyStart"'),
    ],
    "bad-parameter": [
        (SCIP, "params: {}", "params: {presolving: {maxrounds: 0}}"),
        ("configs/solver/highs.yaml", "params: {}", "params: {presolve: 'off'}"),
    ],
    "slow-build": [
        (f"src/icftosp/formulations/{name.lower()}.py", None, SLOWDOWN.format(name=name))
        for name in ("Paper", "Arc", "Family")
    ],
    "wrong-optimum": [
        (FAMILY, "upper=instance.capacity", "upper=0.9 * instance.capacity"),
        (FAMILY, "upper=instance.capacity", "upper=1.1 * instance.capacity"),
    ],
}


def alarm(case: str, number: int) -> str:
    """Which half of the gate fails, if any. Each try has a solver seed of its own."""
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        base = check_out("HEAD", Path(scratch, "base"))
        new = replace(check_out("HEAD", Path(scratch, "new")), name="new")
        if plants := CASES[case]:
            file, old, planted = plants[number % len(plants)]
            text = (new.path / file).read_text()
            assert old is None or text.count(old) == 1, f"{file} no longer holds {old}"
            (new.path / file).write_text(text + planted if old is None else text.replace(old, planted))
        if case.endswith("busy"):
            hog = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: sorted(range(10**6))"]))
            stack.callback(hog.kill)
        if gate_campaign(base, new, out := Path(scratch, "out"), seed=number + 1)[1]:
            return "campaign"
        return "benchmarks" if gate_benchmarks(base, new, out)[1] else ""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"from {', '.join(CASES)}; default: all")
    parser.add_argument("--tries", type=int, default=10)
    arguments = parser.parse_args()
    for case in arguments.cases or CASES:
        alarms = [alarm(case, number) for number in range(arguments.tries)]
        print(f"{case}: {sum(map(bool, alarms))} alarms in {len(alarms)} tries {alarms}", flush=True)
