"""Names that show only what varies, and never lump different things together."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from icftosp.results.record import NOT_APPLICABLE, InstanceId

# A column; the columns within whose groups it must vary to be shown; and how it is shown.
_TRAITS: tuple[tuple[str, list[str], Callable[[Any], str]], ...] = (
    ("version", ["solver"], str),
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
    moments = pd.Series(pd.factorize(first_seen, sort=True)[0], index=table.index).where(first_seen.notna())
    return moments.groupby([table[column] for column in scope]).rank(method="dense").fillna(1).astype(int)


def _without_shared(params: "pd.Series[str]") -> "pd.Series[str]":
    settings = {text: re.split(r" (?=\S+=)", text) for text in set(params)}
    shared = set.intersection(*map(set, settings.values()))
    return params.map({text: " ".join(one for one in own if one not in shared) for text, own in settings.items()})


def contender_labels(table: pd.DataFrame) -> list[str]:
    """A user's MPS file has no formulation to choose, so its runs join those of a lone formulation."""
    milp = table["formulation"] != NOT_APPLICABLE
    table = table.assign(params=table.groupby("solver")["params"].transform(_without_shared))
    parts = [table["solver"].tolist() if table["solver"].nunique() > 1 else [""] * len(table)]
    for column, scope, show in _TRAITS:
        applies = milp if column in _MILP_ONLY else pd.Series(True, index=table.index)
        if column == "formulation" and table.loc[milp & table["orders"].notna(), column].nunique() < 2:
            continue
        groups = table[applies].groupby(scope or (lambda _: 0))[column]
        varies = (groups.transform("nunique", dropna=False) > 1).reindex(table.index, fill_value=False)
        parts.append([show(value) if shown else "" for value, shown in zip(table[column], varies, strict=True)])
    # A cluster spreads runs over CPUs; only a run repeated on another CPU makes the CPU a contender.
    if table.duplicated(["instance", "seed", "permutation", *IDENTITY]).any() and table["cpu"].nunique() > 1:
        parts.append(table["cpu"].tolist())
    return [" / ".join(filter(None, words)) or solver for solver, *words in zip(table["solver"], *parts, strict=True)]
