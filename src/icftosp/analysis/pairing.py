"""Lines up the runs of several result folders, whatever has changed between them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from icftosp.analysis.counts import counted_methods
from icftosp.analysis.table import run_table
from icftosp.errors import InputError
from icftosp.results.folder import Results
from icftosp.results.record import MPS_FORMULATION, NOT_APPLICABLE
from icftosp.solvers.facts import maker_name

LIMITS = ["time_limit", "node_limit", "gap_limit", "memory_limit_mb", "threads"]
_ALWAYS_NAMED = ["solver", "formulation", "strategy"]
_REPEAT = ["seed", "permutation"]
Pair = dict[Any, Any]
"""A row of `paired_runs`."""


def aligned_tables(folders: Sequence[Results]) -> list[pd.DataFrame]:
    """Each folder's latest runs. An instance, and a contender, has one name in all of them."""
    for results in folders:
        if results.unreadable:
            raise InputError(results.unreadable[0])
    tables = _with_shared_instance_names([run_table(results.current()) for results in folders])
    tables = _with_methods(tables)
    # What has changed between the folders must not part a pair; what varies within one must.
    named = list(_ALWAYS_NAMED)
    for column in (*LIMITS, "params", "version", "release", "revision", "cpu"):
        groups = (
            table.groupby(["instance", *_REPEAT, *named], dropna=False)[column] for table in tables
        )
        if any(group.nunique(dropna=False).gt(1).any() for group in groups):
            named.append(column)
    return [_with_names(table, named) for table in tables]


def _with_shared_instance_names(tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Instances go by name, so that a changed file still pairs. A renamed one is known by its content."""
    first_names: dict[str, str] = {}
    renamed = []
    for table in tables:
        own = dict(zip(table["instance"], table["instance_digest"], strict=True))
        known = set(first_names.values())
        shared: dict[str, str] = {}
        for name, digest in own.items():
            former = first_names.setdefault(digest, name)
            is_free = former not in own and former not in shared.values()
            shared[name] = former if is_free and name not in known else name
        renamed.append(table.assign(instance=table["instance"].map(shared)))
    return renamed


def _with_methods(tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """A folder that recorded its LP methods may tell those of one that did not."""
    methods = counted_methods(pd.concat(tables, keys=range(len(tables))))
    folder = methods.index.get_level_values(0)
    return [
        table.assign(method=methods[folder == position].to_numpy())
        for position, table in enumerate(tables)
    ]


def _with_names(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    shown = table.assign(release=table["release"].replace("", "installed"))
    words = [
        shown[column].map(str if column in _ALWAYS_NAMED else f"{column} {{}}".format)
        for column in columns
    ]
    unsaid = NOT_APPLICABLE, MPS_FORMULATION
    names = [
        " / ".join(word for word in row if word not in unsaid) for row in zip(*words, strict=True)
    ]
    labels = [
        maker_name(solver)
        + name.removeprefix(solver).replace(f"version {version}", f"version {shown}")
        for name, solver, version, shown in zip(
            names, table["solver"], table["version"], table["shown_version"], strict=True
        )
    ]
    return table.assign(contender=names, label=labels)


def paired_runs(base: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A row for each pair; the baseline's columns end in `_base`. `in_base` and `in_new` say if a side is missing.

    Seeds and permutations are repeats of one experiment. Equal ones pair first, and the rest in their order.
    """
    slot = ["contender", "instance"]

    def with_partner_key(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
        table = table.sort_values(_REPEAT)
        repeat = table["seed"].map(str) + " " + table["permutation"].map(str)
        matched = _repeats(table).isin(_repeats(other))
        turn = table.groupby([*slot, matched]).cumcount().map("turn {}".format)
        return table.assign(partner=repeat.where(matched, turn))

    keys = [*slot, "partner"]
    old = with_partner_key(base, new).set_index(keys).add_suffix("_base").reset_index()
    runs = with_partner_key(new, base).merge(old, on=keys, how="outer")
    return runs.assign(in_base=runs["record_base"].notna(), in_new=runs["record"].notna())


def _repeats(table: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(table[["contender", "instance", *_REPEAT]].fillna({"seed": 0}))


def shared_floor(run: Pair) -> float:
    """The finer of the two objective floors, since a record that stores none has the floor 1."""
    return float(min(run["objective_floor"], run["objective_floor_base"]))
