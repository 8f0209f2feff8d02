"""What a formulation must offer."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from typing import ClassVar

from icftosp.milp.model import Model
from icftosp.problem.instance import Instance
from icftosp.problem.rules import unknown_rules
from icftosp.problem.schedule import AnySequences, Sequences


class Formulation(ABC):
    known_rules: ClassVar[Collection[str]] = ()
    """The rules that it models beyond the paper's problem. It is handed no instance with others."""

    @abstractmethod
    def build(self, instance: Instance) -> Model:
        """A model that maximises profit, counted in `money_unit`."""

    @abstractmethod
    def decode(self, instance: Instance, values: Mapping[str, float]) -> AnySequences:
        """A solution's sequence as positions in `instance.orders`, or one for each tester.

        Columns left out of `values` are 0.
        """

    @abstractmethod
    def nonzeros(self, instance: Instance) -> int:
        """About how many non-zeros `build` would make, so that a huge model is refused unbuilt."""

    def money_unit(self, instance: Instance) -> float:
        """The profit that one unit of the model's objective stands for."""
        return 1.0

    def start_values(self, instance: Instance, sequences: Sequences) -> Mapping[str, float] | None:
        """The non-zero integer columns of a solution as good as this schedule, to start from."""
        return None

    def why_declined(self, instance: Instance) -> str | None:
        """Why it cannot model this instance, or None if it can."""
        return unknown_rules(instance, self.known_rules)

    def narrowing(self, instance: Instance) -> str | None:
        """Why the model may miss this instance's best schedule, or None if it cannot."""
        return None
