"""Gives runs their starts. A start is stored once, so that every contender gets the same one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from icftosp.campaign.best_known import BestKnown
from icftosp.campaign.grid import why_lacking
from icftosp.campaign.runs import PlannedRun
from icftosp.campaign.start_folders import StartFolders
from icftosp.campaign.workspace import Workspace
from icftosp.errors import InputError
from icftosp.milp.read_back import read_back
from icftosp.milp.solution_file import SolutionFile, read_solution_file
from icftosp.prose import counted, listed
from icftosp.results.folder import read_stored, write_stored
from icftosp.results.record import BEST_START, NO_START, Run, Start
from icftosp.results.solutions import column_names

_NOTHING_KNOWN = "no checked solution is known to start from"
_READINGS = {
    True: "their writer leaves out zeros, so the columns that they lack are taken as 0",
    False: "they are partial, so the solver completes the integer columns that they lack",
}
"""By whether a file omits zeros."""


@dataclass(frozen=True)
class Starts:
    workspace: Workspace

    def rounds(self, runs: list[PlannedRun]) -> Iterator[list[PlannedRun]]:
        """The runs that can be made now, and once those are stored, the rest.

        The rest start from the best solution, which the others may yet improve.
        """
        self._store_files(runs)
        self._store_best(runs, only_proved=True)
        waiting = {planned.key: planned for planned in self._unprovided(runs)}
        yield self._provided([planned for planned in runs if planned.key not in waiting])
        if waiting:
            yield self.at_once(list(waiting.values()))

    def at_once(self, runs: list[PlannedRun]) -> list[PlannedRun]:
        """The runs, with the best that is known by now."""
        self._store_files(runs)
        self._store_best(runs, only_proved=False)
        return self._provided(runs)

    def _unprovided(self, runs: list[PlannedRun]) -> Iterator[PlannedRun]:
        for planned in runs:
            needs_one = planned.run.start != NO_START and not planned.refusal
            if needs_one and not self._path(planned.run).exists():
                yield planned

    def _path(self, run: Run) -> Path:
        return self.workspace.folder.start(run.start_key)

    def _one_for_each_start(self, runs: list[PlannedRun]) -> list[PlannedRun]:
        return list({planned.run.start_key: planned for planned in self._unprovided(runs)}.values())

    def _provided(self, runs: list[PlannedRun]) -> list[PlannedRun]:
        """Each run, refused if it has no start that its solver can take."""
        is_partial: dict[str, bool] = {}
        solvers = {solver.id.name: solver for solver in self.workspace.solvers}
        provided = []
        for planned in runs:
            run = planned.run
            if run.start == NO_START or planned.refusal:
                provided.append(planned)
            elif not self._path(run).exists():
                provided.append(replace(planned, refusal=_NOTHING_KNOWN))
            else:
                if run.start_key not in is_partial:
                    is_partial[run.start_key] = read_stored(self._path(run), Start).partial
                needed = []
                if is_partial[run.start_key] or _has_further_integers(planned):
                    needed.append("partial_start")
                refusal = why_lacking(solvers[run.solver.name], needed)
                provided.append(replace(planned, refusal=refusal))
        return provided

    def _store_best(self, runs: list[PlannedRun], *, only_proved: bool) -> None:
        wanted = [one for one in self._one_for_each_start(runs) if one.run.start == BEST_START]
        if not wanted:
            return
        known = BestKnown(self.workspace)
        starts = known.proved(wanted) if only_proved else known.best(wanted)
        assert self.workspace.locks
        self.workspace.locks.wait_for("starts")  # another campaign may share the folder
        for planned in self._unprovided(wanted):
            if start := starts.get(planned.key):
                write_stored(self._path(planned.run), start)
        self.workspace.locks.release("starts")

    def _store_files(self, runs: list[PlannedRun]) -> None:
        folder = self.workspace.folder
        folders = StartFolders(self.workspace.campaign.start)
        by_reading = defaultdict(list)
        for planned in self._one_for_each_start(runs):
            assert planned.model
            path = folders.file(planned.run.start, planned.model)
            if path is None:
                continue
            file = read_solution_file(path)
            names = column_names(planned.run, folder)
            values = _in_mps_names(file, path, names)
            model = read_back(folder.model(planned.run.model or ""))
            integers = {name.decode() for name in model.column_names[model.integer]}
            if integers.intersection(names.values()) - values.keys():
                by_reading[file.omits_zeros].append(path.name)
            if file.omits_zeros:
                values = dict.fromkeys(names.values(), 0.0) | values
            start = Start(values=values, partial=bool(integers - values.keys()))
            write_stored(self._path(planned.run), start)
        for omits_zeros, files in by_reading.items():
            self.workspace.observer.warn(f"start: {listed(files)}: {_READINGS[omits_zeros]}")


def _has_further_integers(planned: PlannedRun) -> bool:
    """The reformulation of a set adds binary columns, of which no start knows."""
    facts = planned.model.facts if planned.model else None
    own = [one for one in facts.reformulations if one.digest == planned.run.file] if facts else []
    return any("sos" in reformulation.replaces for reformulation in own)


def _in_mps_names(file: SolutionFile, path: Path, names: Mapping[str, str]) -> dict[str, float]:
    values = {}
    strangers = []
    for name, value in file.values.items():
        # Our CSV files put an apostrophe before a name that a spreadsheet would take for a formula.
        column = names.get(name) or names.get(name.removeprefix("'"))
        if column:
            values[column] = value
        else:
            strangers.append(name)
    if not strangers:
        return values
    first, *others = strangers
    message = f"{path}: line {file.lines[first]}: the model has no column {first}"
    if others:
        message += f", nor {counted(len(others), 'other')} of this file"
    for similar in get_close_matches(first, list(names)[:10_000], n=1):
        message += f"; did you mean {similar}?"
    raise InputError(message)
