"""Every run of a tuning's search, judged by all that the other runs have shown so far."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.record import FAILURES, Answer, Record, Reference
from icftosp.solvers.base import Params


@dataclass(frozen=True)
class Fault:
    """A run that gave a wrong answer, or none."""

    record: Record
    answer: Answer
    """As it was judged."""

    @property
    def wrong(self) -> bool:
        """A schedule that only the formulation got wrong says nothing against the solver."""
        return self.answer.status == "invalid" and self.answer.fault != "formulation"

    def __str__(self) -> str:
        return f"{self.answer.status} on {self.record.run.instance.name}: {self.answer.message}"


def fault_of(record: Record, judged: Judged) -> Fault | None:
    if judged.answer.status in (*FAILURES, "skipped"):
        return Fault(record, judged.answer)
    return None


class Ledger:
    """Thousands of runs cannot all be checked against each other after every new one.

    So a run is checked against the *witnesses* of its instance: the runs that raised the best known
    objective. Only `judge_all` sets every run against every other.
    """

    def __init__(self, references: Mapping[str, Reference]) -> None:
        self.records: dict[str, Record] = {}
        self._references = references
        self._by_params: dict[str, list[Record]] = defaultdict(list)
        self._witnesses: dict[str, dict[str, Record]] = defaultdict(dict)
        self._best: dict[str, float | None] = {}
        self._verdicts: dict[str, dict[str, Judged]] = defaultdict(dict)
        """By instance and run. A new witness voids those of its instance."""

    def add(self, record: Record) -> None:
        key = record.run.key
        if key in self.records:
            return
        self.records[key] = record
        self._by_params[_name(record.run.solver.params)].append(record)
        instance = record.run.instance.digest
        judged = self.judged(record)
        is_news = instance not in self._best or judged.best != self._best[instance]
        if is_news and judged.answer.verified:
            self._best[instance] = judged.best
            self._witnesses[instance][key] = record
            self._verdicts[instance].clear()

    def judged(self, record: Record) -> Judged:
        key = record.run.key
        instance = record.run.instance.digest
        verdicts = self._verdicts[instance]
        if key not in verdicts:
            records = self._witnesses[instance] | {key: record}
            verdicts[key] = crosscheck(records, self._references)[key]
        return verdicts[key]

    def judge_all(self) -> None:
        for key, judged in crosscheck(self.records, self._references).items():
            self._verdicts[self.records[key].run.instance.digest][key] = judged

    def fault(self, record: Record) -> Fault | None:
        return fault_of(record, self.judged(record))

    def faults(self, params: Params) -> list[Fault]:
        """Of all the runs with these parameters."""
        faults = map(self.fault, self._by_params[_name(params)])
        return [fault for fault in faults if fault]


def _name(params: Params) -> str:
    return repr(sorted(params.items()))
