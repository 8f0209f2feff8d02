"""A MILP as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from icftosp.arrays import Flags, Floats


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

    @property
    def features(self) -> tuple[str, ...]:
        """What it uses of `abilities.FEATURES`."""
        uses = {"integer": self.integer.any(), "continuous": not self.integer.all()}
        return tuple(feature for feature, is_used in uses.items() if is_used)
