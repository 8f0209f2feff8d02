"""What has changed since the previous plan, in words."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from typing import NamedTuple

from icftosp.books.book import Book
from icftosp.books.floor.previous import Previous
from icftosp.planner.plan import Change, Plan
from icftosp.prose import counted, listed
from icftosp.report.wording import amount

HEADINGS = ("Order", "Change", "Was", "Now", "Why")
NO_LONGER_OPEN = "Running, finished or withdrawn"
_NOTICED_MINUTES = 60


class Row(NamedTuple):
    order: str
    change: str
    was: str
    now: str
    why: str


@dataclass(frozen=True)
class ChangesView:
    plan: Plan
    book: Book
    previous: Previous

    @cached_property
    def rows(self) -> list[Row]:
        """What the operators must do otherwise."""
        changed = [self._row(change) for change in self.plan.changes]
        changed.sort(key=lambda row: ("dropped", "moved", "added").index(row.change))
        return changed + list(self._new_turns())

    @cached_property
    def states(self) -> dict[str, str]:
        """A word or two for each planned order that is frozen or has changed."""
        words = {row.order: row.change for row in self.rows if row.now}
        words |= {row.order: f"from {row.was}" for row in self.rows if row.change == "moved"}
        return words | dict.fromkeys(self.plan.frozen, "frozen")

    def _row(self, change: Change) -> Row:
        order, was, now = change.order, change.was or "", change.now or ""
        if was:
            return Row(order, "moved" if now else "dropped", was, now, change.reason)
        earlier = "It was not planned before" if order in self.previous.listed else "It is new"
        why = change.reason.replace("It was not in the previous plan", earlier)
        return Row(order, "added", was, now, why)

    @cached_property
    def _kept(self) -> dict[str, list[str]]:
        """By tester and in today's turn, the orders that it had before."""
        changed = {change.order for change in self.plan.changes}
        kept: dict[str, list[str]] = {}
        for step in self.plan.sequence:
            if step.order not in changed:
                kept.setdefault(step.tester, []).append(step.order)
        return kept

    def _new_turns(self) -> Iterator[Row]:
        """The fewest lots, or nearly, whose moves turn the old sequences into the new."""
        for tester, now in self._kept.items():
            staying = set(now)
            was = [name for name in self.previous.sequences[tester] if name in staying]
            blocks = SequenceMatcher(None, was, now, autojunk=False).get_matching_blocks()
            in_turn = {turn for _, first, size in blocks for turn in range(first, first + size)}
            for turn, name in enumerate(now):
                if turn not in in_turn:
                    place = f"after {now[turn - 1]}" if turn else f"before {now[1]}"
                    why = f"The plan is better with it {place}."
                    yield Row(name, "new turn", tester, tester, why)

    @cached_property
    def no_longer_open(self) -> list[Row]:
        """The lots that were planned, and that the book itself has taken out of the plan."""
        open_orders = {order.id for order in self.book.instance.orders}
        running = {lot.order: tester for tester, lot in self.book.floor.running.items()}
        reasons = {row.order: row.left_out for row in self.book.source if row.left_out}
        rows = []
        for tester, names in self.previous.sequences.items():
            for name in names:
                if name in running:
                    rows.append(Row(name, "running", tester, running[name], "It is running now."))
                elif name not in open_orders:
                    reason = reasons.get(name, "the book no longer has it")
                    rows.append(
                        Row(name, "not open", tester, "", f"{reason[0].upper()}{reason[1:]}.")
                    )
        return rows

    @property
    def headline(self) -> str:
        counts = Counter(row.change for row in self.rows)
        if not counts:
            return "Since the last plan, no open lot has changed its tester or its turn."
        words = {"moved": "moved to another tester", "new turn": "in a new turn"}
        parts = [f"{counted(count, 'lot')} {words.get(how, how)}" for how, count in counts.items()]
        return f"Since the last plan: {listed(parts)}."

    @property
    def details(self) -> list[str]:
        return list(filter(None, [self._staying(), self._terms()]))

    def _staying(self) -> str:
        kept = {name for names in self._kept.values() for name in names}
        open_before = len(kept) + sum(change.was is not None for change in self.plan.changes)
        text = f"Planned lots still open: {open_before:,}. Still on their testers: {len(kept):,}."
        if not self.previous.has_clock:
            return text
        was = {row.order: row.start for lane in self.previous.lanes.values() for row in lane}
        starts = (
            (step.start, was[step.order]) for step in self.plan.sequence if step.order in kept
        )
        shifted = sum(old is not None and abs(new - old) > _NOTICED_MINUTES for new, old in starts)
        if shifted:
            text += f" The start of {shifted:,} of them shifts by more than an hour."
        return text

    def _terms(self) -> str:
        text = (
            f"A lot is moved or dropped only if it must be, or if that earns more than the change "
            f"cost of {amount(self.plan.change_cost or 0)} (--change-cost). "
            "The profit shown is the true one."
        )
        if self.plan.frozen:
            text += f" These lots are frozen: {listed(self.plan.frozen, 8)}."
        return text
