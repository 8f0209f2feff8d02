"""All that can tell one contender from another, as one table.

Labels, the axes of a verdict, the pairing of two folders and the cautions of a report all read
`TRAITS`. To make a result column an axis, give it an entry with an `Axis` of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

import pandas as pd

from icftosp.results.record import MPS_FORMULATION


@dataclass(frozen=True)
class Axis:
    """A question that the verdict answers on its own, such as which strategy to use."""

    name: str
    phrase: str = "{}"
    """A choice, as it follows "with" in a sentence."""


class Role(IntEnum):
    """How a trait bears on pairing the runs of two folders.

    A choice always parts two runs, and a detail never does. The others part them only where one
    folder holds several values, and are tried in this order.
    """

    CHOICE = auto()
    LIMIT = auto()
    SETTING = auto()
    BUILD = auto()
    DETAIL = auto()


SOLVER = Axis("solver")
FORMULATION = Axis("formulation", "formulation {}")
STRATEGY = Axis("strategy", "the {} strategy")
LP_METHOD = Axis("LP method", "lp_method={}")
START = Axis("start")
THREADS = Axis("thread count")


@dataclass(frozen=True)
class Trait:
    word: Callable[[Any], str] = str
    """A value, as a contender's name has it."""
    role: Role = Role.SETTING
    axis: Axis = SOLVER
    bare: bool = False
    """Whether the plain value, and not the word, names the choice on the axis."""
    within: tuple[str, ...] = ()
    """It is named only where it varies among the runs that agree in these columns."""
    per_solver: bool = False
    """Whether people need the word only for a solver that itself ran under several values."""
    milp_only: bool = False
    """Whether a method lacks it."""
    no_choice: str | None = None
    """The value of a run that had nothing to choose from. Beside just one other, it is that one."""
    plural: str = ""
    """If there is one, a report cautions that the runs have different such things."""
    ends_the_search: bool = False
    """Whether a looser value would win on time by doing less."""


def _node_limit(limit: float) -> str:
    return "no node limit" if pd.isna(limit) else f"{limit:,.0f} nodes"


def _lp_method(name: str) -> str:
    return "default LP method" if name == "default" else name


TRAITS: dict[str, Trait] = {
    "solver": Trait(role=Role.CHOICE),
    "version": Trait(role=Role.BUILD, within=("solver",)),
    "release": Trait(
        lambda text: text or "installed package", Role.BUILD, within=("solver", "version")
    ),
    "formulation": Trait(
        role=Role.CHOICE, axis=FORMULATION, milp_only=True, no_choice=MPS_FORMULATION
    ),
    "revision": Trait(
        "revision {}".format, Role.BUILD, FORMULATION, within=("formulation",), milp_only=True
    ),
    "strategy": Trait(
        "{} strategy".format, Role.CHOICE, STRATEGY, bare=True, per_solver=True, milp_only=True
    ),
    "strategy_params": Trait(
        lambda text: text or "no rules", Role.DETAIL, within=("solver", "strategy")
    ),
    "lp_method": Trait(_lp_method, axis=LP_METHOD, bare=True, milp_only=True),
    "start": Trait("start={}".format, axis=START, milp_only=True),
    "params": Trait(lambda text: text or "no parameters", within=("solver",)),
    "time_limit": Trait("{:g} s".format, Role.LIMIT, plural="time limits", ends_the_search=True),
    "node_limit": Trait(
        _node_limit, Role.LIMIT, milp_only=True, plural="node limits", ends_the_search=True
    ),
    "gap_limit": Trait(
        "gap {:g}".format, Role.LIMIT, milp_only=True, plural="gap limits", ends_the_search=True
    ),
    "memory_limit_mb": Trait("{} MB".format, Role.LIMIT, plural="memory limits"),
    "threads": Trait("threads={}".format, Role.LIMIT, THREADS, milp_only=True),
    "tolerance": Trait("tolerance {:g}".format, Role.DETAIL),
}
"""By result column, in the order in which a contender's name has them."""


def all_axes() -> list[Axis]:
    return list(dict.fromkeys(trait.axis for trait in TRAITS.values()))


def columns_on(axis: Axis) -> list[str]:
    return [column for column, trait in TRAITS.items() if trait.axis == axis]


def columns_in(role: Role) -> list[str]:
    return [column for column, trait in TRAITS.items() if trait.role == role]
