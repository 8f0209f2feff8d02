"""What the workbook of `icftosp template` holds. Each heading states its unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from icftosp.books.source_rows import Value


@dataclass(frozen=True)
class Listed:
    """The names in the first column of another sheet."""

    sheet: str
    only: bool = True
    """Whether anything else is refused."""


class TemplateColumn(NamedTuple):
    heading: str
    examples: Sequence[Value]
    hint: str = ""
    """Shown while one of its cells is selected. Excel allows 255 characters."""
    takes: Literal["text", "number", "count", "date"] | Listed | tuple[str, ...] = "text"


class TemplateSheet(NamedTuple):
    name: str
    columns: Sequence[TemplateColumn]


EXAMPLE_ORDERS = ("EXAMPLE-1", "EXAMPLE-2", "EXAMPLE-3", "EXAMPLE-4")
_START = datetime(2026, 12, 21, 8)
_TYPES = ("Idle", "QFN48 room", "QFN48 hot", "BGA256 room")
_SETUPS_TO = ((0, 20, 20, 20), (60, 0, 70, 120), (100, 40, 0, 160), (90, 120, 160, 0))


def _after(*hours: int | None) -> list[Value]:
    return [None if count is None else _START + timedelta(hours=count) for count in hours]


_ORDERS = (
    TemplateColumn(
        "Order",
        EXAMPLE_ORDERS,
        "A name that no other row has. Replace the example rows with your own.",
    ),
    TemplateColumn("Customer", ["Customer A", "Customer B", "Customer A", "Customer C"]),
    TemplateColumn(
        "Test type",
        ["QFN48 room", "QFN48 hot", "BGA256 room", "BGA256 room"],
        "One of the types on the sheet Setups.",
        Listed("Setups"),
    ),
    TemplateColumn("Quantity (pcs)", [15000, 12000, 8000, 6000], "Units in the lot.", "count"),
    TemplateColumn(
        "Test time (s/unit)", [4.8, 6, 18, 18], "Seconds to test one unit on one site.", "number"
    ),
    TemplateColumn("Sites", [1, 1, 2, 2], "Units that are tested at once. Blank means 1.", "count"),
    TemplateColumn("Retest (%)", [None, 5, 2, 2], "5 means that 5% are tested again.", "number"),
    TemplateColumn("Price (per unit)", [0.25, 0.29, 0.6, 0.55], "In one currency.", "number"),
    TemplateColumn(
        "Cost (per unit)",
        [0.1, 0.12, 0.2, 0.2],
        "In the same currency. With none filled in, the plan is for the most revenue.",
        "number",
    ),
    TemplateColumn(
        "Release", _after(None, 6, None, None), "When the lot arrives. Blank: it is here.", "date"
    ),
    TemplateColumn(
        "Due date",
        _after(34, 36, 30, None),
        "A date and a time. With no late cost, the lot must end by then.",
        "date",
    ),
    TemplateColumn(
        "Late cost (per hour)",
        [20, 20, None, None],
        "For the whole lot, for each hour past the due date.",
        "number",
    ),
    TemplateColumn("Must run", ["No", "No", "Yes", "No"], "Blank means no.", ("Yes", "No")),
    TemplateColumn(
        "Tester",
        [None, "T1", None, None],
        "Those that may run it, parted by commas. Blank: any.",
        Listed("Testers", only=False),
    ),
    TemplateColumn(
        "Status",
        ["Open"] * 4,
        "Held, cancelled and finished orders are not planned. A running lot stays on its Tester.",
        ("Open", "Running", "Hold", "Cancelled", "Done"),
    ),
    TemplateColumn("End time", [None] * 4, "When a running lot will end.", "date"),
    TemplateColumn(
        "Remaining (pcs)", [None] * 4, "Of a running lot that has no end time.", "number"
    ),
)
_SETUPS = (
    TemplateColumn(
        "From \\ To (min)",
        _TYPES,
        "Give each test type a row and a column. Idle is no type at all.",
    ),
    *(
        TemplateColumn(
            name, minutes, "Minutes from this row's type to this column's. X forbids the change."
        )
        for name, minutes in zip(_TYPES, _SETUPS_TO, strict=True)
    ),
)
_TESTERS = (
    TemplateColumn("Tester", ["T1", "T2"], "A name that no other row has."),
    TemplateColumn("Hours available", [48, 36], "From the start of the plan.", "number"),
    TemplateColumn(
        "Current type", ["QFN48 room", "Idle"], "What it is set up for now.", Listed("Setups")
    ),
    TemplateColumn("Status", ["Up", "Up"], "One that is down gets no orders.", ("Up", "Down")),
)
_PLAN = (
    TemplateColumn("Plan start", [_START], "When the plan begins. --start overrides it.", "date"),
)

# The examples of the calendar stop no tester within the plan, so those left in place do no harm.
_WHOSE = ("Names parted by commas, or All.", Listed("Testers", only=False))
_SHIFTS = (
    TemplateColumn("Tester", ["All"] * 4, *_WHOSE),
    TemplateColumn("Shift", ["Day", "Night", "Weekend day", "Weekend night"]),
    TemplateColumn(
        "Days",
        ["Mon-Fri", "Mon-Fri", "Sat, Sun", "Sat, Sun"],
        "Those on which the shift begins. A tester with no shift works round the clock.",
    ),
    TemplateColumn("From", ["06:00", "18:00"] * 2, "A time of day."),
    TemplateColumn("To", ["18:00", "06:00"] * 2, "A time before From is on the next day."),
)
_HOLIDAYS = (
    TemplateColumn("Date", ["2026-01-01"], "The testers stop for the whole day, as 2026-12-25."),
    TemplateColumn("Holiday", ["New Year's Day"]),
    TemplateColumn("Tester", ["All"], *_WHOSE),
)
_MAINTENANCE = (
    TemplateColumn("Tester", ["All"], *_WHOSE),
    TemplateColumn("From", _after(-72), "A date and a time.", "date"),
    TemplateColumn("To", _after(-68), "A date and a time.", "date"),
    TemplateColumn("Reason", ["Calibration"], "The plan shows it."),
)
_SETUP_RULES = (
    TemplateColumn(
        "Attribute",
        [],
        "Only in place of the sheet Setups: what a changeover changes, such as Kit. On Orders and "
        "Testers, replace the type by a column of that name, and delete Setups.",
    ),
    TemplateColumn("From", [], "A value such as Hot, or * for any."),
    TemplateColumn("To", [], "A value such as Room, or * for any."),
    TemplateColumn("Minutes", [], "The most specific row counts. X forbids the change."),
)

SHEETS = (
    TemplateSheet("Orders", _ORDERS),
    TemplateSheet("Setups", _SETUPS),
    TemplateSheet("Testers", _TESTERS),
    TemplateSheet("Plan", _PLAN),
    TemplateSheet("Shifts", _SHIFTS),
    TemplateSheet("Holidays", _HOLIDAYS),
    TemplateSheet("Maintenance", _MAINTENANCE),
    TemplateSheet("Setup rules", _SETUP_RULES),
)
