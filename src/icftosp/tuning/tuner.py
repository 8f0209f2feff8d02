"""A tuning from start to end: split the instances, train on one part, and test on the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from random import Random

import pandas as pd

from icftosp.analysis.measures import Scale
from icftosp.analysis.ranking import Ranking, timed_runs
from icftosp.analysis.significance import Contrast, contrasts
from icftosp.analysis.table import run_table
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.observer import Observer
from icftosp.campaign.runner import run_campaign
from icftosp.campaign.settings import Campaign, Strategy
from icftosp.campaign.solvers import ProbedSolver
from icftosp.campaign.suite import Suite
from icftosp.campaign.workspace import prepared
from icftosp.errors import InputError
from icftosp.files import digest
from icftosp.results.folder import Folder, read_stored
from icftosp.results.record import FAILURES, now
from icftosp.solvers.base import Params, Value
from icftosp.tuning.output import write_settings
from icftosp.tuning.space import load_space
from icftosp.tuning.state import TuningState
from icftosp.tuning.training import TEST_SEEDS, Clock, train

FEWEST_HELD_OUT, _MOST_HELD_OUT = 7, 40
"""On fewer, not even a clean sweep is significant in two comparisons."""
_PAPER_RULES = ("best_estimate", "pseudo_reduced_cost")
_MOST_TEST_SHARE, _USUAL_TEST_SHARE = 0.4, 0.12
"""Of the budget: if every run of the test takes its whole limit, and if further seeds are added."""
_REPORT_SECONDS = 4


@dataclass(frozen=True)
class Tuning:
    solver: str
    state: TuningState
    params: dict[str, Value]
    """What the search found, after pruning."""
    training_instances: int
    held_out_runs: pd.DataFrame
    gains: dict[str, Contrast]
    """The default, and the paper's strategy, against the tuned setting on the held-out instances."""
    files: list[Path]

    @property
    def test_failures(self) -> list[str]:
        runs = self.held_out_runs
        failed = runs[(runs["solver"] == f"{self.solver}_tuned") & runs["status"].isin(FAILURES)]
        return [
            f"{run['status']} on {run['instance']}: {run['message']}"
            for run in failed.to_dict("records")
        ]

    @property
    def recommended(self) -> bool:
        gain = self.gains.get("default")
        return gain is not None and gain.significant and gain.effect > 1 and not self.test_failures


def tune(campaign: Campaign, suite: Suite, observer: Observer, started: float) -> Tuning:
    """`started` is the moment from which the budget counts, on the monotonic clock."""
    out, settings = campaign.out, campaign.tune
    _refuse_several(campaign)
    campaign = campaign.model_copy(
        update={"strategy": {"default": Strategy()}, "permutations": (0,)}
    )
    with prepared(
        campaign.model_copy(update={"out": out / "trials"}), suite, observer
    ) as workspace:
        solver = _only_solver(workspace.solvers)
        space, paper = load_space(settings.space, solver, workspace.pool), _paper_params(solver)
        training, held_out = _split(
            [model for model in workspace.models if model.facts], campaign, observer
        )
        # Three contenders on each held-out instance must fit into the budget even if no run ends early.
        longest = _MOST_TEST_SHARE * settings.budget * workspace.workers / (3 * len(held_out))
        facts = [model.facts and model.facts.digest for model in training]
        unchanging = campaign.model_dump(
            mode="json", include={"limits", "threads", "method", "tune"}
        )
        del unchanging["tune"]["budget"], unchanging["tune"]["space"]
        identity = digest([solver.id.model_dump(), facts, space.dimensions, unchanging])
        state = _state(
            out / "tuning.json", identity, float(f"{min(campaign.limits.time, longest):.3g}")
        )
        if state.run_seconds < campaign.limits.time:
            cause = "As when this tuning began" if state.trials else "To fit the budget"
            observer.note(f"{cause}, each run gets {state.run_seconds:g} s.")

        def test_seconds(default: float, tuned: float, seeds: int | None = None) -> float:
            one_seed = len(held_out) * (2.3 * default + tuned) / workspace.workers
            return (seeds or test_seeds(default)) * one_seed * 1.1 + _REPORT_SECONDS

        def test_seeds(default: float) -> int:
            return max(
                1,
                min(
                    3, int(_USUAL_TEST_SHARE * settings.budget / test_seconds(default, default, 1))
                ),
            )

        clock = Clock(state, out / "tuning.json", settings.budget, started)
        try:
            seeds = test_seeds(train(workspace, training, space, paper, clock, test_seconds))
            params = space.params(
                {change.dimension: change.option for change in state.contributions}
            )
            test = _test_campaign(campaign, solver, params, paper, state, seeds).model_copy(
                update={"out": out / "test"}
            )
            observer.note(f"Testing on {len(held_out)} held-out instances.")
            instances = Suite([model.instance for model in held_out], workspace.suite.left_out)
            keys = run_campaign(test, instances, ("tune",), now(), observer).keys
        finally:
            clock.save()
        runs = _runs_of(Folder(test.out), keys)
        tuning = Tuning(
            solver.id.name,
            state,
            params,
            len(training),
            runs,
            _gains(runs, test, solver.id.name),
            [],
        )
        config, chosen = campaign.solver[solver.id.name], params if tuning.recommended else {}
        return replace(tuning, files=write_settings(out, solver.id, config, chosen, workspace.pool))


def _refuse_several(campaign: Campaign) -> None:
    if campaign.dry_run:
        raise InputError(
            "dry_run: a tuning has no runs to count beforehand; it takes tune.budget seconds"
        )
    if len(campaign.solver) > 1:
        raise InputError("solver: tune one at a time, as in solver=scip")
    if campaign.versions:
        raise InputError(
            "versions: a tuning is for the installed release; install the one that you want to tune"
        )
    if len(campaign.formulation) > 1 or len(campaign.limits.nodes) > 1:
        raise InputError("a tuning is for one formulation and one node limit; give no list")


def _only_solver(solvers: list[ProbedSolver]) -> ProbedSolver:
    if len(solvers) > 1:
        raise InputError("a tuning starts from one setting; put the values to try into tune.space")
    if not solvers[0].description.reads_mps:
        raise InputError(f"solver {solvers[0].id.name} is a method; only MILP solvers can be tuned")
    return solvers[0]


def _paper_params(solver: ProbedSolver) -> dict[str, Value]:
    rules = (rule for name, rule in solver.description.rules.items() if name in _PAPER_RULES)
    return {name: value for rule in rules for name, value in rule.params.items()}


def _split(
    models: list[PlannedModel], campaign: Campaign, observer: Observer
) -> tuple[list[PlannedModel], list[PlannedModel]]:
    """Training and held-out models, with all sizes in both. Two copies of one file would leak, so one is dropped."""
    distinct = list({model.instance.id.digest: model for model in models}.values())
    if len(distinct) < 2:
        raise InputError(
            f"a tuning needs instances to hold out; give {2 * FEWEST_HELD_OUT} or more"
        )
    rng = Random(campaign.tune.seed)
    distinct.sort(
        key=lambda model: (model.facts.nonzeros if model.facts else 0, model.instance.id.digest)
    )
    count = max(
        1, min(round(campaign.tune.held_out * len(distinct)), len(distinct) - 1, _MOST_HELD_OUT)
    )
    edges = [number * len(distinct) // count for number in range(count + 1)]
    picks = {rng.randrange(first, last) for first, last in pairwise(edges)}
    if count < FEWEST_HELD_OUT:
        observer.warn(
            f"only {count} instances are held out, and it takes {FEWEST_HELD_OUT} to show a gain"
        )
    training = [model for position, model in enumerate(distinct) if position not in picks]
    rng.shuffle(training)
    return training, [distinct[position] for position in sorted(picks)]


def _state(path: Path, identity: str, run_seconds: float) -> TuningState:
    state = (
        read_stored(path, TuningState)
        if path.exists()
        else TuningState(identity=identity, run_seconds=run_seconds)
    )
    if state.identity != identity:
        raise InputError(
            f"{path}: holds a tuning of other instances or settings; choose another folder with out="
        )
    return state


def _test_campaign(
    campaign: Campaign,
    solver: ProbedSolver,
    params: Params,
    paper: Params,
    state: TuningState,
    seeds: int,
) -> Campaign:
    """One campaign for all three, so that their runs are shuffled together."""
    name, config = solver.id.name, campaign.solver[solver.id.name]
    changes: dict[str, Params] = {name: {}}
    changes |= {
        f"{name}_{label}": own for label, own in (("paper", paper), ("tuned", params)) if own
    }
    first_seed = campaign.tune.seed + TEST_SEEDS
    return campaign.model_copy(
        update={
            "solver": {
                label: config.model_copy(update={"params": {**own, **solver.id.params}})
                for label, own in changes.items()
            },
            "seeds": tuple(range(first_seed, first_seed + seeds)),
            "limits": campaign.limits.model_copy(update={"time": state.run_seconds}),
            "method": campaign.method.updated(measure=state.measure),
        }
    )


def _runs_of(folder: Folder, keys: Sequence[str]) -> pd.DataFrame:
    """A resumed tuning may have tested other settings in this folder before."""
    results = folder.load()
    return run_table(replace(results, records={key: results.records[key] for key in keys}))


def _gains(runs: pd.DataFrame, test: Campaign, name: str) -> dict[str, Contrast]:
    ranking = Ranking(timed_runs(runs.assign(contender=runs["solver"])), test.method)
    if f"{name}_tuned" not in set(ranking.runs["contender"]):
        return {}
    scale: Scale = ranking.scales[0]
    values = ranking.values(scale).dropna()
    rivals = {
        label: own
        for label, own in (("default", name), ("paper", f"{name}_paper"))
        if own in values
    }
    pairs = [
        (label, "tuned", values[own].to_numpy(), values[f"{name}_tuned"].to_numpy())
        for label, own in rivals.items()
    ]
    return {pair.a: pair for pair in contrasts(pairs, scale, test.method.significance)}
