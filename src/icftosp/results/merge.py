"""Copies results between folders."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import atomic_writer, digest
from icftosp.results.folder import DamagedError, Folder, Results, read_stored
from icftosp.results.record import RETRYABLE, Record, Reference


def copy_file(source: Path, target: Path, *, replace: bool = False) -> None:
    """A missing source is passed over.

    So is an existing target, where a file's name stands for its content.
    """
    if source.is_file() and (replace or not target.exists()):
        with source.open("rb") as original, atomic_writer(target) as copy:
            shutil.copyfileobj(original, copy)


def merge(sources: Sequence[Results], target: Folder) -> list[str]:
    """Gather the sources in the target, and return what the reader should know."""
    repeats = 0
    for source in sources:
        repeats += _merge_records(source, target)
        for part in ("instances", "models", "starts", "campaigns"):
            for path in (source.folder.root / part).glob("[!.]*"):
                copy_file(path, target.root / part / path.name, replace=part == "campaigns")
        _merge_references(source, target)
    notes = [f"{message}; left out" for source in sources for message in source.unreadable]
    if repeats:
        notes.append(f"{repeats} runs stand in more than one folder; the one merged first counts.")
    return notes


def _merge_records(source: Results, target: Folder) -> int:
    """Returns how many were passed over for another measurement of the same run."""
    repeats = 0
    for name, record in source.records.items():
        stored_as = name
        twin = _held(target, name)
        if twin and twin.machine.cpu != record.machine.cpu:  # that is another measurement
            stored_as = f"{record.run.key}-{digest(record.machine.cpu)[:8]}"
            twin = _held(target, stored_as)
        retried = twin and twin.answer.status in RETRYABLE and record.finished > twin.finished
        if twin is None or retried:
            copy_file(source.folder.log(name), target.log(stored_as), replace=True)
            copy_file(source.folder.solution(name), target.solution(stored_as), replace=True)
            copy_file(source.folder.record(name), target.record(stored_as), replace=True)
        elif twin != record:
            repeats += 1
    return repeats


def _merge_references(source: Results, target: Folder) -> None:
    for name, reference in source.references.items():
        if reference.status == "unknown":
            continue
        # The search's best known value must not replace a better one, or an optimum.
        if reference.seconds_allowed and _is_settled(target, name, reference):
            continue
        copy_file(source.folder.reference(name), target.reference(name), replace=True)


def _is_settled(folder: Folder, name: str, found: Reference) -> bool:
    try:
        held = read_stored(folder.reference(name), Reference)
    except InputError:
        return False
    return held.objective is not None and held.objective >= (found.objective or 0)


def _held(folder: Folder, name: str) -> Record | None:
    try:
        return read_stored(folder.record(name), Record) if folder.record(name).exists() else None
    except DamagedError:
        return None
