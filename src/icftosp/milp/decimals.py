"""Writes many numbers at once, each as the shortest text that reads back exactly."""

import numpy as np
from numpy.typing import NDArray

from icftosp.arrays import Floats

# No two decimals of up to 15 digits are the same float, so one that reads back is the shortest.
_WHOLE_DIGITS = 7
_FRACTION_DIGITS = 8
_SMALLEST_WITHOUT_EXPONENT = 1e-4
_FEW = 1000
"""For so few distinct values `repr` costs little, and its narrower texts are quicker to copy."""


def padded_texts(values: Floats) -> NDArray[np.bytes_]:
    """As `repr` has them, but with no `.0` and no `-0`, and with zero bytes anywhere as padding."""
    distinct = np.unique(values) + 0.0
    texts = _by_repr(distinct) if len(distinct) <= _FEW else _by_digits_where_short(distinct)
    return texts[np.searchsorted(distinct, values)]


def _by_repr(values: Floats) -> NDArray[np.bytes_]:
    line = " ".join(map(repr, values.tolist())) + " "
    return np.array(line.encode().replace(b".0 ", b" ").split(), dtype=np.bytes_)


def _by_digits_where_short(values: Floats) -> NDArray[np.bytes_]:
    sizes = np.abs(values)
    fits = (sizes >= _SMALLEST_WITHOUT_EXPONENT) & (sizes < 10**_WHOLE_DIGITS)
    units = np.rint(np.where(fits, sizes, 0) * 10**_FRACTION_DIGITS)
    is_short = fits & (units / 10**_FRACTION_DIGITS == sizes)
    short = _by_digits(units.astype(np.int64), is_negative=values < 0)
    others = _by_repr(values[~is_short])
    texts = short.astype(np.promote_types(short.dtype, others.dtype))
    texts[~is_short] = others
    return texts


def _by_digits(units: NDArray[np.int64], is_negative: NDArray[np.bool_]) -> NDArray[np.bytes_]:
    """One column of characters at a time. A character times False is padding."""
    whole, fraction = np.divmod(units, 10**_FRACTION_DIGITS)
    whole = whole.astype(np.int32)
    fraction = fraction.astype(np.int32)
    columns = [ord("-") * is_negative]
    for place in reversed(range(_WHOLE_DIGITS)):
        leading = whole // 10**place
        is_shown = (leading > 0) | (place == 0)
        columns.append((ord("0") + leading % 10) * is_shown)
    columns.append(ord(".") * (fraction > 0))
    for place in reversed(range(_FRACTION_DIGITS)):
        digit = fraction // 10**place
        columns.append((ord("0") + digit) * (fraction > 0))
        fraction -= digit * 10**place
    characters = np.stack(columns, axis=1, dtype=np.uint8, casting="unsafe")
    return characters.view(f"S{len(columns)}").ravel()
