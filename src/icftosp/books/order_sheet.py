"""The orders sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from icftosp.books import order_notes
from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.floor.attribute_setups import ATTRIBUTE, AttributeSetups
from icftosp.books.floor.running_lots import RunningLot, RunningLots, warn_of_begun_lots
from icftosp.books.floor.running_rows import running_rows, with_running_columns
from icftosp.books.header_search import find_header
from icftosp.books.headings import Header
from icftosp.books.money import Purse
from icftosp.books.numbers import Numbers, scaled
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_columns import OrderColumns, choose_columns
from icftosp.books.order_rows import order_rows
from icftosp.books.order_rules import Rules
from icftosp.books.order_status import left_out
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row, Sheet
from icftosp.books.source_rows import SourceCells, SourceRow
from icftosp.books.unused_columns import tell_of_unused
from icftosp.books.vocabulary.floor import RUNNING_LOTS
from icftosp.books.vocabulary.headings import ORDERS
from icftosp.errors import InputError, explain
from icftosp.problem.instance import Order

_NEEDS = (("type",), ("time", "rate"), ("profit", "price", "margin"))


def order_header(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    return find_header(sheet, ORDERS, _NEEDS, mapping)


@dataclass(frozen=True)
class OrderReader:
    """Reads one sheet after another into one book."""

    setups: Setups
    testers: Mapping[str, str]
    """Each one's platform, by its name."""
    options: BookOptions
    findings: Findings
    purse: Purse
    orders: list[Order] = field(default_factory=list)
    source: list[SourceRow] = field(default_factory=list)
    running: list[RunningLot] = field(default_factory=list)

    def read(self, header: Header) -> None:
        if isinstance(self.setups, AttributeSetups):
            header = self.setups.order_header(header)
        header = with_running_columns(header, self.options)
        every_row = order_rows(header, self.setups, self.findings)
        if not every_row:
            raise InputError(
                f"{header.sheet.place}: no orders below the header in row {header.row.number}"
            )
        running = running_rows(header, every_row, self.testers, self.options, self.findings)
        waiting = [row for row in every_row if row.number not in running]
        reasons = left_out(header, waiting, self.options, self.findings)
        rows = [row for row in waiting if row.number not in reasons]

        columns = choose_columns(header, rows, self.setups, self.purse)
        numbers = self._numbers(header, columns, rows)
        columns.profits.check_percentages(numbers, rows)
        rules = Rules(header, rows, numbers, self.options, self.findings)
        self._add_orders(header, columns, rows, numbers, rules)
        self._add_running(header, columns, running)

        labels = filter(None, (columns.name, columns.type, *header.every("tester", ATTRIBUTE)))
        cells = SourceCells(header, numbers, labels, rules.dates.calendar)
        source = []
        for row in every_row:
            name = self._name(header, columns.name, row)
            source.append(SourceRow(name, cells.of(row), reasons.get(row.number)))
        self.source.extend(source)

        self._tell_of_columns(header, columns, rules, rows, every_row)
        order_notes.tell_of_left_out(source, self.findings)

    def _numbers(self, header: Header, columns: OrderColumns, rows: list[Row]) -> Numbers:
        numeric = columns.figures + header.clearest("late-cost")
        cells = (column.of(row) for column in numeric for row in rows)
        quantity = columns.quantity
        counts = map(quantity.of, rows) if quantity and not quantity.unit.scale else ()
        return Numbers(header.sheet, cells, self.options.decimal, counts)

    def _add_orders(
        self, header: Header, columns: OrderColumns, rows: list[Row], numbers: Numbers, rules: Rules
    ) -> None:
        lot_sizes = [_lot_size(header, numbers, columns.quantity, row) for row in rows]
        rule_fields = rules.fields(self.purse, self.testers, lot_sizes)
        places = {order.id: "on another sheet" for order in self.orders}
        for row, lot_size, fields in zip(rows, lot_sizes, rule_fields, strict=True):
            fields["type"] = self._type(header, columns.type, row)
            if columns.name:
                _claim_name(header, columns.name, row, places)
            fields["id"] = self._name(header, columns.name, row)
            fields["lot_size"] = lot_size
            fields["unit_time"] = _unit_time(header, numbers, columns.time, row, lot_size)
            fields["unit_profit"] = columns.profits.per_unit(numbers, row, lot_size)
            self.orders.append(_order(header, row, fields))
        sizes = {row.number: size for row, size in zip(rows, lot_sizes, strict=True)}
        warn_of_begun_lots(header, sizes, self.options, self.findings)

    def _add_running(self, header: Header, columns: OrderColumns, testers: dict[int, str]) -> None:
        """`testers` are those of the running lots, by their rows."""
        if not testers:
            return
        rows = [row for row in header.rows() if row.number in testers]
        numbers = self._numbers(header, columns, header.rows())
        places = {order.id: "as an open order" for order in self.orders}
        places |= {lot.order: f"in {lot.place}" for lot in self.running}
        lots = {}
        for row in rows:
            if columns.name:
                _claim_name(header, columns.name, row, places)
            lots[row.number] = RunningLot(
                order=self._name(header, columns.name, row),
                type=self._type(header, columns.type, row),
                tester=testers[row.number],
                place=f"{header.sheet.place}: row {row.number}",
            )

        def lot_size(row: Row) -> int:
            return _lot_size(header, numbers, columns.quantity, row)

        def unit_time(row: Row) -> float:
            return _unit_time(header, numbers, columns.time, row, lot_size(row))

        reader = RunningLots(header, rows, numbers, self.options, self.findings)
        self.running.extend(reader.read(lots, lot_size, unit_time))

    def _type(self, header: Header, column: Column, row: Row) -> str:
        if isinstance(self.setups, AttributeSetups):
            return self.setups.order_type(header, row)
        cell = column.of(row)
        if not cell.text:
            raise header.fault(column, row, "the type is missing")
        key = self.setups.find(cell.text)
        if key is None:
            if not self.setups.has_default and not cell.is_broken:
                raise header.fault(column, row, self.setups.lacks(cell))
            key = self.setups.add_type(cell, header.sheet)
        return self.setups.names[key]

    def _name(self, header: Header, column: Column | None, row: Row) -> str:
        written = column.of(row).text if column else ""
        if written:
            return written
        if len(self.options.sheets) > 1:
            return f"{header.sheet.name} row {row.number}"
        return f"row {row.number}"

    def _tell_of_columns(
        self,
        header: Header,
        columns: OrderColumns,
        rules: Rules,
        planned: list[Row],
        every_row: list[Row],
    ) -> None:
        findings = self.findings
        used = [columns.name] if columns.name else []
        is_by_attribute = isinstance(self.setups, AttributeSetups)
        used += header.every(ATTRIBUTE) if is_by_attribute else [columns.type]
        used += [*columns.figures, *rules.read]
        used += header.every("status", "hold", "currency", *RUNNING_LOTS)
        order_notes.tell_of_used(header, used, self.options, findings)
        harmless = order_notes.harmless_meanings(used)
        tell_of_unused(header, used + rules.settled, planned, findings, harmless)
        order_notes.tell_of_missing(used, findings)
        for column in used:
            order_notes.warn_of_merged_lots(column, planned, findings)
            order_notes.warn_of_unmet_values(column, every_row, findings)


def _order(header: Header, row: Row, fields: dict[str, Any]) -> Order:
    try:
        return Order(**fields)
    except ValidationError as error:
        raise InputError(f"{header.sheet.place}: row {row.number}: {explain(error)}") from None


def _claim_name(header: Header, column: Column, row: Row, places: dict[str, str]) -> None:
    """Adds the row's name to `places`, which tell where each name first stood."""
    name = column.of(row).text
    if column.of(row).uncalculated:
        raise header.fault(column, row, "the order has no name")
    if name and name not in places:
        places[name] = f"in row {row.number}"
        return
    cause = f"duplicate order {name!r}, first {places[name]}" if name else "the order has no name"
    advice = f"to name orders by their rows, give {option(column.heading, IGNORE)}"
    raise header.fault(column, row, f"{cause}; {advice}")


def _lot_size(header: Header, numbers: Numbers, column: Column | None, row: Row) -> int:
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


def _unit_time(header: Header, numbers: Numbers, column: Column, row: Row, lot_size: int) -> float:
    cell = column.of(row)
    unit = column.unit
    if column.meaning == "time":
        return numbers.minutes(cell, column.heading.text, unit) / unit.pieces(lot_size)
    rate, own = numbers.read(cell, column.heading.text, "scale")
    if not rate:
        raise header.fault(column, row, "a rate of 0 would never finish")
    pieces = rate * (own.scale or unit.scale or 1)
    return (unit.per_minutes or 60) / pieces
