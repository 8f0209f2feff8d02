"""Amounts of money, which must all be in one currency before they are added."""

import shlex
from collections.abc import Mapping

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.numbers import Numbers, scaled
from icftosp.books.options import Findings
from icftosp.books.sheet import Row
from icftosp.books.units import Unit, plain
from icftosp.books.vocabulary.units import CURRENCIES, VAGUE_CURRENCIES
from icftosp.errors import InputError


class CurrencyError(InputError):
    """Never passed over with a warning."""


class Purse:
    """Holds a whole book to one currency. The others need a rate of exchange."""

    def __init__(self, exchange: Mapping[str, float], findings: Findings) -> None:
        self._rates = {_currency_named(name): rate for name, rate in exchange.items()}
        self._findings = findings
        self._first_rows: dict[str, int] = {}

    def amount(
        self, header: Header, numbers: Numbers, column: Column, row: Row, *, signed: bool = True
    ) -> float:
        value, unit = numbers.read(column.of(row), column.heading.text, "scale", signed=signed)
        currency = _currency_of(header, column, row, unit)
        if currency and currency not in self._rates and currency not in self._first_rows:
            self._admit(currency, header, column, row)
        scale = unit.scale or column.unit.scale or 1
        return scaled(value, scale * self._rates.get(currency, 1))

    def _admit(self, currency: str, header: Header, column: Column, row: Row) -> None:
        """A new currency with no rate must be one that the earlier ones could stand for."""
        for other, first_row in self._first_rows.items():
            cause = f"this is in {currency}, but row {first_row} is in {other}"
            exchange = shlex.quote(f"{currency}=RATE")
            advice = f"give the worth of 1 {currency} in {other} with --exchange {exchange}"
            if _could_be(currency).isdisjoint(_could_be(other)):
                raise CurrencyError(str(header.fault(column, row, f"{cause}; {advice}")))
            self._findings.warnings.append(
                f"Row {row.number}: {cause}. They were taken for one currency; {advice}."
            )
        self._first_rows[currency] = row.number


def _currency_named(text: str) -> str:
    return CURRENCIES.get(plain(text), text.upper())


def _could_be(currency: str) -> set[str]:
    return VAGUE_CURRENCIES.get(currency, {currency})


def _currency_of(header: Header, column: Column, row: Row, own: Unit) -> str:
    """From the cell, the row's currency or the heading, in that order; but a code beats a sign."""
    of_row = None
    if "currency" in header.candidates:
        of_row = _currency_named(header.candidates["currency"][0].of(row).text)
    named = [name for name in (own.currency, of_row, column.unit.currency) if name]
    for name in named:
        if name not in VAGUE_CURRENCIES:
            return name
    return named[0] if named else ""
