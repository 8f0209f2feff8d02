"""Names that show only what varies, and never lump different things together."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from icftosp.results.record import NOT_APPLICABLE, InstanceId
from icftosp.solvers.facts import maker_name

# A column; the columns within whose groups it must vary to be shown; and how it is shown.
_TRAITS: tuple[tuple[str, list[str], Callable[[Any], str]], ...] = (
    ("version", ["solver"], str),
    ("release", ["solver", "version"], lambda text: text or "installed package"),
    ("formulation", [], str),
    ("revision", ["formulation"], "revision {}".format),
    ("strategy", [], "{} strategy".format),
    ("strategy_params", ["solver", "strategy"], lambda text: text or "no rules"),
    ("params", ["solver"], lambda text: text or "no parameters"),
    ("time_limit", [], "{:g} s".format),
    ("node_limit", [], lambda limit: "no node limit" if pd.isna(limit) else f"{limit:,.0f} nodes"),
    ("gap_limit", [], "gap {:g}".format),
    ("memory_limit_mb", [], "{} MB".format),
    ("threads", [], "threads={}".format),
    ("tolerance", [], "tolerance {:g}".format),
)
_MILP_ONLY = {"formulation", "revision", "strategy", "node_limit", "gap_limit", "threads"}
_OWN_AXES = ("formulation", "revision", "strategy")
IDENTITY = ["solver", *(column for column, _, _ in _TRAITS)]


def instance_labels(instances: Iterable[InstanceId]) -> dict[tuple[str, str], str]:
    """By name and digest. Namesakes get their folder's name, or failing that their digest."""
    origins = {(instance.name, instance.digest): instance.origin for instance in instances}
    names = Counter(name for name, _ in origins)
    places = Counter((name, origin) for (name, _), origin in origins.items())
    return {
        (name, digest): name
        if names[name] == 1
        else f"{name} ({origin if origin and places[name, origin] == 1 else digest[:6]})"
        for (name, digest), origin in origins.items()
    }


def model_revisions(table: pd.DataFrame) -> "pd.Series[int]":
    """1 for the first model that a formulation gave for an instance, 2 for a changed one, and so on."""
    scope = ["instance", "formulation"]
    first_seen = table.groupby([*scope, "model_digest"])["finished"].transform("min")
    moments = pd.Series(pd.factorize(first_seen, sort=True)[0], index=table.index).where(
        first_seen.notna()
    )
    return (
        moments.groupby([table[column] for column in scope])
        .rank(method="dense")
        .fillna(1)
        .astype(int)
    )


def _without_shared(params: "pd.Series[str]") -> "pd.Series[str]":
    settings = {text: re.split(r" (?=\S+=)", text) for text in set(params)}
    shared = set.intersection(*map(set, settings.values()))
    return params.map(
        {text: " ".join(one for one in own if one not in shared) for text, own in settings.items()}
    )


def contender_names(table: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Each run's contender twice: as an identifier, and as a label for people, which always has the solver's name."""
    words = _trait_words(table)
    several = table["solver"].nunique() > 1
    identifiers = [
        _joined(solver if several else "", *traits) or solver
        for solver, *traits in zip(table["solver"], *words.values(), strict=True)
    ]
    return identifiers, _labels(table, words, list(words))


def axis_choices(runs: pd.DataFrame) -> dict[str, dict[str, str]]:
    """Each contender's choice on each axis that varies. Whatever is no formulation or strategy goes with the solver."""
    table = runs.drop_duplicates("contender")
    words = _trait_words(table)
    axes = {
        "solver": _labels(table, words, [trait for trait in words if trait not in _OWN_AXES]),
        "formulation": list(map(_joined, words["formulation"], words["revision"])),
        "strategy": [word.removesuffix(" strategy") for word in words["strategy"]],
    }
    varying = {axis: choices for axis, choices in axes.items() if len(set(choices) - {""}) > 1}
    return {
        contender: {axis: choices[row] for axis, choices in varying.items()}
        for row, contender in enumerate(table["contender"])
    }


def _trait_words(table: pd.DataFrame) -> dict[str, list[str]]:
    """For each trait, what tells each run apart in it: nothing where it does not vary."""
    milp = table["formulation"] != NOT_APPLICABLE
    table = table.assign(params=table.groupby("solver")["params"].transform(_without_shared))
    words = {column: [""] * len(table) for column, _, _ in _TRAITS}
    for column, scope, show in _TRAITS:
        # A user's model file has no formulation to choose, so its runs join those of a lone formulation.
        choosing = table[milp & table["orders"].notna()] if column == "formulation" else table
        if choosing[column].nunique(dropna=False) < 2:
            continue
        groups = (table[milp] if column in _MILP_ONLY else table).groupby(scope or (lambda _: 0))[
            column
        ]
        varies = (groups.transform("nunique", dropna=False) > 1).reindex(
            table.index, fill_value=False
        )
        words[column] = [
            show(value) if shown else "" for value, shown in zip(table[column], varies, strict=True)
        ]
    # A cluster spreads runs over CPUs; only a run repeated on another CPU makes the CPU a contender.
    if (
        table["cpu"].nunique() > 1
        and table.duplicated(["instance", "seed", "permutation", *IDENTITY]).any()
    ):
        words["cpu"] = table["cpu"].tolist()
    return words


def _labels(table: pd.DataFrame, words: dict[str, list[str]], traits: list[str]) -> list[str]:
    solvers = set(table["solver"])
    names = {
        solver: solver if maker_name(solver) in solvers else maker_name(solver)
        for solver in solvers
    }
    heads = [
        f"{names[solver]} {version}" if varies else names[solver]
        for solver, version, varies in zip(
            table["solver"], table["shown_version"], words["version"], strict=True
        )
    ]
    return list(map(_joined, heads, *(words[trait] for trait in traits if trait != "version")))


def _joined(*words: str) -> str:
    return " / ".join(filter(None, words))
