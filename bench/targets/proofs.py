"""The targets for proofs and gaps of large books, through `icftosp solve` on all the cores."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from bench.commands import icftosp, plan_of
from bench.published import ROUNDING, Published, cesaret, chao, published
from bench.published.data import require
from bench.published.order_books import orienteering_instance
from bench.targets import Target, shop
from icftosp import Instance, load_instance
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance

_LARGE_BOOK_OPTIMUM = 28_774.7
_MONTH = Shape(
    testers=20,
    lot_size=(30, 170),
    capacity_share=0.8,
    eligible_share=0.4,
    required_share=0.05,
    date_tightness=0.8,
    date_spread=0.2,
)
"""As configs/instances/month.yaml."""
_TINY_LIMIT = 0.1


@dataclass(frozen=True)
class Solved:
    profit: float
    bound: float
    optimal: bool
    seconds: float
    memory_mb: float

    @property
    def gap(self) -> float:
        """In percent."""
        return 100 * (1 - self.profit / self.bound)


def _solve(book: Instance, limit: float, possible: float = 0, offset: float = 0) -> Solved:
    """A bound below what is known to be `possible` stops the script."""
    write_instance(book, Path("book.json"))
    done = icftosp("solve", "book.json", "--time-limit", limit, "--json")
    plan = plan_of(done)
    profit = plan["profit"] + offset
    bound = plan["bound"] + offset
    solved = Solved(profit, bound, plan["optimal"], done.seconds, done.memory_mb)
    print(
        f"  {book.name}: {profit:.8g}, gap {solved.gap:.2f}%, {done.seconds:.1f} s", file=sys.stderr
    )
    assert bound >= possible - ROUNDING, book.name
    return solved


def _solve_published(instances: list[Published], limit: float, tiny: bool) -> list[Solved]:
    if tiny:
        instances = instances[:1]
        limit = _TINY_LIMIT
    return [_solve(known.instance(), limit, known.value) for known in instances]


def _proofs(what: str, limit: float, solves: list[Solved]) -> Iterator[Target]:
    share = 100 * mean(solved.optimal for solved in solves)
    yield Target(f"{what}: proved in {limit} s", "≥ 100 %", share)
    yield Target("  the slowest", f"< {limit} s", max(solved.seconds for solved in solves))


def proofs_on_oplib(tiny: bool) -> Iterator[Target]:
    require("oplib")
    rows = published("oplib", "larger.csv")
    smaller = []
    for row in rows[:1] if tiny else rows:
        book, offset = orienteering_instance(row["name"])
        solved = _solve(book, _TINY_LIMIT if tiny else 60, float(row["optimum"]), offset)
        if int(row["nodes"]) < 200:
            smaller.append(solved)
        else:
            yield Target(f"OPLib, {row['nodes']} nodes: gap in 60 s", "< 1 %", solved.gap)
    yield from _proofs(f"OPLib, {len(smaller)} of 100 to 152 nodes", 60, smaller)


def proofs_on_types(tiny: bool) -> Iterator[Target]:
    files = shop.LARGE_BOOK / "orders.csv", shop.LARGE_BOOK / "setups.csv"
    book = load_instance(*files, shop.LARGE_BOOK_MINUTES)
    solved = _solve(book, _TINY_LIMIT if tiny else 60, _LARGE_BOOK_OPTIMUM)
    yield Target("600 orders in 200 types: gap in 60 s", "< 0.3 %", solved.gap)
    if not solved.optimal and not tiny:
        solved = _solve(book, 180, _LARGE_BOOK_OPTIMUM)
    yield from _proofs("The same", 180, [solved])


def proofs_on_cesaret(tiny: bool) -> Iterator[Target]:
    require("cesaret")
    tight = [known for known in cesaret(100) if "Tao9R1" in known.name or "Tao9R3" in known.name]
    solves = _solve_published(tight, 30, tiny)
    yield from _proofs(f"Cesaret, {len(solves)} of 100 orders with Tao9 and R1 or R3", 30, solves)
    others = [known for known in cesaret(50, 100) if known not in tight]
    gaps = [solved.gap for solved in _solve_published(others, 30, tiny)]
    yield Target(
        f"The other {len(gaps)} of 50 and 100 orders: mean gap in 30 s", "< 1.5 %", mean(gaps)
    )


def gaps_on_chao(tiny: bool) -> Iterator[Target]:
    require("chao")
    gaps = [solved.gap for solved in _solve_published(chao(), 60, tiny)]
    yield Target(f"Chao's {len(gaps)}: mean gap in 60 s", "< 8 %", mean(gaps))


def gaps_on_floors(tiny: bool) -> Iterator[Target]:
    limit = _TINY_LIMIT if tiny else 60
    for share in (1,) if tiny else (1, 0.7, 0.4):
        shape = _MONTH.model_copy(update={"testers": 8, "eligible_share": share})
        weeks = [generate(300, 30, seed, shape=shape) for seed in (2, 3)]
        gaps = [_solve(week, limit).gap for week in weeks]
        what = f"2 weeks of 300 lots, each fit for {share:.0%} of 8 testers: larger gap in 60 s"
        yield Target(what, "< 2.5 %", max(gaps))
    month = _solve(generate(300 if tiny else 2000, 100, shape=_MONTH), limit)
    yield Target("A month of 2,000 orders: time, with a limit of 60 s", "< 67 s", month.seconds)
    yield Target("  peak memory", "< 2048 MB", month.memory_mb)
