"""SO3 runs on T1. After it, SO1 needs a setup of 60 minutes and 100 of testing."""

import csv
from pathlib import Path

import openpyxl
import pytest

START = ("--start", "2026-12-21 08:00")
SETUPS = "From,Idle,QFN48,BGA256\nIdle,0,30,40\nQFN48,10,0,60\nBGA256,10,60,0\n"


def orders(column="Note", cell="", status="Running", tester="T1"):
    return f"""
        Order,Test type,Process time,Lot size,Profit,Status,Tester,{column}
        SO1,QFN48,0.1,1000,1.0,Open,T1,
        SO3,BGA256,0.2,1000,0.8,{status},{tester},{cell}
    """


@pytest.fixture(autouse=True)
def files(desk):
    testers = "Tester,Minutes available,Current type\nT1,1000,Idle\nT2,1000,Idle\n"
    desk.write(orders=orders(), setups=SETUPS, testers=testers)


def times(plan):
    return [(step["order"], step["start"], step["end"]) for step in plan["sequence"]]


def test_with_no_end_and_no_rest_the_whole_lot_runs_first_outside_the_profit(desk):
    plan = desk.plan("--csv", "plan.csv", "--xlsx", "plan.xlsx")
    assert times(plan) == [("SO3", 0, 200), ("SO1", 260, 360)]
    assert [step["running"] for step in plan["sequence"]] == [True, False]
    assert plan["profit"] == sum(step["profit"] for step in plan["sequence"]) == 1000
    assert plan["rejected"] == plan["left_out"] == []
    (warning,) = plan["warnings"]
    assert "SO3. The whole lot was taken as still to run" in warning
    with Path("plan.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["running"] == "True"
    first = list(openpyxl.load_workbook("plan.xlsx")["T1"].values)[1]
    assert first[:9] == ("running", "SO3", "BGA256", 1000, None, 0, 200, None, None)


def test_the_page_does_not_call_a_finished_lot_rejected(desk):
    desk.write(orders=orders(status="Done"))
    desk.plan("--html", "plan.html")
    page = Path("plan.html").read_text(encoding="utf-8")
    parts = ["Rejected: none.", ">Not up for planning</h2>", "its status is Done</td>"]
    assert sorted(parts, key=page.index) == parts


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("End time", "2026-12-21 08:50"),
        ("Expected finish", "08:50"),
        ("End (min)", "50"),
        ("Remaining qty", "250"),
        ("Qty left (K)", "0.25"),
        ("Remaining time (h)", "0:50"),
        ("剩餘數量", "250"),
    ],
)
def test_an_end_or_a_rest_says_how_long_it_stays(desk, column, cell):
    desk.write(orders=orders(column, cell))
    plan = desk.plan(*START)
    assert times(plan) == [("SO3", 0, 50), ("SO1", 110, 210)]
    assert plan["warnings"] == []


def test_a_lone_column_of_remaining_units_is_the_lot_size_too(desk):
    desk.write(orders=orders().replace("Lot size", "Remaining qty"))
    plan = desk.plan()
    assert (times(plan), plan["warnings"]) == ([("SO3", 0, 200), ("SO1", 260, 360)], [])


def test_what_is_left_pauses_with_its_tester(desk):
    calendar = "Tester,From,To\nT1,2026-12-21 08:30,2026-12-21 09:30\n"
    desk.write(orders=orders("Remaining", "250"), calendar=calendar)
    assert times(desk.plan(*START)) == [("SO3", 0, 110), ("SO1", 170, 270)]


@pytest.mark.parametrize(
    ("book", "options"),
    [
        (orders("Running on", "T1", "In test", '"T1, T2"'), ()),
        (orders(status="Running on T1", tester=""), ()),
        (orders(status="WIP"), ("--running", "WIP")),
        (orders("Step", "T1", tester=""), ("--column", "Step=running-on")),
    ],
)
def test_other_ways_to_say_where_it_runs(desk, book, options):
    desk.write(orders=book)
    assert times(desk.plan(*options)) == [("SO3", 0, 200), ("SO1", 260, 360)]


def test_a_lone_tester_needs_no_name(desk, tmp_path):
    (tmp_path / "testers.csv").unlink()
    desk.write(orders=orders(tester=""))
    assert times(desk.plan("--capacity", 400)) == [("SO3", 0, 200), ("SO1", 260, 360)]


@pytest.mark.parametrize(
    ("book", "warning", "first"),
    [
        (orders(tester=""), "row 3: the lot is running, but the row does not name one", "SO1"),
        (orders("End", "2026-12-21 07:00"), "row 3: SO3 is running, but its end is before", "SO3"),
        (orders("End", "2026-12-24 07:00"), "row 3: SO3 runs until after the end of its", "SO3"),
        (orders("Remaining", 9).replace("T1,\n", "T1,5\n"), "rows 2 were planned whole", "SO3"),
    ],
)
def test_what_is_assumed_is_warned_of(desk, book, warning, first):
    desk.write(orders=book)
    plan = desk.plan(*START)
    assert any(warning in text for text in plan["warnings"])
    assert plan["sequence"][0]["order"] == first


@pytest.mark.parametrize(
    ("book", "message"),
    [
        (orders(tester="T9"), "row 3, column G (Tester): unknown tester in 'T9'"),
        (
            orders() + "    SO4,QFN48,1,1,1,Running,t1,",
            "row 4: SO4 is running on T1, but so is SO3",
        ),
        (orders("Remaining", 1001), "row 3, column H (Remaining): 1,001 units remain of a lot"),
        (orders("End", "soon"), "row 3, column H (End): 'soon' is not"),
        (orders().replace("SO3", "SO1"), "row 3, column A (Order): duplicate order 'SO1'"),
    ],
)
def test_bad_input_is_refused_with_place_and_cause(desk, book, message):
    desk.write(orders=book)
    assert f"orders.csv: {message}" in desk.refusal(*START)
