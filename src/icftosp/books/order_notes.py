"""What is said of how a sheet of orders was read."""

from collections.abc import Iterable, Sequence

from icftosp.books.columns import IGNORE, Column, option
from icftosp.books.headings import Header
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import Row
from icftosp.books.source_rows import SourceRow
from icftosp.books.template import EXAMPLE_ORDERS
from icftosp.books.units import described, plain, time_name
from icftosp.books.vocabulary.cells import URGENT
from icftosp.books.vocabulary.headings import MARGIN_TIER
from icftosp.problem.instance import Order
from icftosp.prose import listed

_WORDING = {
    "order": "the order's name",
    "type": "the test type",
    "attribute": "part of the test type",
    "running-on": "the tester that it is running on",
    "end": "the end of a running lot",
    "remaining-time": "the time that a running lot still needs",
    "remaining": "the units left of a running lot",
    "sites": "the units that are tested at once",
    "retest": "the share that is tested again",
    "plant": "the plant whose testers may run it",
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


def tell_of_used(
    header: Header, used: list[Column], options: BookOptions, findings: Findings
) -> None:
    readings = "; ".join(f'"{column.heading.text}" as {_described(column)}' for column in used)
    is_one_of_several = len(options.sheets) > 1 and not header.sheet.delimiter
    whose = f" of sheet {header.sheet.name!r}" if is_one_of_several else ""
    findings.notes.append(f"Columns{whose} were read so: {readings}.")


def harmless_meanings(used: list[Column]) -> list[str]:
    """Those of which a further column cannot change the plan."""
    harmless = ["order", "type"]
    # Beside a profit, a price and a cost only show how it came about. Beside "Margin", they may
    # mean that it is a share.
    has_price = any(column.meaning == "price" for column in used)
    profits = [column for column in used if column.meaning == "profit"]
    if has_price or any(column.rank.tier != MARGIN_TIER for column in profits):
        harmless += {"price", "cost", "margin"} - {column.meaning for column in used}
    if has_price and any(column.meaning in ("cost", "margin") and column.mapped for column in used):
        harmless.append("profit")
    return harmless


def tell_of_missing(used: list[Column], findings: Findings) -> None:
    meanings = {column.meaning for column in used}
    if "quantity" not in meanings:
        findings.notes.append("There is no lot size column, so every lot is 1 unit.")
    if "order" not in meanings:
        findings.notes.append("There is no order column, so orders are named by their rows.")


def warn_of_merged_lots(column: Column, rows: list[Row], findings: Findings) -> None:
    if not column.unit.per_lot:
        return
    merged = [row.number for row in rows if column.of(row).repeated]
    if merged:
        findings.warnings.append(
            f'"{column.heading.text}" is for a whole lot, but is merged with the cell above in '
            f"rows {listed(merged)}. Each of those lots was given the whole figure; "
            "if they share it, unmerge the cells and divide it."
        )


def warn_of_notes_in_names(column: Column, rows: list[Row], findings: Findings) -> None:
    """As in "SO2 (cancelled)"."""
    if column.meaning != "order" or column.mapped:
        return
    names = (column.of(row).text for row in rows)
    if noted := [repr(name) for name in names if URGENT.occur_in(plain(name))]:
        findings.warnings.append(
            f"These orders were planned like the rest, whatever their names say: {listed(noted)}. "
            f"Put that into a status or must-run column, or give {option(column.heading, 'order')}."
        )


def warn_of_examples(orders: Sequence[Order], findings: Findings) -> None:
    examples = [order.id for order in orders if order.id in EXAMPLE_ORDERS]
    if 0 < len(examples) < len(orders):
        findings.warnings.append(
            f"The template's examples were planned beside your orders: {listed(examples)}. "
            "Delete their rows."
        )


def warn_of_unmet_values(column: Column, rows: list[Row], findings: Findings) -> None:
    if not column.values or column.meaning == "attribute":
        return
    distinct = dict.fromkeys(column.of(row).text for row in rows)
    texts = [text for text in distinct if text]
    if texts and not any(map(column.lists, texts)):
        findings.warnings.append(
            f'No cell of "{column.heading.text}" says {" or ".join(column.values)}; '
            f"they say {listed(texts)}. "
            f"Check the values in --column, or give {option(column.heading, IGNORE)}."
        )


def tell_of_left_out(source: Iterable[SourceRow], findings: Findings) -> None:
    by_reason: dict[str, list[str]] = {}
    for row in source:
        if row.left_out:
            by_reason.setdefault(row.left_out, []).append(row.order)
    for reason, names in by_reason.items():
        findings.notes.append(f"Not planned, since {reason}: {listed(names)}.")


def _described(column: Column) -> str:
    unit = column.unit
    if column.meaning not in _WORDING:
        return described(column.meaning, unit)
    scale = f", times {unit.scale:,.10g}" if unit.scale else ""
    since = f", in {time_name(unit.minutes)} from the start" if unit.minutes else ""
    if column.meaning == "remaining-time":
        since = f", in {time_name(unit.minutes or 1)}"
    return _WORDING[column.meaning] + scale + since
