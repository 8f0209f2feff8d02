"""Solves each new model's relaxation, and then lets the folder remember the model's facts.

What this finds of a user's model is checked like any run, and then stands against the runs' claims.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.campaign.executor import Executor, run_all
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.observer import Observer
from icftosp.campaign.runs import checker_for
from icftosp.campaign.settings import Campaign
from icftosp.checks.isolated import isolated
from icftosp.checks.linear import UndecidedError
from icftosp.checks.rays import any_lp_solution, improving_ray
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.logic import without_logic
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.read_back import read_back
from icftosp.results.folder import Folder, write_stored
from icftosp.results.record import Answer, ModelFacts
from icftosp.solvers.base import Outcome, Settings, Value
from icftosp.solvers.facts import HIGHS

_LEAST_SECONDS = 10.0
_COMFORTABLE_FLOORS = (1.0, 1e4)
_FAINT_FLOOR = 1e-3
"""Solvers prune with absolute tolerances of up to a tenth of this, and so miss smaller gains."""


@dataclass(frozen=True)
class Relaxations:
    campaign: Campaign
    folder: Folder
    pool: SandboxPool
    executor: Executor
    observer: Observer

    def add_to(self, models: list[PlannedModel]) -> None:
        fresh = [model for model in models if model.fresh and model.facts]
        reference_time = self.campaign.reference_time
        faint = [model for model in fresh if reference_time and _has_faint_objective(model)]
        for model, outcome in self._outcomes("Best known values", faint, reference_time):
            self._take_solution(model, outcome)
        seconds = max(_LEAST_SECONDS, reference_time)
        for model, outcome in self._outcomes("LP bounds", fresh, seconds, relaxed=True):
            self._take_relaxation(model, outcome)
            write_stored(self.folder.model_facts(model.recipe), _facts(model))

    def _outcomes(
        self, stage: str, models: list[PlannedModel], seconds: float, *, relaxed: bool = False
    ) -> Iterator[tuple[PlannedModel, Outcome]]:
        """By HiGHS, with the objective brought to a size that suits its tolerances."""
        jobs = {}
        with TemporaryDirectory() as scratch:
            for number, model in enumerate(models):
                facts = _facts(model)
                params: dict[str, Value] = {
                    "solve_relaxation": relaxed,
                    "user_objective_scale": _comfortable_exponent(facts.objective_floor),
                }
                if relaxed:
                    mps = self._without_logic(facts, Path(scratch))
                else:
                    mps = self.folder.model(_plain_file(facts) or "")
                settings = Settings(time=seconds, params=params)
                memory_mb = self.campaign.limits.memory_mb
                jobs[str(number)] = SolveJob(seconds, memory_mb, HIGHS, {}, mps, settings)
            for done in run_all(stage, jobs, self.executor, self.observer):
                yield models[int(done.key)], done.execution.value or Outcome("error")

    def _without_logic(self, facts: ModelFacts, scratch: Path) -> Path:
        """The LP leaves out sets and indicators, so its bound is the same for every solver."""
        mps = self.folder.model(facts.digest)
        if not facts.reformulations:
            return mps
        write_mps(without_logic(read_back(mps)), scratch / mps.name)
        return scratch / mps.name

    def _take_relaxation(self, model: PlannedModel, outcome: Outcome) -> None:
        facts = _facts(model)
        if outcome.status == "optimal" and outcome.objective is not None:
            unit = checker_for(model, self.folder, self.pool).money_unit
            model.facts = facts.updated(lp_bound=outcome.objective * unit)
        if model.formulation:  # a book has a reference of its own
            return
        if outcome.status == "optimal":
            self._take_solution(model, outcome)
        elif outcome.status == "infeasible":
            model.facts = facts.updated(lp_status="infeasible")
        elif outcome.status in ("unbounded", "infeasible_or_unbounded"):
            self._look_for_ray(model)

    def _look_for_ray(self, model: PlannedModel) -> None:
        facts = _facts(model)
        try:
            outcome = isolated(partial(_with_ray, self.folder.model(facts.digest)), self.pool)
        except UndecidedError:
            return
        if outcome:
            model.facts = facts.updated(lp_status="unbounded")
            self._take_solution(model, outcome)

    def _take_solution(self, model: PlannedModel, outcome: Outcome) -> None:
        if outcome.values is None:
            return
        claim = Answer(status="unproved", objective=outcome.objective)
        checker = checker_for(model, self.folder, self.pool)
        answer = checker.check(claim, outcome.values, self.campaign.method.tolerance)
        facts = _facts(model)
        values = [value for value in (answer.firm_objective, facts.reached) if value is not None]
        best = max if facts.maximize else min
        model.facts = facts.updated(reached=best(values, default=None))


def _facts(model: PlannedModel) -> ModelFacts:
    assert model.facts
    return model.facts


def _has_faint_objective(model: PlannedModel) -> bool:
    """A lone solver's false proof on such a model would meet nothing to refute it."""
    facts = _facts(model)
    is_users_milp = model.formulation is None and not facts.is_lp
    return is_users_milp and facts.objective_floor < _FAINT_FLOOR and bool(_plain_file(facts))


def _plain_file(facts: ModelFacts) -> str | None:
    """The digest of the model with no sets or indicators, if its bounds allow one."""
    return facts.reformulations[-1].digest if facts.reformulations else facts.digest


def _comfortable_exponent(floor: float) -> int:
    """The power of two by which to multiply an objective with this floor."""
    least, most = _COMFORTABLE_FLOORS
    wanted = min(max(floor, least), most)
    return round(math.log2(wanted / floor))


def _with_ray(mps: Path) -> Outcome | None:
    """None if the model has no improving ray. Otherwise any solution of its relaxation."""
    model = read_back(mps)
    if improving_ray(model) is None:
        return None
    x = any_lp_solution(model)
    if x is None:
        return Outcome("infeasible")
    names = [name.decode() for name in model.column_names]
    values = dict(zip(names, x.tolist(), strict=True))
    return Outcome("unbounded", objective=float(model.objective @ x), values=values)
