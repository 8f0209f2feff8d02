"""Numbers as people write them. Whether "1,234" is a thousand or one is told by the rest of the sheet, or asked."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from icftosp.books.sheet import Cell, Sheet
from icftosp.problem.instance import MAX_NUMBER

_CURRENCY = re.compile(r"^(-?)(?:NT|US)?[$€£¥]\s*|\s*[$€£¥]$")
_GRAMMARS = {
    mark: re.compile(
        rf"[-+]?(?=[.,]?\d)(?:\d*|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    """The text's value under each decimal mark that it allows."""
    text = _CURRENCY.sub(r"\1", unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'"))
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }


class Numbers:
    def __init__(self, sheet: Sheet, cells: Iterable[Cell], decimal: str | None, counts: Iterable[Cell] = ()) -> None:
        """`cells` are all that hold numbers, and `counts` those of them that must be whole."""
        self._sheet, self._decimal = sheet, decimal
        options = [list(_readings(text)) for text in {cell.text for cell in cells if cell.number is None}]
        for text in {cell.text for cell in counts if cell.number is None}:
            options.append([mark for mark, value in _readings(text).items() if value.is_integer()])
        self._marks_seen = {marks[0] for marks in options if len(marks) == 1}

    def read(self, cell: Cell, heading: str = "", *, signed: bool = False) -> float:
        value = cell.number if cell.number is not None else self._parse(cell, heading)
        if value < 0 and not signed:
            raise self._sheet.error(cell, f"{cell.text} is negative", heading)
        if not abs(value) <= MAX_NUMBER:
            raise self._sheet.error(cell, f"{cell.text} is past the limit of {MAX_NUMBER:g}", heading)
        return value

    def _parse(self, cell: Cell, heading: str) -> float:
        readings = _readings(cell.text)
        if self._decimal in readings:
            return readings[self._decimal]
        if not readings:
            unsaved = "" if self._sheet.delimiter else ", or holds a formula that was never calculated"
            cause = f"{cell.text!r:.60} is not a number" if cell.text else f"the cell is empty{unsaved}"
            raise self._sheet.error(cell, cause, heading)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._marks_seen) == 1:
            return readings[next(iter(self._marks_seen))]
        # Where commas part the cells, a point is the decimal mark.
        if not self._marks_seen and "." in cell.text and self._sheet.delimiter == ",":
            return readings["."]
        choices = " or ".join(f"{value:.12g}" for value in sorted(readings.values()))
        raise self._sheet.error(
            cell, f"{cell.text!r} could be {choices}; say --decimal point or --decimal comma", heading
        )
