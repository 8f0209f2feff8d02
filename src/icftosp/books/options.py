"""What the user says of a book's files, and what reading them has to tell in return."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from icftosp.books.columns import Column
from icftosp.books.headings import Header
from icftosp.books.sheet import Row, Sheet

Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class BookOptions:
    """The options of `icftosp solve` of the same names."""

    setups: Path | None = None
    capacity: float | None = None
    initial: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    testers: Path | None = None
    start: datetime | None = None
    date_order: DateOrder | None = None
    sheets: Sequence[str] = ()
    setups_sheet: str | None = None
    testers_sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """MEANING or MEANING:UNIT, by a column's heading or letter."""
    hidden_rows: Literal["plan", "skip"] | None = None
    default_setup: float | Literal["forbidden"] | None = None
    setup_unit: str | None = None
    transpose_setups: bool = False
    exchange: Mapping[str, float] = field(default_factory=dict)
    struck_rows: Literal["plan", "skip"] | None = None
    midnight: Literal["start", "end"] | None = None
    horizon: float | None = None
    overdue: Literal["run"] | None = None
    ignore_texts: Sequence[str] = ()
    layout: Path | None = None
    setup_rules: Path | None = None
    calendars: Sequence[Path] = ()
    running: str | None = None
    """The statuses of a lot that is on a tester, parted by commas."""


@dataclass(frozen=True)
class Table:
    """What was taken from a sheet."""

    header: Header
    used: Sequence[Column]
    rows: Sequence[Row]
    remarks: Sequence[Row]
    """The rows below the header that hold only words."""


@dataclass(frozen=True)
class Findings:
    notes: list[str] = field(default_factory=list)
    """How the files were read."""
    warnings: list[str] = field(default_factory=list)
    """What could change the plan and was not used, each with the option that settles it."""
    tables: list[Table] = field(default_factory=list)
    unread: list[Sheet] = field(default_factory=list)
    """The sheets of the book that hold words, and no table."""
    date_orders: set[str] = field(default_factory=set)
    """Those that the dates themselves have shown."""
