"""Which setting to try next: those that wait for a race, and then a sampler's."""

from collections.abc import Callable, Iterable
from typing import Protocol

from icftosp.tuning.space import Choices, without_defaults
from icftosp.tuning.state import Trial

IsNew = Callable[[Choices], bool]
MOST_REPEATS = 200
"""So many proposals in a row that were all tried before mean that the space is used up."""


class Sampler(Protocol):
    def propose(self, best: Choices, is_new: IsNew) -> Choices | None:
        """None if the space is used up."""

    def tell(self, trial: Trial) -> None:
        """Of any setting, whoever proposed it."""


class Proposals:
    def __init__(self, sampler: Sampler, earlier: Iterable[Trial]) -> None:
        self.waiting: list[Choices] = []
        """These come before any other, the last one first."""
        self._sampler = sampler
        self._taken: set[str] = set()
        """The settings that were tried, or are racing now."""
        for trial in earlier:
            self._taken.add(name_of(trial.choices))
            sampler.tell(trial)

    def next(self, best: Choices) -> Choices | None:
        """None if the space is used up."""
        self.waiting = list(filter(self._is_new, self.waiting))
        choices = self.waiting.pop() if self.waiting else self._sampler.propose(best, self._is_new)
        if choices is None:
            return None
        self._taken.add(name_of(choices))
        return without_defaults(choices)

    def put_first(self, choices: Choices) -> None:
        self.waiting.append(choices)

    def tell(self, trial: Trial) -> None:
        self._sampler.tell(trial)

    def forget(self, choices: Choices) -> None:
        """Let it be proposed again."""
        self._taken.discard(name_of(choices))

    def _is_new(self, choices: Choices) -> bool:
        return name_of(choices) not in self._taken


def name_of(choices: Choices) -> str:
    return repr(without_defaults(choices))
