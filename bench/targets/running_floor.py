"""The targets for downtime, and for planning again."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import mean

from bench import ROOT
from bench.before_after.trees import check_out
from bench.commands import icftosp
from bench.targets import Target
from icftosp import Instance, Order, solve
from icftosp.problem.generator import Shape, generate

BEFORE_DOWNTIME = "01e9d77"
_RUSH_LOTS = 5
_WEEK = Shape(testers=8, capacity_share=0.8, eligible_share=0.6, lot_size=(30, 170))
_DATED = {"date_tightness": 0.6, "date_spread": 0.3, "required_share": 0.05}
WEEKS = {
    "no dates": _WEEK,
    "dates": _WEEK.model_copy(update=_DATED),
    "dates and downtime": _WEEK.model_copy(
        update=_DATED | {"shift_share": 2 / 3, "days": 7, "maintenance_share": 0.04}
    ),
}
_OTHER_BOOKS = {
    "undated 1,000 orders": ("instances=random", "instances.orders=1000", "instances.types=20"),
    "dated 100 orders": ("instances=dated", "instances.orders=100"),
}

# It runs in two revisions, so it uses only what both have.
_SEARCH_SPEED = """
import sys, time
from pathlib import Path
from icftosp.methods.search.parameters import SearchParameters
from icftosp.methods.search.search import Search
from icftosp.problem.instance_file import read_instance
search = Search(read_instance(Path(sys.argv[1])), 1, SearchParameters(iterations=int(sys.argv[2])))
print("ready", flush=True)
input()
started = time.process_time()
list(search.run())
print(search.moves / (time.process_time() - started))
"""


def with_rush_lots(week: Instance, seed: int) -> Instance:
    """Each is like a lot of the week, but required, here now, and due in the first third."""
    rush = []
    for number, model in enumerate(Random(seed).sample(week.orders, _RUSH_LOTS), 1):
        like = model.model_dump(include={"type", "unit_time", "lot_size", "unit_profit", "testers"})
        rush.append(Order(id=f"rush{number}", required=True, deadline=week.capacity // 3, **like))
    return week.model_copy(update={"orders": (*week.orders, *rush)})


def planning_again(tiny: bool) -> Iterator[Target]:
    """All three plans of a week get the same time, and the change cost is the default."""
    seconds = 0.05 if tiny else 10
    changed = []
    shortfalls = []
    for shape in WEEKS.values():
        for seed in (1,) if tiny else (1, 2):
            week = generate(200, 20, seed, shape=shape)
            first = solve(week, time_limit=seconds)
            rushed = with_rush_lots(week, seed)
            again = solve(rushed, previous=first, time_limit=seconds)
            fresh = solve(rushed, time_limit=seconds)
            count = sum(change.was is not None for change in again.changes)
            changed.append(100 * count / len(first.sequence))
            shortfalls.append(100 * (1 - again.profit / fresh.profit))
    what = f"Five rush lots in {len(changed)} weeks of 200 lots on 8 testers: the most lots changed"
    yield Target(what, "< 15 %", max(changed))
    yield Target("  the mean", "< 15 %", mean(changed))
    yield Target("  the most that a plan made from nothing earns more", "< 1 %", max(shortfalls))
    yield Target("  the mean", "< 1 %", mean(shortfalls))


def _generated(name: str, *overrides: str) -> Path:
    icftosp("generate", *overrides, "instances.count=1", f"out={name}")
    (path,) = Path(name).glob("*.json")
    return path


def _moves_a_second(moves: int, *searches: tuple[Path, Path]) -> list[float]:
    """For each source tree and book. They share one core, so that its drift meets all alike."""
    children = []
    for tree, book in searches:
        child = subprocess.Popen(
            [sys.executable, "-c", _SEARCH_SPEED, str(book), str(moves)],
            env=os.environ | {"PYTHONPATH": str(tree / "src")},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert child.stdout.readline() == "ready\n"
        children.append(child)
    for child in children:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(child.pid, {min(os.sched_getaffinity(0))})
        print(file=child.stdin, flush=True)
    return [float(child.communicate()[0]) for child in children]


def search_with_shifts(tiny: bool) -> Iterator[Target]:
    moves = 100 if tiny else 200_000
    size = ("instances.orders=100", "instances.types=2") if tiny else ()
    month = _generated("month", "instances=month", *size)
    downtime = "instances.shift_share=0.67", "instances.maintenance_share=0.02"
    shifts = _generated("shifts", "instances=month", *size, *downtime)
    base = ROOT if tiny else check_out(BEFORE_DOWNTIME, Path("base").absolute()).path
    before, now, with_shifts = _moves_a_second(moves, (base, month), (ROOT, month), (ROOT, shifts))
    what = "Search on the month: moves a second with shifts and maintenance, over those without"
    yield Target(what, "≥ 0.5 ×", with_shifts / now)
    yield _speed_lost("the month", before, now)

    for name, overrides in () if tiny else _OTHER_BOOKS.items():
        book = _generated(name.split()[0], *overrides)
        yield _speed_lost(name, *_moves_a_second(moves, (base, book), (ROOT, book)))


def _speed_lost(book: str, before: float, now: float) -> Target:
    what = f"  speed lost since {BEFORE_DOWNTIME} with no downtime, {book}"
    return Target(what, "< 5 %", 100 * (1 - now / before))
