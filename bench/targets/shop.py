"""The targets for dates, several testers and the search. Each run has one core to itself."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import icftosp
from bench import ROOT
from bench.commands import Runs, campaign, column, proof_time, where
from bench.published import ROUNDING, Published, cesaret, chao
from bench.published.data import require
from bench.published.order_books import write_books
from bench.targets import Target
from icftosp.problem.instance_file import write_instance
from icftosp.results.folder import Folder

LARGE_BOOK = Path(__file__).with_name("large_book")
"""600 made-up orders in 200 types."""
LARGE_BOOK_MINUTES = 10_080
LARGE_BOOK_GOAL = "> 28743.5"


def _search_limits(tiny: bool) -> tuple[str, ...]:
    return ("limits.time=0.05",) if tiny else ("limits.time=10", "seeds=[1,2,3]")


def _on_published(instances: list[Published], *overrides: str) -> Runs:
    """Each run with its `shortfall` from the published value, in percent."""
    by_name = {known.name: known for known in instances}
    runs = campaign(*write_books(instances), "reference_time=0", *overrides, workers="null")
    for run in runs:
        known = by_name[run["instance"]]
        profit = float(run["objective"] or 0)
        assert profit <= known.bound + ROUNDING, run
        assert float(run["bound"] or "inf") >= known.value - ROUNDING, run
        is_equal = abs(profit - known.value) <= ROUNDING
        run["shortfall"] = 0 if is_equal else 100 * (1 - profit / known.value)
    return runs


def _runs_on(runs: Runs, instances: list[Published]) -> Runs:
    names = {known.name for known in instances}
    return [run for run in runs if run["instance"] in names]


def _mean_shortfall(runs: Runs) -> float:
    return mean(column(runs, "shortfall"))


def _proofs(what: str, goal: str, runs: Runs) -> Iterator[Target]:
    proved = where(runs, status="optimal")
    yield Target(f"{what}, proved in 60 s", goal, 100 * len(proved) / len(runs))
    yield Target("  the slowest proof of those", "< 60 s", proof_time(proved))


def exact_with_dates(tiny: bool) -> Iterator[Target]:
    require("cesaret")
    runs = _on_published(cesaret(10, 15), "solver=exact")
    yield Target("exact, slowest of Cesaret's 16 of 10 and 15 orders", "< 2 s", proof_time(runs))
    tight = [known for known in cesaret(50) if "Tao9" in known.name]
    runs = _on_published(tight, "solver=exact", f"limits.time={1 if tiny else 60}")
    yield from _proofs("exact, Cesaret's 10 of 50 orders with Tao9", "≥ 100 %", runs)


def milp_with_dates(tiny: bool) -> Iterator[Target]:
    require("cesaret")
    contender = "solver=highs", "formulation=arc", "strategy=default"
    runs = _on_published(cesaret(10, 15), *contender, f"limits.time={1 if tiny else 60}")
    slowest = proof_time(_runs_on(runs, cesaret(10)))
    yield Target("HiGHS with arc, slowest of Cesaret's 8 of 10 orders", "< 10 s", slowest)
    yield from _proofs("The same, of the 8 of 15 orders", "≥ 75 %", _runs_on(runs, cesaret(15)))


def search_on_cesaret(tiny: bool) -> Iterator[Target]:
    require("cesaret")
    instances = cesaret(25, 50, 100)
    runs = _on_published(instances, "solver=search", *_search_limits(tiny))
    for sizes in ((50, 100), (50,), (100,)):
        solved = [known for known in cesaret(*sizes) if known.is_solved]
        what = f"Search, mean gap on Cesaret's known optima, {' and '.join(map(str, sizes))} orders"
        yield Target(what, "< 0.3 %", _mean_shortfall(_runs_on(runs, solved)))
    others = [known for known in instances if not known.is_solved]
    leads = [-_mean_shortfall(where(runs, instance=known.name)) for known in others]
    what = f"Its least lead over the listed value on the {len(others)} others, from 25 orders up"
    yield Target(what, "≥ 0 %", min(leads))
    yield Target("Its mean lead on those", "≥ 0 %", mean(leads))


def search_on_chao(tiny: bool) -> Iterator[Target]:
    require("chao")
    contenders = f"--config-dir={ROOT / 'bench' / 'configs'}", "solver=[search,pyvrp]"
    runs = _on_published(chao(), *contenders, *_search_limits(tiny))
    assert not where(runs, status="skipped"), "PyVRP is not installed: run `make dev`"
    own = _mean_shortfall(where(runs, solver="search"))
    rival = _mean_shortfall(where(runs, solver="pyvrp"))
    yield Target("Search, mean gap on Chao's 10", "< 1 %", own)
    yield Target("PyVRP's in the same campaign, against the search's", f"> {own:g} %", rival)


def search_on_types(tiny: bool) -> Iterator[Target]:
    search = "solver=search", *_search_limits(tiny)
    books = "instances.orders=1000", "instances.types=20", "instances.count=3"
    if tiny:
        books = "instances.orders=5", "instances.count=1"
    runs = campaign(*search, *books, "reference_time=60", workers="null")
    gap = 100 * mean(column(runs, "true_gap"))
    yield Target("Search, mean gap to exact, 3 books of 1,000 orders in 20 types", "< 0.05 %", gap)

    files = LARGE_BOOK / "orders.csv", LARGE_BOOK / "setups.csv"
    write_instance(icftosp.load_instance(*files, LARGE_BOOK_MINUTES), Path("large.json"))
    book = "instances=files", "instances.paths=large.json", "reference_time=0"
    profit = mean(column(campaign(*search, *book, workers="null"), "objective"))
    yield Target("Search, mean profit on 600 orders in 200 types", LARGE_BOOK_GOAL, profit)


def search_on_a_month(tiny: bool) -> Iterator[Target]:
    def month(out: str, orders: int, *limits: str) -> Runs:
        sizes = f"instances.orders={orders}", *limits
        if tiny:
            sizes = "instances.orders=100", "instances.types=2", *_search_limits(tiny)
            out = "short"  # so that one run serves for all
        book = "instances=month", "reference_time=0"
        return campaign("solver=search", *book, *sizes, out=out, workers="null")

    month("warm-up", 2000, "limits.time=0.1")  # compiling the search takes three times the memory
    short = month("short", 2000, *_search_limits(tiny))
    records = Folder(Path("short")).load().records.values()
    first = max(record.usage.trajectory[0][0] for record in records)
    yield Target("A month of 2,000 orders on 20 testers: the first plan", "< 2 s", first)

    long = month("long", 2000, "limits.time=300", "seeds=[4,5]")
    gap = 100 * (1 - mean(column(short, "objective")) / mean(column(long, "objective")))
    yield Target("The 10 s plans' mean gap to the mean of two 5-minute ones", "< 1 %", gap)

    memory = max(column(short, "memory_mb"))
    yield Target("Peak memory", "< 1024 MB", memory)
    (larger,) = month("larger", 20_000, "limits.time=10")
    growth = float(larger["memory_mb"]) / memory
    yield Target("Peak memory at 20,000 orders, over that", "< 10 ×", growth)
