"""What an adapter must offer. Limits, isolation, timing and checking belong to the harness."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, Literal, get_args

from icftosp.solvers.monitor import Monitor, Point

Value = bool | int | float | str
Params = Mapping[str, Value]
Fidelity = Literal["exact", "approximate", "unavailable"]
NodeRule = Literal["default", "best_estimate", "best_bound", "depth_first"]
BranchingRule = Literal[
    "default", "pseudo_reduced_cost", "pseudo_cost", "strong", "most_infeasible"
]
LpMethod = Literal["default", "primal", "dual", "barrier", "barrier_only", "first_order"]
Algorithm = Literal["simplex", "barrier", "first_order"]
MethodRan = Literal["primal", "dual", "simplex", "barrier", "barrier_only", "first_order", "none"]
"""`simplex` is either of the two, and `none` says that no method made an iteration."""
Status = Literal[
    "optimal", "infeasible", "unbounded", "infeasible_or_unbounded",
    "time_limit", "node_limit", "gap_limit", "memory_limit", "native_limit", "unproved",
    "skipped", "invalid", "error",
]  # fmt: skip

INTEGRALITY = 1e-6
"""Given to every solver, since their defaults differ tenfold."""
FIRST_ORDER_TOLERANCE = 1e-9
"""For the residuals and the duality gap under `lp_method=first_order`, whatever the solver."""
NOT_INSTALLED = "not installed"
"""The version of a solver whose program is missing. Its runs are skipped."""


@dataclass(frozen=True)
class Rule:
    """How closely a solver mirrors a search rule, and the native parameters that select it."""

    fidelity: Fidelity
    params: Params = field(default_factory=dict)


@dataclass(frozen=True)
class FileParameter:
    """One setting of a parameter file."""

    line: int
    name: str
    value: Value | None
    """None if it is the solver's default."""


@dataclass(frozen=True)
class Settings:
    time: float
    nodes: int | None = None
    gap: float = 0.0
    threads: int = 1
    seed: int = 1
    params: Params = field(default_factory=dict)
    """Native parameters: the strategy's and the user's."""
    memory_mb: int = 4096
    """The harness enforces it. It is here for what would rather decline than be killed."""
    start: Mapping[str, float] | None = None
    """Values by column name, zeros included. The solver completes the columns that it leaves out.

    A campaign leaves out integer columns only for a solver that has the feature `partial_start`.
    """
    lp_method: LpMethod = "default"
    """For an LP, and for the root of a MILP. It is one of the solver's `features`."""


@dataclass(frozen=True)
class Outcome:
    """A solver's claim, in the sense of the MPS file."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    values: Mapping[str, float] | None = None
    """The best solution by column name, or None if there is none. Zeros may be left out."""
    nodes: int | None = None
    iterations: int | None = None
    """Of `algorithm`. None if the solver does not report them, which is not the same as 0."""
    work: float | None = None
    message: str = ""
    algorithm: Algorithm | None = None
    """The LP method whose iterations were counted. Counts of different methods do not compare."""
    crossover_iterations: int | None = None
    duals: Mapping[str, float] | None = None
    """Of a pure LP, by row name: the objective's change for each unit of the row's side."""
    farkas: Mapping[str, float] | None = None
    """Of an infeasible pure LP, by row name: the weights of a proof, negative on an upper side."""
    start_accepted: bool | None = None
    """None if there was no start, or the solver does not tell."""
    method_ran: MethodRan | None = None
    """On the LP or at the root, by the log or the counters. None if they do not tell."""

    def __post_init__(self) -> None:
        # Raised in the run's own process, where it costs one run and not the campaign.
        if self.status not in get_args(Status):
            raise ValueError(f"{self.status!r} is not a status")


class Solver(ABC):
    features: Collection[str] = ("integer", "continuous")
    """What a model may use and a campaign may ask for, by the names in abilities.py."""
    lacking: Mapping[str, str] = {}
    """By feature: why it lacks one that it may seem to have."""
    rules: Mapping[str, Rule] = {}
    """By node or branching rule. One that is left out is unavailable."""
    reserved: tuple[str, ...] = ()
    """Native names of the limits, threads and seed, which a config may not set for one solver
    alone.
    """
    method_parameters: tuple[str, ...] = ()
    """Native names that choose the LP method, which a config may not set beside `lp_method`."""
    separator: ClassVar[str] = "."
    """Joins nested config keys into a native parameter name."""
    multithreaded: bool = True
    seeded: bool = True
    """False if it takes no seed, which the report then says."""

    @abstractmethod
    def version(self) -> str: ...

    @abstractmethod
    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        """Read the file, then make the solve call inside `with monitor.solving():`.

        Log to stdout.
        """

    def check_parameter(self, name: str, value: Value) -> str:
        """Raise if the solver would not take this; else return the parameter's full name."""
        return name

    def try_licence(self) -> None:  # noqa: B027
        """If the solver has a licence, solve a tiny model, and raise DeclinedError if the licence
        does not work.
        """

    def size_limit(self) -> int | None:
        """The most rows, and the most columns, that the licence at hand allows."""
        return None

    def read_parameters(self, text: str) -> list[FileParameter] | None:
        """The settings in the text of its own parameter file. None if it has no such file.

        A fault is a ValueError that begins with `line N: `.
        """
        return None

    def write_parameters(self, params: Params, stem: Path) -> Path | None:
        """Write the solver's own parameter file, named by adding a suffix to `stem`.

        None if it has no such file.
        """
        return None

    def amend(self, outcome: Outcome, log: str) -> Outcome:
        """Add what only the log tells."""
        return outcome

    def amend_trajectory(self, trajectory: list[Point], log: str) -> list[Point]:
        """Add the progress that only the log tells. Called for a run that was killed too."""
        return trajectory
