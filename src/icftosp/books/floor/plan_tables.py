"""A stored plan in a CSV file or a workbook, perhaps edited and saved again."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from icftosp.books.date_columns import is_given
from icftosp.books.dates import Dates, could_be_serial, from_serial, is_calendar_date
from icftosp.books.floor.plan_rows import PlanRow, StoredPlan
from icftosp.books.numbers import Numbers, is_number
from icftosp.books.options import BookOptions, Findings
from icftosp.books.sheet import HEADER_ROWS, Cell, Row, Sheet
from icftosp.books.units import plain
from icftosp.books.vocabulary.cells import NO, YES
from icftosp.books.vocabulary.floor import FALSE, RUNNING, TRUE
from icftosp.errors import InputError
from icftosp.prose import listed

ANY_START = datetime(2026, 1, 1)
"""Without --start, dates only put the lots in turn."""
_FEWEST_TO_TELL_A_SORT = 4


@dataclass(frozen=True)
class _Table:
    sheet: Sheet
    header: Row

    def column(self, *names: str) -> int | None:
        """Where the book had a column of that name, the plan's own is marked "(plan)"."""
        headings = (heading for name in names for heading in (f"{name} (plan)", name))
        return next((self._numbers[one] for one in headings if one in self._numbers), None)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """Of two columns with one heading, the first counts. "Start Time" is start_time."""
        cells = reversed(self.header.cells.values())
        return {plain(cell.text).replace(" time", "_time"): cell.column for cell in cells}

    @property
    def position(self) -> int | None:
        """A CSV file has none of ours, so there such a column is the book's."""
        return None if self.has("accepted") else self.column("position")

    @property
    def is_in_book_order(self) -> bool:
        """Whether it is a workbook's sheet of orders, with the book's own rows and headings."""
        return self.position is not None and self.has("reason")

    def has(self, *names: str) -> bool:
        return all(self.column(name) is not None for name in names)

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.sheet.rows if row.number > self.header.number]


def table_plan(
    sheets: Sequence[Sheet], names: Collection[str], options: BookOptions, findings: Findings
) -> StoredPlan | None:
    """`names` are those of the book's orders."""
    tables = list(filter(None, map(_table, sheets)))
    whole = _whole_plan(sheets, tables)
    lists = [table for table in tables if table is not whole and table.has("position", "order")]
    lists_rows = [_rows(table, table.column("order"), options, table.sheet.name) for table in lists]
    listed_names = {row.order for rows in lists_rows for row in rows}
    main = None
    if whole:
        name_column = _name_column(whole, {*names, *listed_names})
        if name_column is not None:
            rows = _rows(whole, name_column, options)
            is_sorted = whole.is_in_book_order or _is_sorted(whole)
            main = StoredPlan.of(rows, dated=_is_dated(whole, options), is_sorted=is_sorted)
    if not lists:
        return main
    by_tester = _joined(lists, lists_rows, main, options)
    return _the_edited_one(main, by_tester, sheets, findings) if main else by_tester


def _whole_plan(sheets: Sequence[Sheet], tables: list[_Table]) -> _Table | None:
    """The table with every tester's lots. A tester's sheet may have the book's Tester column."""
    candidates = [table for table in tables if table.has("accepted") or table.has("tester")]
    if any(sheet.name == "Summary" for sheet in sheets):
        candidates = [table for table in candidates if not _is_a_testers_sheet(table)]
    return min(candidates, key=lambda table: table.sheet.name != "Orders", default=None)


def _is_a_testers_sheet(table: _Table) -> bool:
    return table.column("position") == 0 and table.sheet.name != "Orders"


def _table(sheet: Sheet) -> _Table | None:
    for row in sheet.rows[:HEADER_ROWS]:
        table = _Table(sheet, row)
        is_whole = table.has("order", "accepted") or table.has("tester", "position")
        is_by_hand = table.has("order", "tester") and not table.has("was")
        if is_whole or table.has("position", "order") or (is_by_hand and _has_starts(table)):
            return table
    return None


def _has_starts(table: _Table) -> bool:
    return len(table.header.cells) == 2 or table.column("start", "start_time") is not None


def _name_column(table: _Table, names: Collection[str]) -> int | None:
    """A workbook has the book's own headings, so the column is known by what it holds."""
    if not table.is_in_book_order:
        return table.column("order")
    names_by_column: dict[int, set[str]] = {}
    for row in table.rows:
        for cell in row.cells.values():
            if cell.text in names and cell.column != table.position:
                names_by_column.setdefault(cell.column, set()).add(cell.text)
    return max(sorted(names_by_column), key=lambda one: len(names_by_column[one]), default=None)


def _time_column(table: _Table, name: str, options: BookOptions) -> int | None:
    """The book's own columns may have like names. In a workbook, ours follow the position."""
    names = (f"{name}_time", name) if options.start else (name, f"{name}_time")
    position = table.position
    if position is None:
        return table.column(*names, f"{name} (min)")
    columns = [
        column for column in map(table.column, (*names, f"{name} (min)")) if column is not None
    ]
    return min(columns, key=lambda column: (column < position, column), default=None)


def _is_dated(table: _Table, options: BookOptions) -> bool:
    column = _time_column(table, "start", options)
    return column is not None and any(_is_date(table, row.at(column)) for row in table.rows)


def _is_date(table: _Table, cell: Cell) -> bool:
    if is_number(cell):
        return could_be_serial(cell) and table.header.at(cell.column).text.lower().endswith("time")
    return is_calendar_date(cell)


def _rows(
    table: _Table, name_column: int | None, options: BookOptions, tester: str = ""
) -> list[PlanRow]:
    assert name_column is not None
    rows = [row for row in table.rows if row.at(name_column).text]
    starts = _times(table, rows, "start", options)
    ends = _times(table, rows, "end", options)
    plan_rows = []
    for row, start, end in zip(rows, starts, ends, strict=True):
        plan_rows.append(
            PlanRow(
                order=row.at(name_column).text,
                place=f"{table.sheet.place}: row {row.number}",
                tester=tester or _tester(table, row, has_start=start is not None),
                position=_position(table, row),
                start=start,
                end=end,
            )
        )
    return plan_rows


def _tester(table: _Table, row: Row, *, has_start: bool) -> str | None:
    column = table.column("tester")
    cell = None if column is None else row.at(column)
    tester = cell.text if cell and is_given(cell) else ""
    accepted = table.column("accepted")
    if accepted is None or not row.at(accepted).text:
        return tester or None
    word = plain(row.at(accepted).text)
    if word in YES or word in TRUE:
        return tester
    if word in NO or word in FALSE:
        # A rejected order has no start, so a tester beside it was put there by hand.
        return tester if tester and not has_start else None
    cause = f"{row.at(accepted).text!r:.60} is neither true nor false"
    raise table.sheet.error(row.at(accepted), cause, table.header.at(accepted).text)


def _position(table: _Table, row: Row) -> float | None:
    column = table.position
    if column is None or not is_given(row.at(column)):
        return None
    cell = row.at(column)
    if plain(cell.text) in RUNNING:
        return -1
    numbers = Numbers(table.sheet, [cell], None)
    return numbers.read(cell, table.header.at(column).text, "", signed=True).value


def _times(table: _Table, rows: list[Row], name: str, options: BookOptions) -> list[float | None]:
    column = _time_column(table, name, options)
    if column is None:
        return [None] * len(rows)
    heading = table.header.at(column).text
    cells = [row.at(column) for row in rows]
    start = options.start or ANY_START
    dates = Dates(table.sheet, cells, start, options.date_order)
    numbers = Numbers(table.sheet, cells, None)

    def minutes(cell: Cell) -> float:
        if not _is_date(table, cell):
            with suppress(InputError):
                return numbers.read(cell, heading, "", signed=True).value
        moment = from_serial(cell) if could_be_serial(cell) else dates.read(cell, heading)
        return (moment.when - start) / timedelta(minutes=1)

    return [minutes(cell) if is_given(cell) else None for cell in cells]


def _is_sorted(table: _Table) -> bool:
    for column in table.header.cells.keys() - {table.column("tester")}:
        cells = [row.at(column) for row in table.rows if row.at(column).text]
        keys = list(map(_sort_key, cells))
        rises = all(one <= other for one, other in pairwise(keys))
        falls = all(one >= other for one, other in pairwise(keys))
        is_turn = column in (table.column("position"), table.column("start", "start (min)"))
        if len(set(keys)) >= _FEWEST_TO_TELL_A_SORT and (rises or falls) and not is_turn:
            return True
    return False


def _sort_key(cell: Cell) -> tuple[float, str]:
    with suppress(ValueError):
        return float(cell.text), ""
    return 0, cell.text.casefold()


def _joined(
    tables: list[_Table], rows: list[list[PlanRow]], main: StoredPlan | None, options: BookOptions
) -> StoredPlan:
    """The testers' sheets as one plan."""
    lanes: dict[str, list[PlanRow]] = {}
    reordered: dict[str, str] = {}
    for table, own in zip(tables, rows, strict=True):
        tester = _tester_of_sheet(table.sheet.name, own, main)
        named = [row._replace(tester=tester) for row in own]
        part = StoredPlan.of(named, dated=False, is_sorted=_is_sorted(table))
        for lane in part.lanes.values():
            lanes.setdefault(tester, []).extend(lane)
        reordered |= part.reordered
    planned = {row.order for own in rows for row in own}
    rest = [row for row in main.rows if row.order not in planned] if main else []
    dated = any(_is_dated(table, options) for table in tables)
    return StoredPlan(lanes, [row._replace(tester=None) for row in rest], dated, reordered)


def _tester_of_sheet(name: str, rows: list[PlanRow], main: StoredPlan | None) -> str:
    """A sheet's name cannot hold every tester's, as that of "J750/2"."""
    if not main or name in main.lanes:
        return name
    stem = name.split(" (")[0].split("_")[0]
    testers = {row.order: row.tester for row in main.rows}
    counts = Counter(testers.get(row.order) for row in rows)
    was_altered = "_" in name or name.endswith(")") or len(name) > 30
    alike = (tester for tester, _ in counts.most_common() if tester and tester.startswith(stem))
    return next(alike, name) if was_altered else name


def _the_edited_one(
    main: StoredPlan, by_tester: StoredPlan, sheets: Sequence[Sheet], findings: Findings
) -> StoredPlan:
    """A workbook holds its plan twice, and a planner may have edited either."""
    differing = [
        tester
        for tester in main.lanes | by_tester.lanes
        if _names(main, tester) != _names(by_tester, tester)
    ]
    if not differing:
        return main
    counts = _summary_counts(sheets)
    main_is_edited = not _is_as_written(main, counts)
    lists_are_edited = not _is_as_written(by_tester, counts)
    takes_lists = lists_are_edited and not main_is_edited
    taken = "the testers' sheets" if takes_lists else "the sheet of orders"
    text = (
        f"In the previous plan, the sheet of orders and the testers' sheets differ on "
        f"{listed(differing)}. The plan was taken from {taken}"
    )
    if main_is_edited != lists_are_edited:
        findings.notes.append(f"{text}, where it was edited.")
    else:
        findings.warnings.append(f"{text}; to take the others, delete that sheet.")
    return by_tester if takes_lists else main


def _names(plan: StoredPlan, tester: str) -> list[str]:
    return [row.order for row in plan.lanes.get(tester, ())]


def _summary_counts(sheets: Sequence[Sheet]) -> dict[str, float]:
    """How many orders each tester had when the workbook was written."""
    rows = (row for sheet in sheets if sheet.name == "Summary" for row in sheet.rows)
    counts = {row.at(0).text: row.at(1).number for row in rows}
    return {name: count for name, count in counts.items() if count and name != "Total"}


def _is_as_written(plan: StoredPlan, counts: dict[str, float]) -> bool:
    sizes = {}
    for tester, lane in plan.lanes.items():
        positions = [row.position for row in lane if row.position != -1]
        if positions != list(range(1, len(positions) + 1)):
            return False
        if positions:
            sizes[tester] = len(positions)
    return not plan.reordered and (not counts or sizes == counts)
