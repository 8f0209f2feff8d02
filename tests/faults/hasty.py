"""A fast solver that calls the empty plan optimal from some seed on. `careful` makes it right."""

import time
from dataclasses import replace

from icftosp.solvers.base import Outcome, Solver
from icftosp.solvers.highs import Highs
from icftosp.solvers.monitor import Monitor


class Hasty(Solver):
    def __init__(self, wrong_from_seed):
        self.wrong_from_seed = wrong_from_seed

    def version(self):
        return "1"

    def solve(self, mps, settings, monitor):
        careful = settings.params.get("careful", False)
        # A number makes it careful only below that seed.
        wrong_from_seed = self.wrong_from_seed if careful is False else careful
        with monitor.solving():
            if careful:
                time.sleep(0.03)
            if careful is not True and settings.seed >= wrong_from_seed:
                return Outcome("optimal", objective=0, bound=0, values={})
            # It passes over a cap, so that what it finds does not depend on the machine's load.
            plain = replace(settings, params={}, time=60)
            return Highs().solve(mps, plain, Monitor(lambda *_: None))
