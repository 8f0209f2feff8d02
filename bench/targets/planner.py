"""The targets for `icftosp solve`, from start to finish."""

import csv
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median

from bench.commands import campaign, icftosp, plan_of
from bench.published.data import INCLUDED
from bench.targets import Target, shop, yardsticks
from bench.targets.yardsticks import measure
from icftosp import Instance, Order
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance


def _solve_arguments(folder: Path, capacity: float) -> list[object]:
    setups = folder / "setups.csv"
    return ["solve", folder / "orders.csv", "--setups", setups, "--capacity", capacity, "--json"]


def _prove(folder: Path, capacity: float, tiny: bool) -> tuple[float, float]:
    """The optimum, and the median time of the command."""
    calls = [icftosp(*_solve_arguments(folder, capacity)) for _ in range(1 if tiny else 3)]
    plan = plan_of(calls[0])
    assert plan["optimal"]
    return plan["profit"], median(done.seconds for done in calls)


def _write_as_csv(book: Instance) -> None:
    columns = "id", "type", "unit_time", "lot_size", "unit_profit"
    with Path("orders.csv").open("w") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for order in book.orders:
            writer.writerow(getattr(order, name) for name in columns)
    with Path("setups.csv").open("w") as file:
        writer = csv.writer(file)
        writer.writerow(["From", *book.types])
        for kind, setups in zip(book.types, book.setup, strict=True):
            writer.writerow([kind, *setups])


def planning(tiny: bool) -> Iterator[Target]:
    profit, seconds = _prove(INCLUDED / "paper", 120, tiny)
    assert profit == 276
    yield Target("icftosp solve on the paper's CSV files", "< 1.5 s", seconds)
    orders = 10 if tiny else 10_000
    types = 3 if tiny else 20
    for structure in ("physical", "arbitrary"):
        book = generate(orders, types, shape=Shape(structure=structure))
        _write_as_csv(book)
        _, seconds = _prove(Path(), book.capacity, tiny)
        what = f"icftosp solve, {orders:,} orders in {types} types, {structure} setups"
        yield Target(what, "< 15 s", seconds)


def planner_on_types(tiny: bool) -> Iterator[Target]:
    limit = ["--time-limit", 0.2, "--solver", "search"] if tiny else []
    plan = plan_of(icftosp(*_solve_arguments(shop.LARGE_BOOK, shop.LARGE_BOOK_MINUTES), *limit))
    what = "icftosp solve on 600 orders in 200 types, in its default minute: profit"
    yield Target(what, shop.LARGE_BOOK_GOAL, plan["profit"])
    yield Target("  its reported gap", "< 10 %", 100 * plan["gap"])


def _late_book(count: int) -> Instance:
    """One tester on which nearly every order is late, so that each move retimes all that follow."""
    rng = Random(1)
    types = ["idle", *(f"T{number}" for number in range(1, 9))]
    setup = [[0 if a == b else rng.randint(10, 60) for b in types] for a in types]
    orders = [
        Order(
            id=str(number),
            type=rng.choice(types[1:]),
            unit_time=rng.randint(10, 50),
            unit_profit=rng.randint(50, 500),
            due=rng.randint(0, count),
            late_cost=rng.randint(1, 10) / 10_000,
        )
        for number in range(1, count + 1)
    ]
    return Instance(
        name="late", capacity=40 * count, initial="idle", types=types, setup=setup, orders=orders
    )


def late_orders(tiny: bool) -> Iterator[Target]:
    count = 5 if tiny else 2000
    limit = 0.1 if tiny else 10
    goal = f"< {1.1 * limit + 1:g} s"
    write_instance(_late_book(count), Path("late.json"))
    # This run comes first since it compiles the search, if need be, outside its own time.
    book = "instances=files", "instances.paths=late.json", "reference_time=0"
    (run,) = campaign("solver=search", *book, f"limits.time={limit}")
    assert run["verified"] == "True", run
    yield Target(f"Search on {count:,} late orders, limit {limit} s", goal, float(run["time"]))
    done = icftosp("solve", "late.json", "--time-limit", limit, "--json")
    assert plan_of(done)["profit"] > 0
    yield Target("  icftosp solve, start to finish", goal, done.seconds)


def short_limit(tiny: bool) -> Iterator[Target]:
    """Much of such a limit goes on work that cannot be cut short."""
    orders = 10 if tiny else 20_000
    types = 3 if tiny else 999
    limit = 0.1 if tiny else 1
    write_instance(generate(orders, types), Path("wide.json"))
    # The median leaves out a first call that has to compile the search.
    calls = [measure(yardsticks.plan_by_search, "wide.json", limit) for _ in range(3)]
    what = f"icftosp.solve by the search, {orders:,} orders in {types} types, limit {limit} s"
    yield Target(what, f"< {1.1 * limit + 1:g} s", median(call["seconds"] for call in calls))
