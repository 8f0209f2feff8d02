"""What the floor gets: the workbook, the reasons, the page and the terminal."""

import json
from datetime import datetime

import openpyxl
import pytest

import icftosp
from icftosp.planner.reasons import rejection_reasons
from icftosp.problem.generator import generate
from icftosp.problem.instance_file import write_instance
from tests.oracle import ROOT, brute_force, odd_shop

SAMPLE = ROOT / "instances" / "sample-book"
START = "--start", "2026-12-21 08:00"
ORDERS = """\
Lot,Type,Time (s),Qty,Profit,Due,Late cost/h,Tester,Status,Note
007,A,4.6,3000,1,2026-12-21 09:00,6,,,=1+1
=cmd(),A,6,1000,1,2026-12-21 08:30,,,,#N/A
c,A,6,1000,1,,,down,,
d,A,6,1000,0.1,,,,,
e,A,6,1000,1,,,,Cancelled,
"""


@pytest.fixture
def floor(cli, tmp_path):
    (tmp_path / "o.csv").write_text(ORDERS)
    (tmp_path / "t.csv").write_text("Tester,Hours available\nJ750/1,5\ndown,0\nSummary,0\n")
    return lambda *options: cli(
        "solve", "o.csv", "--testers", "t.csv", "--default-setup", 2, *START, *options
    )


def test_the_workbook_has_the_planners_rows_with_the_plan_beside_them(floor, tmp_path):
    assert floor("--xlsx", "plan.xlsx", "--column", "Note=ignore").code == 0
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Orders", "J750_1", "down", "Summary (2)"]
    headings, first, *others = book["Orders"].values
    assert dict(zip(headings, first, strict=True)) == {
        "Lot": "007",
        "Type": "A",
        "Time (s)": 4.6,
        "Qty": 3000,
        "Profit": 1,
        "Due": datetime(2026, 12, 21, 9),
        "Late cost/h": 6,
        "Tester": None,
        "Status": None,
        "Note": "=1+1",
        "Tester (plan)": "J750/1",
        "Position": 1,
        "Setup (min)": 2,
        "Start": datetime(2026, 12, 21, 8, 2),
        "End": datetime(2026, 12, 21, 11, 52),
        "Late (min)": 172,
        "Lot profit": 2982.8,
        "Reason": None,
    }
    assert [row[-1] for row in others] == [
        "Rejected: it cannot meet its deadline of Mon 21 Dec 08:30: "
        "its earliest end is Mon 21 Dec 09:42",
        "Rejected: no tester that has time may run it",
        "Rejected: taking it would cost 2,882.8 of profit",
        "Not planned: its status is Cancelled",
    ]
    assert not {cell.data_type for sheet in book for row in sheet for cell in row} & {"f", "e"}
    assert list(book["J750_1"].values)[1][:4] == (1, "007", "A", 3000)
    assert book["Summary"]["A1"].value == "Profit 2,982.8, proved best."


def test_the_csv_keeps_its_released_columns_and_has_no_rounding_noise(floor, tmp_path):
    floor("--csv", "plan.csv")
    header, first, *_ = (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()
    assert header.startswith("order,type,setup,start,end,profit,accepted,")
    assert ",end_time,Lot,Type (book),Time (s),Qty,Profit (book),Due," in header
    own = "007,A,4.6,3000,1,2026-12-21 09:00,6,,,'=1+1"
    dates = "2026-12-21 08:02:00,2026-12-21 11:52:00"
    assert first == f"007,A,2.0,2.0,232.0,2982.8,True,J750/1,172.0,,{dates},{own}"


def test_the_page_has_a_lane_for_each_tester_on_a_calendar(floor, tmp_path):
    floor("--html", "plan.html")
    data = (tmp_path / "plan.html").read_text().partition('id="data">')[2].partition("</script>")[0]
    chart = json.loads(data)["charts"]["schedule"]
    assert {point["lane"] for point in chart["data"]["values"]} == {"J750/1", "down", "Summary"}
    late = next(point for point in chart["data"]["values"] if point.get("use") == "late")
    assert late["order"] == "007"
    assert late["end"] == 1797853920000
    assert chart["layer"][1]["encoding"]["x"]["type"] == "temporal"


def test_required_orders_that_conflict_are_named(cli, tmp_path):
    (tmp_path / "o.csv").write_text(
        "Order,Type,Time,Profit,Must run\na,A,60,1,Y\nb,A,1,1,Y\nc,A,60,1,Y\n"
    )
    done = cli("solve", "o.csv", "--capacity", 100, "--default-setup", 0, "--json")
    assert done.code == 1
    assert json.loads(done.out)["status"] == "infeasible"
    assert json.loads(done.out)["conflict"] == ["a", "c"]
    assert "the required orders a and c cannot all be run" in done.err


def test_a_reason_that_is_no_estimate_agrees_with_brute_force():
    causes = set()
    for seed in range(3000, 3100):
        instance = odd_shop(seed)
        best = brute_force(instance)
        if best is None:
            continue
        for name, reason in rejection_reasons(instance, icftosp.solve(instance)).items():
            orders = [
                order.model_copy(update={"required": order.required or order.id == name})
                for order in instance.orders
            ]
            with_it = brute_force(instance.model_copy(update={"orders": orders}))
            causes.add(reason.cause)
            if reason.cause == "cost":
                assert reason.figure == pytest.approx(best - with_it), seed
                assert not reason.estimate, seed
            elif reason.cause != "loss":
                assert with_it is None or reason.cause == "no_tester", seed
    assert causes >= {"no_tester", "deadline", "too_long", "loss", "required", "cost"}


def test_a_long_plan_is_summed_up_in_the_terminal(cli, tmp_path):
    write_instance(generate(600, 5), tmp_path / "x.json")
    lines = cli("solve", "x.json").out.splitlines()
    assert len(lines) < 20
    assert max(map(len, lines)) < 200


def test_the_sample_week_is_one_book_as_a_workbook_and_as_csv_files():
    start = datetime(2026, 12, 21, 8)
    week = icftosp.load_instance(SAMPLE / "week.xlsx", start=start)
    files = {"setups": SAMPLE / "setups.csv", "testers": SAMPLE / "week-testers.csv"}
    from_csv = icftosp.load_instance(SAMPLE / "week-orders.csv", **files, start=start)
    assert dict(from_csv) == dict(week) | {"name": "week-orders"}
    assert (len(week.testers), len(week.orders)) == (3, 24)
    with pytest.warns(UserWarning, match="was not used"):
        icftosp.load_instance(SAMPLE / "week.xlsx")
