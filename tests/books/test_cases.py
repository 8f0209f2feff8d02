"""Books that earlier releases refused or misread.

In each the right plan is SO1 and SO2, unless a test says otherwise.
"""

import json
import re
import shlex

import pytest

from tests.oracle import CASES

BOOKS = CASES / "books"
START = "--start '2026-12-21 08:00'"
PER_DAY = shlex.quote(str(BOOKS / "testers_hours_per_day.csv"))


@pytest.fixture
def solve(cli):
    def solve(name, *options):
        if not name.endswith(".csv"):
            files = [BOOKS / name]
        elif name.startswith("setups"):
            files = [BOOKS / "orders.csv", "--setups", BOOKS / name]
        else:
            files = [BOOKS / name, "--setups", BOOKS / "setups.csv"]
        capacity = [] if "--horizon" in options else ["--capacity", 400]
        solve.last = cli("solve", *files, *capacity, *options)
        if "--json" in options and not solve.last.code:
            return json.loads(solve.last.out)
        return solve.last

    return solve


def accepted(plan):
    return {step["order"] for step in plan["sequence"]}


@pytest.mark.parametrize(
    "name",
    [
        "big5_minutes.csv",
        "big5_pieces.csv",
        "chinese_time_format.xlsx",
        "device_and_package.csv",
        "margin_percent.xlsx",
        "merged_cells.xlsx",
        "per_lot_header.csv",
        "price_and_cost.csv",
        "revenue_and_cost.csv",
        "seconds.csv",
        "setups_as_clock.xlsx",
        "setups_big5_list.csv",
        "setups_forbidden.csv",
        "setups_in_hours.csv",
        "setups_transposed.csv",
        "setups_unused_type.csv",
        "sites.csv",
        "strict_open_xml.xlsx",
        "thousands.csv",
        "thousands_in_title.csv",
        "totals_row.csv",
        "trailing_currency.csv",
        "unit_in_format.xlsx",
        "units_per_hour.csv",
    ],
)
def test_these_need_no_option_and_no_warning(solve, name):
    plan = solve(name, "--json")
    assert plan["profit"] == 2000
    assert accepted(plan) == {"SO1", "SO2"}
    assert plan["warnings"] == []
    assert plan["testing_time"] == 300
    assert plan["setup_time"] == 30


def test_a_must_run_lot_is_run(solve):
    plan = solve("must_run.csv", "--json")
    assert plan["profit"] == 1800
    assert accepted(plan) == {"SO1", "SO3"}


def test_cancelled_and_held_lots_are_not_planned_and_it_says_why(solve):
    plan = solve("status.csv", "--json")
    assert plan["profit"] == 800
    assert plan["left_out"][1] == {"order": "SO2", "reason": "its status is Hold"}
    assert "Not planned, since its status is Cancelled: SO1." in solve("status.csv").out


@pytest.mark.parametrize(
    ("name", "profit", "warning"),
    [
        ("due_date.csv", 2000, '"Due date" was not used.*--start'),
        ("big5_work_orders.csv", 2000, '"交期" was not used.*--start'),
        ("formula_without_value.xlsx", 2000, "row 3, column F.*never calculated"),
        ("struck_row.xlsx", 1800, "struck through, in row 3.*--struck-rows"),
        ("price_only.csv", 2000, 'most revenue, from "Unit price"'),
        ("tester.csv", 2000, '"Tester" was not used.*--testers'),
        ("priority.csv", 2000, '"Priority" was not used.*--column'),
        ("filtered.xlsx", 2000, "hidden or filtered out, in row 2.*--hidden-rows"),
        ("two_order_sheets.xlsx", 1000, "'Rush orders' holds orders too.*--sheet"),
    ],
)
def test_what_was_not_used_is_a_warning_beside_the_profit(solve, name, profit, warning):
    plan = solve(name, "--json")
    assert plan["profit"] == profit
    assert re.search(warning, plan["warnings"][0])
    text = solve(name).out
    aim = "Revenue" if name == "price_only.csv" else "Profit"
    assert re.search(rf"{aim} {profit:,}, .*could change the plan.\nWarning: .*{warning}", text)
    assert "proved best" not in text


@pytest.mark.parametrize(
    ("name", "options", "profit"),
    [
        ("due_date.csv", "--start '2026-12-20 00:00'", 1800),
        ("due_date.csv", "--column 'Due date=ignore'", 2000),
        ("priority.csv", "--column 'Priority=must-run:Super hot lot'", 1800),
        ("filtered.xlsx", "--hidden-rows skip --column Tester=ignore", 1000),
        ("two_order_sheets.xlsx", "--sheet Orders --sheet 'Rush orders'", 2000),
        ("sheet_per_week.xlsx", "--sheet W52", 2000),
        ("two_currencies.csv", "--exchange USD=30", 25_000),
        ("setups_one_missing.csv", "--default-setup 60", 2000),
        ("orders.csv", "--column 'C=time:s'", 2800),
        ("midnight.csv", START, 2000),
        ("locale_date_format.xlsx", START, 2000),
        ("mixed_date_formats.xlsx", START, 1800),
        ("struck_row.xlsx", "--struck-rows plan", 2000),
        ("price_only.csv", "--column 'Unit price=price'", 2000),
        ("two_plants.xlsx", "", 1800),
        ("orders.csv", f"--testers {PER_DAY} --horizon 1.5", 2000),
    ],
)
def test_an_option_settles_it(solve, name, options, profit):
    plan = solve(name, "--json", *shlex.split(options))
    assert plan["profit"] == profit
    assert plan["warnings"] == []


def test_hours_per_day_need_the_horizon(cli):
    files = BOOKS / "orders.csv", "--setups", BOOKS / "setups.csv"
    done = cli("solve", *files, "--testers", BOOKS / "testers_hours_per_day.csv")
    assert done.code == 2
    assert "hours per day; give the horizon, as with --horizon" in done.err


def test_changeovers_in_unsaid_hours_are_unlikely(solve):
    (warning,) = solve("setups_hours_unsaid.csv", "--json", "--capacity", 520)["warnings"]
    assert re.search("unlikely.*--setup-unit h", warning)
    plan = solve("setups_hours_unsaid.csv", "--json", "--capacity", 520, "--setup-unit", "h")
    assert (plan["profit"], plan["warnings"]) == (2000, [])


def test_an_overdue_required_lot_names_the_option_that_runs_it_first(solve):
    done = solve("overdue_must_run.csv", *shlex.split(START))
    assert done.code == 1
    assert re.search("--overdue run.*\nNo plan exists", done.err)
    plan = solve("overdue_must_run.csv", *shlex.split(START), "--overdue", "run", "--json")
    assert (plan["profit"], plan["warnings"]) == (1800, [])
    assert [step["order"] for step in plan["sequence"]] == ["SO3", "SO1"]
    assert plan["sequence"][0]["late"] == 56 * 60 + 240


def test_a_tester_column_is_honoured_once_the_testers_are_listed(solve, tmp_path):
    (tmp_path / "testers.csv").write_text("Tester,Current type\nJ750-01,Idle\nV93K-02,BGA256\n")
    plan = solve("tester.csv", "--testers", "testers.csv", "--json")
    assert [(step["order"], step["tester"]) for step in plan["sequence"]] == [
        ("SO1", "J750-01"),
        ("SO2", "V93K-02"),
    ]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (
            "two_currencies.csv",
            "row 4, column E .*in USD, but row 2 is in TWD.*--exchange USD=RATE",
        ),
        ("setups_one_missing.csv", "from 'BGA256' to 'QFN48' is missing.*--default-setup"),
        ("sheet_per_week.xlsx", r"\('W51', 'W52'\); pick with --sheet"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(solve, name, message):
    assert solve(name).code == 2
    assert re.search(message, solve.last.err)
