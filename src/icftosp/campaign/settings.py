"""A campaign's settings, typed and frozen. configs/ holds the defaults and explains each key."""

import itertools
import re
from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    model_validator,
)

from icftosp.milp.dialects import WRITERS
from icftosp.milp.original import Sense
from icftosp.plugin_configs import PluginConfig, SolverConfig
from icftosp.problem.generator import Shape
from icftosp.problem.instance import MAX_ORDERS, MAX_TYPES
from icftosp.results.record import MPS_FORMULATION, NO_START, NOT_APPLICABLE, Conventions, Limits
from icftosp.solvers.base import BranchingRule, LpMethod, NodeRule

T = TypeVar("T")
_LARGEST_COUNT = 2_000_000_000  # every solver takes it as a seed or a limit
# Narrower than what pip takes, so that the text can be no option, range, URL or file name.
_VERSION = re.compile(r"\d{1,9}(\.\d{1,9}){0,5}((a|b|rc)\d+)?(\.post\d+)?(\.dev\d+)?", re.ASCII)


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _without_repeats(values: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(values))


Several = Annotated[
    tuple[T, ...], BeforeValidator(_as_list), AfterValidator(_without_repeats), Field(min_length=1)
]
"""One value or a list, without repeats."""
Count = Annotated[int, Field(strict=True, ge=1, le=_LARGEST_COUNT)]
Seconds = Annotated[float, Field(strict=True, gt=0, le=1e8)]


def _version_text(value: object) -> str:
    if isinstance(value, float):
        raise ValueError(
            "put the version in quotes, as in '1.10': as a number, 1.10 cannot be told from 1.1"
        )
    if not _VERSION.fullmatch(str(value)):
        raise ValueError("expected one version, such as 1.11.0 or 2.0rc1")
    return str(value)


def _start_text(value: object) -> object:
    """A folder may be named by a number, such as a year."""
    if value is None:
        return NO_START
    return str(value) if type(value) is int else value


def _known_writer(name: str) -> str:
    if name.lower() not in WRITERS:
        raise ValueError(f"expected one of {', '.join(WRITERS)}")
    return name.lower()


def _free_name(formulation: str) -> str:
    if formulation in (NOT_APPLICABLE, MPS_FORMULATION):
        raise ValueError(
            f"the results use {formulation!r} for runs with no formulation; choose another name"
        )
    return formulation


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Strategy(Section):
    nodes: NodeRule = "default"
    branching: BranchingRule = "default"


class RandomSuite(Shape):
    kind: Literal["random"]
    orders: Several[Annotated[Count, Field(le=MAX_ORDERS)]]
    types: Several[Annotated[Count, Field(lt=MAX_TYPES)]]
    count: Annotated[Count, Field(le=100_000)]
    seed: int


class FileSuite(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    kind: Literal["files"]
    paths: Several[str] | None = None
    formulations: dict[Annotated[str, AfterValidator(_free_name)], str] = {}
    bundled: bool = False
    solu: str | None = None
    sense: Sense | None = None
    writer: Annotated[str, AfterValidator(_known_writer)] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.paths) == bool(self.formulations):
            raise ValueError(
                "give either instances.paths=PATH, or for each formulation "
                "+instances.formulations.NAME=PATH"
            )
        return self

    @property
    def reading(self) -> dict[str, str]:
        """What the user said of how to read the model files."""
        return self.model_dump(include={"sense", "writer"}, exclude_none=True)


class PythonSuite(Section):
    kind: Literal["python"]
    build: Several[str]
    args: dict[str, JsonValue] = {}
    build_time: Seconds = 600
    solu: str | None = None


class LimitSettings(Section):
    time: Seconds
    nodes: Several[Count | None]
    gap: float = Field(ge=0, le=1)
    memory_mb: Count


class ExecutorSettings(Section):
    kind: Literal["local", "dask"]
    address: str | None = None
    wait: Seconds = 600


class TuneSettings(Section):
    budget: Seconds = 600
    held_out: float = Field(default=0.5, gt=0, lt=1)
    space: Path | None = None
    sampler: Literal["gp", "tpe", "random"] = "gp"
    seed: Count = 1


class Campaign(Section):
    solver: dict[str, SolverConfig] = Field(min_length=1)
    skip_missing_solvers: bool = False
    formulation: dict[str, PluginConfig] = Field(min_length=1)
    strategy: dict[str, Strategy] = Field(min_length=1)
    instances: RandomSuite | FileSuite | PythonSuite = Field(discriminator="kind")
    seeds: Several[Count]
    permutations: Several[Annotated[int, Field(strict=True, ge=0, le=_LARGEST_COUNT)]] = (0,)
    most_orders: dict[str, Count] = {}
    versions: dict[str, Several[Annotated[str, BeforeValidator(_version_text)]]] = {}
    limits: LimitSettings
    lp_method: Several[LpMethod] = ("default",)
    start: Several[Annotated[str, BeforeValidator(_start_text), Field(min_length=1)]] = (NO_START,)
    thread_counts: Several[Annotated[Count, Field(le=1024)]] = Field(alias="threads")
    workers: Count | None
    executor: ExecutorSettings
    reference_time: float = Field(ge=0)
    reference_search: bool = True
    reference_bounds: bool = False
    method: Conventions
    stop: Literal["all", "decided"] = "all"
    tune: TuneSettings = TuneSettings()
    out: Path
    strict: bool
    retry_errors: bool
    dry_run: bool

    @model_validator(mode="after")
    def _versions_have_packages(self) -> Self:
        for name in self.versions:
            if name not in self.solver:
                solvers = ", ".join(self.solver)
                raise ValueError(
                    f"versions.{name}: no such solver in the campaign, which has {solvers}"
                )
            if not self.solver[name].pip_package:
                raise ValueError(
                    f"versions.{name}: the solver's config names no package with `_package_`"
                )
        return self

    @property
    def threads(self) -> int:
        """The most that a run gets. Every run has so many cores to itself."""
        return max(self.thread_counts)

    @property
    def all_limits(self) -> list[Limits]:
        shared = self.limits.model_dump(exclude={"nodes"})
        grid = itertools.product(self.limits.nodes, self.thread_counts)
        return [Limits(**shared, nodes=nodes, threads=threads) for nodes, threads in grid]
