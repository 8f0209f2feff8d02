"""A report's content, apart from its format. All text is plain: each renderer escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Spec = dict[str, Any]
"""A Vega-Lite chart."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""
    """`lead`, `warning`, `note`, `code` or nothing."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    """So many columns hold text; the rest hold numbers."""
    note: str = ""
    detail: bool = False
    """Folded away where the format allows."""
    bold: frozenset[tuple[int, int]] = frozenset()
    """Cells, by row and column."""


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    note: str
    spec: Spec


Block = Paragraph | Table | Chart


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: list[Block] = field(default_factory=list)
