"""What a result folder stores. Released fields keep their meaning; a new one needs a default."""

from datetime import UTC, datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from icftosp.files import digest
from icftosp.solvers.base import (
    Algorithm,
    BranchingRule,
    Fidelity,
    LpMethod,
    NodeRule,
    Status,
    Value,
)
from icftosp.solvers.monitor import Point

FORMAT = 1
PROOFS = ("optimal", "infeasible", "unbounded", "infeasible_or_unbounded")
NO_SOLUTION = ("infeasible", "infeasible_or_unbounded")
"""For an order book, whose profit is bounded, these two say the same."""
SOLVED = (*PROOFS, "gap_limit")
FAILURES = ("invalid", "error")
RETRYABLE = ("error", "skipped")
NOT_APPLICABLE = "none"
MPS_FORMULATION = "mps"
NO_START = "none"
BEST_START = "best"
EXACT_SOURCE = "exact"
SEARCH_SOURCE = "search"
LAGRANGIAN_SOURCE = "lagrangian"
BRANCH_CUT_SOURCE = "branch_cut (leans on HiGHS)"
OWN_SOURCES = (EXACT_SOURCE, SEARCH_SOURCE, LAGRANGIAN_SOURCE, BRANCH_CUT_SOURCE)
"""Those of the references that we computed. Others name a file."""
_HASH = r"^[0-9a-f]+$"  # hashes become file names


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    def updated(self, **changes: object) -> Self:
        return self.model_copy(update=changes)


class Stored(Frozen):
    format: int = FORMAT


class InstanceId(Frozen):
    name: str
    digest: str = Field(pattern=_HASH)
    suffix: str = Field(default=".json", pattern=r"^(\.[a-z0-9]+)+$")
    orders: int | None = None
    types: int | None = None
    origin: str = ""
    """The name of the folder that the file came from, to tell two files of one name apart."""
    testers: int = 1
    reading: dict[str, str] = {}
    """What the user said of how to read a model file, such as its sense. The digest covers it."""
    formulation: str = ""
    """Set if this is one of the user's formulations. Then files of one name are one instance."""
    build_time: float | None = None
    """Of the user's function that made the model. Like `origin`, it is no part of a run's key."""

    @property
    def key(self) -> tuple[str, str]:
        """The name, and the digest unless each of the user's formulations has its own."""
        return self.name, "" if self.formulation else self.digest

    @property
    def file(self) -> str:
        return self.digest + self.suffix


class Limits(Frozen):
    time: float
    nodes: int | None = None
    gap: float = 0.0
    memory_mb: int
    threads: int = 1


class MirroredStrategy(Frozen):
    """A strategy as one solver mirrors it."""

    nodes: NodeRule = "default"
    nodes_fidelity: Fidelity = "exact"
    branching: BranchingRule = "default"
    branching_fidelity: Fidelity = "exact"
    params: dict[str, Value] = {}


class SolverId(Frozen):
    name: str
    version: str
    target: str
    options: dict[str, Any] = {}
    params: dict[str, Value] = {}
    lacks: tuple[str, ...] = ()
    package: str | None = None
    """The name of the package that holds it. It is no part of a run's key."""
    release: str | None = None
    """The package's version, if it is not the installed one."""


class Run(Frozen):
    """All that decides a run."""

    instance: InstanceId
    formulation: str = NOT_APPLICABLE
    model: str | None = Field(default=None, pattern=_HASH)
    solver: SolverId
    strategy: str = NOT_APPLICABLE
    search: MirroredStrategy = MirroredStrategy()
    seed: int | None = None
    limits: Limits
    tolerance: float
    permutation: int = 0
    """Which shuffle of the model the solver got; 0 is the model as written."""
    reformulation: str | None = Field(default=None, pattern=_HASH)
    """The digest of the file that the solver got in the model's place, if any."""
    lp_method: LpMethod = "default"
    start: str = NO_START
    start_digest: str | None = Field(default=None, pattern=_HASH)
    """Of the user's solution file, for a start from a folder."""

    @property
    def start_key(self) -> str:
        """Runs that share it get the same start."""
        return digest([self.model, self.start, self.start_digest])

    @property
    def file(self) -> str:
        """The digest of the MPS file that the solver got, before any shuffle."""
        return self.reformulation or self.model or ""

    @property
    def key(self) -> str:
        # Defaults are left out, so that a field added later leaves the keys of stored runs alone.
        return digest(
            self.model_dump(
                exclude_defaults=True,
                exclude={"instance": {"origin", "build_time"}, "solver": {"package"}},
            )
        )


class Reformulation(Frozen):
    """A model with its special ordered sets, its indicators or both stated as plain rows."""

    replaces: tuple[str, ...]
    digest: str | None = Field(default=None, pattern=_HASH)
    features: tuple[str, ...] = ()
    refusal: str | None = None
    """Why the bounds allow none, and so there is no digest."""


class ModelFacts(Stored):
    digest: str = Field(pattern=_HASH)
    maximize: bool
    rows: int
    columns: int
    nonzeros: int
    build_time: float
    lp_bound: float | None = None
    narrowing: str | None = None
    notes: tuple[str, ...] = ()
    """For each thing that a user's file leaves open, which reading was taken."""
    features: tuple[str, ...] = ()
    objective_floor: float = 1.0
    """Of the objective as the solvers get it; see tolerance.py."""
    lp_status: Literal["infeasible", "unbounded"] | None = None
    """Why the relaxation has no bound, if that is known. "Unbounded" rests on a checked ray."""
    reached: float | None = None
    """The objective of a firm solution that turned up while the model was being prepared."""
    reformulations: tuple[Reformulation, ...] = ()

    @property
    def is_lp(self) -> bool:
        """Whether it has no integer column, no special ordered set and no indicator."""
        return self.features == ("continuous",)


class Answer(Frozen):
    """A claim after checks 1 and 2.

    Check 3 needs the other runs, so it is made when results are read.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    verified: bool = False
    sequence: tuple[int, ...] | None = None
    nodes: int | None = None
    iterations: int | None = None
    work: float | None = None
    message: str = ""
    claimed: Status | None = None
    fault: str | None = None
    violation: float | None = None
    """The solution's largest, absolute, of a row, a bound or an integrality."""
    firm_objective: float | None = None
    """What the solution proves reachable with no help from the tolerance; see checks/firmness.py.
    """
    strain: str = ""
    """How the solution leans on the tolerance, if it does."""
    sequences: tuple[tuple[int, ...], ...] | None = None
    """One for each tester, in place of `sequence`, where there are several."""
    late_orders: int = 0
    algorithm: Algorithm | None = None
    """The LP method that `iterations` counts. Releases before 0.3 did not record it."""
    crossover_iterations: int | None = None
    improved_objective: float | None = None
    """Of a clearly better firm solution with the same integers, if the check came upon one."""
    primal_residual: float | None = None
    dual_residual: float | None = None
    duality_gap: float | None = None
    """These three are relative, and of a pure LP; see checks/duality.py."""
    certified: bool | None = None
    """Whether the solver's duals, or its Farkas ray, prove the claim. None if it gave neither."""
    judged_at: float | None = None
    """A first-order answer's tolerance, if that is wider than the run's."""
    start_accepted: bool | None = None
    start_objective: float | None = None

    @property
    def schedule(self) -> tuple[int, ...] | tuple[tuple[int, ...], ...] | None:
        return self.sequences or self.sequence

    def rejected(self, fault: str, message: str) -> "Answer":
        return self.updated(
            status="invalid",
            claimed=self.status,
            verified=False,
            sequence=None,
            sequences=None,
            fault=fault,
            message=message,
        )


class Usage(Frozen):
    time: float | None = None
    cpu_time: float | None = None
    read_time: float | None = None
    memory_mb: float | None = None
    trajectory: tuple[Point, ...] = ()


class Machine(Frozen):
    host: str
    cpu: str
    cores: int
    system: str
    versions: dict[str, str]
    commit: str | None


class Record(Stored):
    run: Run
    model: ModelFacts | None
    answer: Answer
    usage: Usage
    machine: Machine
    campaign: str
    finished: str
    commit: str | None = None
    """Of the repository that the command ran in. The machine's commit is that of icftosp itself."""
    objective_floor: float = 1.0
    """Objectives smaller than this are compared as if they had this size; see tolerance.py.
    """

    @property
    def package_version(self) -> str | None:
        return self.run.solver.release or self.machine.versions.get(self.run.solver.package or "")


class SolutionValues(Stored):
    """The solution that a run gave, by the names in the MPS file, and without the zeros."""

    values: dict[str, float]


class Start(Stored):
    """What every run with one `Run.start_key` starts from, by the names in the MPS file."""

    values: dict[str, float]
    partial: bool = False
    """Whether it leaves out an integer column."""
    objective: float | None = None
    """Known only for a solution that was checked."""


class Reference(Stored):
    """What is known of an instance from outside the runs."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
    objective: float | None = None
    source: str
    sequence: tuple[int, ...] | None = None
    seconds_allowed: float | None = None
    sequences: tuple[tuple[int, ...], ...] | None = None
    bound: float | None = None
    """No schedule earns more. It is given only short of a proof."""


class Conventions(Frozen):
    """How results are checked and compared: the `method.*` settings."""

    model_config = ConfigDict(extra="forbid")

    tolerance: float = Field(default=1e-5, gt=0, lt=1)
    time_shift: float = Field(default=1.0, gt=0)
    node_shift: float = Field(default=100.0, gt=0)
    significance: float = Field(default=0.05, gt=0, lt=1)
    measure: Literal["auto", "time", "primal_gap", "primal_integral"] = "auto"
    margin: float = Field(default=0.2, ge=0, le=100)


class LeftOut(Frozen):
    """A file among the instances that did not run."""

    file: str
    reason: str
    refused: bool
    """False for what is no instance at all, such as a README."""
    member: tuple[str, str] | None = None
    """The instance and the user's formulation that it would have been."""


class RacePlan(Frozen):
    """The order of a campaign with `stop=decided`. A heat is all the runs on one instance."""

    heats: tuple[tuple[tuple[str, ...], ...], ...] = Field(min_length=1)
    """By heat and contender, the keys of the runs."""
    partial: tuple[int, ...] = ()
    """The contenders that are known beforehand to run only some of the instances."""

    @property
    def contenders(self) -> int:
        return len(self.heats[0])

    def places(self) -> dict[str, tuple[int, int]]:
        """Each run's heat and contender."""
        return {
            key: (number, contender)
            for number, heat in enumerate(self.heats)
            for contender, keys in enumerate(heat)
            for key in keys
        }


class Manifest(Stored):
    """Enough to run one campaign again."""

    command: tuple[str, ...]
    config: dict[str, Any]
    instances: tuple[InstanceId, ...]
    runs: tuple[str, ...]
    """The keys of the runs that it planned."""
    workers: int | None
    method: Conventions
    started: str
    """The jobs of one multirun share it."""
    left_out: tuple[LeftOut, ...] = ()
    race: RacePlan | None = None
