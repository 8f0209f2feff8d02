"""What a formulation must offer."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from icftosp.milp.model import Model
from icftosp.problem.instance import Instance


class Formulation(ABC):
    @abstractmethod
    def build(self, instance: Instance) -> Model:
        """A model that maximises profit."""

    @abstractmethod
    def decode(self, instance: Instance, values: Mapping[str, float]) -> list[int]:
        """A solution's sequence, as positions in `instance.orders`. Columns left out of `values` are 0."""

    @abstractmethod
    def nonzeros(self, instance: Instance) -> int:
        """About how many non-zeros `build` would make, so that a huge model is refused unbuilt."""

    def narrowing(self, instance: Instance) -> str | None:
        """Why the model may miss this instance's best schedule, or None if it cannot."""
        return None
