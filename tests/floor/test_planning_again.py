"""Every lot takes an hour and earns 100, and there are no setups, so all full plans are equal."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

HERE = Path(__file__).parent
BOOK = ("--default-setup", 0, "--start", "2026-12-21 08:00")
ORDERS = "Order,Test type,Process time,Profit,Tester\n" + "".join(
    f"{x},Q,60,100,\n" for x in "ABCD"
)
LANES = {"T1": "DA", "T2": "CB"}


@pytest.fixture(scope="module")
def written():
    return {}


@pytest.fixture(autouse=True)
def files(desk, written):
    """Yesterday's plan in each format, which is made just once."""
    for name, content in written.items():
        Path(name).write_bytes(content)
    if written:
        return
    testers = "Tester,Hours available\nT1,3\nT2,3\n"
    by_hand = "Order,Tester\nD,T1\nA,T1\nC,T2\nB,T2\n"
    desk.write(orders=ORDERS, testers=testers, by_hand=by_hand)
    outputs = ("--csv", "plan.csv", "--xlsx", "plan.xlsx")
    plan = desk.plan(*BOOK, "--previous", "by_hand.csv", *outputs)
    Path("plan.json").write_text(json.dumps(plan))
    written.update({path.name: path.read_bytes() for path in Path().iterdir()})


def lanes(plan):
    found = {}
    for step in plan["sequence"]:
        found[step["tester"]] = found.get(step["tester"], "") + step["order"]
    return found


def changes(plan):
    return [(change["order"], change["was"], change["now"]) for change in plan["changes"]]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_with_its_own_plan_nothing_changes(desk, name):
    plan = desk.plan(*BOOK, "--previous", name)
    assert (lanes(plan), plan["changes"], plan["warnings"]) == (LANES, [], [])
    assert (plan["profit"], plan["optimal"]) == (400, True)
    assert plan["gap_of"] == "the profit less 5 for each change"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_the_files_of_release_0_2_are_read(desk, suffix):
    previous = HERE / "released" / f"plan.{suffix}"
    plan = desk.plan(*BOOK, "--previous", previous, "--freeze", 0.5)
    assert (lanes(plan), plan["frozen"], plan["warnings"]) == (LANES, ["D", "C"], [])


def test_a_plan_with_no_testers_is_for_the_lone_one(desk):
    Path("testers.csv").unlink()
    desk.write(
        old="order,type,setup,start,end,profit,accepted\nC,Q,0,0,60,100,True\nA,Q,,,,,False\n"
    )
    plan = desk.plan("--default-setup", 0, "--capacity", 60, "--previous", "old.csv")
    assert (lanes(plan), plan["changes"]) == ({"Tester": "C"}, [])


def edited_csv(edit):
    with Path("plan.csv").open(encoding="utf-8-sig") as file:
        rows = {row["order"]: row for row in csv.DictReader(file)}
    order = edit(rows) or "DACB"
    with Path("plan.csv").open("w", encoding="utf-16", newline="") as file:
        writer = csv.DictWriter(file, rows["A"], delimiter=";")
        writer.writeheader()
        writer.writerows(rows[name] for name in order)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda rows: "ADCB", {"T1": "AD", "T2": "CB"}),
        (lambda rows: "ABCD", LANES),
        (lambda rows: rows["A"].update(tester="t2"), {"T1": "D", "T2": "CAB"}),
        (lambda rows: rows["B"].update(start_time="21.12.2026 07:30"), {"T1": "DA", "T2": "BC"}),
    ],
)
def test_a_csv_file_is_taken_as_it_was_edited(desk, edit, expected):
    edited_csv(edit)
    plan = desk.plan(*BOOK, "--previous", "plan.csv")
    assert (lanes(plan), plan["changes"]) == (expected, [])


def test_a_lot_that_was_taken_out_by_hand_is_new_to_the_plan(desk):
    edited_csv(lambda rows: rows["A"].update(accepted="FALSE"))
    ((order, was, _),) = changes(desk.plan(*BOOK, "--previous", "plan.csv"))
    assert (order, was) == ("A", None)


def set_cell(sheet, order, heading, value):
    row = next(row for row in sheet.iter_rows() if order in [cell.value for cell in row])
    row[[cell.value for cell in sheet[1]].index(heading)].value = value


def move_to_t2_on_its_sheet(workbook):
    workbook["T2"].append([None, "A"])
    workbook["T1"].delete_rows(3)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (
            lambda book: set_cell(book["Orders"], "A", "Tester (plan)", "T2"),
            {"T1": "D", "T2": "CAB"},
        ),
        (lambda book: set_cell(book["Orders"], "A", "Position", 0), {"T1": "AD", "T2": "CB"}),
        (lambda book: set_cell(book["T2"], "C", "Position", 3), {"T1": "DA", "T2": "BC"}),
        (move_to_t2_on_its_sheet, {"T1": "D", "T2": "CBA"}),
    ],
)
def test_a_workbook_is_taken_from_the_sheet_that_was_edited(desk, edit, expected):
    workbook = openpyxl.load_workbook("plan.xlsx")
    edit(workbook)
    workbook.save("plan.xlsx")
    plan = desk.plan(*BOOK, "--previous", "plan.xlsx")
    assert (lanes(plan), plan["changes"], plan["warnings"]) == (expected, [], [])


@pytest.mark.parametrize("name", ["again.csv", "again.xlsx"])
def test_awkward_names_come_back(desk, name):
    orders = ORDERS.replace("A,", "=1+1,").replace("B,", "007,").replace("C,", "-C,")
    desk.write(orders=orders, testers="Tester,Hours available\nJ750/1,2\nOrders,2\n")
    first = desk.plan(*BOOK, "--csv", "again.csv", "--xlsx", "again.xlsx")
    plan = desk.plan(*BOOK, "--previous", name)
    assert (plan["sequence"], plan["changes"], plan["warnings"]) == (first["sequence"], [], [])


RUSH = ORDERS + "R,Q,120,130,T1\n"


@pytest.mark.parametrize(("cost", "profit", "count"), [(129, 530, 2), (131, 400, 0)])
def test_a_change_is_made_only_where_it_earns_more_than_it_costs(desk, cost, profit, count):
    desk.write(orders=RUSH)
    plan = desk.plan(*BOOK, "--previous", "plan.json", "--change-cost", cost)
    assert (plan["profit"], len(plan["changes"]), plan["change_cost"]) == (profit, count, cost)


def test_a_lot_that_the_change_cost_keeps_out_is_said_to_need_changes(desk):
    desk.write(orders=RUSH)
    plan = desk.plan(*BOOK, "--previous", "plan.json", "--change-cost", 131)
    assert "apart from changes to the previous plan" in plan["reasons"]["R"]["text"]


@pytest.mark.parametrize(
    ("start", "hours", "frozen"), [("08:00", 0, ""), ("08:00", 0.5, "DC"), ("08:45", 0.5, "DACB")]
)
def test_freezing_counts_from_the_new_start(desk, start, hours, frozen):
    desk.write(orders=RUSH)
    options = ("--previous", "plan.xlsx", "--freeze", hours, "--start", f"2026-12-21 {start}")
    plan = desk.plan(*BOOK, *options)
    assert plan["frozen"] == list(frozen)
    assert plan["profit"] == (400 if "A" in frozen else 530)


def test_a_frozen_lot_that_can_no_longer_run_is_named(desk):
    desk.write(orders=ORDERS.replace("D,Q,60,100,", "D,Q,60,100,T2"))
    result = desk.run(*BOOK, "--previous", "plan.csv", "--freeze", 0.5)
    assert "The frozen order D is not kept. It may no longer run on T1." in result.out


def test_the_page_and_the_workbook_open_with_the_changes(desk):
    desk.write(orders=RUSH.replace("B,Q,60,100,\n", ""))
    outputs = ("--html", "new.html", "--xlsx", "new.xlsx", "--freeze", 0.5)
    plan = desk.plan(*BOOK, "--previous", "plan.csv", *outputs)
    assert changes(plan) == [("A", "T1", "T2"), ("R", None, "T1")]
    rows = list(openpyxl.load_workbook("new.xlsx").worksheets[0].values)
    assert ("A", "moved", "T1", "T2", "It makes room on T1 for R.") in rows
    assert ("B", "not open", "T2", None, "The book no longer has it.") in rows
    page = Path("new.html").read_text(encoding="utf-8")
    assert page.index("It makes room on T1 for R.") < page.index("Profit 430")
    assert "proved best for the profit less 5.4 for each change, with 2 orders frozen" in page


def test_an_unknown_tester_is_named_and_its_lots_are_changed(desk):
    edited_csv(lambda rows: rows["A"].update(tester="T9"))
    plan = desk.plan(*BOOK, "--previous", "plan.csv")
    assert "plan.csv: row 3: unknown tester 'T9'" in plan["warnings"][0]
    assert changes(plan)[0][:2] == ("A", "T9")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Order,Tester\nA,T1\nA,T2\n", "row 3: order 'A' is planned twice, also in old.csv: row 2"),
        ("order,accepted,tester\nA,maybe,T1\n", "row 2, column B (accepted): 'maybe' is neither"),
        ("Order,Tester,Start\nA,T1,noon\n", "row 2, column C (Start): 'noon' is not a date"),
        ("Order,Tester\nA,T1\n", "has no starts, so --freeze cannot tell"),
        (ORDERS, "holds no plan"),
        ('{"status": "infeasible"}', "is no plan that --json wrote: sequence: Field required"),
        ('{"sequence": [', "not readable as JSON"),
    ],
)
def test_a_bad_plan_is_refused_with_place_and_cause(desk, text, message):
    desk.write(old=text)
    assert f"old.csv: {message}" in desk.refusal(*BOOK, "--previous", "old.csv", "--freeze", 1)


def test_options_that_cannot_work_are_refused(desk):
    assert "--freeze needs the plan to keep to" in desk.refusal(*BOOK, "--freeze", 1)
    assert "named twice" in desk.refusal(*BOOK, "--previous", "plan.csv", "--csv", "plan.csv")


@pytest.mark.parametrize("name", ["again.csv", "again.xlsx"])
def test_the_books_own_columns_are_not_taken_for_the_plans(desk, name):
    rows = (f"{x},Q,60,100,,{n},{999 - n},x{n}" for n, x in enumerate("ABCD"))
    header = "Lot,Test type,Process time,Profit,Tester,Position,Start (min),Reason"
    desk.write(orders="\n".join([header, *rows]))
    desk.plan(*BOOK, "--previous", "plan.json", "--csv", "again.csv", "--xlsx", "again.xlsx")
    plan = desk.plan(*BOOK, "--previous", name, "--freeze", 0.5)
    assert (lanes(plan), plan["frozen"]) == (LANES, ["D", "C"])
