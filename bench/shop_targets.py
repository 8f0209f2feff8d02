"""`make shop-targets`: the targets for dates, several testers and the search. Each run has one core to itself."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import icftosp
from bench.measuring import ROOT, Row, call, campaign, plan_of, proof_time
from bench.published import DATA, ROUNDING, Published, cesaret, chao
from icftosp.problem.instance_file import write_instance
from icftosp.results.folder import Folder

SEARCH = "solver=search", "limits.time=10", "seeds=[1,2,3]"
Runs = list[dict[str, str]]


def on_published(instances: list[Published], *overrides: str) -> Runs:
    """Each run with its `shortfall` from the published value, in percent. A contradiction stops the script."""
    known = {instance.name: instance for instance in instances}
    for name, instance in known.items():
        write_instance(instance.instance(), Path(f"{name}.json"))
    paths = f"instances.paths=[{','.join(f'{name}.json' for name in known)}]"
    runs, _ = campaign("instances=files", paths, "reference_time=0", *overrides, workers="null")
    for run in runs:
        published, profit = known[run["instance"]], float(run["objective"] or 0)
        assert profit <= published.bound + ROUNDING, run
        assert float(run["bound"] or "inf") >= published.value - ROUNDING, run
        run["shortfall"] = (
            0 if abs(profit - published.value) <= ROUNDING else 100 * (1 - profit / published.value)
        )
    return runs


def proved_share(runs: Runs) -> float:
    return 100 * mean(run["status"] == "optimal" for run in runs)


def exact_with_dates() -> Iterator[Row]:
    runs = on_published(cesaret(10, 15), "solver=exact")
    yield "`exact`, slowest of Cesaret's 16 of 10 and 15 orders", "<", 2, proof_time(runs), "s"
    runs = on_published(
        [known for known in cesaret(50) if "Tao9" in known.name], "solver=exact", "limits.time=60"
    )
    yield (
        "`exact`, Cesaret's 10 of 50 orders with Tao9, proved in 60 s",
        "≥",
        100,
        proved_share(runs),
        "%",
    )
    yield "The slowest proof of those", "<", 60, proof_time(runs, status="optimal"), "s"


def milp_with_dates() -> Iterator[Row]:
    runs = on_published(
        cesaret(10, 15), "solver=highs", "formulation=arc", "strategy=default", "limits.time=60"
    )
    yield (
        "HiGHS with `arc`, slowest of Cesaret's 8 of 10 orders",
        "<",
        10,
        proof_time(runs, orders="10"),
        "s",
    )
    larger = [run for run in runs if run["orders"] == "15"]
    yield "The same, of the 8 of 15 orders, proved in 60 s", "≥", 75, proved_share(larger), "%"
    yield "The slowest proof of those", "<", 60, proof_time(larger, status="optimal"), "s"


def search_on_cesaret() -> Iterator[Row]:
    instances = cesaret(25, 50, 100)
    runs = on_published(instances, *SEARCH)
    solved = {known.name for known in instances if known.value == known.bound}
    for orders in (("50", "100"), ("50",), ("100",)):
        gap = mean(
            run["shortfall"]
            for run in runs
            if run["instance"] in solved and run["orders"] in orders
        )
        yield (
            f"Search, mean gap on Cesaret's known optima, {' and '.join(orders)} orders",
            "<",
            0.3,
            gap,
            "%",
        )
    rest = {known.name for known in instances} - solved
    leads = [-mean(run["shortfall"] for run in runs if run["instance"] == name) for name in rest]
    yield (
        f"Its least lead over the listed value on the {len(rest)} others, from 25 orders up",
        "≥",
        0,
        min(leads),
        "%",
    )
    yield "Its mean lead on those", "≥", 0, mean(leads), "%"


def search_on_chao() -> Iterator[Row]:
    runs = on_published(
        chao(), f"--config-dir={ROOT / 'bench' / 'configs'}", "solver=[search,pyvrp]", *SEARCH[1:]
    )
    own, rival = (
        mean(run["shortfall"] for run in runs if run["solver"] == name)
        for name in ("search", "pyvrp")
    )
    yield "Search, mean gap on Chao's 10", "<", 1, own, "%"
    yield "PyVRP's in the same campaign, against the search's", ">", own, rival, "%"


def search_on_types() -> Iterator[Row]:
    suite = "instances.orders=1000", "instances.types=20", "instances.count=3", "reference_time=60"
    runs, _ = campaign(*SEARCH, *suite, workers="null")
    gap = 100 * mean(float(run["true_gap"]) for run in runs)
    yield "Search, mean gap to `exact`, 3 books of 1,000 orders in 20 types", "<", 0.05, gap, "%"
    books = DATA.parent / "cases" / "books"
    write_instance(
        icftosp.load_instance(books / "large_orders.csv", books / "large_setups.csv", 10080),
        Path("large.json"),
    )
    runs, _ = campaign(
        *SEARCH, "instances=files", "instances.paths=large.json", "reference_time=0", workers="null"
    )
    yield (
        "Search, mean profit on 600 orders in 200 types",
        ">",
        28743.5,
        mean(float(run["objective"]) for run in runs),
        "",
    )


def planner_on_types() -> Iterator[Row]:
    books = DATA.parent / "cases" / "books"
    files = books / "large_orders.csv", "--setups", books / "large_setups.csv", "--capacity", 10080
    plan = plan_of(call("icftosp", "solve", *files, "--json"))
    yield (
        "`icftosp solve` on that book, in its default minute: profit",
        ">",
        28743.5,
        plan["profit"],
        "",
    )
    yield "Its reported gap", "<", 10, 100 * plan["gap"], "%"


def search_on_a_month() -> Iterator[Row]:
    def month(out: str, *overrides: str) -> Runs:
        return campaign(
            "solver=search",
            "instances=month",
            "reference_time=0",
            *overrides,
            out=out,
            workers="null",
        )[0]

    month(
        "warm-up", "limits.time=0.1"
    )  # a run that compiles the search needs three times the memory
    runs, long = month("short", *SEARCH[1:]), month("long", "limits.time=300", "seeds=[4,5]")
    first = max(
        record.usage.trajectory[0][0] for record in Folder(Path("short")).load().records.values()
    )
    yield "A month of 2,000 orders on 20 testers: the first plan", "<", 2, first, "s"
    gap = 100 * (
        1
        - mean(float(run["objective"]) for run in runs)
        / mean(float(run["objective"]) for run in long)
    )
    yield "The 10 s plans' mean gap to the mean of two 5-minute ones", "<", 1, gap, "%"
    memory = max(float(run["memory_mb"]) for run in runs)
    yield "Peak memory", "<", 1024, memory, "MB"
    (larger,) = month("larger", "limits.time=10", "instances.orders=20000")
    yield (
        "Peak memory at 20,000 orders, over that",
        "<",
        10,
        float(larger["memory_mb"]) / memory,
        "×",
    )


SHOP = [
    exact_with_dates, milp_with_dates, search_on_cesaret, search_on_chao, search_on_types, planner_on_types,
    search_on_a_month,
]  # fmt: skip
