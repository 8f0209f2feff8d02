"""`stop=decided`: makes the runs instance by instance, for as long as they are needed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from icftosp.analysis.race import Race, judge_race
from icftosp.analysis.table import run_table
from icftosp.campaign.dispatch import Dispatcher
from icftosp.campaign.executor import Executor
from icftosp.campaign.runs import PlannedRun
from icftosp.errors import InputError
from icftosp.files import digest
from icftosp.results.folder import Results, read_stored
from icftosp.results.record import (
    MPS_FORMULATION,
    NOT_APPLICABLE,
    Conventions,
    RacePlan,
    Record,
    Run,
)

_CONTENDER = {"solver", "strategy", "limits", "lp_method", "start"}
"""With the formulation, the fields of a run that say who ran."""


def plan_race(runs: list[PlannedRun], seed: int) -> RacePlan:
    formulations = {planned.run.formulation for planned in runs} - {MPS_FORMULATION, NOT_APPLICABLE}
    keys: dict[tuple[tuple[str, str], str], list[str]] = defaultdict(list)
    able = set()
    for planned in runs:
        cell = planned.run.instance.key, _contender(planned.run, formulations)
        keys[cell].append(planned.key)
        if not planned.refusal:
            able.add(cell)
    instances = sorted({instance for instance, _ in keys}, key=lambda key: digest([seed, key]))
    contenders = sorted({contender for _, contender in keys})

    # As in a ranking, these would shrink the comparison of the others.
    tried = {instance for instance, _ in able}
    covered = {one: sum((key, one) in able for key in tried) for one in contenders}
    partial = {one for instance, one in keys.keys() - able if instance in tried}
    partial |= {one for one in contenders if 2 * covered[one] < max(covered.values())}
    return RacePlan(
        heats=tuple(tuple(tuple(keys[key, one]) for one in contenders) for key in instances),
        partial=tuple(sorted(map(contenders.index, partial))),
    )


def _contender(run: Run, formulations: set[str]) -> str:
    """A model file has no formulation to choose, so beside just one, it goes with that."""
    formulation = run.formulation
    if formulation == MPS_FORMULATION and len(formulations) == 1:
        (formulation,) = formulations
    return digest([formulation, run.model_dump(include=_CONTENDER)])


class Referee:
    """Follows the records as they come, and says which runs the race still needs."""

    def __init__(
        self, plan: RacePlan, results: Results, missing: Iterable[str], conventions: Conventions
    ) -> None:
        self.plan = plan
        self._places = plan.places()
        self._conventions = conventions
        self._missing = set(missing)
        # A formulation that is back in an earlier version has its runs back.
        restored = {name: one for name, one in results.stale.items() if name in self._places}
        known = results.records | restored
        # A run that is to be made again has no say until then.
        kept = {name: one for name, one in known.items() if name not in self._missing}
        self._results = replace(results, records=kept)
        self._table = run_table(self._results)
        self._unjudged: set[tuple[str, str]] = set()
        self._has_comeback = False
        self.race: Race = judge_race(plan, self._table, conventions)

    def needs(self, planned: PlannedRun) -> bool:
        _, contender = self._places[planned.key]
        is_in = not self.race.is_decided and contender in self.race.running
        return is_in and planned.key in self._missing

    def run(self, runs: list[PlannedRun], dispatcher: Dispatcher, executor: Executor) -> None:
        """Free workers go on to later heats, though a decision waits for the earlier ones."""
        # Within a heat the runs keep their shuffled order.
        in_order = sorted(runs, key=lambda planned: self._places[planned.key][0])
        while needed := list(filter(self.needs, in_order)):
            self._has_comeback = False
            dispatcher.observer.stage("Racing, at most", len(needed))
            dispatcher.run(needed, executor, self._take, self._is_next)
            self._look()

    def _is_next(self, planned: PlannedRun) -> bool:
        """If a dropped contender comes back, the queue is given up, so that it catches up first."""
        return not self._has_comeback and self.needs(planned)

    def _take(self, planned: PlannedRun) -> tuple[()]:
        self._missing.discard(planned.key)
        path = self._results.folder.record(planned.key)
        try:
            self._results.records[planned.key] = read_stored(path, Record)
        except InputError:  # another version's, which the report will name
            return ()
        self._unjudged.add(planned.run.instance.key)
        if self.race.ending == "unfinished":
            heat = self.plan.heats[self.race.heats]
            if all(self._missing.isdisjoint(heat[one]) for one in self.race.running):
                self._look()
        return ()

    def _look(self) -> None:
        """A new run may refute an older one, so all runs on its instance are judged again."""
        if not self._unjudged:
            return
        records = self._results.records
        fresh = {
            name: record
            for name, record in records.items()
            if record.run.instance.key in self._unjudged
        }
        self._unjudged.clear()
        rows = run_table(replace(self._results, records=fresh))
        kept = self._table[~self._table["record"].isin(list(fresh))]
        self._table = pd.concat([kept, rows], ignore_index=True) if len(kept) else rows
        before = self.race
        self.race = judge_race(self.plan, self._table, self._conventions)
        self._has_comeback |= not set(self.race.running) <= set(before.running)
