"""Lines up the runs of several result folders, whatever has changed between them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from icftosp.analysis.counts import counted_methods
from icftosp.analysis.labels import varies
from icftosp.analysis.table import run_table
from icftosp.analysis.traits import TRAITS, Role, columns_in
from icftosp.errors import InputError
from icftosp.results.folder import Results
from icftosp.results.record import NOT_APPLICABLE
from icftosp.solvers.facts import maker_name

Pair = dict[Any, Any]
"""A row of `paired_runs`."""
_SLOT = ["contender", "instance"]
_REPEAT = ["seed", "permutation"]


def aligned_tables(folders: Sequence[Results]) -> list[pd.DataFrame]:
    """Each folder's latest runs. An instance, and a contender, has one name in all of them."""
    for results in folders:
        if results.unreadable:
            raise InputError(results.unreadable[0])
    tables = _with_shared_instance_names([run_table(results.current()) for results in folders])
    numbered = [table.assign(position=position) for position, table in enumerate(tables, 1)]
    runs = pd.concat(numbered, ignore_index=True)
    parting = _parting_columns(runs)
    runs = runs.assign(
        contender=_identifiers(runs, parting),
        label=_labels(runs, parting),
        method=counted_methods(runs),  # a folder that records them may vouch for one that does not
    )
    return [runs[runs["position"] == position] for position in range(1, len(tables) + 1)]


def _with_shared_instance_names(tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Instances go by name, so that a changed file pairs. A renamed one is known by its content."""
    first_names: dict[str, str] = {}
    renamed = []
    for table in tables:
        digests = dict(zip(table["instance"], table["instance_digest"], strict=True))
        known = set(first_names.values())
        shared: dict[str, str] = {}
        for name, digest in digests.items():
            former = first_names.setdefault(digest, name)
            is_free = former not in digests and former not in shared.values()
            shared[name] = former if is_free and name not in known else name
        renamed.append(table.assign(instance=table["instance"].map(shared)))
    return renamed


def _parting_columns(runs: pd.DataFrame) -> list[str]:
    """What has changed between the folders must not part a pair; what varies within one must."""
    parting = columns_in(Role.CHOICE)
    candidates = [*columns_in(Role.LIMIT), *columns_in(Role.SETTING), *columns_in(Role.BUILD)]
    for column in (*candidates, "cpu"):
        alike = runs.groupby(["position", "instance", *_REPEAT, *parting], dropna=False)
        if alike[column].nunique(dropna=False).gt(1).any():
            parting.append(column)
    return parting


def _identifiers(runs: pd.DataFrame, columns: list[str]) -> list[str]:
    return _joined([_words(runs, column) for column in columns])


def _labels(runs: pd.DataFrame, columns: list[str]) -> list[str]:
    """For people: the solver as its maker writes it, and of the other choices those that vary."""
    shown = runs.assign(version=runs["shown_version"])
    words = [runs["solver"].map(maker_name)]
    for column in columns:
        trait = TRAITS.get(column)
        if not trait or trait.role != Role.CHOICE:
            words.append(_words(shown, column))
        elif column != "solver":
            needed = varies(runs, column, within=("solver",) if trait.per_solver else ())
            words.append(_words(runs, column).where(needed, ""))
    return _joined(words)


def _words(runs: pd.DataFrame, column: str) -> "pd.Series[str]":
    values = runs[column]
    trait = TRAITS.get(column)
    if trait and trait.role == Role.CHOICE:
        return values.map(str).mask(values.isin([NOT_APPLICABLE, trait.no_choice]), "")
    if column == "release":
        values = values.replace("", "installed")
    return values.map(lambda value: f"{column} {value}")


def _joined(columns: list["pd.Series[str]"]) -> list[str]:
    return [" / ".join(filter(None, words)) for words in zip(*columns, strict=True)]


def paired_runs(base: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A row for each pair, in which the baseline's columns end in `_base`.

    `in_base` and `in_new` say whether a side is there. Seeds and permutations are repeats of one
    experiment. Equal ones pair first, and the rest in their order.
    """
    keys = [*_SLOT, "partner"]
    old = _with_partner_key(base, new).set_index(keys).add_suffix("_base").reset_index()
    runs = _with_partner_key(new, base).merge(old, on=keys, how="outer")
    return runs.assign(in_base=runs["record_base"].notna(), in_new=runs["record"].notna())


def _with_partner_key(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    table = table.sort_values(_REPEAT)
    repeat = table["seed"].map(str) + " " + table["permutation"].map(str)
    matched = _repeats(table).isin(_repeats(other))
    turn = table.groupby([*_SLOT, matched]).cumcount().map("turn {}".format)
    return table.assign(partner=repeat.where(matched, turn))


def _repeats(table: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(table[[*_SLOT, *_REPEAT]].fillna({"seed": 0}))


def shared_floor(run: Pair) -> float:
    """The finer of the two objective floors, since a record that stores none has the floor 1."""
    return float(min(run["objective_floor"], run["objective_floor_base"]))
