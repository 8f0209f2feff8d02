"""A MILP as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from icftosp.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Sets:
    """Special ordered sets. One of kind 1 may have one non-zero member, one of kind 2 two
    neighbours.
    """

    names: NDArray[np.bytes_]
    kinds: Indices
    owners: Indices
    """For each member, its set. The members stand set by set, in the order of their weights."""
    columns: Indices
    weights: Floats

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def sizes(self) -> Indices:
        return np.bincount(self.owners, minlength=len(self))

    def only(self, chosen: Indices) -> "Sets":
        """These sets, in this order."""
        places = np.full(len(self), -1)
        places[chosen] = np.arange(len(chosen))
        owners = places[self.owners]
        members = np.flatnonzero(owners >= 0)
        members = members[np.argsort(owners[members], kind="stable")]
        return Sets(
            names=self.names[chosen],
            kinds=self.kinds[chosen],
            owners=owners[members],
            columns=self.columns[members],
            weights=self.weights[members],
        )


@dataclass(frozen=True, eq=False)
class Indicators:
    """Rows that have sides only while a binary column, the switch, has a given value.

    The model itself lists them as free rows, so what overlooks the indicators sees a relaxation.
    """

    rows: Indices
    switches: Indices
    values: Indices
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.rows)

    def only(self, chosen: Indices | Flags) -> "Indicators":
        return Indicators(
            rows=self.rows[chosen],
            switches=self.switches[chosen],
            values=self.values[chosen],
            lower=self.lower[chosen],
            upper=self.upper[chosen],
        )


_NONE = np.empty(0, dtype=np.intp)
NO_SETS = Sets(np.empty(0, dtype="S1"), _NONE, _NONE, _NONE, np.empty(0))
NO_INDICATORS = Indicators(_NONE, _NONE, _NONE, np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class Model:
    """Optimise `objective @ x`, with `x` within its bounds and `matrix @ x` within its sides."""

    maximize: bool
    objective: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: csc_array
    row_lower: Floats
    row_upper: Floats
    column_names: NDArray[np.bytes_]
    row_names: NDArray[np.bytes_]
    sets: Sets = NO_SETS
    indicators: Indicators = NO_INDICATORS

    @property
    def features(self) -> tuple[str, ...]:
        """What it uses of `abilities.FEATURES`."""
        uses = {
            "integer": self.integer.any(),
            "continuous": not self.integer.all(),
            "sos": len(self.sets),
            "indicator": len(self.indicators),
        }
        return tuple(feature for feature, is_used in uses.items() if is_used)

    @property
    def has_logic(self) -> bool:
        """Whether it has special ordered sets or indicators."""
        return bool(self.sets or self.indicators)

    @property
    def is_lp(self) -> bool:
        return not (self.integer.any() or self.has_logic)
