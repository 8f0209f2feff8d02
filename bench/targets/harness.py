"""The targets for what the harness adds to a solver's own time and memory."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench import commands
from bench.commands import campaign, column, icftosp, timed_campaign
from bench.targets import Target, yardsticks
from bench.targets.yardsticks import measure


def _model_file(out: str, run: dict[str, str]) -> Path:
    return Path(out, "models", f"{run['model_digest']}.mps")


def overhead(tiny: bool) -> Iterator[Target]:
    first = commands.call("bench.run", "solver=scip", f"dry_run={tiny}")
    yield Target("python bench/run.py solver=scip", "< 30 s", first.seconds)

    count = 1 if tiny else 500
    books = "instances.orders=4", "instances.types=2", f"instances.count={count}"
    runs, done = timed_campaign("solver=highs", "formulation=family", *books, out="tiny")
    added_ms = 1000 * (done.seconds - sum(column(runs, "time"))) / len(runs)
    yield Target(f"{count} tiny runs: all but the solve calls, per run", "< 50 ms", added_ms)
    bare = [measure(yardsticks.highs_solve, _model_file("tiny", run)) for run in runs]
    lead = sum(figures["process_seconds"] for figures in bare) / done.seconds
    yield Target("  one Python per run over the whole campaign", "> 2 ×", lead)


def timing_fidelity(tiny: bool) -> Iterator[Target]:
    repeats = 1 if tiny else 9
    for solver, solve, orders in (
        ("cbc", yardsticks.cbc_solve, 8),
        ("scip", yardsticks.scip_solve, 10),
        ("highs", yardsticks.highs_solve, 10),
    ):
        book = f"instances.orders={3 if tiny else orders}", "instances.count=1"
        direct = []
        ratios = []
        for repeat in range(repeats):
            out = f"{solver}{repeat}"
            (run,) = campaign(f"solver={solver}", "strategy=default", *book, out=out)
            seconds = measure(solve, _model_file(out, run))["seconds"]
            direct.append(seconds)
            ratios.append(float(run["time"]) / seconds)
        what = f"Recorded time off a direct {solver} call of {median(direct):.1f} s"
        yield Target(f"{what}, median of {repeats}", "< 3 %", 100 * abs(median(ratios) - 1))


def two_workers(tiny: bool) -> Iterator[Target]:
    suite = "instances.orders=9", "instances.count=20", "seeds=[1,2,3,4]"
    if tiny:
        suite = "instances.orders=3", "instances.count=2"
    _, one = timed_campaign("solver=highs", *suite, workers=1)
    _, two = timed_campaign("solver=highs", *suite, workers=2)
    what = f"Throughput of two workers over one, start to report ({one.seconds:.0f} s)"
    yield Target(what, "> 1.8 ×", one.seconds / two.seconds)


def ten_thousand_runs(tiny: bool) -> Iterator[Target]:
    axes = "solver=[scip,highs]", "formulation=[arc,family]", "seeds=[1,2,3,4,5]"
    if tiny:
        axes = "solver=highs", "formulation=family"
    few = *axes, "instances.orders=[4,5]", f"instances.count={1 if tiny else 25}"
    many = *axes, "instances.orders=[4,5]", f"instances.count={2 if tiny else 250}"
    few_runs = len(campaign(*few, out="few", workers=2))
    small = icftosp("report", "few")
    runs = len(campaign(*many, out="many", workers=2))
    large = icftosp("report", "many")
    growth = large.seconds / small.seconds
    yield Target(f"A report on {runs:,} runs", "< 15 s", large.seconds)
    yield Target(f"  its time over that for {few_runs:,} runs", "< 10 ×", growth)
    yield Target("  its memory", "< 1024 MB", large.memory_mb)
    yield Target("  its page", "< 15 MB", Path("many/report.html").stat().st_size / 1e6)

    step = yardsticks.run_without_report.__name__
    again = commands.call(yardsticks.__name__, step, *many, "workers=2", "out=many")
    assert f"{runs} of {runs} runs were already done" in again.output
    yield Target(f"Finding that none of {runs:,} runs is left to do", "< 5 s", again.seconds)


def coordinator_memory(tiny: bool) -> Iterator[Target]:
    def peak(count: int) -> float:
        books = f"instances.orders={3 if tiny else 60}", f"instances.count={count}"
        overrides = "solver=scip", *books, "limits.time=0.5", f"out=big{count}"
        return measure(yardsticks.run_without_report, *overrides)["own_peak"]

    growth = peak(2) / peak(1) if tiny else peak(40) / peak(4)
    yield Target("The coordinator's peak memory, 40 large models over 4", "< 1.2 ×", growth)
