"""Rows that another row makes needless, being the same up to a factor and at least as tight."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Floats
from icftosp.milp.model import Model

_NOISE_BITS = np.uint64(22)
"""Of a number's 52. What is left tells numbers apart to nine digits."""
_SIDE_DIGITS = 11
_MIXERS = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)


@dataclass(frozen=True)
class Duplicate:
    row: int
    of: int
    factor: float
    is_looser: bool


def duplicate_rows(model: Model) -> list[Duplicate]:
    """Two rows that bound one sum from opposite sides are no duplicates."""
    matrix = model.matrix.tocsr()
    lengths = np.diff(matrix.indptr)
    rows = np.flatnonzero(lengths)
    if not len(rows):
        return []
    starts = matrix.indptr[rows]
    leading = matrix.data[starts]
    shares = matrix.data / np.repeat(leading, lengths[rows])
    keys = np.add.reduceat(_hashes(shares, matrix.indices), starts)

    _, groups, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    has_twin = sizes[groups] > 1
    rows = rows[has_twin]
    groups = groups[has_twin]
    leading = leading[has_twin]
    sides = np.array([model.row_lower[rows], model.row_upper[rows]]) / leading
    lower, upper = np.sort(_without_noise(sides), axis=0)

    # In this order, no row before a row of its group has a looser lower side.
    order = np.lexsort((rows, upper, -lower, groups))
    found = []
    tightest = -1
    for at in order.tolist():
        if tightest < 0 or groups[at] != groups[tightest] or upper[at] < upper[tightest]:
            tightest = at
            continue
        is_looser = lower[at] < lower[tightest] or upper[at] > upper[tightest]
        factor = float(leading[at] / leading[tightest])
        found.append(Duplicate(int(rows[at]), int(rows[tightest]), factor, bool(is_looser)))
    return sorted(found, key=lambda duplicate: duplicate.row)


def _without_noise(sides: Floats) -> Floats:
    fractions, exponents = np.frexp(sides)
    rounded: Floats = np.ldexp(np.round(fractions, _SIDE_DIGITS), exponents)
    return rounded


def _hashes(values: Floats, columns: NDArray[np.int32]) -> NDArray[np.uint64]:
    """64 well-mixed bits for each entry, so that two different rows all but never sum alike."""
    half = np.uint64(1) << (_NOISE_BITS - np.uint64(1))
    bits: NDArray[np.uint64] = (values.view(np.uint64) + half) >> _NOISE_BITS
    bits += (columns.astype(np.uint64) + np.uint64(1)) * _MIXERS[0]
    for mixer in _MIXERS:
        bits ^= bits >> np.uint64(31)
        bits *= mixer
    bits ^= bits >> np.uint64(31)
    return bits
