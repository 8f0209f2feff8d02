"""HiGHS with made-up parameters, since no real one is sure to help, to crash or to give a false
proof.
"""

import ctypes
import math
import time
from dataclasses import replace

import highspy

from icftosp.solvers.base import Outcome, Solver
from icftosp.solvers.highs import Highs
from icftosp.solvers.monitor import Monitor


def count_columns(mps):
    highs = highspy.Highs()
    highs.readModel(str(mps))
    return highs.getNumCol()


def open_run(mps, settings, finds_a_solution):
    if not finds_a_solution:
        return Outcome("time_limit")
    solved = Highs().solve(mps, replace(settings, params={}, time=60), Monitor(lambda *_: None))
    return replace(solved, status="time_limit", bound=2 * solved.objective)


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
            if count_columns(mps) > params.get("open_beyond", math.inf):
                return open_run(mps, settings, finds_a_solution=not params.get("reckless"))
            hurry = params.get("hurry") or params.get("reckless")
            if hurry == "if_small":
                hurry = count_columns(mps) < 4
            delay = 0 if hurry else 0.08
            time.sleep(min(delay, settings.time))
            if delay > settings.time:
                return Outcome("time_limit")
            return Highs().solve(mps, replace(settings, params={}), Monitor(lambda *_: None))
