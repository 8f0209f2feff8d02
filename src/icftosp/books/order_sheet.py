"""The orders sheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pydantic import ValidationError

from icftosp.books import order_notes
from icftosp.books.asides import with_stated_units
from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.cross_checks import repeating_columns
from icftosp.books.floor.attribute_setups import ATTRIBUTE, AttributeSetups
from icftosp.books.floor.running_lots import RunningLot, RunningLots, warn_of_begun_lots
from icftosp.books.floor.running_rows import running_rows, with_running_columns
from icftosp.books.header_search import find_header
from icftosp.books.headings import Header
from icftosp.books.lot_times import LotTimes, lot_size
from icftosp.books.money import Purse
from icftosp.books.numbers import Numbers
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_columns import OrderColumns, choose_columns
from icftosp.books.order_rows import order_rows
from icftosp.books.order_rules import Rules
from icftosp.books.order_status import is_struck_out, left_out
from icftosp.books.plants import confine, testers_at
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
    plants: Mapping[str, str]
    """Likewise each tester's plant."""
    orders: list[Order] = field(default_factory=list)
    source: list[SourceRow] = field(default_factory=list)
    running: list[RunningLot] = field(default_factory=list)

    def read(self, header: Header) -> None:
        if isinstance(self.setups, AttributeSetups):
            header = self.setups.order_header(header)
        header = with_running_columns(header, self.options)
        every_row, remarks = order_rows(header, self.setups, self.findings)
        if not every_row:
            raise InputError(
                f"{header.sheet.place}: no orders below the header in row {header.row.number}"
            )
        header = with_stated_units(header, every_row, remarks, self.findings)
        live = [row for row in every_row if not is_struck_out(header, row, self.options)]
        running = running_rows(header, live, self.testers, self.options, self.findings)
        waiting = [row for row in every_row if row.number not in running]
        reasons = left_out(header, waiting, self.options, self.findings)
        rows = [row for row in waiting if row.number not in reasons]

        columns = choose_columns(header, rows, self.setups, self.purse)
        numbers = self._numbers(header, columns, rows)
        columns.profits.check_percentages(numbers, rows)
        rules = Rules(header, rows, numbers, self.options, self.findings)
        times = LotTimes(header, columns.time, rows, numbers, self.findings)
        times.add_sites_and_retests(rules)
        orders = self._add_orders(header, columns, rows, numbers, rules, times)
        self._add_running(header, columns, running, times)

        labels = filter(None, (columns.name, columns.type, *header.every("tester", ATTRIBUTE)))
        cells = SourceCells(header, numbers, labels, rules.dates.calendar)
        used = self._used(header, columns, rules)
        details = cells.details(used, every_row)
        source = []
        for row in every_row:
            name = self._name(header, columns.name, row)
            source.append(SourceRow(name, cells.of(row), reasons.get(row.number), details))
        self.source.extend(source)

        settled = repeating_columns(header, numbers, used, list(zip(rows, orders, strict=True)))
        settled.update(column.heading.column for column in rules.settled)
        harmless = order_notes.harmless_meanings(used)
        order_notes.tell_of_used(header, used, self.options, self.findings)
        tell_of_unused(header, used, rows, self.findings, harmless, remarks, settled)
        order_notes.tell_of_missing(used, self.findings)
        for column in used:
            order_notes.warn_of_merged_lots(column, rows, self.findings)
            order_notes.warn_of_notes_in_names(column, rows, self.findings)
            order_notes.warn_of_unmet_values(column, every_row, self.findings)
        order_notes.warn_of_examples(orders, self.findings)
        order_notes.tell_of_left_out(source, self.findings)

    def _numbers(self, header: Header, columns: OrderColumns, rows: list[Row]) -> Numbers:
        numeric = columns.figures + header.clearest("late-cost", "retest")
        cells = (column.of(row) for column in numeric for row in rows)
        quantity = columns.quantity
        counts = map(quantity.of, rows) if quantity and not quantity.unit.scale else ()
        return Numbers(header.sheet, cells, self.options.decimal, counts)

    def _add_orders(
        self,
        header: Header,
        columns: OrderColumns,
        rows: list[Row],
        numbers: Numbers,
        rules: Rules,
        times: LotTimes,
    ) -> list[Order]:
        lot_sizes = [lot_size(header, numbers, columns.quantity, row) for row in rows]
        columns.profits.settle(numbers, rows, lot_sizes, self.findings)
        rule_fields = rules.fields(self.purse, self.testers, lot_sizes)
        local = rules.values(
            "plant", partial(testers_at, rows=rows, plants=self.plants), asked=False
        )
        for fields, testers in zip(rule_fields, local, strict=True):
            confine(fields, testers)
        places = {order.id: "on another sheet" for order in self.orders}
        for row, size, fields in zip(rows, lot_sizes, rule_fields, strict=True):
            fields["type"] = self._type(header, columns.type, row)
            if columns.name:
                _claim_name(header, columns.name, row, places)
            fields["id"] = self._name(header, columns.name, row)
            fields["lot_size"] = size
            fields["unit_time"] = times.unit_time(row, size)
            fields["unit_profit"] = columns.profits.per_unit(numbers, row, size)
            self.orders.append(_order(header, row, fields))
        sizes = {row.number: size for row, size in zip(rows, lot_sizes, strict=True)}
        warn_of_begun_lots(header, sizes, self.options, self.findings)
        return self.orders[len(self.orders) - len(rows) :]

    def _add_running(
        self, header: Header, columns: OrderColumns, testers: dict[int, str], times: LotTimes
    ) -> None:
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

        size = partial(lot_size, header, numbers, columns.quantity)

        def unit_time(row: Row) -> float:
            return times.unit_time(row, size(row), numbers)

        reader = RunningLots(header, rows, numbers, self.options, self.findings)
        self.running.extend(reader.read(lots, size, unit_time))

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

    def _used(self, header: Header, columns: OrderColumns, rules: Rules) -> list[Column]:
        used = [columns.name] if columns.name else []
        is_by_attribute = isinstance(self.setups, AttributeSetups)
        used += header.every(ATTRIBUTE) if is_by_attribute else [columns.type]
        used += [*columns.figures, *rules.read]
        used += header.every("status", "hold", "currency", *RUNNING_LOTS)
        return used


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
