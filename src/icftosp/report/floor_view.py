"""What a plan shows of its floor: the running lots, the changeovers and the downtime."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from icftosp.books.book import Book
from icftosp.books.floor.calendar import OFF_SHIFT, Stop, bare_stops
from icftosp.problem.instance import Tester
from icftosp.problem.schedule import Step
from icftosp.problem.uptime import Uptime
from icftosp.prose import listed
from icftosp.report.wording import amount


@dataclass(frozen=True)
class FloorView:
    book: Book
    planned: Sequence[Step]

    @cached_property
    def running(self) -> dict[str, Step]:
        """By order. The plan has no share in their setups or their profit."""
        return {
            lot.order: Step(lot.order, lot.type, 0.0, 0.0, lot.end or 0.0, 0.0, tester)
            for tester, lot in self.book.floor.running.items()
        }

    @cached_property
    def lanes(self) -> dict[str, list[Step]]:
        """By tester, with its running lot first."""
        lanes: dict[str, list[Step]] = {tester.name: [] for tester in self.book.instance.floor}
        for step in (*self.running.values(), *self.planned):
            lanes[step.tester].append(step)
        return lanes

    @cached_property
    def steps(self) -> list[Step]:
        return [step for lane in self.lanes.values() for step in lane]

    @cached_property
    def changeovers(self) -> dict[str, str]:
        """By order, as in "kit and temperature, 70 min". Only setup rules can tell."""
        rules = self.book.floor.rules
        if not rules:
            return {}
        texts = {}
        for tester in self.book.instance.floor:
            lane = [step for step in self.lanes[tester.name] if step.order not in self.running]
            types = pairwise([tester.initial, *(step.type for step in lane)])
            for step, (source, target) in zip(lane, types, strict=True):
                if names := list(map(_within_a_sentence, rules.changed(source, target))):
                    texts[step.order] = f"{listed(names, len(names))}, {amount(step.setup)} min"
        return texts

    @cached_property
    def stops(self) -> Mapping[str, Sequence[Stop]]:
        """By tester. An instance file gives no reasons."""
        testers = self.book.instance.floor
        return self.book.floor.stops or {tester.name: bare_stops(tester) for tester in testers}

    @property
    def has_stops(self) -> bool:
        return any(self.stops.values())

    def down_time(self, tester: Tester) -> float:
        uptime = Uptime((stop.start, stop.end) for stop in self.stops[tester.name])
        return math.fsum(end - start for start, end in uptime.pauses)

    def running_time(self, tester: Tester) -> float:
        """The working minutes that its running lot takes of its time."""
        uptime = Uptime.of(tester.downtime)
        unavailable = tester.capacity - float(uptime.worked(tester.capacity))
        return max(unavailable - self.down_time(tester), 0)

    def units(self, step: Step) -> int | None:
        """Of a running lot, those that are left."""
        if step.order in self.running:
            return self.book.floor.running[step.tester].units
        return self._lot_sizes[step.order]

    @cached_property
    def _lot_sizes(self) -> dict[str, int]:
        return {order.id: order.lot_size for order in self.book.instance.orders}

    @cached_property
    def remarks(self) -> dict[str, dict[str, str]]:
        """The columns of text that this floor adds to a table, by heading and by order."""
        pauses = {step.order: self._pauses_of(step) for step in self.steps}
        columns = {"Changeover": self.changeovers, "Pauses": pauses}
        return {heading: texts for heading, texts in columns.items() if any(texts.values())}

    def _pauses_of(self, step: Step) -> str:
        """What interrupts its testing."""
        stops = self.stops[step.tester]
        within = (stop for stop in stops if stop.start < step.end and stop.end > step.start)
        reasons = dict.fromkeys(stop.reason for stop in within)
        return ", ".join(sorted(reasons, key=lambda reason: reason == OFF_SHIFT))


def _within_a_sentence(name: str) -> str:
    """A name such as "DUT board" keeps its capitals."""
    return " ".join(
        word.lower() if word.istitle() and len(word) > 1 else word for word in name.split()
    )
