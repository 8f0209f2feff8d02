"""Sets of orders as bits, along an array's last axis."""

import math

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Flags

_WORD = 64

Words = NDArray[np.uint64]


def packed(flags: Flags) -> Words:
    *rows, count = flags.shape
    padded = np.zeros((*rows, _WORD * math.ceil(count / _WORD)), dtype=bool)
    padded[..., :count] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view(np.uint64)


def unpacked(words: Words, count: int) -> Flags:
    as_bytes = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=count, bitorder="little").view(bool)
