"""The targets for building, reading and proving models, on one tester without dates."""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.commands import campaign, column, icftosp, proof_time, where
from bench.published import missing_sets, orienteering_instance, published
from bench.targets import Target, yardsticks
from bench.targets.yardsticks import Figures, measure
from icftosp.problem.instance_file import write_instance

_OPEN_SOLVERS = "cbc", "scip", "highs"
_OPEN = f"solver=[{','.join(_OPEN_SOLVERS)}]"


def example(tiny: bool) -> Iterator[Target]:
    solvers = "solver=highs" if tiny else _OPEN
    runs = campaign(solvers, "instances=paper", "formulation=[arc,family]")
    assert set(column(runs, "objective")) == {276}
    by_family = proof_time(where(runs, formulation="family"))
    by_arc = proof_time(where(runs, formulation="arc"))
    yield Target("The paper's example by family, slowest open solver", "< 1 s", by_family)
    yield Target("The paper's example by arc, slowest open solver", "< 10 s", by_arc)

    limit = f"limits.time={0.1 if tiny else 600}"
    runs = campaign("solver=scip", "instances=paper", "formulation=[paper,family]", limit)
    by_paper = proof_time(where(runs, formulation="paper"))
    by_family = proof_time(where(runs, formulation="family"))
    yield Target("The same on SCIP: paper's time over family's", "> 50 ×", by_paper / by_family)


def large_books(tiny: bool) -> Iterator[Target]:
    def books(orders: int, types: int) -> tuple[str, ...]:
        if tiny:
            return "instances.orders=4", "instances.count=1"
        return f"instances.orders={orders}", f"instances.types={types}", "instances.count=3"

    runs = campaign(_OPEN, "formulation=family", *books(1000, 20))
    best = min(proof_time(where(runs, solver=solver)) for solver in _OPEN_SOLVERS)
    yield Target("family, 1,000 orders in 20 types: best open solver, slowest of 3", "< 10 s", best)
    runs = campaign("solver=exact", "reference_time=0", *books(1000, 15))
    yield Target("exact, 1,000 orders in 15 types, slowest of 3", "< 0.5 s", proof_time(runs))
    runs = campaign("solver=exact", "reference_time=0", *books(10_000, 20))
    yield Target("exact, 10,000 orders in 20 types, slowest of 3", "< 10 s", proof_time(runs))
    yield Target("  its memory", "< 1024 MB", max(column(runs, "memory_mb")))


def building(tiny: bool) -> Iterator[Target]:
    def quickest_of_ours(orders: int) -> Figures:
        repeats = range(1 if tiny else 3)
        tries = [measure(yardsticks.paper_in_arrays, orders, "ours.mps") for _ in repeats]
        return min(tries, key=lambda figures: figures["seconds"])

    def time_per_nonzero(figures: Figures) -> float:
        return figures["seconds"] / figures["nonzeros"]

    orders = 20 if tiny else 300
    half = quickest_of_ours(orders // 2)
    ours = quickest_of_ours(orders)
    loops = measure(yardsticks.paper_in_loops, orders, "loops.mps")
    assert ours["rows"] == loops["rows"], (ours, loops)
    lead = loops["seconds"] / ours["seconds"]
    growth = time_per_nonzero(ours) / time_per_nonzero(half)
    yield Target(f"Writing paper for {orders} orders: python-mip loops over ours", "> 6 ×", lead)
    yield Target("  our memory", "< 1024 MB", ours["memory_mb"])
    yield Target(f"  time per non-zero, {orders} orders over {orders // 2}", "< 1.5 ×", growth)


def _write_large_files(tiny: bool) -> list[Path]:
    covering = Path("covering.mps")
    measure(yardsticks.covering_model, 30 if tiny else 150_000, covering)
    if tiny:
        return [covering]
    paper = Path("paper.mps")
    measure(yardsticks.paper_in_arrays, 300, paper)
    return [paper, covering]


def _making_ready(file: Path, tiny: bool) -> Iterator[Target]:
    ours = []
    ratios = []
    for _ in range(1 if tiny else 3):
        ready = measure(yardsticks.make_ready, file)
        read = measure(yardsticks.highs_read, file)
        ours.append(ready)
        ratios.append(ready["seconds"] / read["seconds"])
    seconds = median(ready["seconds"] for ready in ours)
    size = f"{file.stat().st_size / 1e6:.0f} MB, {seconds:.1f} s"
    yield Target(f"Making {file} ready ({size}), over HiGHS's read", "< 3 ×", median(ratios))
    yield Target("  its memory", "< 1024 MB", max(ready["memory_mb"] for ready in ours))


def large_files(tiny: bool) -> Iterator[Target]:
    for mps in _write_large_files(tiny):
        yield from _making_ready(mps, tiny)


def lp_files(tiny: bool) -> Iterator[Target]:
    files = _write_large_files(tiny)
    for mps in files:
        lp = mps.with_suffix(".lp")
        measure(yardsticks.highs_convert, mps, lp)
        yield from _making_ready(lp, tiny)
    # Another writer spaces and breaks its lines in another way.
    by_scip = Path("covering-by-scip.lp")
    measure(yardsticks.scip_convert, files[-1], by_scip)
    yield from _making_ready(by_scip, tiny)


def inspecting(tiny: bool) -> Iterator[Target]:
    """Solving takes most of HiGHS's time on the one model, and reading on the other."""
    paper = Path("paper.mps")
    covering = Path("covering.mps")
    measure(yardsticks.paper_in_arrays, 4 if tiny else 150, paper)
    measure(yardsticks.covering_model, 30 if tiny else 150_000, covering)
    for file in (paper, covering):
        ratios = []
        for _ in range(1 if tiny else 3):
            done = icftosp("inspect", file, "--lp-only", "--json")
            plain = measure(yardsticks.highs_read_and_lp, file)
            found = json.loads(done.output)
            if "lp_bound" in plain:
                assert math.isclose(found["lp_bound"], plain["lp_bound"], rel_tol=1e-6), found
            else:
                assert found["lp_status"] == "infeasible", found
            ratios.append(done.seconds / plain["seconds"])
        what = f"icftosp inspect --lp-only on {file} ({done.seconds:.1f} s)"
        yield Target(f"{what}, over HiGHS's read and LP", "< 3 ×", median(ratios))


def orienteering(tiny: bool) -> Iterator[Target]:
    if missing_sets("oplib"):
        print("OPLib is left out: run `make data`", file=sys.stderr)
    overrides = "solver=highs", "formulation=family", f"limits.time={1 if tiny else 600}"
    for row in published("oplib"):
        instance, offset = orienteering_instance(row["name"])
        write_instance(instance, Path("tour.json"))
        (run,) = campaign(*overrides, "instances=files", "instances.paths=tour.json")
        optimum = int(row["optimum"]) - offset
        assert float(run["objective"] or 0) <= optimum <= float(run["bound"] or "inf") + 1e-6, run
        yield Target(f"OPLib {row['name']} proved by family on HiGHS", "< 600 s", proof_time([run]))
