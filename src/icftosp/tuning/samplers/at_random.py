"""Draws every option with the same chance, and learns nothing."""

from random import Random

from icftosp.tuning.proposals import MOST_REPEATS, IsNew
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import Trial


class RandomSampler:
    def __init__(self, space: Space, seed: int) -> None:
        self._options = space.options
        self._rng = Random(seed)

    def propose(self, best: Choices, is_new: IsNew) -> Choices | None:
        drawn = (self._draw() for _ in range(MOST_REPEATS))
        return next(filter(is_new, drawn), None)

    def tell(self, trial: Trial) -> None: ...

    def _draw(self) -> Choices:
        return {name: self._rng.choice(options) for name, options in self._options.items()}
