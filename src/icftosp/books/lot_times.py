"""A lot's size, and its time from the test time, the sites and the retest rate."""

import math
from dataclasses import replace

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.date_columns import UnusedColumnError, is_given
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_percentage, scaled
from icftosp.books.options import Findings
from icftosp.books.order_rules import Rules
from icftosp.books.sheet import Row
from icftosp.books.units import Unit, plain
from icftosp.books.vocabulary.cells import SITES, WORDS_FOR_SITES
from icftosp.books.vocabulary.units import TOUCHDOWNS
from icftosp.problem.instance import MAX_NUMBER


def lot_size(header: Header, numbers: Numbers, column: Column | None, row: Row) -> int:
    if not column:
        return 1
    cell = column.of(row)
    value, unit = numbers.read(cell, column.heading.text, "scale")
    pieces = scaled(value, unit.scale or column.unit.scale or 1)
    if pieces >= 1 and pieces.is_integer():
        return int(pieces)
    cause = f"{cell.text} is not a whole number of 1 or more"
    if pieces and not column.unit.scale:
        cause += f"; if the column is in thousands, give {option(column.heading, 'quantity:k')}"
    raise header.fault(column, row, cause)


def time_as_written(header: Header, numbers: Numbers, column: Column, row: Row, size: int) -> float:
    """Minutes for each unit, from a column of times or rates."""
    cell = column.of(row)
    unit = column.unit
    if column.meaning == "time":
        return numbers.minutes(cell, column.heading.text, unit) / unit.pieces(size)
    rate, own = numbers.read(cell, column.heading.text, "scale")
    if not rate:
        raise header.fault(column, row, "a rate of 0 would never finish")
    pieces = rate * (own.scale or unit.scale or 1)
    return (unit.per_minutes or 60) / pieces


class LotTimes:
    def __init__(
        self, header: Header, time: Column, rows: list[Row], numbers: Numbers, findings: Findings
    ) -> None:
        """`time` holds times or rates."""
        self._header = header
        self._time = time
        self._rows = rows
        self._numbers = numbers
        self._findings = findings
        self._sites: Column | None = None
        self._retests: Column | None = None

    def add_sites_and_retests(self, rules: Rules) -> None:
        """From those of the two columns that can be read."""
        rules.values("sites", self._use_sites, asked=False)
        rules.values("retest", self._use_retests, asked=False)
        self._warn_of_touchdowns()

    def unit_time(self, row: Row, size: int, numbers: Numbers | None = None) -> float:
        """The minutes that a unit takes. A row that is none of `rows` brings its own `numbers`."""
        sites = self._site_count(self._sites, row) if self._sites else 1
        retest = self._share(self._retests, row) if self._retests else 0
        # The last touchdown takes as long as the others, though some of its sites are empty.
        touchdowns = math.ceil(size / sites)
        written = time_as_written(self._header, numbers or self._numbers, self._time, row, size)
        return scaled(written, touchdowns / size * (1 + retest))

    def _use_sites(self, column: Column) -> list[int]:
        sites = [self._site_count(column, row) for row in self._rows]
        time = self._time
        is_for_many = time.meaning == "rate" or time.unit.per_lot or time.unit.per_pieces
        if is_for_many and not column.mapped and set(sites) - {1}:
            raise UnusedColumnError(
                f'"{time.heading.text}" was taken to be for all sites together; '
                f"if it is for one site, give {option(column.heading, 'sites')}"
            )
        self._sites = column
        return sites

    def _site_count(self, column: Column, row: Row) -> int:
        """From 4, x4, "4 sites" or "quad"."""
        cell = column.of(row)
        if not is_given(cell):
            return 1
        count = SITES.remove_from(plain(cell.text)).strip(" x×-").removesuffix(".0")
        if count in WORDS_FOR_SITES:
            return WORDS_FOR_SITES[count]
        if count.isdecimal() and 1 <= float(count) <= MAX_NUMBER:
            return int(count)
        raise self._header.fault(column, row, f"{cell.text!r:.60} is not a number of sites")

    def _use_retests(self, column: Column) -> list[float]:
        column = replace(column, unit=Unit(percent=self._whole(column)))
        shares = [self._share(column, row) for row in self._rows]
        self._retests = column
        return shares

    def _share(self, column: Column, row: Row) -> float:
        if not is_given(column.of(row)):
            return 0
        value, own = self._numbers.read(column.of(row), column.heading.text, "percent")
        share = value / (own.percent or column.unit.percent or 1)
        if share > 1:
            raise self._header.fault(column, row, "a retest rate cannot be over 100%")
        return share

    def _whole(self, column: Column) -> float:
        """What stands for all of a lot in the cells that have no percent sign."""
        cells = filter(is_given, map(column.of, self._rows))
        bare = [cell for cell in cells if not is_percentage(cell)]
        values = {self._numbers.read(cell, column.heading.text, "").value for cell in bare} - {0}
        said = column.unit.percent
        if not values or (said and (column.mapped or max(values) > 1)):
            return said or 1
        if not said and max(values) < 1:
            return 1
        if not said and not column.mapped and max(values) == 1:
            raise UnusedColumnError(
                "it may say yes or no, or count passes; if it is a share of the lot, "
                f"give {option(column.heading, 'retest:fraction')}"
            )
        self._findings.warnings.append(
            f'"{column.heading.text}" was read as so many percent of the lot, at most '
            f"{max(values):g}%. Say {option(column.heading, 'retest:%')} or "
            f"{option(column.heading, 'retest:fraction' if max(values) <= 1 else IGNORE)}."
        )
        return 100

    def _warn_of_touchdowns(self) -> None:
        heading = self._time.heading
        has_sites = "sites" in self._header.candidates
        if TOUCHDOWNS.occur_in(plain(heading.text)) and not has_sites and not self._time.mapped:
            self._findings.warnings.append(
                f'"{heading.text}" was read as the time for one unit, since no column gives the '
                f"Sites. Add one, or confirm with {option(heading, self._time.reading)}."
            )
