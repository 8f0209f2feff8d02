"""Amounts of money, which must all be in one currency before they are added."""

import shlex
from collections.abc import Mapping

from icftosp.books.columns import Column, option
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, is_percentage, scaled
from icftosp.books.options import Findings
from icftosp.books.sheet import Row
from icftosp.books.units import CURRENCIES, plain
from icftosp.errors import InputError

_VAGUE = {"$": {"USD", "TWD", "HKD", "SGD"}, "¥": {"CNY", "JPY"}, "元": {"TWD", "CNY"}}
"""The currencies that a sign may stand for."""


def _currency(text: str) -> str:
    return CURRENCIES.get(plain(text), text.upper())


class Purse:
    """Holds a whole book to one currency. The others need a rate of exchange."""

    def __init__(self, exchange: Mapping[str, float], findings: Findings) -> None:
        self._rates = {_currency(name): rate for name, rate in exchange.items()}
        self._findings = findings
        self._first_rows: dict[str, int] = {}

    def amount(
        self, header: Header, numbers: Numbers, column: Column, row: Row, *, signed: bool = True
    ) -> float:
        value, unit = numbers.read(column.of(row), column.heading.text, "scale", signed=signed)
        listed = next(iter(header.candidates.get("currency", ())), None)
        named = [
            unit.currency,
            _currency(listed.of(row).text) or None if listed else None,
            column.unit.currency,
        ]
        currency = next(
            (name for name in named if name and name not in _VAGUE), next(filter(None, named), None)
        )
        if currency and currency not in self._rates and currency not in self._first_rows:
            for other, first_row in self._first_rows.items():
                cause = f"this is in {currency}, but row {first_row} is in {other}"
                advice = f"give the worth of 1 {currency} in {other} with --exchange {shlex.quote(f'{currency}=RATE')}"
                if not _VAGUE.get(currency, {currency}) & _VAGUE.get(other, {other}):
                    raise CurrencyError(str(header.fault(column, row, f"{cause}; {advice}")))
                self._findings.warnings.append(
                    f"Row {row.number}: {cause}. They were taken for one currency; {advice}."
                )
            self._first_rows[currency] = row.number
        return scaled(
            value, (unit.scale or column.unit.scale or 1) * self._rates.get(currency or "", 1)
        )


class CurrencyError(InputError):
    """Never passed over with a warning."""


class Profits:
    """Profit per unit: from its own column, from price less cost, or from price and a margin in percent."""

    def __init__(self, header: Header, rows: list[Row], purse: Purse) -> None:
        self._header, self._purse = header, purse
        profit, margin = header.column("profit"), None
        if profit and any(is_percentage(profit.of(row)) for row in rows):
            profit, margin = None, profit
        self._profit = self._price = self._cost = self._margin = None
        chosen = [
            column
            for meaning in ("price", "cost", "margin")
            for column in header.candidates.get(meaning, ())
            if column.mapped
        ]
        if profit and (profit.mapped or not chosen):
            self._profit = profit
            return
        self._price, cost, margin = (
            header.column("price"),
            header.column("cost"),
            margin or header.column("margin"),
        )
        self._cost, self._margin = (
            (None, margin) if margin and (margin.mapped or not cost) else (cost, None)
        )
        if self._margin and not self._price:
            cause = (
                "a margin in percent needs a price; name that column with --column 'HEADING=price'"
            )
            raise header.sheet.error(self._margin.heading, cause, self._margin.heading.text)
        if not self._price or not (self._cost or self._margin):
            raise InputError(
                f"{header.lacks('Profit', 'profit')} for each unit, or profit:/lot for a whole lot; "
                "a price needs a cost or a margin, which can be named likewise"
            )

    @property
    def columns(self) -> list[Column]:
        return [
            column for column in (self._profit, self._price, self._cost, self._margin) if column
        ]

    def check_percentages(self, numbers: Numbers, rows: list[Row]) -> None:
        """A bare 0.1 under "Margin %" may be a tenth or a thousandth."""
        column = self._margin
        if not column or (column.mapped and column.unit.percent):
            return
        bare = [row for row in rows if not is_percentage(column.of(row))]
        if bare and all(
            abs(numbers.read(column.of(row), column.heading.text, "", signed=True).value) <= 1
            for row in bare
        ):
            choices = f"{option(column.heading, 'margin:fraction')} or {option(column.heading, 'margin:%')}"
            raise self._header.fault(
                column,
                bare[0],
                f"is {column.of(bare[0]).text} a share, or so many percent? Say {choices}",
            )

    def per_unit(self, numbers: Numbers, row: Row, lot_size: int) -> float:
        def each(column: Column) -> float:
            pieces = lot_size if column.unit.per_lot else column.unit.per_pieces or 1
            return self._purse.amount(self._header, numbers, column, row) / pieces

        if self._profit:
            return each(self._profit)
        assert self._price
        if self._cost:
            return float(f"{each(self._price) - each(self._cost):.12g}")
        assert self._margin
        value, unit = numbers.read(
            self._margin.of(row), self._margin.heading.text, "percent", signed=True
        )
        return scaled(each(self._price), value / (unit.percent or self._margin.unit.percent or 100))
