"""Numbers on the command line."""

import math
from argparse import ArgumentTypeError
from contextlib import suppress


def not_negative(text: str) -> float:
    with suppress(ValueError):
        number = float(text)
        if 0 <= number < math.inf:
            return number
    raise ArgumentTypeError(f"{text!r} is not a number of 0 or more")
