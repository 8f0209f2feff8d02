"""What stands around a table is used, or warned of, or harmless."""

import re
import zipfile
from datetime import datetime, time

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from icftosp import InputError

IN_K = {"Qty": [1, 2, 1]}
IN_SECONDS = {"Test time": [6, 6, 12]}
PER_LOT = {"Test time": [100, 200, 200], "Profit": [1000, 1000, 800]}
START = datetime(2026, 12, 21, 8)


@pytest.mark.parametrize("place", ["above", "below"])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("All quantities are in thousands of units.", IN_K),
        ("Backlog (K pcs)", IN_K),
        ("Unit:\tKpcs", IN_K),
        ("數量單位：千顆", IN_K),  # noqa: RUF001
        ("Note: test times in seconds", IN_SECONDS),
        ("測試時間以秒計", IN_SECONDS),
        ("Times and profits are for the whole lot", PER_LOT),
        ("All figures per lot", PER_LOT),
        ("Qty in K; test time in sec/unit", IN_K | IN_SECONDS),
        ("Amounts in USD per 1,000 pcs", {"Profit": [1000, 500, 800]}),
        ("Times in minutes per unit, profit in USD", {}),
    ],
)
def test_a_stated_unit_is_used(shelf, text, columns, place):
    lots, warnings = shelf.read(shelf.csv(columns, **{place: text}))
    assert lots == shelf.RIGHT
    # Below a table, the name beside the unit may mean anything.
    assert len(warnings) == (text.startswith("Backlog") and place == "below")


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Acme Test Services Ltd.\nOpen orders, week 52", "Printed 2026-12-20 17:05 by A. Lin"),
        ("Final test backlog as of 20/12/2026", "Page 1 of 1"),
        ("Daily order report\nPlanner:\tAmy\t\tDate:\t2026-12-20", "*** End of report ***"),
        ("Orders for the next 7 days (Fab 2)", "Confidential - for internal use only"),
        ("Work in progress, K&S line", "Source: SAP export"),
        ("萬潤科技 未結訂單明細表", "製表：王小明\t\t審核：李大同"),  # noqa: RUF001
    ],
)
def test_a_title_and_a_line_of_origin_are_harmless(shelf, above, below):
    assert shelf.read(shelf.csv(above=above, below=below)) == (shelf.RIGHT, [])


@pytest.mark.parametrize("place", ["above", "below"])
@pytest.mark.parametrize(
    "text",
    [
        "Lot sizes in cartons",
        "Mengen in Tausend",
        "Open orders (x100)",
        "Times are for a quad-site handler",
        "Profit excludes the rebate",
        "SO2 goes to Kaohsiung",
        "Handler index:\t0.4",
        "Add 10 minutes to each lot",
        "For BGA256 (times in seconds)",
        "Setups in hours",
        "Printed by Amy; red rows wait for material",
        "數量不含重測",
        "Approved lots are listed first",
        "Testzeit in Sekunden",
        "Hot and cold both required",
        "No BGA256 this week",
        "Line available 6 h",
        "Open orders (¢)",
    ],
)
def test_any_other_text_is_quoted_until_it_is_ignored(shelf, text, place):
    path = shelf.csv(**{place: text})
    _, warnings = shelf.read(path, capacity=50 if "seconds" in text else 400)
    (warning,) = warnings
    assert text.replace("\t", " ") in warning
    *_, (flag, beginning) = shelf.advice(warning)
    assert flag == "--ignore-text"
    assert not [w for w in shelf.read(path, ignore_texts=[beginning])[1] if beginning in w]


@pytest.mark.parametrize(
    ("change", "quoted"),
    [
        (lambda sheet: setattr(sheet, "title", "Cancelled"), "'Cancelled'"),
        (lambda sheet: (sheet.cell(1, 8, "Sites"), sheet.cell(1, 9, 4)), "'Sites: 4'"),
        (lambda sheet: setattr(sheet["E1"], "font", Font(strike=True)), "E1"),
    ],
)
def test_a_tab_and_the_row_of_headings_are_accounted_for(shelf, change, quoted):
    _, (warning,) = shelf.read(shelf.xlsx(change=change))
    assert quoted in warning


def test_a_title_against_the_heading_is_warned_of_with_the_other_reading(shelf):
    path = shelf.csv({"Test time": None, "Time (min)": [0.1, 0.1, 0.2]}, above="Times in seconds")
    lots, (warning,) = shelf.read(path)
    assert lots == shelf.RIGHT
    assert shelf.advice(warning)[0] == ["--column", "Time (min)=time:s"]


def test_a_starred_note_is_about_the_starred_heading_alone(shelf):
    columns = {"Qty": None, "Qty*": [1, 2, 1]}
    assert shelf.read(shelf.csv(columns, below="* in thousands")) == (shelf.RIGHT, [])
    lots, (warning,) = shelf.read(shelf.csv(below="* per lot"))
    assert lots == shelf.RIGHT
    assert "per lot" in warning


def test_an_upper_heading_holds_for_the_columns_that_it_spans(shelf):
    columns = {
        "Test time": None,
        "Profit": None,
        "Time": [100, 200, 200],
        "Gross profit": [1000, 1000, 800],
    }
    above = [[None, None, None, "Per lot"]]
    merged = shelf.xlsx(columns, lambda sheet: sheet.merge_cells("D1:E1"), above)
    assert shelf.read(merged) == (shelf.RIGHT, [])
    lots, (warning,) = shelf.read(shelf.csv(columns, above="\t\t\tPer lot\t"))
    assert lots == shelf.RIGHT
    assert "stands over a column beside it" in warning


def formatted(letter, number_format, rows=(2, 3, 4)):
    def change(sheet):
        for row in rows:
            sheet[f"{letter}{row}"].number_format = number_format

    return change


@pytest.mark.parametrize(
    ("columns", "letter", "number_format"),
    [
        (IN_K, "D", r"0.0\K"),
        ({"Qty": [0.1, 0.2, 0.1]}, "D", '0.0"萬"'),
        ({}, "D", '#,##0,"K"'),
        ({}, "D", '#,##0 "pcs";[Red]-#,##0'),
        ({"Qty": None, "Qty (K)": [1000, 2000, 1000]}, "E", "#,##0,"),
        (IN_SECONDS, "C", '0.0" s"'),
        ({"Profit": PER_LOT["Profit"]}, "E", '"$"#,##0"/lot"'),
        ({}, "E", '_-[$NT$-404]* #,##0.00_-;-[$NT$-404]* #,##0.00_-;_-* "-"??_-;_-@_-'),
        ({"Test time": [time(0, 0, 6), time(0, 0, 6), time(0, 0, 12)]}, "C", "mm:ss.0"),
    ],
)
def test_a_number_means_what_its_format_shows(shelf, columns, letter, number_format):
    assert shelf.read(shelf.xlsx(columns, formatted(letter, number_format))) == (shelf.RIGHT, [])


def comment(place, text):
    return lambda sheet: setattr(sheet[place], "comment", Comment(f"Amy:\n{text}", "Amy"))


def half_struck(sheet):
    sheet["A3"] = CellRichText(TextBlock(InlineFont(strike=True), "SO2"))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (formatted("D", '0" wafers"'), "number format of \"Qty\" says 'wafers'"),
        (formatted("D", '0" K"', rows=[3]), "number format of \"Qty\" says 'K'"),
        (comment("D3", "really 1500"), "comment on D3 says 'really 1500'"),
        (comment("C3", "seconds"), "comment on C3 says 'seconds'"),
        (lambda sheet: setattr(sheet["D3"], "font", Font(strike=True)), "struck through.*D3"),
        (half_struck, "struck through, in row 3"),
        (lambda sheet: setattr(sheet.oddFooter.left, "text", "Qty in wafers"), "footer"),
        (
            lambda sheet: sheet.parent.create_sheet("Notes").append(["Qty in K"]),
            "'Notes'.*as units",
        ),
    ],
)
def test_what_a_workbook_shows_beside_its_values_is_warned_of(shelf, change, warning):
    (text,) = shelf.read(shelf.xlsx(change=change))[1]
    assert re.search(warning, text)


def test_a_comment_on_a_heading_gives_its_unit(shelf):
    assert shelf.read(shelf.xlsx(IN_K, comment("D1", "in thousands"))) == (shelf.RIGHT, [])


def test_a_text_box_is_read(shelf):
    path = shelf.xlsx(IN_K)
    with zipfile.ZipFile(path, "a") as archive:
        link = '<Relationship Id="a" Type="x/drawing" Target="../drawings/d.xml"/>'
        archive.writestr(
            "xl/worksheets/_rels/sheet1.xml.rels", f"<Relationships>{link}</Relationships>"
        )
        archive.writestr(
            "xl/drawings/d.xml", "<d><txBody><p><t>Qty in </t><t>K</t></p></txBody></d>"
        )
    assert shelf.read(path) == (shelf.RIGHT, [])


@pytest.mark.parametrize(
    ("columns", "is_harmless"),
    [
        ({"End customer": "ABC", "Customer PO no.": [7, 8, 9], "Sales rep": "XYZ"}, True),
        ({"Remarks": ["repeat order", "", "new customer"]}, True),
        ({"Total time (h)": [1.67, 3.33, 3.33], "Total profit": [1000, 1000, 800]}, True),
        ({"Plant": ["Hsinchu"] * 3}, True),
        ({"Line": [10, 20, 30], "物料编码": ["A1", "B2", "C3"]}, True),
        ({"Line": [1, 2, 1]}, False),
        ({"Customer priority": "ABC"}, False),
        ({"Remarks": ["", "qty is in K", ""]}, False),
        ({"Remarks": ["", "material arrives Tuesday", ""]}, False),
        ({"Remarks": ["", "customer no longer wants these", ""]}, False),
        ({"Remarks": ["", "Kunde will die Ware doch erst im Februar", ""]}, False),
        ({"Remarks": ["", "storniert", ""]}, False),
        ({"Remarks": ["", "order 500 pcs", ""]}, False),
        ({"Remarks": ["PO 4711", "-", "no issues"]}, True),
        ({"Description": ["Dual op-amp", "Real time clock", "64K flash"]}, True),
        ({"Description": ["Dual op-amp", "qty in K", "64K flash"]}, False),
        ({"Profit": None, "Price": [4, 2, 3], "Margin": [1, 0.5, 0.8]}, False),
        ({"Order": ["SO1", "SO2 (cancelled)", "SO3"]}, False),
        (
            {"Profit": None, "Price": [2, 1, 1], "Cost": [1, 0.5, 0.2], "Amount": [2e3, 2e3, 1e3]},
            True,
        ),
        ({"Profit": None, "Price": [2, 1, 1], "Cost": [1, 0.5, 0.2], "Net price": [1] * 3}, False),
        ({"Total time (h)": [100, 200, 200]}, False),
        ({"Net profit": [0.9, 0.1, 0.7]}, False),
        ({"Site": [4, 4, 4]}, False),
        ({"Plant": ["Hsinchu", "Kaohsiung", "Hsinchu"]}, False),
        ({"Hold": ["#N/A", "", ""]}, False),
        ({"Qty": None, "Qty 千片": [1000, 2000, 1000]}, False),
    ],
)
def test_a_further_column_is_harmless_only_if_it_is_known_to_be(shelf, columns, is_harmless):
    lots, warnings = shelf.read(shelf.csv(columns))
    assert lots == shelf.RIGHT
    assert len(warnings) == (0 if is_harmless else 1)


@pytest.mark.parametrize("kind", ["#N/A", "#REF!", "#NV", "#¡VALOR!", "=VLOOKUP(A3,Types,2)"])
def test_an_error_is_never_a_test_type(shelf, kind):
    path = shelf.xlsx({"Test type": ["QFN48", kind, "BGA256"]})
    with pytest.raises(InputError, match=r"row 3, column B.*formula"):
        shelf.read(path, default_setup=10)


def test_a_column_may_mix_dates_serial_numbers_and_texts(shelf):
    due = [datetime(2026, 12, 21, 18), 46377.75, "2026/12/21 18:00"]
    assert shelf.read(shelf.xlsx({"Due": due}), start=START)[1] == []
    assert [order.deadline for order in shelf.book.instance.orders] == [600] * 3


def test_dates_that_a_spreadsheet_may_have_swapped_are_warned_of(shelf):
    due = [datetime(2027, 2, 1), "13/01/2027", "14/01/2027"]
    (warning,) = shelf.read(shelf.xlsx({"Due": due}), start=START)[1]
    assert "swapped days and months" in warning


def test_a_midnight_among_other_times_is_the_start_of_its_day_until_the_option_says_otherwise(
    shelf,
):
    path = shelf.csv({"Due": ["2026-12-22 00:00", "2026-12-22 09:00", "2026-12-22 10:00"]})
    assert "--midnight end" in shelf.read(path, start=START)[1][0]
    assert shelf.book.instance.orders[0].deadline == 16 * 60
    assert shelf.read(path, start=START, midnight="end")[1] == []
    assert shelf.book.instance.orders[0].deadline == 40 * 60


@pytest.mark.parametrize(
    ("above", "below", "minutes"),
    [
        ("", "Columns are the outgoing product and rows the incoming one.", 10),
        ("Rows: from / columns: to", "", 30),
        (",From", "", 10),
        (",To", "", 30),
    ],
)
def test_a_matrix_runs_as_its_notes_say(shelf, tmp_path, above, below, minutes):
    matrix = ",Idle,QFN48,BGA256\nIdle,0,30,40\nQFN48,10,0,60\nBGA256,10,60,0"
    (tmp_path / "setups.csv").write_text(f"{above}\n{matrix}\n{below}")
    assert shelf.read(shelf.csv())[1] == []
    assert shelf.book.instance.setup[0][1] == minutes


def test_notes_under_the_setups_and_the_testers_are_no_types_and_no_testers(shelf, tmp_path):
    (tmp_path / "setups.csv").write_text(
        "From,Cold,QFN48,BGA256\nCold,0,1,2\nQFN48,1,0,1\nBGA256,1,1,0\nAll times in hours\n"
    )
    (tmp_path / "t.csv").write_text(
        "Tester,Available\nT1,10\nCapacity in hours\nT1 is down on Monday\n"
    )
    columns = {"Test time": None, "Time (min)": [0.1, 0.1, 0.2]}
    _, (warning,) = shelf.read(shelf.csv(columns), testers=tmp_path / "t.csv", capacity=None)
    assert "T1 is down on Monday" in warning
    instance = shelf.book.instance
    assert [(t.capacity, t.initial) for t in instance.testers] == [(600, "Cold")]
    assert instance.setup[0] == (0, 60, 120)


@pytest.mark.parametrize(("letter", "number_format"), [("E", '0"‰"'), ("C", '0\\"')])
def test_a_sign_in_a_number_format_is_no_punctuation(shelf, letter, number_format):
    _, (warning,) = shelf.read(shelf.xlsx(change=formatted(letter, number_format)))
    assert "the number format of" in warning


@pytest.mark.parametrize(
    ("heading", "number_format", "title"),
    [
        ("Profit", '0"¢"', None),
        ("Profit", "0[$¢-409]", None),
        ("Profit", "0", "Profits are in cents"),
        ("Profit (¢)", "0", None),
        ("Profit ¢/unit", "0", None),
        ("Profit (cents each)", "0", None),
    ],
)
def test_cents_are_hundredths_wherever_they_are_named(shelf, heading, number_format, title):
    columns = {"Profit": None} | {heading: [100, 50, 80]}
    path = shelf.xlsx(columns, formatted("E", number_format, rows=(3, 4, 5)), [[title]])
    assert shelf.read(path) == (shelf.RIGHT, [])
