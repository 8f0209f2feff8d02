"""PyVRP as a contender on Chao's instances, which it gets as the routing problems that they are."""

import itertools
import math
from importlib.metadata import version

import pyvrp
from pyvrp.stop import MaxRuntime

from bench.published.data import DATA
from bench.published.order_books import Point, chao_points
from icftosp import Instance
from icftosp.plugin import Method, Monitor, Proposal, Settings

_UNITS = 10_000
"""For each unit of distance, since PyVRP takes whole numbers. Rounding up keeps routes valid."""
_PRIZE = 30_000
"""For each point of score. Of five values from 3,000 to a million, PyVRP did best with this."""


class PyVrp(Method):
    known_rules = ("testers",)

    def version(self) -> str:
        return version("pyvrp")

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        text = (DATA / "chao" / f"{instance.name}.txt").read_text()
        routes, limit, points = chao_points(text)
        model = _routing_model(routes, limit, points)
        stop = MaxRuntime(settings.time)
        best = model.solve(stop, settings.seed, collect_stats=False, display=False).best
        if not best.is_feasible():
            return Proposal(None)
        sequences = list(map(_clients, best.routes()))
        idle_testers = [[]] * (routes - len(sequences))
        return Proposal(sequences + idle_testers)


def _routing_model(routes: int, limit: float, points: list[Point]) -> pyvrp.Model:
    model = pyvrp.Model()
    places = [model.add_location(point.x, point.y) for point in points]
    first = model.add_depot(places[0])
    last = model.add_depot(places[-1])
    longest = int(limit * _UNITS)
    model.add_vehicle_type(routes, start_depot=first, end_depot=last, max_distance=longest)
    for place, point in zip(places[1:-1], points[1:-1], strict=True):
        model.add_client(place, prize=int(point.score * _PRIZE), required=False)
    for a, b in itertools.product(places, places):
        distance = math.dist((a.x, a.y), (b.x, b.y))
        model.add_edge(a, b, math.ceil(distance * _UNITS))
    return model


def _clients(route: pyvrp.Route) -> list[int]:
    return [stop.idx for stop in route.schedule() if stop.is_client()]
