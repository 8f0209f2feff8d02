"""Reads the numbers of an MPS file."""

import re
from math import isnan

from icftosp.milp.quoting import quoted

_FORTRAN_NUMBER = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+")
_UNDERSCORE = ord("_")  # as a number, which bytes are searched for fastest


def number_in(word: bytes) -> float:
    try:
        value = float(word)
    except ValueError:
        if not _FORTRAN_NUMBER.fullmatch(word):
            raise ValueError(f"{quoted(word)} is not a number") from None
        value = float(word.lower().replace(b"d", b"e"))
    if isnan(value) or _UNDERSCORE in word:  # Python reads nan and 1_000
        raise ValueError(f"{quoted(word)} is not a number")
    return value
