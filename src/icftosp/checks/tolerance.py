"""When two objective values count as different."""


def exceeds(a: float, b: float, tolerance: float) -> bool:
    """Whether a is clearly above b. A NaN is not."""
    return a - b > tolerance * max(1, abs(a), abs(b))


def differ(a: float, b: float, tolerance: float) -> bool:
    return exceeds(a, b, tolerance) or exceeds(b, a, tolerance)
