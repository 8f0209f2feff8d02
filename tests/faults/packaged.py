"""A method whose answer comes from `toysolver`, a package that the tests make up."""

import toysolver

from icftosp.plugin import Method, Proposal


class Packaged(Method):
    def __init__(self, package):
        self.package = package

    def version(self):
        return "7"  # whichever release holds it

    def solve(self, instance, settings, monitor):
        return Proposal([], toysolver.bound(), toysolver.ITERATIONS)
