"""The test on the instances that the search never saw."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from icftosp.analysis.table import run_table
from icftosp.campaign.loaded import Suite
from icftosp.campaign.observer import Observer
from icftosp.campaign.runner import run_campaign
from icftosp.campaign.settings import Campaign
from icftosp.checks.claims import crosscheck
from icftosp.prose import counted
from icftosp.results.folder import Folder
from icftosp.results.record import LeftOut, SolverId, now
from icftosp.solvers.base import Params
from icftosp.tuning.cases import Case, models_of
from icftosp.tuning.gains import Gains
from icftosp.tuning.ledger import Fault, disputes, fault_of
from icftosp.tuning.space import Choices, Space
from icftosp.tuning.state import TuningState

_TEST_SEEDS = 2_000
"""Added to the search's seeds, so that the test has its own."""


@dataclass(frozen=True)
class Tested:
    runs: pd.DataFrame
    """With the columns `size` and `role`, which is "tuned", the name of a rival, or empty."""
    gains: Gains
    default_faults: list[Fault]
    """Its wrong answers."""
    tuned_faults: list[Fault]
    """Its wrong answers and its errors."""
    disputes: dict[str, str]


@dataclass(frozen=True)
class HeldOutTest:
    campaign: Campaign
    solver: SolverId
    space: Space
    paper: Params
    by_size: dict[str, list[Case]]
    left_out: list[LeftOut]
    state: TuningState
    seeds: int
    observer: Observer

    def run(self, choices: Choices) -> Tested:
        formulations = {self.space.formulation({}), self.space.formulation(choices)}
        return self._run(choices, formulations)

    def run_each_formulation(self) -> Tested:
        """Under the default, so that the test's report shows how they disagree."""
        return self._run({}, set(self.space.formulations))

    @property
    def _cases(self) -> list[Case]:
        return [case for cases in self.by_size.values() for case in cases]

    def _run(self, choices: Choices, formulations: set[str]) -> Tested:
        campaign = self._campaign(self.space.params(choices), formulations)
        self.observer.note(f"Testing on {counted(len(self._cases), 'held-out instance')}.")
        suite = self._suite(formulations)
        keys = run_campaign(campaign, suite, ("tune",), now(), self.observer).keys
        results = Folder(campaign.out).load()
        # Other settings may have been tested in this folder. They count only as evidence.
        runs = run_table(replace(results, records={key: results.records[key] for key in keys}))
        runs["role"] = self._roles(runs, choices)
        runs["size"] = runs["instance_digest"].map(self._size_by_digest())
        compared = runs[runs["role"] != ""]
        judged = crosscheck(results.records, results.references)
        found = (fault_of(results.records[key], verdict) for key, verdict in judged.items())
        # A licence's limit holds for any setting.
        faults = [fault for fault in found if fault and fault.answer.status != "skipped"]
        return Tested(
            runs,
            Gains.of(compared, list(self.by_size), self.state.measure, campaign.method),
            default_faults=[fault for fault in self._faults_of({}, faults) if fault.wrong],
            tuned_faults=self._faults_of(choices, faults) if choices else [],
            disputes=disputes(results.records, judged) if self.space.formulations else {},
        )

    def _size_by_digest(self) -> dict[str, str]:
        sizes = self.by_size.items()
        return {one.instance.id.digest: size for size, own in sizes for one in models_of(own)}

    def _suite(self, formulations: set[str]) -> Suite:
        instances = {}
        for model in models_of(self._cases):
            identity = model.instance.id
            if not self.space.formulations or model.formulation_name in formulations:
                instances[identity.key, identity.formulation] = model.instance
        return Suite(list(instances.values()), self.left_out)

    def _campaign(self, tuned: Params, formulations: set[str]) -> Campaign:
        """One campaign for all, so that their runs are shuffled together."""
        name = self.solver.name
        config = self.campaign.solver[name]
        solvers = {name: config}
        paper = self.paper if len(formulations) == 1 else {}
        for label, changes in (("paper", paper), ("tuned", tuned)):
            if changes:
                params = {**changes, **self.solver.params}
                solvers[f"{name}_{label}"] = config.model_copy(update={"params": params})
        ours = self.campaign.formulation
        first_seed = self.campaign.tune.seed + _TEST_SEEDS
        measure = "auto" if self.state.measure == "time_and_gap" else self.state.measure
        settings = {
            "solver": solvers,
            "formulation": {key: ours[key] for key in ours if key in formulations} or ours,
            "seeds": tuple(range(first_seed, first_seed + self.seeds)),
            "limits": self.campaign.limits.model_copy(update={"time": self.state.test_limit}),
            "method": self.campaign.method.updated(measure=measure),
            "stop": "all",
            "out": self.campaign.out / "test",
        }
        return self.campaign.model_copy(update=settings)

    def _roles(self, runs: pd.DataFrame, choices: Choices) -> list[str]:
        name = self.solver.name
        first = self.space.formulation({})
        chosen = self.space.formulation(choices)
        tuned = f"{name}_tuned" if self.space.params(choices) else name
        # Of two roles that one contender has, the later stands.
        roles = {
            (name, chosen): "untuned",
            (tuned, chosen): "tuned",
            (f"{name}_paper", first): "paper",
            (name, first): "default",
        }
        formulations = runs["formulation"] if first else [""] * len(runs)
        return [roles.get(pair, "") for pair in zip(runs["solver"], formulations, strict=True)]

    def _faults_of(self, choices: Choices, faults: Sequence[Fault]) -> list[Fault]:
        params = {**self.space.params(choices), **self.solver.params}
        formulation = self.space.formulation(choices)
        with_params = [fault for fault in faults if fault.record.run.solver.params == params]
        return [fault for fault in with_params if fault.is_in(formulation)]
