"""A MILP as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array


@dataclass(frozen=True, eq=False)
class Model:
    """Optimise `objective @ x` over `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""

    maximize: bool
    objective: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    integer: NDArray[np.bool_]
    matrix: csc_array
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    column_names: NDArray[np.bytes_]
    row_names: NDArray[np.bytes_]
