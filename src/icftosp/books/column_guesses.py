"""For an error's advice: which unknown heading may hold what is missing."""

import fnmatch
import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from icftosp.books.columns import option
from icftosp.books.labels import is_label
from icftosp.books.numbers import is_number
from icftosp.books.sheet import Cell, Row
from icftosp.books.units import plain, words_of
from icftosp.books.vocabulary.headings import LIKE_A_LOT_SIZE, ORDERS, SETUPS, TESTERS
from icftosp.books.vocabulary.units import CURRENCIES, MINUTES

LOT_SIZE = re.compile("|".join(map(fnmatch.translate, LIKE_A_LOT_SIZE)), re.IGNORECASE)
_MEANINGS = {**TESTERS, **SETUPS, **ORDERS}
_ROWS_LOOKED_AT = 50
_ALIKE = 0.5
_FACTOR = re.compile(r"\d|shift|班")
"""As in "8 h shifts", which no unit of --column says."""


def guessed_options(unknown: Sequence[Cell], rows: Sequence[Row], wanted: Mapping[str, str]) -> str:
    """`wanted` has a usual heading for each meaning. Each is given a column of its own, if any."""
    rows = rows[:_ROWS_LOOKED_AT]
    spare = list(unknown)
    options = []
    for meaning, usual in wanted.items():
        ranks = {heading: _likelihood(heading, rows, meaning, usual) for heading in spare}
        best = max(ranks, key=ranks.__getitem__, default=None)
        if best and ranks[best][0]:
            spare.remove(best)
            options.append(option(best, meaning))
    return " ".join(options)


def _likelihood(heading: Cell, rows: Sequence[Row], meaning: str, usual: str) -> tuple[float, ...]:
    """The first figure is 0 where the column cannot hold the meaning."""
    cells = [cell for row in rows if (cell := row.cells.get(heading.column))]
    has_figures = any(is_number(cell) or cell.value or ":" in cell.text for cell in cells)
    likeness = SequenceMatcher(None, plain(heading.text), plain(usual)).ratio()
    likeness = likeness if likeness > _ALIKE else 0
    units = _MEANINGS[meaning].units if meaning in _MEANINGS else ""
    if not units:
        repeats = len(cells) > len({cell.text for cell in cells})
        return (
            bool(cells),
            likeness,
            not has_figures,
            not is_label(heading),
            repeats == (meaning != "tester"),
        )
    unit_words = MINUTES if "minutes" in units else CURRENCIES
    has_its_unit = any(word in unit_words for word in words_of(heading.text))
    has_a_factor = _FACTOR.search(plain(heading.text))
    return (
        has_figures and not has_a_factor,
        has_its_unit,
        likeness,
        not LOT_SIZE.match(heading.text),
    )
