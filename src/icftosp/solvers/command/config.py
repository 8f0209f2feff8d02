"""What a config says of a program: how to call it, what it reads, and how to read its output."""

import re
from collections.abc import Mapping
from string import Formatter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from icftosp.abilities import FEATURES
from icftosp.errors import InputError, explain
from icftosp.solvers.base import BranchingRule, NodeRule, Rule

Ending = Literal[
    "error", "time_limit", "node_limit", "gap_limit", "memory_limit", "native_limit",
    "infeasible_or_unbounded", "infeasible", "unbounded", "optimal", "unproved",
]  # fmt: skip
"""In the order in which they are tried: a program that meets a limit may print "optimal" too."""
Method = Literal["primal", "dual", "barrier", "barrier_only", "first_order"]


def _arguments(*placeholders: str, needs: tuple[str, ...] = ()) -> AfterValidator:
    """Each argument is text with some of these placeholders, and one of `needs` must stand."""

    def check(arguments: list[str]) -> list[str]:
        used = {name for argument in arguments for name in _placeholders(argument)}
        if unknown := used.difference(placeholders):
            known = ", ".join(f"{{{name}}}" for name in placeholders) or "none"
            raise ValueError(
                f"{{{min(unknown)}}} is no placeholder here (there are {known}); "
                "write a brace as {{ or }}"
            )
        if needs and used.isdisjoint(needs):
            raise ValueError(f"it must hold {' or '.join(f'{{{name}}}' for name in needs)}")
        return arguments

    return AfterValidator(check)


def _placeholders(argument: str) -> list[str]:
    try:
        parts = list(Formatter().parse(argument))
    except ValueError:
        raise ValueError(f"{argument!r} has a lone brace; write it twice") from None
    return [f"{name}:{form}" if form else name for _, name, form, _ in parts if name is not None]


def _capturing(*meanings: str) -> AfterValidator:
    """A regular expression, with a group for each of these meanings."""

    def check(pattern: str) -> str:
        try:
            groups = re.compile(pattern).groups
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        if meanings and groups != len(meanings):
            raise ValueError(
                f"it must capture just {' and '.join(meanings)}, but has {groups} groups; "
                "write any other as (?:...)"
            )
        return pattern

    return AfterValidator(check)


Sign = Annotated[str, Field(min_length=1), _capturing()]
Figure = Annotated[str, _capturing("the figure")]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


class Dialect(_Part):
    fixed: bool = False
    """Whether each field must keep to its columns, which leaves a number 12 characters."""
    objsense: bool = False
    """Whether the program reads that section. If not, a maximum becomes a negated minimum."""
    whole_bounds: bool = False
    """Whether an integer column's bounds must be whole."""


class Version(_Part):
    arguments: list[str]
    pattern: Figure


class Limits(_Part):
    """The arguments for each shared setting. The program lacks one that is left out."""

    time: Annotated[
        list[str], _arguments("seconds", "whole_seconds", needs=("seconds", "whole_seconds"))
    ]
    nodes: Annotated[list[str], _arguments("nodes", needs=("nodes",))] = []
    gap: Annotated[list[str], _arguments("gap", "percent", needs=("gap", "percent"))] = []
    seed: Annotated[list[str], _arguments("seed", needs=("seed",))] = []
    threads: Annotated[list[str], _arguments("threads", needs=("threads",))] = []


class MethodCall(_Part):
    arguments: list[str]
    shown_by: Sign
    """What the output holds only if this method ran."""
    root: bool = False
    """Whether the arguments also serve for the root of a MILP."""


class Reading(_Part):
    status: dict[Ending, Sign]
    objective: Figure
    """It matches only if there is a solution."""
    values: Annotated[str, _capturing("the column's number", "its value")]
    duals: Annotated[str, _capturing("the row's number", "its dual value")] | None = None
    incumbent: Figure | None = None
    bound: Figure | None = None
    nodes: Figure | None = None
    iterations: Figure | None = None
    presolved: Sign | None = None
    """It shows that presolve left no work for an LP method."""
    digits: int | None = Field(default=None, ge=1)
    """The significant digits of the values, if they are rounded."""
    decimals: int | None = Field(default=None, ge=0)


class Config(_Part):
    program: str = Field(min_length=1)
    arguments: Annotated[list[str], _arguments("model", "solution", "settings", needs=("model",))]
    version: Version
    mps: Dialect = Dialect()
    limits: Limits
    option: Annotated[list[str], _arguments("name", "value", needs=("name",))] = []
    """How a native parameter is written."""
    reserved: tuple[str, ...] = ()
    features: tuple[str, ...] = ("integer", "continuous")
    rules: dict[NodeRule | BranchingRule, Rule] = {}
    lp_methods: dict[Method, MethodCall] = {}
    read: Reading

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.arguments.count("{settings}") != 1:
            raise ValueError("arguments: one must be just {settings}, where the limits go")
        if sum(_placeholders(argument).count("settings") for argument in self.arguments) > 1:
            raise ValueError("arguments: {settings} cannot be part of another argument")
        if unknown := set(self.features).difference(FEATURES):
            raise ValueError(f"features: {min(unknown)} is none of {', '.join(FEATURES)}")
        if self.rules and not self.option:
            raise ValueError("option: it is needed to pass the parameters of `rules`")
        needed: dict[Ending, object] = {
            "optimal": True,
            "time_limit": True,
            "node_limit": self.limits.nodes,
            "gap_limit": self.limits.gap,
        }
        for status, is_needed in needed.items():
            if is_needed and status not in self.read.status:
                raise ValueError(f"read.status.{status}: a run can end so, so it needs a pattern")
        if self.limits.gap and not self.read.bound:
            raise ValueError("read.bound: it is needed to check a stop at limits.gap")
        return self


def validated(options: Mapping[str, Any]) -> Config:
    try:
        return Config.model_validate(options)
    except ValidationError as error:
        raise InputError(explain(error).replace(".[key]", "")) from None
