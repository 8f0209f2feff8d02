"""Tunes on small books alone, as was done for the study's settings. Run nothing else meanwhile.

It takes ten minutes a case, and keeps its folders under reports/runs/tuning.
"""

import argparse
import shutil
import time

from bench import commands
from icftosp.files import write_atomic

_PAPER = "instances.orders=[8,9]", "instances.types=[3,4]"
_ARC = "formulation=arc", "instances.orders=[11,12]", "instances.types=[4,5]"
CASES = {
    "scip": ("solver=scip", *_PAPER),
    "highs": ("solver=highs", *_PAPER),
    "cbc": ("solver=cbc", *_PAPER),
    "scip-arc": ("solver=scip", *_ARC),
    "scip-random": ("solver=scip", *_PAPER, "tune.sampler=random"),
}
_TINY_SPACES = {
    "solver=scip": "presolving/maxrounds: [0]",
    "solver=highs": "presolve: ['off']",
    "solver=cbc": "scaling: ['off']",
}
"""A search ends once it has tried every setting, whatever its budget."""


def tune(case: str, budget: int, tiny: bool) -> None:
    out = commands.results_folder("tuning", tiny) / case
    shutil.rmtree(out, ignore_errors=True)
    sizes = "instances.count=6", "workers=2"
    if tiny:
        space = out.with_suffix(".yaml")
        solver, *_ = CASES[case]
        write_atomic(space, _TINY_SPACES[solver])
        sizes = "instances.orders=2", "instances.count=1", "workers=1", f"tune.space={space}"
    started = time.monotonic()
    commands.show("tune", *CASES[case], *sizes, f"tune.budget={budget}", f"out={out}")
    print(f"{case}: {time.monotonic() - started:.0f} s from start to finish\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(CASES)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"from {known}; default: all")
    parser.add_argument("--budget", type=int, default=600, help="seconds for each case")
    parser.add_argument("--tiny", action="store_true", help=commands.TINY_HELP)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - CASES.keys():
        parser.error(f"no case is called {min(unknown)}; there are {known}")
    for case in arguments.cases or CASES:
        tune(case, arguments.budget, arguments.tiny)


if __name__ == "__main__":
    main()
