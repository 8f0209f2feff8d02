"""Headings as a meaning and a unit, and the columns that hold rules."""

import re
from datetime import datetime

import openpyxl
import pytest

from icftosp import InputError
from icftosp.books.book import read_book
from icftosp.books.options import BookOptions
from icftosp.books.setups import FORBIDDEN
from icftosp.books.units import plain
from icftosp.books.vocabulary import asides, headings

SETUPS = "From,Idle,A,B\nIdle,0,30,40\nA,10,0,60\nB,10,50,0\n"
START = datetime(2026, 12, 21, 8)


@pytest.fixture
def read(tmp_path):
    """Orders of type A, from columns that each have a cell or a list of them.

    None takes a standard column away.
    """

    def read(columns=(), setups=SETUPS, /, testers=None, **options):
        given = {
            name: cells if isinstance(cells, list) else [cells]
            for name, cells in dict(columns).items()
            if cells is not None
        }
        count = max(map(len, given.values()), default=1)
        table = {
            "Order": range(count),
            "Type": "A" * count,
            "Time": [2] * count,
            "Qty": [3000] * count,
            "Profit": [5] * count,
        }
        table = {name: cells for name, cells in table.items() if name not in columns} | given
        rows = [table, *zip(*table.values(), strict=True)]
        files = {
            "orders": "".join("\t".join(map(str, row)) + "\n" for row in rows),
            "setups": setups,
            "testers": testers,
        }
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text or "")
        paths = {name: tmp_path / f"{name}.csv" for name in ("setups", "testers") if files[name]}
        return read_book(
            tmp_path / "orders.csv",
            BookOptions(**paths, **{"capacity": None if testers else 20_000} | options),
        )

    return read


@pytest.mark.parametrize(
    ("standard", "columns"),
    [
        ("Time", {"Test time (sec/unit)": 120}),
        ("Time", {"TestTimeSec": 120}),
        ("Time", {"Process time [ms]": 120_000}),
        ("Time", {"測試秒數": 120}),
        ("Time", {"单颗测试时间（秒）": 120}),  # noqa: RUF001
        ("Time", {"測試時間 Test time (s)": 120}),
        ("Time", {"Total test time (h)": 100}),
        ("Time", {"Test hours per lot": 100}),
        ("Time", {"Test time (min/K)": 2000}),
        ("Time", {"Test time (h:mm)": "0:02"}),
        ("Time", {"Test time (mm:ss)": "02:00"}),
        ("Time", {"Test time": "120 s"}),
        ("Time", {"Units per hour": 30}),
        ("Time", {"每小時產量": 30}),
        ("Time", {"Throughput (pcs/min)": 0.5}),
        ("Time", {"Test time/unit [sec]": 120}),
        ("Time", {"Std. test time (s)": 120}),
        ("Time", {"Machine hours": 100}),
        ("Time", {"Net UPH": 30}),
        ("Time", {"KUPH": 0.03}),
        ("Time", {"UPH (K)": 0.03}),
        ("Time", {"日產能": 720}),
        ("Qty", {"Lot size (die)": 3000}),
        ("Qty", {"Open Qty (KK)": 0.003}),
        ("Qty", {"Qty (kpcs)": 3}),
        ("Qty", {"Quantity ('000)": 3}),
        ("Qty", {"數量(千顆)": 3}),
        ("Qty", {"数量(万)": 0.3}),
        ("Qty", {"Qty": "3K"}),
        ("Profit", {"Profit (total)": 15_000}),
        ("Profit", {"Profit per 1,000 pcs (USD)": 5000}),
        ("Profit", {"总利润(万元)": 1.5}),
        ("Profit", {"單價": "NT$12", "單位成本": "7 TWD"}),
        ("Profit", {"Profit/lot (K)": 15}),
        ("Profit", {"千颗毛利(元)": 5000}),
        ("Profit", {"Profit (Kpcs)": 5000}),
        ("Profit", {"Unit profit (K$)": 0.005}),
        ("Profit", {"毛利總額": 15_000}),
        ("Profit", {"Revenue": 36_000, "Std Cost": 7}),
        ("Profit", {"Revenue per unit": 20, "GM%": 25}),
        ("Profit", {"Price": 20, "Margin %": 25}),
        ("Profit", {"Price": 20, "Margin": "25%"}),
        ("Profit", {"售价": 20, "毛利率": "25%"}),
    ],
)
def test_a_heading_is_a_meaning_and_a_unit(read, standard, columns):
    book = read({standard: None} | columns)
    (order,) = book.instance.orders
    assert order.unit_time == 2
    assert order.lot_size == 3000
    assert order.unit_profit == 5
    assert book.findings.warnings == []


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (["2026-12-22 08:00"], 1440),
        (["2026-12-22T08:00:30"], 1440.5),
        (["2026/12/22"], 2400),
        (["20261222"], 2400),
        (["22.12.2026 8:00"], 1440),
        (["12/22/26 8:00 PM"], 2160),
        (["Tue, 22-Dec-26 12:00 AM"], 960),
        (["December 22nd, 2026"], 2400),
        (["2026年12月22日 下午 01:00"], 1740),
        (["115/12/22"], 2400),
        (["1月2日"], 12 * 1440 + 960),
        (["1151222"], 2400),
        (["261222"], 2400),
        (["26-Dec-22"], 2400),
        (["28-Dec-26"], 7 * 1440 + 960),
        (["26-Dec-28", "26-Dec-22"], 7 * 1440 + 960),
        (["2026-12-22 8am"], 1440),
        (["2026年12月22日14時"], 1800),
        (["2026-12-22T08:00:00Z"], 1440),
        (["2026-12-22T08:00+08:00", "0000-00-00"], 1440),
        (["46378.5"], 1680),
        (["01/02/2027", "13/01/2027"], 42 * 1440 + 960),
        (["01/02/2027", "01/13/2027"], 12 * 1440 + 960),
        (["900", ""], 900),
        (["9999-12-31"], ((datetime(9999, 12, 31) - datetime(2026, 12, 21)).days + 1) * 1440 - 480),
    ],
)
def test_a_due_date_without_a_late_cost_is_a_deadline_counted_from_the_start(read, cells, minutes):
    book = read({"Due date": cells}, start=START)
    assert book.instance.orders[0].deadline == minutes
    assert any("is a deadline" in note for note in book.findings.notes)


def test_every_rule_is_read(read):
    columns = {
        "到料日": ["2026-12-22", "2026-12-01"],
        "Due (h)": [48, ""],
        "Late cost ($/day)": [2880, ""],
        "Deadline": ["2026-12-25 08:00", "-"],
        "必做": ["是", ""],
        "機台": ["j750*", "V93K / J750-02"],
    }
    testers = "機台,可用時數,目前類型\nJ750-01,2,A\nJ750-02,1:30,\nV93K,0,閒置\n"
    book = read(columns | {"Qty": [20, 20]}, testers=testers, start=START)
    first, second = (
        order.model_dump(
            exclude_defaults=True, exclude={"id", "type", "lot_size", "unit_time", "unit_profit"}
        )
        for order in book.instance.orders
    )
    assert first == {
        "release": 960,
        "due": 2880,
        "late_cost": 2,
        "deadline": 5760,
        "required": True,
        "testers": ("J750-01", "J750-02"),
    }
    assert second == {"testers": ("J750-02", "V93K")}
    assert book.findings.warnings == []
    assert [(t.capacity, t.initial) for t in book.instance.testers] == [
        (120, "A"),
        (90, "Idle"),
        (0, "Idle"),
    ]


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (
            {"Due": "01/02/2027"},
            {"start": START},
            "row 2, column F .*could be 2 January 2027 or 1 February 2027; say --date-order",
        ),
        ({"Due": ["13/01/2027", "01/13/2027"]}, {"start": START}, "against the order"),
        (
            {"Due": ["2027-01-01", "ASAP"]},
            {"start": START},
            "row 3, column F .*'ASAP' is not a date.*--column Due=ignore",
        ),
        ({"Release": 9, "Deadline": 5}, {"start": START}, "row 2, column G .*before the release"),
        ({"Late cost": 1}, {"start": START}, "row 2, column F .*needs a due date"),
        (
            {"Tester": "T9"},
            {"testers": "Tester,Hours\nT1,5\n"},
            "row 2, column F .*unknown tester in 'T9'",
        ),
        (
            {"Profit": None, "Price": 20, "Margin %": 0.25},
            {},
            "a share, or so many percent.*margin:fraction",
        ),
        ({"Profit": None, "Price (USD)": 20, "Cost (NTD)": 1}, {}, "--exchange TWD=RATE"),
        ({"Currency": ["EUR", "USD"]}, {}, "--exchange USD=RATE"),
        ({"Time": None, "Time (min)": "1:30"}, {}, "could be h:mm or m:ss"),
        (
            {"Qty": None, "Qty (M)": 3},
            {"columns": {"Qty (M)": "quantity"}},
            "'M' in .* is no unit for the quantity",
        ),
        ({}, {"columns": {"Nope": "due"}}, "no column is headed 'Nope'"),
        ({}, {"columns": {"Time": "tim"}}, "unknown meaning 'tim'"),
        ({}, {"columns": {"Time": "time:kg"}}, "'kg' is no unit"),
    ],
)
def test_what_cannot_be_told_is_refused(read, columns, options, message):
    with pytest.raises(InputError, match=message):
        read(columns, **options)


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"Due": ["ASAP", "W52"]}, '"Due" was not used: row 2, column F'),
        ({"Must run": ["Y", "maybe"]}, "neither yes nor no"),
        ({"Status": ["Open", "Staged"]}, "'Staged' were planned.*Status=status:Open,Staged"),
        ({"Status": ["Hold released"]}, "may not be open"),
        ({"Due": [52, 51]}, "bare numbers"),
        ({"Profit": ["$5", "US$5"]}, "taken for one currency.*--exchange USD=RATE"),
        ({"Due (min)": 9000, "Penalty": 100}, "for how long a delay"),
        ({"Status": "CP done"}, "may not be open"),
        ({"Hold reason": "Yield"}, '"Hold reason" was not used'),
        ({"Yield": "95%"}, '"Yield" was not used'),
        ({"Note": ["", "cancel this one"]}, "row 3 says 'cancel this one'"),
        ({"Time": None, "Test hours": 100}, "Most orders take longer"),
    ],
)
def test_a_book_that_was_read_before_is_still_read_and_gets_a_warning(read, columns, warning):
    (text,) = read(columns).findings.warnings
    assert re.search(warning, text)


@pytest.mark.parametrize(
    ("setups", "options", "times"),
    [
        ("Setup (hours),Idle,A,B\nIdle,0,0.5,1\nA,0,0,1.5\nB,0,2,0\n", {}, [30, 90, 120]),
        ("Setup hours\nFrom,Idle,A,B\nIdle,0,0.5,1\nA,0,0,1.5\nB,0,2,0\n", {}, [30, 90, 120]),
        ("Week 12: 40 hours\nFrom,Idle,A,B\nIdle,0,30,1\nA,0,0,90\nB,0,120,0\n", {}, [30, 90, 120]),
        ("From,Idle,A,B\nIdle,0,0.5,1\nA,0,0,1.5\nB,0,2,0\n", {"setup_unit": "h"}, [30, 90, 120]),
        ("From,Idle,A,B\nIdle,0,0:30,1 h\nA,0,X,禁止\nB,0,2:00,0\n", {}, [30, FORBIDDEN, 120]),
        (
            ",Idle,A,B\nIdle,0,0,0\nA,30,0,120\nB,60,90,0\n",
            {"transpose_setups": True},
            [30, 90, 120],
        ),
        ("From,To,Time\nIdle,A,30\nA,*,90\nDefault,,120\n", {}, [30, 90, 120]),
        ("From,To,Time\nIdle,A,30\nA,B,90\n", {"default_setup": "forbidden"}, [30, 90, FORBIDDEN]),
        (
            "Old,New,Secs\nIdle,A,1800\nIdle,B,60\nA,B,5400\nB,A,7200\n",
            {"columns": {"Old": "from", "New": "to"}},
            [30, 90, 120],
        ),
        (
            "Previous type,Next type,換線工時(小時)\nIdle,A,0.5\nIdle,B,1\nA,B,1.5\nB,A,2\n",
            {},
            [30, 90, 120],
        ),
        (None, {"default_setup": 30}, [30, 30, 30]),
    ],
)
def test_setups_may_be_forbidden_defaulted_transposed_or_in_another_unit(
    read, setups, options, times
):
    instance = read({"Type": ["A", "B"]}, setups, **options).instance
    idle, a, b = map(instance.types.index, ("Idle", "A", "B"))
    setup = instance.setup
    assert [setup[idle][a], setup[a][b], setup[b][a]] == times
    assert setup[a][a] == 0


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("A total", ""),
        ("A Total", "A"),
        ("A 小計", "A"),
        ("", "小計"),
        ("Grand Total:", ""),
        ("", ""),
    ],
)
def test_totals_are_skipped_and_it_says_so(read, name, kind):
    book = read({"Order": ["x", "y", name], "Type": ["A", "A", kind], "Qty": [3, 4, 7]})
    assert len(book.instance.orders) == 2
    assert "Skipped as totals: row 4." in book.findings.notes


@pytest.mark.parametrize(
    ("clearer", "vaguer"),
    [
        pytest.param("Run time", "Std. test time", id="no words passed over"),
        pytest.param("Run time", "Test time per lot", id="for each unit"),
        pytest.param("Test time", "Time", id="an earlier tier"),
        pytest.param("Test time (min)", "Test time (min/K)", id="a usual unit"),
    ],
)
def test_of_two_columns_for_one_meaning_the_clearer_is_read(read, clearer, vaguer):
    book = read({"Time": None, vaguer: 7, clearer: 2})
    assert book.instance.orders[0].unit_time == 2
    assert f'"{vaguer}" was not used' in book.findings.warnings[0]


@pytest.mark.parametrize(
    ("status", "planned"),
    [
        ("Cancel", False),
        ("Cancelled by customer", False),
        ("ON_HOLD", False),
        ("客戶取消", False),
        ("Complete", False),
        ("Assembly complete", True),
        ("Threshold", True),
        ("Not cancelled", True),
    ],
)
def test_a_status_is_told_by_whole_words_in_english_and_anywhere_in_chinese(read, status, planned):
    book = read({"Status": ["Open", status]})
    assert len(book.instance.orders) == (2 if planned else 1)


def test_a_mapped_column_keeps_its_headings_unit_and_none_is_no_hold(read):
    book = read(
        {"Time": None, "FT (sec) avg": 120, "Hold": "None"}, columns={"FT (sec) avg": "time"}
    )
    assert [order.unit_time for order in book.instance.orders] == [2]


def test_every_chinese_name_can_be_written_in_traditional_characters():
    """A character that Big5 lacks is a simplified one, and one that Big5 has must lead to it."""
    big5 = {
        bytes([a, b]).decode("big5", "ignore") for a in range(0xA4, 0xFA) for b in range(0x40, 0xFF)
    }
    reachable = set(plain("".join(big5)))
    names = str([headings.ORDERS, headings.SETUPS, headings.TESTERS, asides.LABELS, asides.NOTES])
    assert {character for character in names if not character.isascii()} - reachable == set()


@pytest.mark.parametrize(
    ("heading", "options"),
    [("Late cost per unit per day", {}), ("Fine", {"columns": {"Fine": "late-cost:/unit/d"}})],
)
def test_a_late_cost_for_each_unit_is_multiplied_by_the_lot(read, heading, options):
    book = read({"Due (min)": 9000, heading: 1.44}, **options)
    assert book.instance.orders[0].late_cost == pytest.approx(3)


def test_testers_are_found_by_platform_and_one_that_is_down_gets_no_time(read):
    testers = (
        "設備名稱,Platform,可用工時,當前機種,Status\n"
        "T1,J750,200,A,Up\nT2,J750,200,B,Down\nT3,V93K,1,,\n"
    )
    book = read({"Tester type": "j750"}, testers=testers)
    assert book.instance.orders[0].testers == ("T1", "T2")
    assert book.findings.warnings == []
    assert [(t.capacity, t.initial) for t in book.instance.testers] == [
        (12_000, "A"),
        (0, "B"),
        (60, "Idle"),
    ]


@pytest.mark.parametrize(
    ("columns", "options", "warning"),
    [
        (
            {"Priority": ["Hot", "Low"]},
            {"columns": {"Priority": "must-run:Hott"}},
            "says Hott; they say Hot and Low",
        ),
        ({"Due": ["2026-12-30", "TBD"]}, {"start": START}, "still to be decided in rows 3"),
        ({"Due": ["2026-12-30 08:00Z", "2026-12-30 08:00+08:00"]}, {"start": START}, "time zone"),
        ({"Qty": 100}, {"testers": "Tester,Hours,Status\nT1,5,Eng\n"}, "Status=tester-status:Eng"),
    ],
)
def test_what_an_option_leaves_in_doubt_is_a_warning(read, columns, options, warning):
    (text,) = read(columns, **options).findings.warnings
    assert warning in text


def test_a_list_of_setups_with_unknown_headings_is_refused_with_the_option(read):
    with pytest.raises(InputError, match=r"'B' is a type, and not a time.*X=from --column Y=to"):
        read({}, "X,Y,Z\nIdle,A,30\nIdle,B,60\nA,B,90\nB,A,120\n")


def test_a_lots_profit_that_is_merged_over_rows_gets_a_warning(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["Order", "Type", "Time", "Total profit"], ["x", "A", 1, 10], ["y", "A", 1]):
        workbook.active.append(row)
    workbook.active.merge_cells("D2:D3")
    workbook.save(tmp_path / "book.xlsx")
    book = read_book(tmp_path / "book.xlsx", BookOptions(capacity=9, default_setup=1))
    (text,) = book.findings.warnings
    assert "merged with the cell above in rows 3" in text
