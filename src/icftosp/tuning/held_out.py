"""The instances that the search never sees, and the test on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

import pandas as pd

from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, contrasts
from icftosp.analysis.table import run_table
from icftosp.campaign.loaded import Suite
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.observer import Observer
from icftosp.campaign.runner import run_campaign
from icftosp.campaign.settings import Campaign, TuneSettings
from icftosp.checks.claims import crosscheck
from icftosp.errors import InputError
from icftosp.results.folder import Folder, Results
from icftosp.results.record import SolverId, now
from icftosp.solvers.base import Params
from icftosp.tuning.ledger import Fault, fault_of
from icftosp.tuning.state import TuningState

FEWEST_HELD_OUT = 7
"""On fewer, not even a clean sweep is significant in two comparisons."""
_MOST_HELD_OUT = 40
_TEST_SEEDS = 2_000
"""Added to the search's seeds, so that the test has its own."""


def split(
    models: list[PlannedModel], settings: TuneSettings, observer: Observer
) -> tuple[list[PlannedModel], list[PlannedModel]]:
    """Training and held-out models, with all sizes in both."""
    # Two copies of one file would leak, so one is dropped.
    distinct = list({model.instance.id.digest: model for model in models}.values())
    if len(distinct) < 2:
        raise InputError(
            f"a tuning needs instances to hold out; give {2 * FEWEST_HELD_OUT} or more"
        )
    distinct.sort(key=_size)
    wanted = round(settings.held_out * len(distinct))
    count = max(1, min(wanted, len(distinct) - 1, _MOST_HELD_OUT))
    if count < FEWEST_HELD_OUT:
        observer.warn(
            f"only {count} instances are held out, and it takes {FEWEST_HELD_OUT} to show a gain"
        )
    rng = Random(settings.seed)
    edges = [number * len(distinct) // count for number in range(count + 1)]
    picks = {rng.randrange(first, last) for first, last in pairwise(edges)}
    training = [model for position, model in enumerate(distinct) if position not in picks]
    rng.shuffle(training)
    return training, [distinct[position] for position in sorted(picks)]


def _size(model: PlannedModel) -> tuple[int, str]:
    nonzeros = model.facts.nonzeros if model.facts else 0
    return nonzeros, model.instance.id.digest


@dataclass(frozen=True)
class Tested:
    runs: pd.DataFrame
    gains: dict[str, Contrast]
    """The default, and the paper's strategy, against the tuned setting."""
    default_faults: list[Fault]
    """Its wrong answers."""
    tuned_faults: list[Fault]
    """Its wrong answers and its errors."""


@dataclass(frozen=True)
class HeldOutTest:
    campaign: Campaign
    solver: SolverId
    paper: Params
    suite: Suite
    state: TuningState
    seeds: int
    observer: Observer

    def run(self, tuned: Params) -> Tested:
        campaign = self._campaign(tuned)
        self.observer.note(f"Testing on {len(self.suite.instances)} held-out instances.")
        keys = run_campaign(campaign, self.suite, ("tune",), now(), self.observer).keys
        results = Folder(campaign.out).load()
        # Other settings may have been tested in this folder. They count only as evidence.
        runs = run_table(replace(results, records={key: results.records[key] for key in keys}))
        faults = _faults(results)
        of_default = self._faults_of({}, faults)
        return Tested(
            runs,
            self._gains(runs, campaign),
            default_faults=[fault for fault in of_default if fault.wrong],
            tuned_faults=self._faults_of(tuned, faults) if tuned else [],
        )

    def _campaign(self, tuned: Params) -> Campaign:
        """One campaign for all three, so that their runs are shuffled together."""
        name = self.solver.name
        config = self.campaign.solver[name]
        solvers = {name: config.model_copy(update={"params": self.solver.params})}
        for label, changes in (("paper", self.paper), ("tuned", tuned)):
            if changes:
                params = {**changes, **self.solver.params}
                solvers[f"{name}_{label}"] = config.model_copy(update={"params": params})
        first_seed = self.campaign.tune.seed + _TEST_SEEDS
        settings = {
            "solver": solvers,
            "seeds": tuple(range(first_seed, first_seed + self.seeds)),
            "limits": self.campaign.limits.model_copy(update={"time": self.state.run_seconds}),
            "method": self.campaign.method.updated(measure=self.state.measure),
            "out": self.campaign.out / "test",
        }
        return self.campaign.model_copy(update=settings)

    def _faults_of(self, changes: Params, faults: Sequence[Fault]) -> list[Fault]:
        params = {**changes, **self.solver.params}
        return [fault for fault in faults if fault.record.run.solver.params == params]

    def _gains(self, runs: pd.DataFrame, campaign: Campaign) -> dict[str, Contrast]:
        name = self.solver.name
        tuned = f"{name}_tuned"
        ranking = Ranking(timed_runs(runs.assign(contender=runs["solver"])), campaign.method)
        if tuned not in set(ranking.runs["contender"]):
            return {}
        scale = ranking.scales[0]
        values = ranking.values(scale).dropna()
        pairs = []
        for label, rival in (("default", name), ("paper", f"{name}_paper")):
            if rival in values:
                pairs.append((label, "tuned", values[rival].to_numpy(), values[tuned].to_numpy()))
        return {pair.a: pair for pair in contrasts(pairs, scale, campaign.method.significance)}


def _faults(results: Results) -> list[Fault]:
    faults = []
    for key, judged in crosscheck(results.records, results.references).items():
        fault = fault_of(results.records[key], judged)
        if fault and fault.answer.status != "skipped":  # a licence's limit holds for any setting
            faults.append(fault)
    return faults
