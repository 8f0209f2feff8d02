import openpyxl
import pytest

import icftosp

RULES = """\
Attribute,From,To,Minutes
Handler,*,*,90
Kit,*,*,30
Temperature,Hot,Room,60
Temperature,*,*,40
"""
ORDERS = """\
Order,Customer,Handler,Kit,Temperature,Process time,Profit
A,Total Devices,H1,K1,Hot,100,50
B,Acme,H1,K2,Room,100,40
C,Acme,H2,K2,room,100,30
"""
HOT, ROOM, OTHER = "H1 / K1 / Hot", "H1 / K2 / Room", "H2 / K2 / Room"


@pytest.fixture(autouse=True)
def files(desk):
    desk.write(orders=ORDERS, setup_rules=RULES)


def setups(**options):
    book = icftosp.load_instance(
        "orders.csv", capacity=999, setup_rules="setup_rules.csv", **options
    )
    rows = zip(book.types, book.setup, strict=True)
    return {(a, b): time for a, row in rows for b, time in zip(book.types, row, strict=True)}


def test_a_setup_is_the_sum_over_what_differs_each_by_its_most_specific_rule():
    times = setups()
    assert times[HOT, ROOM] == 30 + 60
    assert times[ROOM, HOT] == 30 + 40
    assert times[ROOM, OTHER] == 90
    assert times[HOT, HOT] == 0
    assert times["Idle", ROOM] == 90 + 30 + 40


def test_a_rule_with_one_value_beats_one_with_none(desk):
    desk.write(setup_rules=RULES + "Temperature,*,Hot,45\nKit,Idle,*,5\nHandler,H2,H1,X\n")
    times = setups()
    assert times[ROOM, HOT] == 30 + 45
    assert times["Idle", HOT] == 90 + 5 + 45
    assert times[OTHER, ROOM] == 1e12


def test_testers_start_in_their_state_and_a_blank_differs_from_everything(desk):
    desk.write(testers="Tester,Current handler,Kit,Temperature (°C)\nT1,h1,,Hot\n")
    plan = desk.plan("--capacity", 130)
    assert [(step["order"], step["setup"]) for step in plan["sequence"]] == [("A", 30)]
    assert plan["warnings"] == []


def test_a_lone_tester_starts_in_the_values_of_initial(desk):
    plan = desk.plan("--capacity", 100, "--initial", "H2/K2/Room")
    assert [step["order"] for step in plan["sequence"]] == ["C"]


def test_the_advice_names_a_column_that_is_headed_otherwise(desk):
    desk.write(orders=ORDERS.replace("Temperature", "Temp"))
    assert "--column Temp=attribute:Temperature" in desk.refusal("--capacity", 999)
    assert desk.plan("--capacity", 999, "--column", "Temp=attribute:Temperature")["profit"] == 120


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (RULES + "Kit,K1,*,10\nKit,*,K2,20\n", "rows 6 and 7: the rules tie for the change of Kit"),
        (RULES + "kit,any,,35\n", "row 6, column D (Minutes): the rule ties with that of row 3"),
        (RULES.replace("Kit,*,*", "Kit,*,K1"), "no rule fits the change of Kit from 'K1' to 'K2'"),
        (RULES + "Kit,K1,K2,-5\n", "row 6, column D (Minutes): -5 is negative"),
        (RULES + ",K1,K2,5\n", "row 6, column A (Attribute): the attribute is missing"),
        ("From,To,Minutes\nA,B,3\n", "no setup rules found"),
    ],
)
def test_bad_rules_are_refused_with_place_and_cause(desk, rules, message):
    desk.write(setup_rules=rules)
    assert f"setup_rules.csv: {message}" in desk.refusal("--capacity", 999)


def test_an_exact_rule_settles_a_tie(desk):
    desk.write(setup_rules=RULES + "Kit,K1,*,10\nKit,*,K2,20\nKit,K1,K2,15\n")
    assert setups()[HOT, ROOM] == 15 + 60


def test_an_order_without_a_value_is_refused(desk):
    desk.write(orders=ORDERS.replace("K1", ""))
    assert "row 2, column D (Kit): the Kit is missing" in desk.refusal("--capacity", 999)


def test_rules_in_other_words_than_the_book_are_warned_of(desk):
    desk.write(setup_rules=RULES.replace("Hot,Room", "125C,25C"))
    (warning,) = desk.plan("--capacity", 999)["warnings"]
    assert "Temperature name '125c' and '25c', but the book has Hot and Room" in warning


def test_the_plan_says_what_each_changeover_consists_of(desk):
    desk.write(testers="Tester,Minutes available,Handler,Kit,Temperature\nT1,270,H1,K2,Room\n")
    plan = desk.plan("--xlsx", "plan.xlsx")
    expected = "kit and temperature, 70 min"
    assert [step["changeover"] for step in plan["sequence"]] == ["", expected]
    assert expected in desk.run().out
    assert expected in list(openpyxl.load_workbook("plan.xlsx")["T1"].values)[2]


def test_values_that_differ_only_in_punctuation_are_warned_of(desk):
    orders = ORDERS.replace("H2,K2", "H2,K-2").replace("Hot", "-40").replace(",room", ",40")
    desk.write(orders=orders, setup_rules=RULES + "Total,,,220\n")
    (warning,) = desk.plan("--capacity", 999)["warnings"]
    assert "'K2' and 'K-2' were taken for different values of Kit" in warning


@pytest.mark.parametrize("value", ["Hot, Cold", "Cold or Hot", "Hot°", "H-ot"])
def test_a_rule_that_just_misses_a_value_is_warned_of(desk, value):
    desk.write(setup_rules=f'{RULES}Temperature,Room,"{value}",200\n')
    (warning,) = desk.plan("--capacity", 999)["warnings"]
    assert f"name {value.lower()!r}, but the book has Hot and Room" in warning


def test_a_rule_for_a_value_that_no_lot_has_today_is_only_noted(desk):
    desk.write(setup_rules=f"{RULES}Temperature,Room,Cold,200\n")
    out = " ".join(desk.run("--capacity", 999).out.split())
    assert "also name 'cold', which no planned order and no tester has" in out
    assert "Warning" not in out


def test_two_spellings_of_an_attribute_do_not_count_its_change_twice(desk):
    desk.write(setup_rules=f"{RULES}Kit (swap),*,*,30\n")
    assert "setup_rules.csv: 'Kit' and 'Kit (swap)' both stand" in desk.refusal("--capacity", 999)
