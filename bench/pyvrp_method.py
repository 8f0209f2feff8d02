"""PyVRP as a contender on Chao's instances, which it gets as the routing problems that they are."""

import itertools
import math
from importlib.metadata import version

import pyvrp
from pyvrp.stop import MaxRuntime

from bench.published import DATA, chao_points
from icftosp import Instance
from icftosp.plugin import Method, Monitor, Proposal, Settings

_UNITS = 10_000  # for each unit of distance, since PyVRP takes whole numbers; rounding up keeps its routes valid
_PRIZE = 30_000  # for each point of score: of five values from 3,000 to a million, PyVRP did best with this


class PyVrp(Method):
    known_rules = ("testers",)

    def version(self) -> str:
        return version("pyvrp")

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        routes, limit, points = chao_points((DATA / "chao" / f"{instance.name}.txt").read_text())
        model = pyvrp.Model()
        places = [model.add_location(x, y) for x, y, _ in points]
        first, last = model.add_depot(places[0]), model.add_depot(places[-1])
        model.add_vehicle_type(
            routes, start_depot=first, end_depot=last, max_distance=int(limit * _UNITS)
        )
        for place, (*_, score) in zip(places[1:-1], points[1:-1], strict=True):
            model.add_client(place, prize=int(score * _PRIZE), required=False)
        for a, b in itertools.product(places, places):
            model.add_edge(a, b, math.ceil(math.dist((a.x, a.y), (b.x, b.y)) * _UNITS))
        best = model.solve(
            MaxRuntime(settings.time), settings.seed, collect_stats=False, display=False
        ).best
        if not best.is_feasible():
            return Proposal(None)
        sequences = [
            [stop.idx for stop in route.schedule() if stop.is_client()] for route in best.routes()
        ]
        return Proposal(sequences + [[]] * (routes - len(sequences)))
