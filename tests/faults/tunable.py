"""HiGHS with made-up parameters, since no real one is sure to help, to crash or to give a false
proof.
"""

import ctypes
import time
from dataclasses import replace

import highspy

from icftosp.solvers.base import Outcome, Solver
from icftosp.solvers.highs import Highs


def count_columns(mps):
    highs = highspy.Highs()
    highs.readModel(str(mps))
    return highs.getNumCol()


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
            hurry = params.get("hurry")
            if hurry == "if_small":
                hurry = count_columns(mps) < 4
            delay = 0 if hurry else 0.08
            time.sleep(min(delay, settings.time))
            if delay > settings.time:
                return Outcome("time_limit")
            return Highs().solve(mps, replace(settings, params={}), type(monitor)(lambda *_: None))
