"""The times at which each tester stands still, from the rows of the calendars."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from icftosp.books.floor.calendar_rows import Period
from icftosp.books.floor.week_text import DAY, WEEK, since_midnight
from icftosp.books.options import Findings
from icftosp.errors import InputError
from icftosp.problem.instance import Tester
from icftosp.problem.uptime import Uptime
from icftosp.prose import counted, listed

OFF_SHIFT = "off shift"
MAX_CALENDAR_DAYS = 1100
_FEWEST_LIKELY_HOURS = 20
"""Of shifts in a week. With fewer, a weekly stop may have been taken for a shift."""

Span = tuple[float, float]


class Stop(NamedTuple):
    start: float
    end: float
    reason: str


def bare_stops(tester: Tester) -> list[Stop]:
    """Those of an instance file, which gives no reasons."""
    pauses = Uptime.of(tester.downtime).pauses
    within = [(start, end) for start, end in pauses if start < tester.capacity]
    return [Stop(start, min(end, tester.capacity), "downtime") for start, end in within]


def stops_by_tester(
    periods: Sequence[Period], capacities: Mapping[str, float], start: datetime | None
) -> dict[str, list[Stop]]:
    """Within each one's time, by their starts. Stops with different reasons may overlap."""
    since_monday = DAY * start.weekday() + since_midnight(start) if start else 0
    return {
        tester: _stops(_of(tester, periods), capacity, since_monday)
        for tester, capacity in capacities.items()
    }


def _of(tester: str, periods: Iterable[Period]) -> list[Period]:
    return [period for period in periods if period.testers is None or tester in period.testers]


def _stops(periods: list[Period], capacity: float, since_monday: float) -> list[Stop]:
    """Work on a date beats a holiday, and any other stop beats both."""

    def spans(chosen: Iterable[Period]) -> list[Span]:
        return _merged(span for one in chosen for span in _spans(one, capacity, since_monday))

    periods = _with_days_off(periods)
    work = [period for period in periods if period.kind in ("shift", "overtime")]
    stops = []
    if any(period.kind == "shift" for period in work):
        stops += [Stop(*span, OFF_SHIFT) for span in _without([(0, capacity)], spans(work))]
    dated_work = spans(period for period in work if period.when.days is None)
    for period in periods:
        if period.kind == "holiday":
            stops += [Stop(*span, period.reason) for span in _without(spans([period]), dated_work)]
        elif period.kind == "stop":
            stops += [Stop(*span, period.reason) for span in spans([period])]
    return sorted(set(stops))


def _with_days_off(periods: list[Period]) -> list[Period]:
    """A weekly day off drops the shifts that begin on it, and lets the night before run out."""
    if not any(period.kind == "shift" and period.when.days for period in periods):
        return periods
    off = {day for period in periods if period.when.off for day in period.when.days or ()}
    kept = []
    for period in periods:
        when = period.when
        if period.kind == "shift" and when.days:
            kept.append(period._replace(when=when._replace(days=when.days - off)))
        elif not when.off:
            kept.append(period)
    return kept


def _spans(period: Period, capacity: float, since_monday: float) -> Iterator[Span]:
    when = period.when
    shifts: Iterable[float] = [0]
    if when.days is not None:
        if capacity > MAX_CALENDAR_DAYS * DAY:
            raise InputError(
                f"{period.place}: a weekly row is repeated for at most {MAX_CALENDAR_DAYS:,} "
                "days, and a tester's time is longer"
            )
        # The week before may reach into the plan, by a night shift.
        days = range(-7, math.ceil((since_monday + capacity) / DAY))
        shifts = (DAY * day - since_monday for day in days if day % 7 in when.days)
    for shift in shifts:
        start = max(when.start + shift, 0)
        end = min(when.end + shift, capacity)
        if start < end:
            yield start, end


def _merged(spans: Iterable[Span]) -> list[Span]:
    return list(Uptime(spans).pauses)


def _without(spans: list[Span], holes: list[Span]) -> list[Span]:
    """Both are merged."""
    rest = []
    for start, end in spans:
        reached = start
        for hole_start, hole_end in holes:
            if hole_start < end and hole_end > start:
                rest.append((reached, hole_start))
                reached = hole_end
        rest.append((reached, end))
    return [(start, end) for start, end in rest if start < end]


def tell_of_calendar(
    periods: Sequence[Period], capacities: Mapping[str, float], findings: Findings
) -> None:
    if not periods:
        return
    _tell_of_shifts(periods, capacities, findings)
    horizon = max(capacities.values())
    stops = [
        period for period in periods if period.kind in ("holiday", "stop") and not period.when.off
    ]
    within = [
        period.reason
        for period in stops
        if period.when.days or (period.when.end > 0 and period.when.start < horizon)
    ]
    if stops:
        reasons = f" ({listed(dict.fromkeys(within))})" if within else ""
        findings.notes.append(
            f"Of {counted(len(stops), 'stop')} in the calendar, the plan's time holds "
            f"{len(within):,}{reasons}. A date without a time is that whole day."
        )
    for period in periods:
        if period.when.end == math.inf:
            findings.notes.append(f"{period.place} has no end, and so lasts as long as the plan.")
    findings.notes.append(
        "Setups and testing pause while a tester is down. Its time available runs on the clock "
        "from the start, and so includes its downtime."
    )


def _tell_of_shifts(periods: Sequence[Period], testers: Iterable[str], findings: Findings) -> None:
    if not any(period.kind == "shift" for period in periods):
        return
    by_pattern: dict[str, list[str]] = {}
    for tester in testers:
        own = [one for one in _with_days_off(_of(tester, periods)) if one.kind == "shift"]
        hours = _hours_a_week(own)
        pattern = f"{hours:.4g} hours a week" if hours else "on the listed dates alone"
        by_pattern.setdefault(pattern if own else "round the clock", []).append(tester)
        if 0 < hours < _FEWEST_LIKELY_HOURS:
            findings.warnings.append(
                f"{own[0].place} was read as a shift, so that {tester} works only {pattern}. "
                "If it is a weekly stop, call it Maintenance in a column Reason."
            )
        general = [period for period in own if period.testers is None]
        particular = [period for period in own if period.testers and period.when.days]
        if particular and hours == _hours_a_week(general) != _hours_a_week(particular):
            findings.warnings.append(
                f"{particular[0].place} changes nothing for {tester}, which also works the shifts "
                "that name no tester. To give it fewer hours, name the testers in those rows."
            )
    patterns = "; ".join(f"{listed(names)}, {pattern}" for pattern, names in by_pattern.items())
    findings.notes.append(f"The shifts were read so: {patterns}.")


def _hours_a_week(shifts: Iterable[Period]) -> float:
    weekly = (period for period in shifts if period.when.days)
    spans = _merged(span for period in weekly for span in _spans(period, WEEK, 0))
    return sum(end - start for start, end in spans) / 60
