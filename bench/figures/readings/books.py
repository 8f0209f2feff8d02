"""The books of a set, as its YAML file describes them. layout.py explains a sheet's text."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import yaml

SETS = "first", "second"
KINDS = "plain", "tricky"


@dataclass(frozen=True)
class Book:
    name: str
    kind: str
    start: datetime
    types: list[str]
    tabs: list[str]
    """The names of the sheets of orders, setups and testers."""
    orders: str
    setups: str
    testers: str | None = None
    more: dict[str, str] = field(default_factory=dict)
    """Further sheets, by name."""
    csv: str | None = None
    """The encoding, for a book in CSV files. Any other is a workbook."""
    delimiter: str = ","
    decimal: str = "."
    strict: bool = False
    date_1904: bool = False
    calls: list[list[Any]] = field(default_factory=list)
    """Methods of XlsxWriter to call on the sheet of orders, each with its arguments."""
    options: list[str] = field(default_factory=list)
    cue: str | None = None
    """A pattern that a warning must match to be about this book's trap."""
    says: str | None = None
    """A pattern that a note or a warning must match, even if the figures are right."""


def load_set(name: str) -> list[Book]:
    described = yaml.safe_load(Path(__file__).with_name(f"{name}.yaml").read_text("utf-8"))
    return [
        Book(name=title, kind=kind, **described["defaults"] | keys)
        for kind in KINDS
        for title, keys in described[kind].items()
    ]
