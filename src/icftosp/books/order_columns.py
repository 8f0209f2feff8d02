"""Chooses the columns that every order needs."""

from dataclasses import dataclass

from icftosp.books.column_guesses import LOT_SIZE
from icftosp.books.columns import IGNORE, Column, Evidence, Rank, option
from icftosp.books.floor.attribute_setups import ATTRIBUTE, AttributeSetups
from icftosp.books.headings import Header
from icftosp.books.money import Purse
from icftosp.books.profits import Profits
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row
from icftosp.books.vocabulary.headings import ORDERS


@dataclass(frozen=True)
class OrderColumns:
    name: Column | None
    type: Column
    time: Column
    """A time or a rate."""
    quantity: Column | None
    profits: Profits

    @property
    def figures(self) -> list[Column]:
        return list(filter(None, (self.time, self.quantity, *self.profits.columns)))


def choose_columns(header: Header, rows: list[Row], setups: Setups, purse: Purse) -> OrderColumns:
    type_column = _type_column(header, rows, setups)
    time = header.column("time")
    quantity = header.column("quantity")
    time = _time_or_rate(header, time)
    profits = Profits(header, rows, purse)
    if not quantity:
        _refuse_a_likely_lot_size(header)
    return OrderColumns(_name_column(header, rows), type_column, time, quantity, profits)


def _type_column(header: Header, rows: list[Row], setups: Setups) -> Column:
    """Of several that might be it, such as Device and Package, the one with the setups' types."""

    def known_types(column: Column) -> int:
        return sum(setups.find(column.of(row).text) is not None for row in rows)

    if isinstance(setups, AttributeSetups):
        return header.every(ATTRIBUTE)[0]
    named = header.every("type")
    if named and named[0].chosen:
        return named[0]
    unnamed = [Column(cell, "type", Rank(Evidence.CELLS)) for cell in header.unknown]
    all_known = [column for column in named + unnamed if known_types(column) == len(rows)]
    if not all_known:
        if not named:
            raise header.lacks("Test type", "type")
        return max(named, key=known_types)
    best, *others = all_known
    for other in others:
        differs = any(other.of(row).text != best.of(row).text for row in rows)
        if differs and other.rank == best.rank:
            raise header.tie(best, other)
    return best


def _name_column(header: Header, rows: list[Row]) -> Column | None:
    """The clearest that tells the rows apart: one sales order may have several lots."""
    columns = header.every("order")
    if not columns:
        return None
    if columns[0].chosen:
        return columns[0]
    for column in columns:
        names = {column.of(row).text for row in rows} - {""}
        if len(names) == len(rows):
            return column
    return columns[0]


def _time_or_rate(header: Header, time: Column | None) -> Column:
    """A rate beats a time with a vague heading, and what --column names beats what it does not."""
    rates = header.every("rate")
    if time and (not rates or (time.chosen and time.rank.evidence <= rates[0].rank.evidence)):
        return time
    is_clear = time and time.rank.is_direct_name(len(ORDERS["time"].tiers))
    if time and is_clear and not rates[0].chosen:
        return time
    if rate := header.column("rate"):
        return rate
    raise header.lacks("Process time", "time")


def _refuse_a_likely_lot_size(header: Header) -> None:
    for cell in header.unknown:
        if LOT_SIZE.match(cell.text):
            cause = (
                f"if this is the lot size, give {option(cell, 'quantity:pcs')}, "
                f"or quantity:k for thousands; if not, {option(cell, IGNORE)}"
            )
            raise header.sheet.error(cell, cause, cell.text)
