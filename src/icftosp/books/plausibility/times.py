"""The questions about times and dates."""

from statistics import median

from icftosp.books.columns import Column
from icftosp.books.date_columns import is_on_the_calendar
from icftosp.books.plausibility.facts import LARGE_LOT, Facts, if_per_lot, instead, or_confirm
from icftosp.books.vocabulary.units import TIME_NAMES
from icftosp.problem.instance import MAX_NUMBER, Order

_SLIVER = 0.04
"""Of the testers' time. Hours that are read as minutes make a sixtieth of a full book."""
_FULL = 3
_OVERLOAD = 15
"""Times the testers' time. Seconds that are read as minutes make sixty times a full book."""
_SHORT_SETUP = 5
_LONG_SETUP = 600
_TINY_SHARE = 0.05
_LONGEST_IN_HOURS = 12
_HOURS_IN_A_WEEK = 168
_DISTANT_DAYS = 30
_MINUTES_IN_A_DAY = 1440


def nothing_fits(book: Facts) -> str | None:
    capacity = book.instance.capacity
    too_long = sum(order.duration > capacity for order in book.orders)
    if not capacity or not book.most(too_long):
        return None
    doubt = "Most orders take longer than a tester has."
    could_be_hours = capacity <= _HOURS_IN_A_WEEK and book.lot_time <= 60 * capacity
    available = book.columns.get("available")
    if available and not available.unit.parts and not book.options.capacity:
        return f"{doubt} {instead(available, minutes=60.0)}. {_shorter_times(book)}."
    if book.options.capacity and could_be_hours:
        return f"{doubt} The capacity is in minutes; for hours, give --capacity {60 * capacity:g}."
    return f"{doubt} {_shorter_times(book)}."


def overload(book: Facts) -> str | None:
    is_said = book.time.unit.minutes or book.time.unit.clock or book.time.meaning == "rate"
    # A chip is tested in seconds, so a minute for each is suspect even in a lighter book.
    is_slow = book.lot_time >= book.lot_size and book.load >= _FULL
    if not (is_slow or book.load >= _OVERLOAD) or is_said or book.lot_size < LARGE_LOT:
        return None
    return (
        f"The orders would take {book.load:,.0f} times the testers' time. "
        f"{_shorter_times(book)}. {or_confirm(book.time, minutes=1.0)}"
    )


def _shorter_times(book: Facts) -> str:
    time = book.time
    if time.meaning == "rate":
        return instead(time, scale=1000) if not time.unit.scale else instead(time, scale=None)
    could_be_per_lot = not time.unit.per_lot and book.lot_size > 1
    could_be_seconds = not time.unit.minutes and book.lot_time / 60 <= book.instance.capacity
    if could_be_per_lot and not could_be_seconds:
        return if_per_lot(time)
    return instead(time, minutes=_next_unit(time, -1))


def sliver(book: Facts) -> str | None:
    time = book.time
    quantity = book.columns.get("quantity")
    is_confirmed = any(column and column.is_confirmed for column in (time, quantity))
    if book.load >= _SLIVER or is_confirmed:
        return None
    doubt = f"All the orders together fill only {100 * book.load:.2g}% of the testers' time."
    are_lots_small = quantity and not quantity.unit.scale and book.lot_size < LARGE_LOT
    if quantity and are_lots_small and not time.unit.per_lot:
        other = instead(quantity, scale=1000, each=False)
        return f"{doubt} {other}. {or_confirm(quantity, each=True)}"
    if time.meaning == "rate":
        per_minutes = time.unit.per_minutes or 60
        other = instead(time, per_minutes=1440.0 if per_minutes == 60 else 60.0)
        return f"{doubt} {other}. {or_confirm(time, per_minutes=per_minutes)}"
    other = instead(time, minutes=_next_unit(time, 1), clock=None)
    return f"{doubt} {other}. {or_confirm(time, minutes=time.unit.minutes or 1.0)}"


def too_late(book: Facts) -> str | None:
    missed = sum(map(_is_due_too_soon, book.orders))
    unreleased = sum(order.release >= book.instance.capacity > 0 for order in book.orders)
    if book.most(missed):
        doubt = "Most orders are due before they could end."
        column = book.columns.get("due") or book.columns["deadline"]
    elif book.most(unreleased):
        doubt = "Most orders are released after the testers' time has ended."
        column = book.columns["release"]
    else:
        return None
    if advice := _other_start(book, column):
        return f"{doubt} {advice}"
    if not column.unit.minutes and not column.mapped:
        return None  # its bare numbers have had their warning
    other = _next_unit(column, -1 if column.meaning == "release" else 1)
    return f"{doubt} {instead(column, minutes=other)}."


def distant_dates(book: Facts) -> str | None:
    """A start that is left over from an earlier plan makes every due date harmless."""
    column = book.columns.get("due") or book.columns.get("deadline")
    dates = [date for order in book.orders for date in _due_dates(order)]
    if not column or column.mapped or not dates:
        return None
    days = (min(dates) - book.instance.capacity) / _MINUTES_IN_A_DAY
    advice = _other_start(book, column)
    if days < _DISTANT_DAYS or not advice:
        return None
    doubt = f"No order is due until {days:,.0f} days after the testers' time has ended."
    return f"{doubt} {advice} {or_confirm(column)}"


def _other_start(book: Facts, column: Column) -> str | None:
    """The advice for a column of calendar dates."""
    start = book.options.start
    rows = next(table.rows for table in book.tables if column in table.used)
    if not start or not is_on_the_calendar(column, rows):
        return None
    return (
        f"The plan was taken to begin on {start.day} {start:%B %Y at %H:%M}; if "
        f'that is wrong, change --start, or if "{column.heading.text}" has its days and '
        "months the other way round, give --date-order."
    )


def odd_setups(book: Facts) -> str | None:
    column = book.columns.get("setup")
    if not column or column.unit.parts or book.options.setup_unit:
        return None
    times = [time for row in book.instance.setup for time in row if 0 < time < MAX_NUMBER]
    if not times:
        return None
    usual = median(times)
    is_short = usual <= _SHORT_SETUP and max(times) <= _LONGEST_IN_HOURS
    if is_short and usual < _TINY_SHARE * book.lot_time:
        size = "short"
        other = "hours, give --setup-unit h"
    elif usual >= _LONG_SETUP and usual > book.lot_time / 4:
        size = "long"
        other = "seconds, give --setup-unit s"
    else:
        return None
    return (
        f"Setups of about {round(usual, 2):,g} minutes are unlikely: they are very {size} "
        f"beside lots of about {book.lot_time:,.0f}. They have no unit, and were read as "
        f"minutes; if they are {other}, and else --setup-unit min."
    )


def _next_unit(column: Column, step: int) -> float:
    """The unit of time that is one longer or shorter than the column's, or else minutes."""
    units = sorted(TIME_NAMES)
    position = units.index(column.unit.minutes or 1) + step
    return units[position] if 0 <= position < len(units) else 1.0


def _is_due_too_soon(order: Order) -> bool:
    end = order.release + order.duration
    return any(date < end for date in _due_dates(order))


def _due_dates(order: Order) -> list[float]:
    return [date for date in (order.due, order.deadline) if date is not None]
