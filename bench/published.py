"""Cesaret's and Chao's instances as order books. `python -m bench.published DIR` writes them, for a campaign.

The data is other people's, and is read from ../shared/data; docs/performance.md has the credits.
"""

import csv
import math
import sys
from pathlib import Path
from typing import NamedTuple

from icftosp import Instance, Order, Tester
from icftosp.problem.instance_file import write_instance

DATA = Path(__file__).parents[2] / "shared" / "data"
ROUNDING = 0.01
"""Of the published values."""


class Published(NamedTuple):
    path: Path
    value: float
    bound: float

    @property
    def name(self) -> str:
        return self.path.stem.removeprefix("Dataslack_")

    def instance(self) -> Instance:
        return (_cesaret if self.path.parent.name == "cesaret" else _chao)(
            self.name, self.path.read_text()
        )


def cesaret(*sizes: int) -> list[Published]:
    rows = published("cesaret", "answers.csv")
    found = [
        Published(DATA / "cesaret" / row["file"], float(row["value"]), float(row["upper_bound"]))
        for row in rows
    ]
    return [
        known for known in found if not sizes or int(known.name.partition("orders")[0]) in sizes
    ]


def chao() -> list[Published]:
    rows = published("chao")
    return [
        Published(DATA / "chao" / row["file"], float(row["optimum"]), float(row["optimum"]))
        for row in rows
    ]


def chao_points(text: str) -> tuple[int, float, list[tuple[float, ...]]]:
    """The number of routes, the limit on their length, and each point's x, y and score."""
    _, (_, routes), (_, limit), *points = (
        line.split() for line in text.splitlines() if line.strip()
    )
    return int(routes), float(limit), [tuple(map(float, point)) for point in points]


def published(folder: str, file: str = "optima.csv") -> list[dict[str, str]]:
    """The rows of a file of answers, or none where the data is absent."""
    path = DATA / folder / file
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def _cesaret(name: str, text: str) -> Instance:
    """Column 0 is the initial state, and the last column and row are a dummy."""
    release, time, due, deadline, revenue, late_cost, *setup = (
        [float(cell) for cell in line.split(",")[:-1]] for line in text.splitlines() if line.strip()
    )
    orders = [
        Order(
            id=str(j), type=str(j), unit_time=time[j], unit_profit=revenue[j], release=release[j], due=due[j],
            late_cost=late_cost[j], deadline=deadline[j],
        )
        for j in range(1, len(time))
    ]  # fmt: skip
    types = list(map(str, range(len(time))))
    return Instance(
        name=name,
        capacity=max(deadline),
        initial="0",
        types=types,
        setup=setup[:-1],
        setup_needs_lot=True,
        orders=orders,
    )


def _chao(name: str, text: str) -> Instance:
    """Every route ends at the last point, so each setup includes how much further from it the move leads."""
    routes, limit, (*points, end) = chao_points(text)
    home = [math.dist(point[:2], end[:2]) for point in points]
    setup = [
        [max(math.dist(a[:2], b[:2]) + home[j] - home[i], 0) for j, b in enumerate(points)]
        for i, a in enumerate(points)
    ]
    return Instance(
        name=name,
        testers=[
            Tester(name=f"M{k + 1}", capacity=limit - home[0], initial="0") for k in range(routes)
        ],
        types=list(map(str, range(len(points)))),
        setup=setup,
        orders=[
            Order(id=str(j), type=str(j), unit_time=0, unit_profit=points[j][2])
            for j in range(1, len(points))
        ],
    )


def write_all(folder: Path) -> None:
    """With `best.solu`. An optimum that is not whole was rounded, so it goes in as a lower value that is possible."""
    lines = []
    for known in (*cesaret(), *chao()):
        write_instance(known.instance(), folder / f"{known.name}.json")
        whole = known.value.is_integer()
        tag = "=opt=" if whole and known.value == known.bound else "=best="
        lines.append(f"{tag} {known.name} {known.value - (0 if whole else ROUNDING):.10g}\n")
    (folder / "best.solu").write_text("".join(lines))


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
