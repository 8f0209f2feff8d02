"""Every run of a tuning's search, judged by all that the other runs have shown so far."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from icftosp.checks.claims import Judged, crosscheck
from icftosp.results.record import FAILURES, Answer, Record, Reference
from icftosp.solvers.base import Params
from icftosp.tolerance import exceeds

_Instance = tuple[str, str]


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

    def is_in(self, formulation: str) -> bool:
        """Any, if none is named."""
        return formulation in ("", self.record.run.formulation)


def fault_of(record: Record, judged: Judged) -> Fault | None:
    if judged.answer.status in (*FAILURES, "skipped"):
        return Fault(record, judged.answer)
    return None


def disputes(records: Mapping[str, Record], judged: Mapping[str, Judged]) -> dict[str, str]:
    """By instance, how its formulations disagree. One of ours does so by losing profit."""
    found = {}
    for key, verdict in judged.items():
        record = records[key]
        best = verdict.best or 0
        reached = best - (verdict.lost_profit or 0)
        if verdict.disagreement:
            found[record.run.instance.name] = str(verdict.disagreement)
        elif exceeds(best, reached, record.run.tolerance, record.objective_floor):
            optima = f"{record.run.formulation}: at most {reached:.10g}; best known: {best:.10g}"
            found[record.run.instance.name] = optima
    return dict(sorted(found.items()))


class Ledger:
    """Thousands of runs cannot all be checked against each other after every new one.

    So a run is checked against the *witnesses* of its instance: the runs that raised the best
    objective found in their model. Only `judge_all` sets every run against every other.
    """

    def __init__(self, references: Mapping[str, Reference]) -> None:
        self.records: dict[str, Record] = {}
        self.disputes: dict[str, str] = {}
        """As of the last `judge_all`."""
        self._references = references
        self._by_params: dict[str, list[Record]] = defaultdict(list)
        self._witnesses: dict[_Instance, dict[str, Record]] = defaultdict(dict)
        self._best: dict[str | None, float] = {}
        """By model, and signed so that more is better."""
        self._verdicts: dict[_Instance, dict[str, Judged]] = defaultdict(dict)
        """By instance and run. A new witness voids those of its instance."""

    def add(self, record: Record) -> None:
        run = record.run
        key = run.key
        if key in self.records:
            return
        self.records[key] = record
        self._by_params[_name(run.solver.params)].append(record)
        answer = self.judged(record).answer
        if not answer.verified or answer.objective is None:
            return
        value = answer.objective if record.model and record.model.maximize else -answer.objective
        if value > self._best.get(run.model, -math.inf):
            self._best[run.model] = value
            self._witnesses[run.instance.key][key] = record
            self._verdicts[run.instance.key].clear()

    def judged(self, record: Record) -> Judged:
        key = record.run.key
        instance = record.run.instance.key
        verdicts = self._verdicts[instance]
        if key not in verdicts:
            records = self._witnesses[instance] | {key: record}
            verdicts[key] = crosscheck(records, self._references)[key]
        return verdicts[key]

    def judge_all(self) -> None:
        verdicts = crosscheck(self.records, self._references)
        self.disputes = disputes(self.records, verdicts)
        for key, judged in verdicts.items():
            self._verdicts[self.records[key].run.instance.key][key] = judged

    def fault(self, record: Record) -> Fault | None:
        return fault_of(record, self.judged(record))

    def faults(self, params: Params) -> list[Fault]:
        """Of all the runs with these parameters."""
        faults = map(self.fault, self._by_params[_name(params)])
        return [fault for fault in faults if fault]


def _name(params: Params) -> str:
    return repr(sorted(params.items()))
