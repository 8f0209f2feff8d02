"""The instances of Cesaret, of Chao and of OPLib, as order books."""

import math
from pathlib import Path
from typing import NamedTuple

from bench.published.data import DATA, published
from icftosp import Instance, Order, Tester
from icftosp.problem.instance_file import write_instance

ROUNDING = 0.01
"""Of the published values."""


class Published(NamedTuple):
    path: Path
    value: float
    bound: float

    @property
    def name(self) -> str:
        return self.path.stem.removeprefix("Dataslack_")

    @property
    def is_solved(self) -> bool:
        return self.value == self.bound

    def instance(self) -> Instance:
        convert = _cesaret_instance if self.path.parent.name == "cesaret" else _chao_instance
        return convert(self.name, self.path.read_text())


class Point(NamedTuple):
    x: float
    y: float
    score: float

    def distance_to(self, other: "Point") -> float:
        return math.dist((self.x, self.y), (other.x, other.y))


def cesaret(*sizes: int) -> list[Published]:
    """Those with these numbers of orders, by default all."""
    found = []
    for row in published("cesaret", "answers.csv"):
        path = DATA / "cesaret" / row["file"]
        known = Published(path, float(row["value"]), float(row["upper_bound"]))
        orders = int(known.name.partition("orders")[0])
        if not sizes or orders in sizes:
            found.append(known)
    return found


def chao() -> list[Published]:
    return [
        Published(DATA / "chao" / row["file"], float(row["optimum"]), float(row["optimum"]))
        for row in published("chao")
    ]


def chao_points(text: str) -> tuple[int, float, list[Point]]:
    """The number of routes, the limit on their length, and the points."""
    lines = [line.split() for line in text.splitlines() if line.strip()]
    routes = int(lines[1][1])
    limit = float(lines[2][1])
    points = [Point(*map(float, words)) for words in lines[3:]]
    return routes, limit, points


def _cesaret_instance(name: str, text: str) -> Instance:
    """Column 0 is the initial state, and the last column and row are a dummy."""
    lines = [line.split(",") for line in text.splitlines() if line.strip()]
    rows = [list(map(float, cells[:-1])) for cells in lines]
    release, time, due, deadline, revenue, late_cost, *setup = rows
    orders = [
        Order(
            id=str(j),
            type=str(j),
            unit_time=time[j],
            unit_profit=revenue[j],
            release=release[j],
            due=due[j],
            late_cost=late_cost[j],
            deadline=deadline[j],
        )
        for j in range(1, len(time))
    ]
    return Instance(
        name=name,
        capacity=max(deadline),
        initial="0",
        types=list(map(str, range(len(time)))),
        setup=setup[:-1],
        setup_needs_lot=True,
        orders=orders,
    )


def _chao_instance(name: str, text: str) -> Instance:
    """Every route ends at the last point, so a setup includes how much further from it it leads."""
    routes, limit, points = chao_points(text)
    end = points.pop()

    def setup(a: Point, b: Point) -> float:
        return max(a.distance_to(b) + b.distance_to(end) - a.distance_to(end), 0)

    capacity = limit - points[0].distance_to(end)
    return Instance(
        name=name,
        testers=[Tester(name=f"M{k + 1}", capacity=capacity, initial="0") for k in range(routes)],
        types=list(map(str, range(len(points)))),
        setup=[[setup(a, b) for b in points] for a in points],
        orders=[
            Order(id=str(j), type=str(j), unit_time=0, unit_profit=points[j].score)
            for j in range(1, len(points))
        ],
    )


def _oplib_points(lines: list[str], count: int) -> list[Point]:
    def section(title: str) -> list[list[float]]:
        first = lines.index(title) + 1
        return [list(map(float, line.split()[1:])) for line in lines[first : first + count]]

    places = section("NODE_COORD_SECTION")
    scores = section("NODE_SCORE_SECTION")
    return [Point(*place, *score) for place, score in zip(places, scores, strict=True)]


def orienteering_instance(name: str) -> tuple[Instance, float]:
    """An OPLib tour as an order book, and what to add to a profit to get the published score."""
    text = (DATA / "oplib" / f"{name}.oplib").read_text()
    lines = [line.strip() for line in text.splitlines()]
    head = {}
    for line in lines:
        key, _, value = line.partition(":")
        head[key.strip()] = value
    count = int(head["DIMENSION"])
    limit = int(head["COST_LIMIT"])
    points = _oplib_points(lines, count)

    # A last stop at the depot, too valuable to miss and impossible to leave, closes the tour.
    depot = points[0]
    bonus = sum(point.score for point in points) + 1
    stops = [*points, depot._replace(score=bonus)]
    setup = [[int(a.distance_to(b) + 0.5) for b in stops] for a in points]
    setup.append([limit + 1] * count + [0])
    instance = Instance(
        name=name,
        capacity=limit,
        initial="t0",
        types=[f"t{k}" for k in range(len(stops))],
        setup=setup,
        orders=[
            Order(id=f"o{k - 1}", type=f"t{k}", unit_time=0, unit_profit=stops[k].score)
            for k in range(1, len(stops))
        ],
    )
    return instance, depot.score - bonus


def write_books(instances: list[Published], folder: Path = Path()) -> list[str]:
    """Returns the overrides for a campaign on them."""
    paths = [folder / f"{known.name}.json" for known in instances]
    for known, path in zip(instances, paths, strict=True):
        write_instance(known.instance(), path)
    return ["instances=files", f"instances.paths=[{','.join(map(str, paths))}]"]


def _solu_line(known: Published) -> str:
    """A value that is not whole was rounded, so it goes in as a lower one that is possible."""
    if not known.value.is_integer():
        return f"=best= {known.name} {known.value - ROUNDING:.10g}\n"
    tag = "=opt=" if known.is_solved else "=best="
    return f"{tag} {known.name} {known.value:.10g}\n"


def write_all(folder: Path) -> None:
    instances = cesaret() + chao()
    write_books(instances, folder)
    (folder / "best.solu").write_text("".join(map(_solu_line, instances)))
