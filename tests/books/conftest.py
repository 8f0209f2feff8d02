import re
import shlex

import openpyxl
import pytest

from icftosp.books.book import read_book
from icftosp.books.options import BookOptions

SETUPS = "From,Idle,QFN48,BGA256\nIdle,0,30,40\nQFN48,10,0,60\nBGA256,10,60,0\n"


class Shelf:
    """Three orders. Each keyword replaces or adds a column, and None takes one away."""

    RIGHT = [(100, 1000), (200, 1000), (200, 800)]

    def __init__(self, folder):
        self.folder = folder
        (folder / "setups.csv").write_text(SETUPS)

    def rows(self, columns=()):
        table = {
            "Order": ["SO1", "SO2", "SO3"],
            "Test type": ["QFN48", "QFN48", "BGA256"],
            "Test time": [0.1, 0.1, 0.2],
            "Qty": [1000, 2000, 1000],
            "Profit": [1, 0.5, 0.8],
        } | dict(columns)
        table = {name: cells for name, cells in table.items() if cells is not None}
        return [list(table), *map(list, zip(*table.values(), strict=True))]

    def csv(self, columns=(), above="", below=""):
        lines = [above, *("\t".join(map(str, row)) for row in self.rows(columns)), below]
        (self.folder / "orders.csv").write_text("\n".join(lines))
        return self.folder / "orders.csv"

    def xlsx(self, columns=(), change=lambda sheet: None, above=()):
        book = openpyxl.Workbook()
        for row in (*above, *self.rows(columns)):
            book.active.append(row)
        change(book.active)
        book.save(self.folder / "orders.xlsx")
        return self.folder / "orders.xlsx"

    def read(self, path, **options):
        """Each lot's minutes and profit, and the warnings."""
        options = {"setups": self.folder / "setups.csv", "capacity": 400} | options
        self.book = read_book(path, BookOptions(**options))
        lots = [(round(o.duration, 6), round(o.profit, 6)) for o in self.book.instance.orders]
        return lots, self.book.findings.warnings

    @staticmethod
    def advice(message):
        """Each option with a value in a message, as a shell would split it."""
        value = r"""(?:'[^']*'|"[^"]*"|[^\s'"])+"""
        found = re.findall(rf"--(?:column|ignore-text|setup-unit|capacity)[ =]{value}", message)
        return [shlex.split(text.rstrip(".,;")) for text in found]


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path)
