"""`make targets`: each speed and memory target beside what this machine measures.

Run nothing else meanwhile. A wrong answer stops the script. A missed target is printed as missed,
and fails nothing.
"""

import argparse
import sys
from collections.abc import Callable, Iterator

from bench.commands import TINY_HELP, in_scratch_folder
from bench.published.data import require
from bench.targets import Target, cluster, harness, models, planner, proofs, running_floor, shop
from icftosp.report.document import Table
from icftosp.report.render.terminal import print_blocks
from icftosp.report.wording import rounded

Group = Callable[[bool], Iterator[Target]]

QUICK = [
    models.example,
    models.large_books,
    models.building,
    models.large_files,
    models.lp_files,
    planner.planning,
]
SLOW = [
    harness.overhead,
    cluster.dask_overhead,
    harness.timing_fidelity,
    harness.two_workers,
    harness.ten_thousand_runs,
    harness.coordinator_memory,
    models.inspecting,
    models.orienteering,
]
SHOP = [
    shop.exact_with_dates,
    shop.milp_with_dates,
    shop.search_on_cesaret,
    shop.search_on_chao,
    shop.search_on_types,
    planner.planner_on_types,
    shop.search_on_a_month,
    planner.late_orders,
    planner.short_limit,
    running_floor.planning_again,
    running_floor.search_with_shifts,
    proofs.proofs_on_oplib,
    proofs.proofs_on_types,
    proofs.proofs_on_cesaret,
    proofs.gaps_on_chao,
    proofs.gaps_on_floors,
]
GROUPS = {group.__name__: group for group in QUICK + SLOW + SHOP}


def measure(group: Group, tiny: bool) -> Iterator[list[str]]:
    print(f"Measuring {group.__name__}", file=sys.stderr)
    with in_scratch_folder():
        for target in group(tiny):
            finding = "met" if target.is_met else "MISSED"
            yield [target.what, finding, target.goal, f"{rounded(target.measured)} {target.unit}"]


def chosen_groups(arguments: argparse.Namespace) -> list[Group]:
    if arguments.groups:
        return [GROUPS[name] for name in arguments.groups]
    if arguments.shop:
        require("cesaret", "chao", "oplib")
        return SHOP
    if arguments.slow:
        return QUICK + SLOW
    return QUICK


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ", ".join(GROUPS)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"only these, from {names}")
    parser.add_argument("--slow", action="store_true", help="add the slow groups")
    parser.add_argument(
        "--shop", action="store_true", help="only those for dates, testers, the search and proofs"
    )
    parser.add_argument("--tiny", action="store_true", help=TINY_HELP)
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - GROUPS.keys():
        parser.error(f"no group is called {min(unknown)}; there are {names}")
    rows = []
    try:
        for group in chosen_groups(arguments):
            rows.extend(measure(group, arguments.tiny))
    finally:  # a failure in one group must not lose the minutes spent on the others
        if rows:
            print_blocks([Table("targets", "", ["Measure", "", "Target", "Measured"], rows, 2)])


if __name__ == "__main__":
    main()
