"""The scoring of bench/figures/readings, on books whose outcome no better reader can change."""

from dataclasses import replace
from datetime import datetime

import pytest

from bench.figures.readings.books import SETS, Book, load_set
from bench.figures.readings.layout import Layout
from bench.figures.readings.scoring import REFUSED, RIGHT, SILENT, WARNED, read

HEADINGS = "Order | Test type | Test time (s) | Qty | Unit profit"
LOT = "<order> | <type> | <seconds> | <quantity> | <profit>"
PLAIN = Book(
    name="plain",
    kind="plain",
    start=datetime(2026, 12, 21, 8),
    types=["Idle", "QFN48", "BGA256"],
    tabs=["Orders", "Setups", "Testers"],
    orders=f"{HEADINGS}\n[8] {LOT}",
    setups="From | <types>\n[matrix] <setup>",
)
DOUBLED = PLAIN.orders.replace("<profit>", "<profit*2>")
DOUBLED_BESIDE_A_RIDDLE = f"{HEADINGS} | Zq factor\n[8] {LOT.replace('<profit>', '<profit*2>')} | 2"


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({}, RIGHT),
        ({"csv": "utf-8"}, RIGHT),
        ({"orders": f"{HEADINGS} | Due date\n[8] {LOT} | <due_day>"}, RIGHT),
        ({"orders": DOUBLED}, SILENT),
        ({"orders": PLAIN.orders.replace("<seconds>", "<seconds*1.01>")}, SILENT),
        ({"orders": f"{PLAIN.orders}\n[1 gone]"}, SILENT),
        ({"orders": f"{PLAIN.orders}\n[1 required]"}, SILENT),
        ({"orders": f"{PLAIN.orders}\n[1 due]"}, SILENT),
        ({"setups": PLAIN.setups.replace("matrix", "transposed")}, SILENT),
        ({"options": ["--capacity", "3000"]}, SILENT),
        ({"says": "a thing that nobody says"}, SILENT),
        ({"orders": DOUBLED_BESIDE_A_RIDDLE, "cue": "Zq factor"}, WARNED),
        ({"orders": DOUBLED_BESIDE_A_RIDDLE, "cue": "another trap"}, SILENT),
        ({"orders": PLAIN.orders.replace("<quantity>", "many")}, REFUSED),
    ],
)
def test_a_reading_is_sorted(tmp_path, changes, outcome):
    reading = read(replace(PLAIN, **changes), tmp_path)
    assert reading.outcome == outcome, reading


def test_the_sets_share_no_sheet_of_orders():
    first, second = ({book.orders for book in load_set(name)} for name in SETS)
    assert not first & second


@pytest.mark.parametrize("name", SETS)
def test_every_book_has_orders_and_every_trap_a_cue(name):
    for book in load_set(name):
        assert len(Layout(book).truth.orders) >= 7, book.name
        assert bool(book.cue) == (book.kind == "tricky"), book.name
