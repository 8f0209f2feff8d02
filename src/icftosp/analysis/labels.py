"""Names that show only what varies, and never lump different things together."""

import re
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from icftosp.analysis.traits import SOLVER, TRAITS, Axis, all_axes
from icftosp.results.record import NOT_APPLICABLE, InstanceId
from icftosp.solvers.facts import maker_name

Words = dict[str, list[str]]
"""By column, a word for each run. It is empty where it would tell nothing apart."""
Choices = dict[str, dict[Axis, str]]
"""By contender and axis. A choice is empty where the contender has none."""
_DIGEST_LENGTH = 6


def instance_labels(instances: Iterable[InstanceId]) -> dict[tuple[str, str], str]:
    """By `InstanceId.key`. Namesakes get their folder's name, or failing that their digest."""
    origins = {instance.key: instance.origin for instance in instances}
    names = Counter(name for name, _ in origins)
    places = Counter((name, origin) for (name, _), origin in origins.items())
    labels = {}
    for (name, digest), origin in origins.items():
        if names[name] == 1 or not digest:
            labels[name, digest] = name
        elif origin and places[name, origin] == 1:
            labels[name, digest] = f"{name} ({origin})"
        else:
            labels[name, digest] = f"{name} ({digest[:_DIGEST_LENGTH]})"
    return labels


def model_revisions(table: pd.DataFrame) -> "pd.Series[int]":
    """1 for the first model that a formulation gave an instance, 2 for a changed one, and so on."""
    scope = [table["instance"], table["formulation"]]
    first_seen = table["finished"].groupby([*scope, table["model_digest"]]).transform("min")
    order_in_time, _ = pd.factorize(first_seen, sort=True)
    moments = pd.Series(order_in_time, index=table.index).where(first_seen.notna())
    return moments.groupby(scope).rank(method="dense").fillna(1).astype(int)


def contender_names(table: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Each run's contender twice: as an identifier, and as a label for people."""
    words = _words(table)
    names = _joined(words.values())
    identifiers = [name or solver for name, solver in zip(names, table["solver"], strict=True)]
    for column, trait in TRAITS.items():
        if trait.per_solver:
            needed = varies(table, column, within=("solver",))
            words[column] = _only_where(needed, words[column])
    return identifiers, _joined(_with_solver_names(table, words).values())


def axis_choices(runs: pd.DataFrame) -> Choices:
    """Each contender's choice on each axis that varies."""
    table = runs.drop_duplicates("contender")
    words = _with_solver_names(table, _words(table))
    parts: dict[Axis, list[list[str]]] = {axis: [] for axis in all_axes()}
    for column, own in words.items():
        trait = TRAITS.get(column)
        if trait and trait.bare:
            own = _only_where(map(bool, own), map(str, table[column]))
        parts[trait.axis if trait else SOLVER].append(own)

    choices: Choices = {contender: {} for contender in table["contender"]}
    for axis, columns in parts.items():
        on_axis = _joined(columns)
        if len(set(on_axis) - {""}) > 1:
            for contender, choice in zip(choices, on_axis, strict=True):
                choices[contender][axis] = choice
    return choices


def varies(table: pd.DataFrame, column: str, within: tuple[str, ...]) -> "pd.Series[bool]":
    """For each run, whether those that agree with it in `within` have several values."""
    runs = _having(table, column)
    if within:
        counts = runs.groupby(list(within))[column].transform("nunique", dropna=False)
    else:
        counts = pd.Series(runs[column].nunique(dropna=False), index=runs.index)
    return (counts > 1).reindex(table.index, fill_value=False)


def _having(table: pd.DataFrame, column: str) -> pd.DataFrame:
    if TRAITS[column].milp_only:
        return table[table["formulation"] != NOT_APPLICABLE]
    return table


def _words(table: pd.DataFrame) -> Words:
    table = table.assign(params=table.groupby("solver")["params"].transform(_without_shared))
    words = {column: _trait_words(table, column) for column in TRAITS}
    # A cluster spreads runs over CPUs. Only a run repeated on another CPU makes a contender of it.
    same_run = ["instance", "seed", "permutation", *TRAITS]
    if table["cpu"].nunique() > 1 and table.duplicated(same_run).any():
        words["cpu"] = table["cpu"].tolist()
    return words


def _trait_words(table: pd.DataFrame, column: str) -> list[str]:
    trait = TRAITS[column]
    chosen = table[column]
    if trait.no_choice is not None:
        chosen = chosen[~chosen.isin([trait.no_choice, NOT_APPLICABLE])]
    if chosen.nunique(dropna=False) < 2:
        return [""] * len(table)
    return _only_where(varies(table, column, trait.within), map(trait.word, table[column]))


def _without_shared(params: "pd.Series[str]") -> "pd.Series[str]":
    """Each text of `name=value` settings, without the settings that all of them have."""
    settings = {text: re.split(r" (?=\S+=)", text) for text in set(params)}
    shared = set.intersection(*map(set, settings.values()))
    shortened = {}
    for text, own in settings.items():
        shortened[text] = " ".join(setting for setting in own if setting not in shared)
    return params.map(shortened)


def _with_solver_names(table: pd.DataFrame, words: Words) -> Words:
    """People always get the solver's name, as its maker writes it, with its version if needed."""
    solvers = set(table["solver"])
    heads = []
    for solver, version, needed in zip(
        table["solver"], table["shown_version"], words["version"], strict=True
    ):
        name = maker_name(solver)
        if name in solvers:  # another solver is called that
            name = solver
        heads.append(f"{name} {version}" if needed else name)
    return words | {"solver": heads, "version": [""] * len(table)}


def _only_where(needed: Iterable[bool], words: Iterable[str]) -> list[str]:
    return [word if wanted else "" for wanted, word in zip(needed, words, strict=True)]


def _joined(columns: Iterable[list[str]]) -> list[str]:
    """For each run, its words from all the columns."""
    return [" / ".join(filter(None, words)) for words in zip(*columns, strict=True)]
