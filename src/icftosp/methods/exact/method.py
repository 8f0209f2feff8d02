"""`solver=exact`"""

from icftosp.methods.base import Method, Proposal
from icftosp.methods.exact.best_sequence import best_sequence
from icftosp.methods.exact.budget import Budget
from icftosp.problem.instance import Instance
from icftosp.problem.schedule import replay
from icftosp.solvers.base import Settings, Value
from icftosp.solvers.monitor import Monitor


class Exact(Method):
    seeded = False

    def version(self) -> str:
        return "1"

    def check_parameter(self, name: str, value: Value) -> str:
        raise ValueError("the exact method takes no parameters")

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        try:
            sequence = best_sequence(instance, Budget(settings.time, settings.memory_mb))
        except TimeoutError:
            return Proposal(None)
        return Proposal(sequence, bound=replay(instance, sequence).profit)
