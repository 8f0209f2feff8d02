"""Sorts instances into a few classes by size, since a setting may help one and harm another."""

from collections.abc import Sequence
from dataclasses import dataclass

from icftosp.tuning.cases import Case

_MOST_CLASSES = 3
_SPANS = {"orders": 1.4, "nonzeros": 3.0}
"""The largest of a class over its smallest, unless that would make too many classes."""


@dataclass(frozen=True)
class Sizes:
    unit: str
    firsts: tuple[int, ...]
    """The least size of each class."""

    @classmethod
    def of(cls, cases: Sequence[Case]) -> "Sizes":
        unit = "orders" if all(case.orders for case in cases) else "nonzeros"
        sizes = sorted(_size(case, unit) for case in cases)
        span = max(_SPANS[unit], (sizes[-1] / sizes[0]) ** (1 / _MOST_CLASSES))
        firsts = sizes[:1]
        for size in sizes:
            if size > span * firsts[-1]:
                firsts.append(size)
        return cls(unit, tuple(firsts))

    def class_of(self, case: Case) -> int:
        return sum(first <= _size(case, self.unit) for first in self.firsts) - 1

    def grouped(self, cases: Sequence[Case]) -> dict[str, list[Case]]:
        """By the sizes that each class has among these, the smallest first."""
        numbers = sorted(set(map(self.class_of, cases)))
        groups = [[case for case in cases if self.class_of(case) == one] for one in numbers]
        return {self._label(group): group for group in groups}

    def _label(self, cases: Sequence[Case]) -> str:
        sizes = [_size(case, self.unit) for case in cases]
        ends = dict.fromkeys(f"{size:,}" for size in (min(sizes), max(sizes)))
        return f"{' to '.join(ends)} {self.unit}"


def _size(case: Case, unit: str) -> int:
    return case.orders if unit == "orders" else max(case.nonzeros, 1)
