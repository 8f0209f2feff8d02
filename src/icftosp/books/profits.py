"""Profit per unit: from its own column, from price less cost or at a margin, or the price."""

from collections.abc import Sequence

from icftosp.books.basis import with_basis
from icftosp.books.columns import Column, option
from icftosp.books.headings import Header
from icftosp.books.money import Purse
from icftosp.books.numbers import Amount, Numbers, is_percentage, scaled
from icftosp.books.options import Findings
from icftosp.books.sheet import Row


class Profits:
    def __init__(self, header: Header, rows: list[Row], purse: Purse) -> None:
        self._header = header
        self._purse = purse
        self._profit: Column | None = None
        self._price: Column | None = None
        self._cost: Column | None = None
        self._margin: Column | None = None

        profit = header.column("profit")
        wants_price = any(column.chosen for column in header.every("price", "cost", "margin"))
        if profit and any(is_percentage(profit.of(row)) for row in rows):
            self._use_price(rows, margin=profit)
        elif profit and (profit.chosen or not wants_price):
            self._profit = profit
        else:
            self._use_price(rows, margin=None)

    def _use_price(self, rows: list[Row], margin: Column | None) -> None:
        header = self._header
        self._price = header.column("price")
        cost = header.column("cost")
        if cost and not cost.mapped and not any(cost.of(row).text for row in rows):
            cost = None
        margin = margin or header.column("margin")
        if margin and (margin.chosen or not cost):
            self._margin = margin
        else:
            self._cost = cost
        if self._margin and not self._price:
            heading = self._margin.heading
            cause = f"a margin in percent needs a price; {header.advice({'price': 'Unit price'})}"
            raise header.sheet.error(heading, cause, heading.text)
        if not self._price:
            raise header.lacks("Profit", "profit")

    @property
    def columns(self) -> list[Column]:
        return list(filter(None, (self._profit, self._price, self._cost, self._margin)))

    def check_percentages(self, numbers: Numbers, rows: list[Row]) -> None:
        """A bare 0.1 under "Margin %" may be a tenth or a thousandth."""
        column = self._margin
        if not column or (column.mapped and column.unit.percent):
            return
        bare = [row for row in rows if not is_percentage(column.of(row))]
        margins = (_signed(numbers, column, row, "").value for row in bare)
        if bare and all(abs(margin) <= 1 for margin in margins):
            cause = (
                f"is {column.of(bare[0]).text} a share, or so many percent? Say "
                f"{option(column.heading, 'margin:fraction')} or "
                f"{option(column.heading, 'margin:%')}"
            )
            raise self._header.fault(column, bare[0], cause)

    def settle(
        self, numbers: Numbers, rows: list[Row], lot_sizes: Sequence[int], findings: Findings
    ) -> None:
        """Tells by the price whether a cost or a profit is for each unit or for the lot."""
        price = next(iter(self._header.clearest("price")), None)
        if not price:
            return
        lots = list(zip(rows, lot_sizes, strict=True))
        if self._profit:
            self._profit = with_basis(self._profit, price, numbers, lots, findings)
        elif self._cost:
            self._cost = with_basis(self._cost, price, numbers, lots, findings)
        elif not self._margin:
            _tell_of_revenue(price, findings)

    def per_unit(self, numbers: Numbers, row: Row, lot_size: int) -> float:
        def each(column: Column) -> float:
            amount = self._purse.amount(self._header, numbers, column, row)
            return amount / column.unit.pieces(lot_size)

        if self._profit:
            return each(self._profit)
        assert self._price
        if self._cost:
            profit = each(self._price) - each(self._cost)
            return float(f"{profit:.12g}")  # without the noise of the subtraction
        if not self._margin:
            return each(self._price)
        margin, unit = _signed(numbers, self._margin, row, "percent")
        whole = unit.percent or self._margin.unit.percent or 100
        return scaled(each(self._price), margin / whole)


def _tell_of_revenue(price: Column, findings: Findings) -> None:
    text = (
        f'The plan is for the most revenue, from "{price.heading.text}", since there is no cost '
        "or margin. What is called profit here is revenue."
    )
    if price.mapped:
        findings.notes.append(text)
    else:
        advice = f"Fill in a column Cost, or confirm with {option(price.heading, price.reading)}."
        findings.warnings.append(f"{text} {advice}")


def _signed(numbers: Numbers, column: Column, row: Row, units: str) -> Amount:
    return numbers.read(column.of(row), column.heading.text, units, signed=True)
