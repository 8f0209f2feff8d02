"""`make targets`: each speed and memory target beside what this machine measures. Run nothing else meanwhile.

A wrong answer stops the script. A missed target is printed as missed and fails nothing.
"""

import argparse
import csv
import operator
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.measuring import Row, baseline, call, campaign, plan_of, proof_time
from bench.published import DATA, published
from bench.shop_targets import SHOP
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance
from icftosp.report.document import Table
from icftosp.report.render.terminal import print_blocks
from icftosp.report.wording import rounded

_SENSES = {"<": operator.lt, ">": operator.gt, "≥": operator.ge}
OPEN = "solver=[cbc,scip,highs]"
TINY = "solver=highs", "formulation=family", "instances.orders=4", "instances.types=2"


def example() -> Iterator[Row]:
    runs, _ = campaign(OPEN, "instances=paper", "formulation=[arc,family]")
    assert {run["objective"] for run in runs} == {"276.0"}
    for name, limit in (("family", 1), ("arc", 10)):
        yield (
            f"The paper's example by {name}, slowest open solver",
            "<",
            limit,
            proof_time(runs, formulation=name),
            "s",
        )
    runs, _ = campaign(
        "solver=scip", "instances=paper", "formulation=[paper,family]", "limits.time=600"
    )
    ratio = proof_time(runs, formulation="paper") / proof_time(runs, formulation="family")
    yield "The same on SCIP: paper's time over family's", ">", 50, ratio, "×"


def large_books() -> Iterator[Row]:
    runs, _ = campaign(
        OPEN,
        "formulation=family",
        "instances.orders=1000",
        "instances.types=20",
        "instances.count=3",
    )
    best = min(proof_time(runs, solver=solver) for solver in ("cbc", "scip", "highs"))
    yield "family, 1,000 orders in 20 types: best open solver, slowest of 3", "<", 10, best, "s"
    for orders, types, limit in ((1000, 15, 0.5), (10_000, 20, 10)):
        size = f"instances.orders={orders}", f"instances.types={types}"
        runs, _ = campaign("solver=exact", *size, "instances.count=3", "reference_time=0")
        yield (
            f"exact, {orders:,} orders in {types} types, slowest of 3",
            "<",
            limit,
            proof_time(runs),
            "s",
        )
    yield "  its memory", "<", 1024, max(float(run["memory_mb"]) for run in runs), "MB"


def building() -> Iterator[Row]:
    ours = {
        n: min((baseline("paper_in_arrays", n, "m.mps") for _ in range(3)), key=lambda c: c.seconds)
        for n in (150, 300)
    }
    loops = baseline("paper_in_loops", 300, "loops.mps")
    sizes = {
        n: re.search(r"(?m)^(\d+) (\d+)$", done.output).groups()
        for n, done in (ours | {"loops": loops}).items()
    }
    assert sizes[300][0] == sizes["loops"][0], sizes
    yield (
        "Writing paper for 300 orders: python-mip loops over ours",
        ">",
        6,
        loops.seconds / ours[300].seconds,
        "×",
    )
    yield "  our memory", "<", 1024, ours[300].memory_mb, "MB"
    growth = ours[300].seconds / int(sizes[300][1]) / (ours[150].seconds / int(sizes[150][1]))
    yield "  time per non-zero, 300 orders over 150", "<", 1.5, growth, "×"


def large_files() -> Iterator[Row]:
    baseline("paper_in_arrays", 300, "paper.mps")
    baseline("covering_model", "covering.mps")
    for file in ("paper.mps", "covering.mps"):
        turns = [(baseline("make_ready", file), baseline("highs_read", file)) for _ in range(3)]
        ratio = median(ours.seconds / theirs.seconds for ours, theirs in turns)
        size = f"{Path(file).stat().st_size / 1e6:.0f} MB, {median(ours.seconds for ours, _ in turns):.1f} s"
        yield f"Making {file} ready ({size}), over HiGHS's read", "<", 3, ratio, "×"
        yield "  its memory", "<", 1024, max(ours.memory_mb for ours, _ in turns), "MB"


def planning() -> Iterator[Row]:
    def solve(orders: Path, setups: Path, capacity: float) -> tuple[float, float]:
        calls = [
            call("icftosp", "solve", orders, "--setups", setups, "--capacity", capacity, "--json")
            for _ in range(3)
        ]
        plan = plan_of(calls[0])
        assert plan["optimal"]
        return plan["profit"], median(done.seconds for done in calls)

    if DATA.is_dir():
        profit, seconds = solve(DATA / "paper" / "orders.csv", DATA / "paper" / "setups.csv", 120)
        assert profit == 276
        yield "icftosp solve on the paper's CSV files", "<", 1.5, seconds, "s"
    for structure in ("physical", "arbitrary"):
        book = generate(10_000, 20, shape=Shape(structure=structure))
        columns = "id", "type", "unit_time", "lot_size", "unit_profit"
        tables = {
            "orders.csv": [columns, *map(operator.attrgetter(*columns), book.orders)],
            "setups.csv": [
                ["From", *book.types],
                *([a, *row] for a, row in zip(book.types, book.setup, strict=True)),
            ],
        }
        for name, rows in tables.items():
            with Path(name).open("w") as file:
                csv.writer(file).writerows(rows)
        seconds = solve(Path("orders.csv"), Path("setups.csv"), book.capacity)[1]
        yield f"icftosp solve, 10,000 orders in 20 types, {structure} setups", "<", 15, seconds, "s"


def overhead() -> Iterator[Row]:
    yield "python bench/run.py solver=scip", "<", 30, call("bench.run", "solver=scip").seconds, "s"
    runs, done = campaign(*TINY, "instances.count=500", out="tiny")
    added = (done.seconds - sum(float(run["time"]) for run in runs)) / len(runs)
    yield "500 tiny runs: all but the solve calls, per run", "<", 50, 1000 * added, "ms"
    bare = sum(
        call(
            "bench.baselines", "direct_solve", "highs", f"tiny/models/{r['model_digest']}.mps"
        ).seconds
        for r in runs
    )
    yield "  one Python per run over the whole campaign", ">", 2, bare / done.seconds, "×"


def timing_fidelity() -> Iterator[Row]:
    for solver, orders in (("cbc", 8), ("scip", 10), ("highs", 10)):
        overrides = (
            f"solver={solver}",
            "strategy=default",
            f"instances.orders={orders}",
            "instances.count=1",
        )
        recorded, direct = [], []
        for repeat in range(9):
            (run,), _ = campaign(*overrides, out=(out := f"{solver}{repeat}"))
            recorded.append(float(run["time"]))
            direct.append(
                baseline("direct_solve", solver, f"{out}/models/{run['model_digest']}.mps").seconds
            )
        excess = abs(median(a / b for a, b in zip(recorded, direct, strict=True)) - 1)
        yield (
            f"Recorded time off a direct {solver} call of {median(direct):.1f} s, median of 9",
            "<",
            3,
            100 * excess,
            "%",
        )


def two_workers() -> Iterator[Row]:
    overrides = "solver=highs", "instances.orders=9", "instances.count=20", "seeds=[1,2,3,4]"
    one, two = (campaign(*overrides, f"workers={workers}")[1].seconds for workers in (1, 2))
    yield (
        f"Throughput of two workers over one, start to report ({one:.0f} s)",
        ">",
        1.8,
        one / two,
        "×",
    )


def ten_thousand_runs() -> Iterator[Row]:
    axes = (
        "solver=[scip,highs]",
        "formulation=[arc,family]",
        "seeds=[1,2,3,4,5]",
        "instances.orders=[4,5]",
        "workers=2",
    )
    reports = {}
    for count in (25, 250):
        runs, _ = campaign(*axes, f"instances.count={count}", out=f"runs{count}")
        reports[len(runs)] = call("icftosp", "report", f"runs{count}")
    yield "A report on 10,000 runs", "<", 15, reports[10_000].seconds, "s"
    yield (
        "  its time over that for 1,000 runs",
        "<",
        10,
        reports[10_000].seconds / reports[1000].seconds,
        "×",
    )
    yield "  its memory", "<", 1024, reports[10_000].memory_mb, "MB"
    yield "  its page", "<", 15, Path("runs250/report.html").stat().st_size / 1e6, "MB"
    again = call("bench.targets", "--without-report", *axes, "instances.count=250", "out=runs250")
    assert "10000 of 10000 runs were already done" in again.output
    yield "Finding that none of 10,000 runs is left to do", "<", 5, again.seconds, "s"


def coordinator_memory() -> Iterator[Row]:
    def peak(count: int) -> float:
        overrides = (
            "solver=scip",
            "instances.orders=60",
            f"instances.count={count}",
            "limits.time=0.5",
            f"out=big{count}",
        )
        return float(call("bench.targets", "--without-report", *overrides).output.split()[-1])

    yield "The coordinator's peak memory, 40 large models over 4", "<", 1.2, peak(40) / peak(4), "×"


def orienteering() -> Iterator[Row]:
    from tests.oracle import orienteering_instance

    for row in published("oplib"):
        instance, offset = orienteering_instance(row["name"])
        write_instance(instance, Path("tour.json"))
        runs, _ = campaign(
            "solver=highs",
            "formulation=family",
            "instances=files",
            "instances.paths=tour.json",
            "limits.time=600",
        )
        assert (
            float(runs[0]["objective"]) + offset
            <= int(row["optimum"])
            <= float(runs[0]["bound"]) + offset + 1e-6
        )
        yield f"OPLib {row['name']} proved by family on HiGHS", "<", 600, proof_time(runs), "s"


QUICK = [example, large_books, building, large_files, planning]
SLOW = [overhead, timing_fidelity, two_workers, ten_thousand_runs, coordinator_memory, orienteering]


def run_without_report(overrides: list[str]) -> None:
    """Ends by printing this process's own peak memory, apart from its solvers'."""
    import resource

    from icftosp.cli import main, run

    run.report_folder = lambda *_, **__: False
    assert main.main(["run", *overrides]) == 0
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def measure(groups: list) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for group in groups:
            print(f"Measuring {group.__name__}", file=sys.stderr)
            for what, sense, target, measured, unit in group():
                met = _SENSES[sense](measured, target)
                rows.append(
                    [
                        what,
                        "met" if met else "MISSED",
                        f"{sense} {target:g} {unit}",
                        f"{rounded(measured)} {unit}",
                    ]
                )
    print_blocks([Table("targets", "", ["Measure", "", "Target", "Measured"], rows, 2)])


if __name__ == "__main__":
    known = {group.__name__: group for group in QUICK + SLOW + SHOP}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"only these, from {', '.join(known)}"
    )
    parser.add_argument("--slow", action="store_true", help="add the slow groups")
    parser.add_argument(
        "--shop", action="store_true", help="only those for dates, testers and the search"
    )
    parser.add_argument("--without-report", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.without_report:
        run_without_report(arguments.without_report)
    else:
        measure(
            [known[name] for name in arguments.groups]
            or (SHOP if arguments.shop else QUICK + SLOW * arguments.slow)
        )
