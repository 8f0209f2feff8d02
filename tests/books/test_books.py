import csv
import io
import zipfile

import openpyxl
import pytest

import icftosp
from icftosp.books.book import read_book
from icftosp.books.options import BookOptions
from icftosp.books.sheet import MAX_ROWS

ORDERS = "Order No.,Test type,Process time,Lot size,Profit\nA1,1,2.5,1200,12\nA2,2,3,4,18.25\n"
NOTED = ORDERS.replace("\n", ",\n").replace("Profit,", "Profit,Note")
SETUPS = "From,Idle,1,2\nIdle,-,22,23\n1,20,-,16.5\n2,21,7,-\n"


def figures(instance):
    """What a plan depends on, whatever the types are called and however they are ordered."""
    nodes = [instance.initial_type, *instance.order_types]
    setups = [[instance.setup[a][b] for b in nodes[1:]] for a in nodes]
    return [(o.unit_time, o.lot_size, o.unit_profit) for o in instance.orders], setups


CLEAN = [(2.5, 1200, 12), (3, 4, 18.25)], [[22, 23], [0, 16.5], [7, 0]]


@pytest.fixture
def load(tmp_path):
    def load(orders=ORDERS, setups=SETUPS, saved_as="utf-8", **options):
        (tmp_path / "orders.csv").write_bytes(orders.encode(saved_as))
        (tmp_path / "setups.csv").write_bytes(setups.encode(saved_as))
        return icftosp.load_instance(
            tmp_path / "orders.csv", tmp_path / "setups.csv", **{"capacity": 9999} | options
        )

    return load


def european(text):
    return text.replace(",", ";").replace(".5", ",5").replace(".25", ",25")


HABITS = {
    "clean": lambda text: text,
    "semicolons and decimal commas": european,
    "european thousands": lambda text: european(text).replace("1200", "1.200"),
    "tabs": lambda text: text.replace(",", "\t"),
    "thousands": lambda text: text.replace("1200", '"1,200"'),
    "thousands with a space": lambda text: text.replace("1200", "1\u202f200"),
    "stray spaces": lambda text: text.replace(",", " , "),
    "blank rows": lambda text: text.replace("\n", "\r\n\r\n,,,\r\n"),
    "old Mac lines": lambda text: text.replace("\n", "\r"),
    "a title": lambda text: f"Week 12, tester 3\n\n{text}",
    "a separator hint": lambda text: f"sep=;\n{european(text)}",
    "blank diagonal": lambda text: text.replace("-", ""),
    "an empty first column": lambda text: "".join(f",{line}\n" for line in text.splitlines()),
    "a separator that ends each data row": lambda text: text.replace("\n", ",\n").replace(
        ",\n", "\n", 1
    ),
    "capitals": lambda text: text.upper(),
}


@pytest.mark.parametrize("habit", HABITS)
def test_files_as_people_save_them_read_like_clean_ones(load, habit):
    assert figures(load(HABITS[habit](ORDERS), HABITS[habit](SETUPS))) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "one", "two"),
    [
        ("utf-8-sig", "測試甲", "測試乙"),
        ("utf-16", "測試甲", "測試乙"),
        ("utf-16-be", "Kälte", "Wärme"),
        ("cp1252", "Kälte 5°C", "Été"),
        ("cp950", "高溫", "低溫"),
        ("gbk", "高温", "低温"),
        ("cp932", "テスト", "高温"),
        ("cp1251", "Холод", "Тепло"),
    ],
)
def test_names_come_out_right_in_any_encoding(load, encoding, one, two):
    orders = ORDERS.replace("A1,1", f"A1,{one}").replace("A2,2", f"A2,{two}")
    instance = load(
        orders, f"From,Idle,{one},{two}\nIdle,-,22,23\n{one},20,-,16.5\n{two},21,7,-\n", encoding
    )
    assert instance.types == ("Idle", one, two)
    assert figures(instance) == CLEAN


def test_a_doubtful_code_page_is_said_and_can_be_named(load, tmp_path):
    orders = ORDERS.replace("A1", "假悵")  # in GBK the same bytes are everyday characters too
    assert load(orders, saved_as="cp950", encoding="cp950").orders[0].id == "假悵"
    book = read_book(tmp_path / "orders.csv", BookOptions(tmp_path / "setups.csv", 99))
    assert figures(book.instance) == CLEAN
    assert "read as gbk, though cp950 would fit too" in book.findings.notes[0]


def test_bytes_that_make_no_sense_are_refused(load):
    with pytest.raises(icftosp.InputError, match=r"orders.csv: row 3: not UTF-8.*--encoding"):
        load(ORDERS.replace("A2", "\x81\x1f"), saved_as="latin-1")


@pytest.mark.parametrize(
    "setups",
    [
        ",2,Idle,1\n1,16.5,20,-\n2,0,21,7\nIdle,23,,22\n",
        "From,1.0,2.0\nIdle,22,23\n1.0,-,16.5\n2.0,7,-\n",
        "Time,to,FROM\n22,1,Idle\n23,2,Idle\n16.5,2,1\n7,1,2\n",
        "From,idle,1,2,Remark\nIdle,-,22,23,2 people\n1,20,-,16.5,\n2,21,7,-,\n",
    ],
)
def test_setups_in_any_layout(load, setups):
    assert figures(load(setups=setups)) == CLEAN


def test_headings_in_any_order_and_spelling_with_extras(load, tmp_path):
    load(
        "unit_profit,Customer,QTY,type,Test time (min),id\n"
        "$12,X,1200,1.0,2.5,A1\n18.25,Y,4,2,3,A2\n"
    )
    book = read_book(tmp_path / "orders.csv", BookOptions(tmp_path / "setups.csv", 99))
    assert figures(book.instance) == CLEAN
    assert '"Test time (min)" as minutes per unit' in " ".join(book.findings.notes)
    assert 'Columns ignored: "Customer".' in book.findings.notes


def test_the_clearest_heading_names_the_order(load):
    assert load("No.,Name,Order,Type,Time,Profit\n1,x,a,1,2,3\n2,x,b,2,2,3\n").orders[0].id == "a"


def test_lot_size_defaults_to_one(load):
    assert load("Order,Type,Time,Profit\na,1,2,3\nb,2,2,3\n").orders[0].lot_size == 1


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (ORDERS + "A3,7,1,1,1\n", r"row 4, column B \(Test type\): unknown type '7'"),
        (
            ORDERS + "A1,1,1,1,1\n",
            r"row 4, column A \(Order No.\): duplicate order 'A1', first in row 2",
        ),
        (ORDERS + ",,5,1000,30\n", "row 4, column B .*the type is missing"),
        (ORDERS + "A3,1,-1,1,1\n", "row 4, column C .*negative"),
        (ORDERS + "A3,1,nan,1,1\n", "row 4, column C .*not a number"),
        (ORDERS + "A3,1,1,1.5,1\n", "row 4, column D .*not a whole number"),
        (ORDERS + "A3,1,1,,1\n", "row 4, column D .*empty"),
        (ORDERS + "A3,1,1,1,1,234\n", "row 4, column F: a cell with no heading"),
        (
            'Order,Type,Time,Profit\na,1,2,"1,234"\n',
            r"row 2, column D \(Profit\): '1,234' could be 1.234 or 1234",
        ),
        ("Order;Type;Time;Profit\na;1;2;1.234\n", "row 2, column D .*could be"),
        (ORDERS.replace("Lot size", "Unit profit"), "row 1, column E: .*could both be"),
        (NOTED.replace("1200", "1,200"), "row 2, column G: a cell with no heading"),
        (NOTED.replace("12,\n", '12,"rush\n'), "row 2, column F: a stray quotation mark"),
        (NOTED.replace(",\n", ',"\n'), "row 2, column F: a stray quotation mark"),
        (ORDERS.replace("Lot size", "Qty (wafers)"), "row 1, column D .*if this is the lot size"),
        (ORDERS.replace("Profit", "Profit/hour"), "row 1: no column 'Profit'"),
        (ORDERS.replace("Profit", "Margin %"), "row 1, column E .*needs a price"),
        (ORDERS.splitlines()[0], "no orders"),
        ("", "no header"),
    ],
)
def test_a_wrong_order_sheet_is_refused_with_its_place(load, orders, message):
    with pytest.raises(icftosp.InputError, match=f"orders.csv: {message}"):
        load(orders)


@pytest.mark.parametrize(
    ("setups", "message"),
    [
        (SETUPS.replace("16.5", ""), "row 3, column D: the setup from '1' to '2' is missing"),
        (SETUPS.replace("16.5", "-"), "row 3, column D: the setup from '1' to '2' is missing"),
        ("From,To,Time\nIdle,1,2\nIdle,2,2\n1,2,3\n", "the setup from '2' to '1' is missing"),
        ("From,To,Time\nIdle,1,2\nIdle,1,3\n", "row 3, column C: a second, different setup"),
        (SETUPS + "1,1,1,1\n", "row 5, column A: type '1' stands twice"),
        (
            SETUPS.replace("Idle", "Cold") + "Spare,1,1,1\n",
            "which type .*'Cold', 'Spare' have no orders; say it with --initial",
        ),
        (",0,1,2\n,-,22,22\n,22,-,22\n,22,22,-\n", "no setups found"),
        ("hello\nworld\n", "no setups found"),
    ],
)
def test_wrong_setups_are_refused_with_their_place(load, setups, message):
    with pytest.raises(icftosp.InputError, match=f"setups.csv: {message}"):
        load(setups=setups)


def test_options_settle_what_the_files_leave_open(load):
    orders = 'Order,Type,Time,Profit\na,1,2,"1,234"\nb,2,2,1\n'
    assert load(orders, decimal="point").orders[0].unit_profit == 1234
    assert load(orders, decimal="comma").orders[0].unit_profit == 1.234
    assert load(initial="2.0").initial == "2"


def test_too_many_rows_are_refused(load):
    with pytest.raises(icftosp.InputError, match="more than the limit of 200,000 rows"):
        load(ORDERS + "a,1,1,1,1\n" * MAX_ROWS)


def workbook(path, **sheets):
    def typed(text):
        try:
            return float(text)
        except ValueError:
            return text

    book = openpyxl.Workbook()
    book.active["A1"] = "Read me"
    for name, text in sheets.items():
        page = book.create_sheet(name)
        for row in csv.reader(io.StringIO(f"A title\n\n{text}")):
            page.append([typed(cell) for cell in row])
    book.save(path)
    return path


def test_a_workbooks_sheets_are_found_by_their_content(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Sheet2=SETUPS, Sheet3=ORDERS)
    assert figures(icftosp.load_instance(path, capacity=9999)) == CLEAN


def test_a_workbooks_faults_name_the_sheet(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Orders=ORDERS.replace("18.25", "=1+1"), Setups=SETUPS)
    with pytest.raises(
        icftosp.InputError, match=r"sheet 'Orders': row 5, column E .*never calculated"
    ):
        icftosp.load_instance(path, capacity=99)
    path = workbook(tmp_path / "book.xlsx", May=ORDERS, June=ORDERS, Setups=SETUPS)
    with pytest.raises(
        icftosp.InputError, match=r"cannot tell which sheet holds the orders \('May', 'June'\)"
    ):
        icftosp.load_instance(path, capacity=99)


def test_a_damaged_or_explosive_workbook_is_refused(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Orders=ORDERS, Setups=SETUPS)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(icftosp.InputError, match="not a readable"):
        icftosp.load_instance(path, capacity=99)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(129 << 20))
    with pytest.raises(icftosp.InputError, match="unpacks to more than the limit"):
        icftosp.load_instance(path, capacity=99)
