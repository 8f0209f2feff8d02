"""The rows of a plan that `icftosp solve` wrote, and the turn that they give each lot."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

_SLACK = 1.0
"""Minutes. A spreadsheet may have dropped the seconds."""


class PlanRow(NamedTuple):
    order: str
    place: str
    tester: str | None = None
    """None where the order is not planned, and empty where the plan names no tester."""
    position: float | None = None
    start: float | None = None
    end: float | None = None


class StoredPlan(NamedTuple):
    lanes: dict[str, list[PlanRow]]
    """By tester, in turn."""
    others: list[PlanRow]
    """The orders that it lists and does not plan."""
    dated: bool
    """Whether its times are dates. If not, they count from a start that it does not tell."""
    reordered: dict[str, str]
    """By tester, what gave the turn, if that is against the starts."""

    @classmethod
    def of(cls, rows: Sequence[PlanRow], *, dated: bool, is_sorted: bool) -> "StoredPlan":
        """Rows that a spreadsheet has sorted by some column say nothing by their order."""
        planned = _with_one_spelling([row for row in rows if row.tester is not None])
        blocks = [tester for tester, _ in groupby(row.tester for row in planned)]
        by_tester: dict[str, list[PlanRow]] = {}
        for row in planned:
            by_tester.setdefault(row.tester or "", []).append(row)
        rows_count = not is_sorted and len(blocks) == len(by_tester)
        lanes = {}
        reordered = {}
        for tester, lane in by_tester.items():
            lanes[tester], source = _in_turn(lane, rows_count=rows_count)
            if source:
                reordered[tester] = source
        return cls(lanes, [row for row in rows if row.tester is None], dated, reordered)

    @property
    def rows(self) -> list[PlanRow]:
        return [row for lane in self.lanes.values() for row in lane] + self.others


def _with_one_spelling(rows: list[PlanRow]) -> list[PlanRow]:
    """A planner may have typed "t2" for T2."""
    spellings: dict[str, str] = {}
    for name, _ in Counter(row.tester or "" for row in rows).most_common():
        spellings.setdefault(name.casefold(), name)
    return [row._replace(tester=spellings[(row.tester or "").casefold()]) for row in rows]


def _in_turn(lane: list[PlanRow], *, rows_count: bool) -> tuple[list[PlanRow], str]:
    """As written, the rows, the positions and the starts agree. The odd one out is the edit."""
    by_start = _sorted_by(lane, [row.start for row in lane], follow=rows_count)
    if any(row.position is not None for row in lane):
        by_position = _sorted_by(by_start, [row.position for row in by_start], follow=True)
        if by_position != by_start:
            return by_position, "the positions"
    if rows_count and lane != by_start and _follow_each_other(by_start):
        return lane, "the order of the rows"
    return by_start, ""


def _sorted_by(rows: list[PlanRow], keys: list[float | None], *, follow: bool) -> list[PlanRow]:
    """A row with no key goes last, unless it is to `follow` the row above it."""
    filled = []
    above = -math.inf
    for key in keys:
        if key is not None:
            above = key
        filled.append(above if follow or key is not None else math.inf)
    return [rows[index] for index in sorted(range(len(rows)), key=filled.__getitem__)]


def _follow_each_other(rows: Iterable[PlanRow]) -> bool:
    """Times that overlap were edited, or came with a row from another tester."""
    spans = [(row.start, row.end) for row in rows if row.start is not None and row.end is not None]
    return all(end <= start + _SLACK for (_, end), (start, _) in pairwise(spans))
