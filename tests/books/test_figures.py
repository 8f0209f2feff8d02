"""Sites, retests, overdue lots, and books that make no sense as they were read."""

import json
import re
from datetime import datetime

import pytest

import icftosp

FILES = "--setups", "setups.csv", "--capacity", 400, "--json"


@pytest.mark.parametrize(
    ("columns", "minutes"),
    [
        ({"Sites": [4, "x2", ""]}, [25, 100, 200]),
        ({"No. of sites": ["quad", "3 sites", 1]}, [25, 66.7, 200]),  # 667 touchdowns
        ({"同測數": [2, 2, 2], "重測率": ["10%", "", "0%"]}, [55, 100, 100]),
        ({"Retest %": [10, 2.5, 0]}, [110, 205, 200]),
        ({"Retest rate": [0.1, 0.025, 0]}, [110, 205, 200]),
    ],
)
def test_sites_and_retests_enter_a_lots_time(shelf, columns, minutes):
    lots, warnings = shelf.read(shelf.csv(columns))
    assert [time for time, _ in lots] == minutes
    assert warnings == []


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"Test time": None, "UPH": [600, 600, 300], "Sites": [4, 4, 1]}, "all sites together"),
        ({"Sites": [4, 0, 1]}, "'0' is not a number of sites"),
        ({"Retest": [1, 0, 0]}, "may say yes or no"),
        ({"Retest %": [150, 0, 0]}, "over 100%"),
        ({"Test time": None, "Test time per touchdown": [0.1, 0.1, 0.2]}, "no column gives"),
    ],
)
def test_they_are_left_out_with_a_warning_where_their_meaning_is_open(shelf, columns, warning):
    lots, (text,) = shelf.read(shelf.csv(columns))
    assert lots == shelf.RIGHT
    assert warning in text


def test_a_running_lot_is_tested_on_its_sites_too(shelf):
    shelf.read(shelf.csv({"Sites": [1, 1, 4], "Status": ["Open", "Open", "Running"]}))
    assert shelf.book.floor.running["Tester"].end == 50


def test_a_profit_larger_than_the_revenue_allows_is_for_the_lot(shelf):
    columns = {"Revenue": [1500, 1500, 1300], "Profit": [1000, 1000, 800]}
    assert shelf.read(shelf.csv(columns)) == (shelf.RIGHT, [])


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"Qty": [1, 2, 1]}, "fill only 0.12%"),
        ({"Test time": [0.1 / 60, 0.1 / 60, 0.2 / 60]}, "fill only 2.1%"),
        ({"Test time": [6, 6, 12]}, "take longer than a tester has"),
        ({"Test time": [100, 200, 200]}, "take longer than a tester has"),
        ({"Test time": None, "Lot time (total)": [100, 200, 200], "Qty": [1, 2, 1]}, "an hour"),
        ({"Profit": None, "Total profit": [1, 1, 0.8]}, "an hour"),
        ({"Due (min)": [900] * 3, "Late cost": [50] * 3}, "all of its profit"),
        ({"Profit": [1000, 1000, 800]}, "on each unit is unlikely"),
        ({"Profit": None, "Price": [1.5, 0.75, 1.3], "Unit cost": [500] * 3}, "Every order loses"),
        ({"Profit": None, "Price": [1.5, 0.75, 1.3], "Cost": [500] * 3}, "for the whole lot"),
    ],
)
def test_the_first_advice_for_an_implausible_book_mends_it(shelf, cli, columns, doubt):
    path = shelf.csv(columns)
    (warning,) = json.loads(cli("solve", path, *FILES).out)["warnings"]
    assert doubt in warning
    advice = shelf.advice(warning)[-1 if "Cost" in columns else 0]
    plan = json.loads(cli("solve", path, *FILES, *advice).out)
    assert (plan["profit"], plan["testing_time"]) == pytest.approx((2000, 300))
    assert plan["warnings"] == []


def test_a_capacity_that_looks_like_hours_is_named(shelf):
    assert "--capacity 480" in shelf.read(shelf.csv(), capacity=8)[1][0]


def test_dates_that_have_mostly_passed_name_the_start(shelf):
    path = shelf.csv({"Due": ["2026-12-22", "2026-12-23", "2027-12-30"]})
    (warning,) = shelf.read(path, start=datetime(2027, 12, 21, 8))[1]
    assert re.search("due before they could end.*21 December 2027.*--start", warning)


def test_dates_that_all_lie_far_ahead_name_the_start_until_they_are_confirmed(shelf):
    path = shelf.csv({"Due": ["2027-03-22", "2027-03-23", "2027-03-30"]})
    start = datetime(2026, 12, 21, 8)
    (warning,) = shelf.read(path, start=start)[1]
    assert re.search("until 91 days after.*21 December 2026.*--column Due=due", warning)
    assert shelf.read(path, start=start, columns={"Due": "due"})[1] == []
    assert shelf.read(path, start=datetime(2027, 3, 15, 8))[1] == []


def test_an_overdue_lot_gives_way_to_a_required_one_that_can_still_be_on_time(shelf):
    path = shelf.csv({"Due (min)": [130, 9000, -60], "Must run": "YNY"})
    shelf.read(path, overdue="run")
    plan = icftosp.solve(shelf.book.instance)
    assert [(step.order, step.end) for step in plan.sequence] == [("SO1", 130), ("SO3", 390)]


def test_overdue_lots_run_before_others_that_would_save_a_setup(shelf):
    path = shelf.csv({"Due (min)": [9000, -10, -60], "Must run": "NYY"})
    shelf.read(path, overdue="run", capacity=900)
    plan = icftosp.solve(shelf.book.instance)
    assert [step.order for step in plan.sequence] == ["SO3", "SO2", "SO1"]
