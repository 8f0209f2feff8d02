"""The plan starts on Monday 21 December 2026 at 08:00, and lasts a week."""

import re
from datetime import datetime, time, timedelta

import openpyxl
import pytest

import icftosp
from icftosp.problem.uptime import Uptime

START = datetime(2026, 12, 21, 8)
OPTIONS = ("--start", START, "--default-setup", 0)
ORDERS = "Order,Test type,Process time,Profit,Tester\nA,Q,900,50,T1\n"
TESTERS = "Tester,Hours available\nT1,168\nT2,168\n"
NIGHTS = [
    "Mon 22:00-Tue 06:00",
    "Tue 22:00-Wed 06:00",
    "Wed 22:00-Thu 06:00",
    "Thu 22:00-Fri 06:00",
]
TWO_SHIFTS = [*NIGHTS, "Fri 22:00-Mon 06:00"]


@pytest.fixture(autouse=True)
def files(desk):
    desk.write(orders=ORDERS, testers=TESTERS)


def pauses(tester):
    def clock(minutes):
        return f"{START + timedelta(minutes=minutes):%a %H:%M}"

    return [f"{clock(start)}-{clock(end)}" for start, end in Uptime.of(tester.downtime).pauses]


def floor(desk, calendar, stem="calendar"):
    desk.write(**{stem: calendar})
    files = {"testers": "testers.csv", "calendars": [f"{stem}.csv"]}
    return icftosp.load_instance("orders.csv", start=START, default_setup=0, **files).testers


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "calendar",
    [
        "Days,From,To\nMon-Fri,06:00,22:00\n",
        "Shift;Days;Start time;End time\nAM;Weekdays;6;14\nPM;Monday to Friday;1400;2200\n",
        'Tester,Weekday,Hours\nAll,"Mon, Tue, Wed",06:00-22:00\n*,Thu/Fri,6am - 10pm\n,Sat,Off\n',
        "Shift,Days,Start,Duration (h)\nLong,Mon – Fri,6:00 AM,16\n",
        "Tester,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nT1,6-22,6-22,6-22,6-22,06:00-22:00,Off,\n",
        "Shift,From,To,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nDay,06:00,22:00,x,x,x,x,x,,\n",
        "Day,Open,Close\nMon-Fri,06:00,22:00\nSaturday,closed,\n",
        "班別,星期,開始時間,結束時間\n日班,週一至週五,06:00,22:00\n",
    ],
)
def test_shifts_as_planners_write_them(desk, calendar):
    assert pauses(floor(desk, calendar)[0]) == TWO_SHIFTS


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("calendar", "expected"),
    [
        ("Tester,From,To\nT1,2026-12-22 10:00,2026-12-22 14:00\n", "Tue 10:00-Tue 14:00"),
        ("Machine,Date,Start,End,Reason\nt1,22/12/2026,22:00,02:00,PM\n", "Tue 22:00-Wed 02:00"),
        ("Tester,Start,Hours\nT1,22 Dec 10:00,1.5\n", "Tue 10:00-Tue 11:30"),
        (
            "Tester,Start date,Start time,End date,End time\nT1,12/22/26,9:00,12/23/26,7:00\n",
            "Tue 09:00-Wed 07:00",
        ),
        ("Tester,From,To\nT1,2026-12-23,2026-12-24\n", "Wed 00:00-Fri 00:00"),
        ("Tester,Date\nT1,23 Dec - 24 Dec\n", "Wed 00:00-Fri 00:00"),
        ("Tester,From,To\nT1,2026-12-01 10:00,2026-12-21 09:00\n", "Mon 08:00-Mon 09:00"),
        ("Tester,Day,From,To,Reason\nT1,Wed,08:00,10:00,Weekly PM\n", "Wed 08:00-Wed 10:00"),
        ("Tester,From,To\nT1,now,2026-12-22 14:00\n", "Mon 08:00-Tue 14:00"),
        ("Tester,From,To\nT1,Now,14:00\n", "Mon 08:00-Mon 14:00"),
        ("Tester,From,Hours\nT1,now,3\n", "Mon 08:00-Mon 11:00"),
        ("Tester,From,To,Why\nT1,22 Dec 10:00,until further notice,Fire\n", "Tue 10:00-Mon 08:00"),
        ("Tester,Date,From,To\nT1,2026-12-23,09:00,TBD\n", "Wed 09:00-Mon 08:00"),
        ("Tester,From (h),To (h)\nT1,2,open\n", "Mon 10:00-Mon 08:00"),
        ("Tester,From (h),To (h)\nT1,2,3\n", "Mon 10:00-Mon 11:00"),
    ],
)
def test_maintenance_stops_its_own_tester(desk, calendar, expected):
    assert list(map(pauses, floor(desk, calendar))) == [[expected], []]


@pytest.mark.parametrize("text", ["Holiday\n2026-12-25\n", "Date,Day,Name\n25.12.2026,Fri,Xmas\n"])
def test_a_holiday_stops_every_tester_for_the_day(desk, text):
    assert list(map(pauses, floor(desk, text, "holidays"))) == [["Fri 00:00-Sat 00:00"]] * 2


def test_a_night_shift_runs_into_a_day_off_and_into_the_plan(desk):
    calendar = "Days,From,To\nSun-Fri,22:00,10:00\nTue-Sat,Off,\n"
    assert pauses(floor(desk, calendar)[0]) == ["Mon 10:00-Mon 22:00", "Tue 10:00-Sun 22:00"]


def test_overtime_beats_a_holiday_and_maintenance_beats_overtime(desk):
    calendar = """
        What,Tester,Date,From,To
        Holiday,,2026-12-25,,
        Overtime,T1,2026-12-25,08:00,16:00
        Repair,T1,2026-12-25,12:00,13:00
    """
    first, second = map(pauses, floor(desk, calendar))
    assert first == ["Fri 00:00-Fri 08:00", "Fri 12:00-Fri 13:00", "Fri 16:00-Sat 00:00"]
    assert second == ["Fri 00:00-Sat 00:00"]


def test_a_lot_pauses_overnight_and_every_output_shows_it(desk, tmp_path):
    desk.write(
        calendar="Days,From,To,Reason\nMon-Fri,06:00,22:00,\n2026-12-21,12:00,13:00,Repair\n"
    )
    plan = desk.plan(*OPTIONS, "--xlsx", "plan.xlsx", "--html", "plan.html")
    # 4 hours before the repair, 9 after it, and 2 on Tuesday.
    assert plan["sequence"][0]["end_time"] == "2026-12-22 08:00:00"
    workbook = openpyxl.load_workbook("plan.xlsx")
    repair = ("T1", START.replace(hour=12), START.replace(hour=13), 60, "Repair")
    assert repair in workbook["Downtime"].values
    assert "Repair, off shift" in list(workbook["T1"].values)[1]
    summary = next(row for row in workbook["Summary"].values if row[0] == "T1")
    assert (summary[3], summary[5]) == (900, 60 * (5 * 16 - 1))
    assert re.search(r'"label": ?"Repair"', (tmp_path / "plan.html").read_text(encoding="utf-8"))


def workbook_with(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    tables = {"Orders": ORDERS, "Testers": TESTERS}
    own = {name: [line.split(",") for line in text.splitlines()] for name, text in tables.items()}
    for name, rows in (own | sheets).items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save("book.xlsx")


@pytest.mark.filterwarnings("error")
def test_sheets_are_found_by_name_or_by_content():
    workbook_with(
        Shifts=[["Days", "From", "To"], ["Mon-Fri", time(6), time(22)]],
        Sheet3=[["Tester", "From", "To", "Hours"], ["T2", START, START.replace(hour=9), 1]],
    )
    first, second = icftosp.load_instance("book.xlsx", start=START, default_setup=0).testers
    assert pauses(first) == TWO_SHIFTS
    assert pauses(second) == ["Mon 08:00-Mon 09:00", *TWO_SHIFTS]


def test_without_a_start_a_sheet_is_warned_of_and_a_file_refused(desk):
    workbook_with(Holidays=[["Date"], [datetime(2026, 12, 25)]])
    with pytest.warns(UserWarning, match="Sheet 'Holidays' was not used.*--start"):
        assert not icftosp.load_instance("book.xlsx", default_setup=0).testers[0].downtime
    desk.write(calendar="Days,From,To\nMon,06:00,22:00\n")
    assert "calendar.csv: a calendar needs to know when" in desk.refusal("--default-setup", 0)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("T9,,2026-12-22 10:00,2026-12-22 14:00", "column A (Tester): unknown tester in 'T9'"),
        ("T1,,2026-12-22 10:00,2026-12-21 14:00", "column D (To): it ends before it starts"),
        ("T1,2026-12-22,14:00,10:00", "column D (To): it ends at 10:00, before it starts at 14:00"),
        ("T1,,2026-12-22 10:00,", "column D (To): it has a start, but no end"),
        ("T1,Mon-Fry,06:00,22:00", "column B (Day): 'Mon-Fry' is neither a date nor a weekday"),
        ("T1,Mon,06:00,25:00", "column D (To): '25:00' is neither a date nor a time of day"),
        ("T1,,2026-02-30 10:00,2026-12-22 14:00", "column C (From): '2026-02-30 10:00' is"),
        ("T1,,90,120", "column C (From): 90 is no date"),
    ],
)
def test_a_bad_row_is_refused_with_place_and_cause(desk, row, message):
    desk.write(calendar=f"Tester,Day,From,To\n{row}\n")
    assert f"calendar.csv: row 2, {message}" in desk.refusal(*OPTIONS)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("T1,Wed,08:00,10:00,Filter swap", "row 2 was read as a shift, so that T1 works only 2 h"),
        (",Mon-Fri,06:00,22:00,\nT1,Mon-Fri,06:00,14:00,", "row 3 changes nothing for T1"),
    ],
)
def test_shifts_that_may_mean_something_else_are_warned_of(desk, rows, warning):
    desk.write(calendar=f"Tester,Day,From,To,Name\n{rows}\n")
    assert warning in desk.plan(*OPTIONS)["warnings"][0]


def test_a_footnote_is_warned_of_and_the_rows_are_read(desk):
    desk.write(
        calendar="Tester,Days,From,To\n,Mon-Fri,06:00,22:00\n* T1 works no Fridays in May,,,\n"
    )
    plan = desk.plan(*OPTIONS)
    assert plan["sequence"][0]["end_time"] == "2026-12-22 07:00:00"
    (warning,) = plan["warnings"]
    assert "T1 works no Fridays" in warning


def test_hours_per_day_beside_shifts_are_warned_of(desk):
    desk.write(
        calendar="Days,From,To\nDaily,06:00,22:00\n", testers="Tester,Hours per day\nT1,16\n"
    )
    assert "as with --capacity 7200" in desk.plan(*OPTIONS, "--horizon", 5)["warnings"][0]
