"""The orders sheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import ValidationError

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.headings import Header, find_header
from icftosp.books.money import Profits, Purse
from icftosp.books.numbers import Numbers, scaled
from icftosp.books.options import BookOptions, Findings
from icftosp.books.order_rows import order_rows
from icftosp.books.order_rules import Rules
from icftosp.books.setups import Setups
from icftosp.books.sheet import Row, Sheet
from icftosp.books.source_rows import SourceRow, source_row
from icftosp.books.units import plain, time_name
from icftosp.books.vocabulary import ORDERS
from icftosp.errors import InputError, explain
from icftosp.problem.instance import Order
from icftosp.prose import listed

_NEEDS = (("type",), ("time", "rate"), ("profit", "price", "margin"))
_LIKE_A_LOT_SIZE = re.compile(
    r"(lot|batch).*size|qty|quantit|units|volume|pcs|^lots?$", re.IGNORECASE
)
_WORDING = {
    "order": "the order's name",
    "type": "the test type",
    "quantity": "units in the lot",
    "margin": "the margin on the price",
    "release": "the release",
    "due": "the due date",
    "deadline": "the deadline",
    "must-run": "whether it must run",
    "tester": "the testers that may run it",
    "status": "the status",
    "hold": "whether it is held",
    "currency": "the currency",
}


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
    orders: list[Order]
    source: list[SourceRow]

    def read(self, header: Header) -> None:
        every_row, stopped = order_rows(header, self.setups, self.options, self.findings)
        rows = [row for row in every_row if row.number not in stopped]
        if not every_row:
            raise InputError(
                f"{header.sheet.place}: no orders below the header in row {header.row.number}"
            )
        kind, name = self._type_column(header, rows), _name_column(header, rows)
        time, quantity = header.column("time"), header.column("quantity")
        rates = header.candidates.get("rate", [])
        is_vague = not time or time.rank[0] >= len(ORDERS["time"].tiers)
        if rates and (is_vague or (rates[0].mapped and time and not time.mapped)):
            time = header.column("rate")
        if not time:
            raise InputError(
                f"{header.lacks('Process time', 'time:s')}, or rate:units/h for a throughput"
            )
        profits = Profits(header, rows, self.purse)
        figures = [column for column in (time, quantity, *profits.columns) if column]
        if not quantity:
            _refuse_a_likely_lot_size(header)
        counts = map(quantity.of, rows) if quantity and not quantity.unit.scale else ()
        costs = header.candidates.get("late-cost", [])[:1]
        numbers = Numbers(
            header.sheet,
            (column.of(row) for column in figures + costs for row in rows),
            self.options.decimal,
            counts,
        )
        profits.check_percentages(numbers, rows)
        rules = Rules(header, rows, numbers, self.options, self.findings)
        lot_sizes = [_lot_size(header, numbers, quantity, row) if quantity else 1 for row in rows]
        added = rules.fields(self.purse, self.testers, lot_sizes)

        taken = {order.id: "on another sheet" for order in self.orders}
        for row, lot_size, fields in zip(rows, lot_sizes, added, strict=True):
            type_name, identity = self._type(header, kind, row), self._identity(header, name, row)
            if name and not name.of(row).text:
                raise _badly_named(header, name, row, "the order has no name")
            if name and identity in taken:
                raise _badly_named(
                    header, name, row, f"duplicate order {identity!r}, first {taken[identity]}"
                )
            taken[identity] = f"in row {row.number}"
            fields |= {
                "unit_time": _unit_time(header, numbers, time, row, lot_size),
                "lot_size": lot_size,
            }
            try:
                self.orders.append(
                    Order(
                        id=identity,
                        type=type_name,
                        unit_profit=profits.per_unit(numbers, row, lot_size),
                        **fields,
                    )
                )
            except ValidationError as error:
                raise InputError(
                    f"{header.sheet.place}: row {row.number}: {explain(error)}"
                ) from None

        described = [
            column
            for meaning in ("status", "hold", "currency")
            for column in header.candidates.get(meaning, ())
        ]
        used = [column for column in (name, kind, *figures, *rules.read, *described) if column]
        self._tell(header, used, [*used, *rules.settled], rows)
        self._tell_of_doubts(used, rows, every_row)
        self._tell_of_stopped(header, name, every_row, stopped)
        names = {
            column.heading.column
            for column in (name, kind, *header.candidates.get("tester", ()))
            if column
        }
        self.source.extend(
            source_row(
                header,
                row,
                self._identity(header, name, row),
                stopped.get(row.number),
                numbers,
                names,
                rules.dates,
            )
            for row in every_row
        )

    def _type_column(self, header: Header, rows: list[Row]) -> Column:
        """Of several that might hold the type, such as Device and Package, the one that holds the setups' types."""

        def known(column: Column) -> int:
            return sum(self.setups.find(column.of(row).text) is not None for row in rows)

        named = header.candidates.get("type", [])
        others = [Column(cell, "type", rank=(99, False)) for cell in header.unknown]
        whole = [column for column in (*named, *others) if known(column) == len(rows)]
        if named and (named[0].mapped or not whole):
            return named[0] if named[0].mapped else max(named, key=known)
        if not whole:
            raise header.lacks("Test type", "type")
        rivals = [
            column
            for column in whole
            if column.rank == whole[0].rank
            and any(column.of(row).text != whole[0].of(row).text for row in rows)
        ]
        return (
            Header(header.sheet, header.row, {"type": [whole[0], *rivals]}).column("type")
            or whole[0]
        )

    def _type(self, header: Header, column: Column, row: Row) -> str:
        cell = column.of(row)
        if not cell.text:
            raise header.fault(column, row, "the type is missing")
        if (key := self.setups.find(cell.text)) is None and not self.setups.has_default:
            raise header.fault(column, row, self.setups.lacks(cell))
        return self.setups.names[key or self.setups.add_type(cell, header.sheet)]

    def _identity(self, header: Header, column: Column | None, row: Row) -> str:
        sheet = f"{header.sheet.name} " if len(self.options.sheets) > 1 else ""
        return (column and column.of(row).text) or f"{sheet}row {row.number}"

    def _tell(
        self, header: Header, used: list[Column], settled: list[Column], rows: list[Row]
    ) -> None:
        notes, meanings = self.findings.notes, {column.meaning for column in used}
        read = "; ".join(f'"{column.heading.text}" as {_described(column)}' for column in used)
        sheet = (
            ""
            if header.sheet.delimiter or len(self.options.sheets) < 2
            else f" of sheet {header.sheet.name!r}"
        )
        notes.append(f"Columns{sheet} were read so: {read}.")
        # Beside a profit, a price and a cost only show how it came about. Beside "Margin", they may mean a share.
        is_clear = (
            any(column.meaning == "profit" and column.tier != 1 for column in used)
            or "price" in meanings
        )
        header.tell_of_unused(
            settled,
            rows,
            self.findings,
            ("order", "type", *(("price", "cost", "margin", "profit") * is_clear)),
        )
        if "quantity" not in meanings:
            notes.append("There is no lot size column, so every lot is 1 unit.")
        if "order" not in meanings:
            notes.append("There is no order column, so orders are named by their rows.")

    def _tell_of_doubts(self, used: list[Column], rows: list[Row], every_row: list[Row]) -> None:
        for column in used:
            name = column.heading.text
            if column.unit.per_lot and (
                merged := [row.number for row in rows if column.of(row).repeated]
            ):
                self.findings.warnings.append(
                    f'"{name}" is for a whole lot, but is merged with the cell above in rows {listed(merged)}. Each '
                    "of those lots was given the whole figure; if they share it, unmerge the cells and divide it."
                )
            texts = (
                list(dict.fromkeys(filter(None, (column.of(row).text for row in every_row))))
                if column.values
                else []
            )
            if texts and not set(map(plain, texts)) & set(map(plain, column.values)):
                self.findings.warnings.append(
                    f'No cell of "{name}" says {" or ".join(column.values)}; they say {listed(texts)}. '
                    f"Check the values in --column, or give {option(column.heading, IGNORE)}."
                )

    def _tell_of_stopped(
        self, header: Header, name: Column | None, rows: list[Row], stopped: dict[int, str]
    ) -> None:
        by_reason: dict[str, list[str]] = {}
        for row in rows:
            if row.number in stopped:
                by_reason.setdefault(stopped[row.number], []).append(
                    self._identity(header, name, row)
                )
        self.findings.notes.extend(
            f"Not planned, since {reason}: {listed(ids)}." for reason, ids in by_reason.items()
        )


def _name_column(header: Header, rows: list[Row]) -> Column | None:
    """The clearest that tells the rows apart: one sales order may have several lots."""
    columns = header.candidates.get("order", [])
    distinct = (
        column
        for column in columns
        if len({column.of(row).text for row in rows} - {""}) == len(rows)
    )
    return (
        next(distinct, columns[0])
        if columns and not columns[0].mapped
        else next(iter(columns), None)
    )


def _badly_named(header: Header, column: Column, row: Row, cause: str) -> InputError:
    return header.fault(
        column, row, f"{cause}; to name orders by their rows, give {option(column.heading, IGNORE)}"
    )


def _refuse_a_likely_lot_size(header: Header) -> None:
    for cell in header.unknown:
        if _LIKE_A_LOT_SIZE.search(cell.text):
            choices = f"{option(cell, 'quantity')}, or quantity:k for thousands; if not, {option(cell, IGNORE)}"
            raise header.sheet.error(cell, f"if this is the lot size, give {choices}", cell.text)


def _lot_size(header: Header, numbers: Numbers, column: Column, row: Row) -> int:
    value, unit = numbers.read(column.of(row), column.heading.text, "scale")
    pieces = scaled(value, unit.scale or column.unit.scale or 1)
    if pieces < 1 or not pieces.is_integer():
        advice = (
            f"; if the column is in thousands, give {option(column.heading, 'quantity:k')}"
            if pieces and not column.unit.scale
            else ""
        )
        raise header.fault(
            column, row, f"{column.of(row).text} is not a whole number of 1 or more{advice}"
        )
    return int(pieces)


def _unit_time(header: Header, numbers: Numbers, column: Column, row: Row, lot_size: int) -> float:
    cell, unit = column.of(row), column.unit
    if column.meaning == "time":
        return numbers.minutes(cell, column.heading.text, unit) / (
            lot_size if unit.per_lot else unit.per_pieces or 1
        )
    value, own = numbers.read(cell, column.heading.text, "scale")
    if not value:
        raise header.fault(column, row, "a rate of 0 would never finish")
    return (unit.per_minutes or 60) / (value * (own.scale or unit.scale or 1))


def _described(column: Column) -> str:
    unit = column.unit
    per = (
        "per lot"
        if unit.per_lot
        else f"per {unit.per_pieces:,.0f} units"
        if unit.per_pieces
        else "per unit"
    )
    scale = f", times {unit.scale:,.0f}" if unit.scale else ""
    if column.meaning == "time":
        return f"{unit.clock or time_name(unit.minutes or 1)} {per}"
    if column.meaning == "rate":
        return f"units per {time_name(unit.per_minutes or 60)[:-1]}{scale}"
    if column.meaning == "late-cost":
        whose = f"the cost {per} and" if unit.each or unit.per_pieces else "the lot's cost"
        return f"{whose} per {time_name(unit.per_minutes or 1)[:-1]} late{scale}"
    since = f", in {time_name(unit.minutes)} from the start" if unit.minutes else ""
    return _WORDING.get(column.meaning, f"{column.meaning} {per}") + scale + since
