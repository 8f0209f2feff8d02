"""Measures what each formulation's tightening gains, on HiGHS. Run nothing else meanwhile.

Each cell gives the figure without tightening, and then with it. The time is that of the instances
proved both ways.
"""

import argparse
from statistics import mean

from bench.commands import TINY_HELP, Runs, campaign, column, in_scratch_folder, where
from bench.published import cesaret
from bench.published.data import require
from bench.published.order_books import write_books
from icftosp.report.document import Table
from icftosp.report.render.terminal import print_blocks
from icftosp.report.wording import rounded

SUITES = {
    "dated": ("instances.orders=[10,16]",),
    "floor": ("instances.orders=[15,25]", "instances.eligible_share=1"),
    "testers": (),
}
"""What each generated suite changes in the config of its name."""
CASES = {
    "arc-dated": ("arc", "dated"),
    "arc-floor": ("arc", "floor"),
    "time_indexed": ("time_indexed", "floor"),
    "paper": ("paper", "cesaret"),
    "family": ("family", "testers"),
}
"""The formulation and the suite of each row."""


def instances(suite: str, tiny: bool) -> list[str]:
    if suite == "cesaret":
        require("cesaret")
        return write_books(cesaret(10))
    sizes = ["instances.orders=6", "instances.count=1"] if tiny else ["instances.count=2"]
    return [f"instances={suite}", *SUITES[suite], *sizes]


def proved(runs: Runs) -> set[str]:
    return {run["instance"] for run in where(runs, status="optimal")}


def measure(formulation: str, suite: str, tiny: bool) -> list[str]:
    contender = "solver=highs", "strategy=default", f"formulation={formulation}"
    overrides = *contender, *instances(suite, tiny), "limits.time=10"
    loose = campaign(*overrides, f"+formulation.{formulation}.tighten=false", workers=2)
    tight = campaign(*overrides, workers=2)
    proved_by_both = proved(loose) & proved(tight)

    def bound_over_best(run: dict[str, str]) -> float:
        best = max(column(where(loose + tight, instance=run["instance"]), "best_known"))
        return float(run["lp_bound"]) / best

    def proof_seconds(runs: Runs) -> float:
        return sum(float(run["time"]) for run in runs if run["instance"] in proved_by_both)

    counts = [str(len(proved(runs))) for runs in (loose, tight)]
    bounds = [rounded(mean(map(bound_over_best, runs))) for runs in (loose, tight)]
    seconds = [rounded(proof_seconds(runs)) for runs in (loose, tight)]
    return [formulation, f"{len(tight)} of {suite}", *map(", ".join, (counts, bounds, seconds))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(CASES)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"from {known}; default: all")
    parser.add_argument("--tiny", action="store_true", help=TINY_HELP)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - CASES.keys():
        parser.error(f"no case is called {min(unknown)}; there are {known}")
    with in_scratch_folder():
        rows = [measure(*CASES[case], arguments.tiny) for case in arguments.cases or CASES]
    header = ["Formulation", "Instances", "Proved", "LP bound over the best known", "Time (s)"]
    print_blocks([Table("tightening", "", header, rows, 2)])


if __name__ == "__main__":
    main()
