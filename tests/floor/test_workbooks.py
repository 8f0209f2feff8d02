"""The second sample, and the template."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import icftosp
from icftosp.problem.uptime import Uptime
from tests.oracle import ROOT

pytestmark = pytest.mark.filterwarnings("error")
SAMPLE = ROOT / "instances" / "sample-floor"


def hours_up(tester):
    return Uptime.of(tester.downtime).worked(tester.capacity) / 60


def test_the_sample_floor_is_read_with_no_warning():
    monday = icftosp.load_instance(SAMPLE / "monday.xlsx")
    # Of 134 hours, Christmas takes 24. Then a running lot, a calibration, and on T3 three nights,
    # the two ends of the holiday, and 3,000 units at 6 s.
    assert list(map(hours_up, monday.testers)) == [110 - 3.5, 110 - 6, 110 - 3 * 8 - 2 - 6 - 5]
    assert len(icftosp.load_instance(SAMPLE / "tuesday.xlsx").orders) == 20


def test_the_templates_examples_stop_no_tester_and_what_is_filled_in_does(cli):
    cli("template", "book.xlsx")
    assert not any(tester.downtime for tester in icftosp.load_instance("book.xlsx").testers)
    workbook = openpyxl.load_workbook("book.xlsx")
    workbook["Maintenance"].append(["T2", datetime(2026, 12, 21, 9), datetime(2026, 12, 21, 10)])
    workbook["Holidays"].append([datetime(2026, 12, 22), "Founders' day", "T1"])
    orders = workbook["Orders"]
    running = {"Status": "Running", "Tester": "T1", "Remaining (pcs)": 1000}
    for heading, cell in zip(orders[1], orders[2], strict=True):
        cell.value = running.get(heading.value, cell.value)
    workbook.save("book.xlsx")
    first, second = icftosp.load_instance("book.xlsx").testers
    assert Uptime.of(first.downtime).pauses == (pytest.approx((0, 80)), (16 * 60, 40 * 60))
    assert second.downtime == ((60, 120),)


def test_a_layout_reads_the_next_days_floor(cli):
    cli("solve", SAMPLE / "tuesday.xlsx", "--save-layout", "layout.yaml", "--capacity", 0)
    assert "Kit: attribute:Kit" in Path("layout.yaml").read_text(encoding="utf-8")
    monday = SAMPLE / "monday.xlsx"
    assert icftosp.load_instance(monday, layout="layout.yaml") == icftosp.load_instance(monday)
