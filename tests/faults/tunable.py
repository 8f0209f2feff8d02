"""HiGHS with made-up parameters, since no real one is sure to help, to crash or to give a false
proof.
"""

import ctypes
import time
from dataclasses import replace

from icftosp.solvers.base import Outcome, Solver
from icftosp.solvers.highs import Highs


class Tunable(Solver):
    def version(self):
        return "1"

    def solve(self, mps, settings, monitor):
        params = settings.params
        with monitor.solving():
            if params.get("trouble") == "crash":
                ctypes.string_at(0)
            if params.get("trouble") == "lie":
                return Outcome("optimal", objective=0, bound=0, values={})
            delay = 0 if params.get("hurry") else 0.08
            time.sleep(min(delay, settings.time))
            if delay > settings.time:
                return Outcome("time_limit")
            return Highs().solve(mps, replace(settings, params={}), type(monitor)(lambda *_: None))
