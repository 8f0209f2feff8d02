"""Gathers a library's model piece by piece, under names that tell its pieces apart."""

import math
from collections.abc import Hashable, Iterable

from icftosp.milp.original import Draft, Original
from icftosp.milp.stated_logic import StatedIndicator, StatedSet

Terms = Iterable[tuple[Hashable, float]]
"""Pairs of a column's key and its coefficient."""


class UnsupportedError(ValueError):
    def __init__(self, what: str) -> None:
        super().__init__(f"the model has {what}, which the harness does not take")


def refuse(uses: dict[str, object]) -> None:
    """Raises for the first of these things that the model has."""
    for what, present in uses.items():
        if present:
            raise UnsupportedError(what)


def sides(sense: str, side: float) -> tuple[float | None, float | None]:
    """The lower and upper side of a row whose sense is <, > or =."""
    return {"<": (None, side), ">": (side, None), "=": (side, side)}[sense]


class Collector:
    """A bound or a side of None is infinite."""

    def __init__(self) -> None:
        self._draft = Draft()
        self._positions: dict[Hashable, int] = {}
        self._column_names = _Names("x")
        self._row_names = _Names("row")

    def __contains__(self, key: Hashable) -> bool:
        return key in self._positions

    def column(
        self,
        key: Hashable,
        name: str | None,
        lower: float | None,
        upper: float | None,
        *,
        integer: bool,
        semi: bool = False,
    ) -> None:
        """`key` is whatever the terms will know the column by."""
        draft = self._draft
        unique = self._column_names.add(name)
        position = draft.column(unique)
        self._positions[key] = position
        draft.lower[position] = _number(lower, -math.inf, unique)
        draft.upper[position] = _number(upper, math.inf, unique)
        draft.integer[position] = integer
        draft.semi[position] = semi

    def row(
        self,
        name: str | None,
        terms: Terms,
        lower: float | None,
        upper: float | None,
        only_if: tuple[Hashable, int] | None = None,
    ) -> None:
        """`only_if` makes it an indicator: a binary column, and the value that switches it on."""
        draft = self._draft
        unique = self._row_names.add(name)
        low = _number(lower, -math.inf, unique)
        high = _number(upper, math.inf, unique)
        row = draft.add_row(unique, low, high)
        for key, coefficient in terms:
            draft.entry_rows.append(row)
            draft.entry_columns.append(self._positions[key])
            draft.entry_values.append(_number(coefficient, 0, unique))
        if only_if:
            switch, value = only_if
            draft.indicators.append(StatedIndicator(row, self._positions[switch], value))

    def ordered_set(
        self, name: str | None, kind: int, members: Iterable[tuple[Hashable, float | None]]
    ) -> None:
        """Each member is a column's key and its weight, or None to go by their order."""
        stated = StatedSet((name or "").encode(errors="replace"), kind)
        stated.members = [(self._positions[key], weight) for key, weight in members]
        self._draft.sets.append(stated)

    def objective(self, terms: Terms, constant: float, *, maximize: bool) -> None:
        draft = self._draft
        draft.sense = "max" if maximize else "min"
        draft.constant = _number(constant, 0, b"the objective")
        for key, coefficient in terms:
            draft.cost[self._positions[key]] += _number(coefficient, 0, b"the objective")

    def finish(self) -> Original:
        """Raises ValueError for a model that the solvers would refuse."""
        if self._column_names.repeated:
            self._draft.notes.append(
                "several columns share a name, so each but the first got its number after a #"
            )
        return self._draft.finish()


class _Names:
    def __init__(self, stem: str) -> None:
        self._stem = stem
        self._taken: set[str] = set()
        self.repeated = False

    def add(self, name: str | None) -> bytes:
        number = len(self._taken) + 1
        unique = name or f"{self._stem}{number}"
        while unique in self._taken:
            self.repeated = True
            unique += f"#{number}"
        self._taken.add(unique)
        return unique.encode(errors="replace")


def _number(value: float | None, absent: float, place: bytes) -> float:
    number = absent if value is None else float(value)
    if math.isnan(number):
        raise ValueError(f"{place.decode()} holds a NaN")
    return number
