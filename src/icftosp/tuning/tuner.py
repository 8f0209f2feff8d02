"""A tuning from start to end: split the instances, train on one part, and test on the other."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from icftosp.campaign.loaded import Suite
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign, Strategy
from icftosp.campaign.solvers import ProbedSolver, probe_solvers
from icftosp.campaign.workspace import Workspace, prepared
from icftosp.errors import InputError
from icftosp.isolation.sandbox import SandboxPool
from icftosp.plugin_configs import SolverConfig
from icftosp.results.record import SolverId
from icftosp.solvers.base import Value
from icftosp.tuning.budget import Clock, TestCost
from icftosp.tuning.cases import cases_of, formulations_to_choose_from, models_of, split
from icftosp.tuning.held_out import HeldOutTest, Tested
from icftosp.tuning.ledger import Fault
from icftosp.tuning.output import write_settings
from icftosp.tuning.sizes import Sizes
from icftosp.tuning.space import Choices, Space, load_space
from icftosp.tuning.state import TuningState, identity_of, open_state
from icftosp.tuning.training import Trained, train
from icftosp.tuning.trials import round_seconds

_PAPER_RULES = ("best_estimate", "pseudo_reduced_cost")
_MOST_RUNNERS_UP = 3


@dataclass(frozen=True)
class Tuning:
    solver: str
    space: Space
    state: TuningState
    trained: Trained
    choices: Choices
    """The setting that was tested last. It is empty if the search found none but the default."""
    test: Tested
    rejected: list[tuple[Choices, Fault]]
    """The settings that were tested before it, and failed."""
    files: list[Path] = field(default_factory=list)

    @property
    def disputes(self) -> dict[str, str]:
        """By instance, how its formulations disagree."""
        return self.trained.disputes | self.test.disputes

    @property
    def in_doubt(self) -> bool:
        return bool(self.default_faults or self.disputes)

    @property
    def formulation(self) -> str:
        """The one to use, or empty if there was no choice."""
        return self.space.formulation(self.choices if self.recommended else {})

    @property
    def default_faults(self) -> list[Fault]:
        return self.trained.default_faults + self.test.default_faults

    @property
    def recommended(self) -> bool:
        """Correctness comes before speed."""
        if not self.choices or self.test.tuned_faults or self.disputes:
            return False
        return bool(self.default_faults) or self.test.gains.are_real


def tune(campaign: Campaign, suite: Suite, observer: Observer, started: float) -> Tuning:
    """`started` is the moment from which the budget counts, on the monotonic clock."""
    _refuse_several(campaign)
    plain = {"strategy": {"default": Strategy()}, "permutations": (0,)}
    campaign = campaign.model_copy(update=plain)
    with closing(SandboxPool()) as pool:  # before any model is built
        solver = _only_solver(probe_solvers(campaign, pool))
        space = load_space(campaign.tune.space, solver, pool)
    campaign = _with_parameters_settled(campaign, solver.id)
    trials = campaign.model_copy(update={"out": campaign.out / "trials"})
    with prepared(trials, suite, observer) as workspace:
        tuning = _train_and_test(campaign, workspace, space, started)
        files = write_settings(
            campaign.out,
            solver.id,
            campaign.solver[solver.id.name],
            tuning.space.params(tuning.choices) if tuning.recommended else {},
            workspace.pool,
            in_doubt=tuning.in_doubt,
        )
    return replace(tuning, files=files)


def _train_and_test(
    campaign: Campaign, workspace: Workspace, space: Space, started: float
) -> Tuning:
    observer = workspace.observer
    (solver,) = workspace.solvers
    paper = _paper_params(solver)
    models = [model for model in workspace.models if model.facts]
    space = space.choosing_from(formulations_to_choose_from(models))
    cases = cases_of(models, space.formulations, observer)
    training, held_out = split(cases, campaign.tune, observer)
    sizes = Sizes.of(cases)
    # With a change of formulation, both settings are tested in both formulations.
    contenders = 4 if space.formulations else 3
    test_cost = TestCost(len(held_out), workspace.workers, campaign.tune.budget, contenders)
    identity = identity_of(campaign, solver.id, models_of(training), space)
    clock = _clock(campaign, identity, test_cost, started, observer)
    state = clock.state
    try:
        trained = train(workspace, training, sizes, space, paper, clock, test_cost)
        seeds = test_cost.seeds(trained.default_seconds)
        by_size = sizes.grouped(held_out)
        left_out = workspace.suite.left_out
        test = HeldOutTest(
            campaign, solver.id, space, paper, by_size, left_out, state, seeds, observer
        )
        tuning = Tuning(
            solver=solver.id.name,
            space=space,
            state=state,
            trained=trained,
            choices={} if trained.disputes else state.pruned,
            test=test.run_each_formulation() if trained.disputes else test.run(state.pruned),
            rejected=[],
        )
        return _with_a_sound_setting(tuning, test, clock)
    finally:
        clock.save()


def _with_a_sound_setting(tuning: Tuning, test: HeldOutTest, clock: Clock) -> Tuning:
    """While neither the default nor the tested setting is right, test the next best.

    The first is tested even past the budget, since there would be no answer without it.
    """
    for choices in islice(_runners_up(tuning.state), _MOST_RUNNERS_UP):
        if tuning.recommended or tuning.disputes or not tuning.default_faults:
            break
        rejected = [(tuning.choices, fault) for fault in tuning.test.tuned_faults[:1]]
        tuning = replace(
            tuning,
            choices=choices,
            test=test.run(choices),
            rejected=tuning.rejected + rejected,
        )
        if clock.left <= 0:
            break
    return tuning


def _runners_up(state: TuningState) -> Iterator[Choices]:
    """First those that made all the training runs, and among them the better."""
    for trial in sorted(state.trials, key=lambda trial: (not trial.records, trial.score)):
        if trial.choices not in ({}, state.pruned) and not trial.failure:
            yield trial.choices


def _clock(
    campaign: Campaign, identity: str, test_cost: TestCost, started: float, observer: Observer
) -> Clock:
    path = campaign.out / "tuning.json"
    run_seconds = round_seconds(min(campaign.limits.time, test_cost.longest_run))
    state = open_state(path, identity, run_seconds)
    if state.run_seconds < campaign.limits.time:
        cause = "As when this tuning began" if state.trials else "To fit the budget"
        observer.note(f"{cause}, each run gets {state.run_seconds:g} s.")
    return Clock(state, path, campaign.tune.budget, started)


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
    axes = {
        "limits.nodes": campaign.limits.nodes,
        "lp_method": campaign.lp_method,
        "start": campaign.start,
        "threads": campaign.thread_counts,
    }
    for name, values in axes.items():
        if len(values) > 1:
            raise InputError(
                f"{name}: a tuning works under one value; "
                "compare them with `icftosp run`, or tune once for each"
            )


def _only_solver(solvers: list[ProbedSolver]) -> ProbedSolver:
    if len(solvers) > 1:
        raise InputError("a tuning starts from one setting; put the values to try into tune.space")
    (solver,) = solvers
    name = solver.id.name
    if not solver.description.reads_mps:
        raise InputError(
            f"solver {name} is a method, and only MILP solvers can be tuned; name one, as in "
            f"solver=scip, or compare a method's settings with `icftosp run solver={name} "
            f"'+solver.{name}.params.NAME=[A,B]'`"
        )
    return solver


def _with_parameters_settled(campaign: Campaign, solver: SolverId) -> Campaign:
    """A parameter file gives way to its parameters, so that what the tuning writes stands alone."""
    config = campaign.solver[solver.name]
    own = config.model_dump(by_alias=True, exclude=set(config.options))
    settled = SolverConfig.model_validate(own | solver.options | {"params": solver.params})
    return campaign.model_copy(update={"solver": {solver.name: settled}})


def _paper_params(solver: ProbedSolver) -> dict[str, Value]:
    params: dict[str, Value] = {}
    for name, rule in solver.description.rules.items():
        if name in _PAPER_RULES:
            params.update(rule.params)
    return params
