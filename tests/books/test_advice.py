"""The options in a message work as they stand, and a layout repeats a reading."""

import json

import openpyxl
import pytest

FILES = "--setups", "setups.csv", "--capacity", 400, "--json"
TIMES = [0.1, 0.1, 0.2]


@pytest.fixture
def solve(cli):
    def solve(*arguments):
        solve.last = cli("solve", *FILES, *arguments)
        return json.loads(solve.last.out) if solve.last.out else None

    return solve


@pytest.mark.parametrize(
    "columns",
    [
        {"Test time": None, "Handler's FT (sec)": [6, 6, 12]},
        {"Test time": None, "-t=x": TIMES},
        {"Test time": None, "Profit": None, "Dauer (min)": TIMES, "Gewinn (EUR)": [1, 0.5, 0.8]},
        {"test time": [9, 9, 9]},
    ],
)
def test_the_advice_of_a_refusal_can_be_pasted(shelf, solve, columns):
    path = shelf.csv(columns)
    assert solve(path) is None
    advice = [word for option in shelf.advice(solve.last.err) for word in option]
    assert solve(path, *advice)["profit"] == 2000


def test_a_column_is_ignored_in_its_own_table_alone(shelf, solve, tmp_path):
    (tmp_path / "t.csv").write_text("Tester,Hours,Status\nT1,9,Up\nT2,9,Down\n")
    given = shelf.csv({"Tester": ["T1", "T9", ""]}), "--testers", "t.csv"
    assert solve(*given) is None
    (advice,) = shelf.advice(solve.last.err)
    assert solve(*given, *advice)["profit"] == 2000


def test_listed_statuses_keep_blank_ones_and_those_with_commas(shelf, solve):
    path = shelf.csv({"Status": ["", "Eng, a=b", "Open"]})
    (advice,) = shelf.advice(solve(path)["warnings"][0])
    plan = solve(path, *advice)
    assert (plan["profit"], plan["warnings"], plan["left_out"]) == (2000, [], [])


@pytest.fixture
def saved(shelf, solve, tmp_path):
    """A layout from a book with an unknown heading, a unit in its title and days before months."""

    def week(due="21/12/2026", above="", **more):
        columns = {"Test time": None, "FT": [6, 6, 12], "Qty": [1, 2, 1], "Due": [due] * 3}
        return shelf.csv(columns | {"Yield": [1, 1, 1], "Note": ["", "", "ok"]} | more, above)

    options = "--column", "FT=time:s", "--column", "Yield=ignore", "--start", "2026-12-21 08:00"
    plan = solve(week(above="Qty in thousands"), *options, "--save-layout", "layout.yaml")
    assert (plan["profit"], plan["warnings"]) == (2000, [])
    return week


AGAIN = "--layout", "layout.yaml", "--start", "2027-02-01 08:00"


def test_a_layout_reads_next_week_in_the_same_way(saved, solve):
    plan = solve(saved(due="01/02/2027"), *AGAIN)
    assert (plan["profit"], plan["warnings"]) == (2000, [])


def test_a_layout_hides_nothing_that_is_new(saved, solve):
    path = saved("01/02/2027", "Times in minutes", Note=["", "cancelled", ""])
    assert len(solve(path, *AGAIN)["warnings"]) == 2


@pytest.mark.parametrize(
    ("change", "message"), [({"Sites": [2, 2, 2]}, "new: 'Sites'"), ({"Qty": None}, "gone: 'Qty'")]
)
def test_a_layout_refuses_changed_columns(saved, solve, change, message):
    assert solve(saved(**change), *AGAIN) is None
    assert message in solve.last.err


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("FT: time:s", "FT: time:ms", 2800),
        ("FT: time:s", "FT: time:kg", "layout.yaml: orders.FT: 'kg' is no unit"),
        ("format: 1", "format: 2", "has format 2"),
        ("decimal:", "decimals:", "options.decimals: no such key"),
        ("orders:\n", "orders: [\n", "not readable as YAML"),
    ],
)
def test_a_layout_can_be_edited(saved, solve, tmp_path, old, new, result):
    layout = tmp_path / "layout.yaml"
    layout.write_text(layout.read_text().replace(old, new))
    plan = solve(saved(due="01/02/2027"), *AGAIN)
    assert plan["profit"] == result if plan else result in solve.last.err


def test_every_output_carries_the_books_own_columns(shelf, solve, tmp_path):
    path = shelf.csv({"Customer": ["<Acme>", "Bolt", "Core"]})
    plan = solve(path, "--csv", "p.csv", "--html", "p.html", "--xlsx", "p.xlsx")
    customers = {step["order"]: step["columns"]["Customer"] for step in plan["sequence"]}
    assert customers == {"SO1": "<Acme>", "SO2": "Bolt"}
    assert (tmp_path / "p.csv").read_text().splitlines()[-1].endswith(",0.8,Core")
    page = (tmp_path / "p.html").read_text()
    assert "&lt;Acme&gt;" in page
    assert "Core" in page
    headings, *rows = openpyxl.load_workbook(tmp_path / "p.xlsx")["Tester"].values
    assert {row[headings.index("Customer")] for row in rows} == {"<Acme>", "Bolt"}


def test_odd_characters_in_a_name_leave_the_workbook_whole(shelf, solve, tmp_path):
    names = ["a\uffffb", "a_x000D_b", "SO3"]
    (tmp_path / "t.csv").write_text("Tester,Hours\nT\uffff_x000D_,9\n")
    solve(shelf.csv({"Order": names}), "--testers", "t.csv", "--xlsx", "p.xlsx")
    assert len(openpyxl.load_workbook(tmp_path / "p.xlsx").sheetnames) == 3
    again = solve("p.xlsx", "--sheet", "Orders", "--column", "Tester=ignore")
    assert {step["order"] for step in again["sequence"]} == {"a b", "a_x000D_b"}
