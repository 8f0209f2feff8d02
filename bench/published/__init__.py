"""Other people's instances, which are never committed. docs/performance.md has the credits."""

from bench.published.data import DATA, missing_sets, published
from bench.published.order_books import ROUNDING, Published, cesaret, chao, orienteering_instance

__all__ = [
    "DATA",
    "ROUNDING",
    "Published",
    "cesaret",
    "chao",
    "missing_sets",
    "orienteering_instance",
    "published",
]
