"""A method that gives whatever answer its config states."""

from icftosp.plugin import Method, Proposal


class Fixed(Method):
    def __init__(self, sequence, bound, infeasible=False, rules=()):
        self.proposal = Proposal(sequence, bound, infeasible=infeasible)
        self.known_rules = rules

    def version(self):
        return "1"

    def solve(self, instance, settings, monitor):
        return self.proposal
