"""A result folder: where each thing lives, and reading and writing it safely."""

import json
import os
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from icftosp.errors import InputError, explain
from icftosp.files import write_atomic
from icftosp.results.record import (
    FORMAT,
    NO_START,
    Conventions,
    InstanceId,
    LeftOut,
    Manifest,
    RacePlan,
    Record,
    Reference,
    Run,
    Stored,
)

T = TypeVar("T", bound=Stored)


class DamagedError(InputError):
    pass


class NewerFormatError(InputError):
    pass


def read_stored(path: Path, kind: type[T]) -> T:
    try:
        text = path.read_bytes()
        stored = kind.model_validate_json(text)
        version = stored.format
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValidationError as error:
        version = _format_of(text)
        if version <= FORMAT:
            raise DamagedError(f"{path}: damaged ({explain(error)})") from None
    if version > FORMAT:
        raise NewerFormatError(
            f"{path}: format {version} is newer than this icftosp reads ({FORMAT}); upgrade"
        )
    return stored


def _format_of(text: bytes) -> int:
    try:
        return int(json.loads(text)["format"])
    except (ValueError, KeyError, TypeError):
        return FORMAT


def write_stored(path: Path, stored: Stored) -> None:
    write_atomic(path, stored.model_dump_json() + "\n")


@dataclass(frozen=True)
class Folder:
    root: Path

    def record(self, name: str) -> Path:
        return self.root / "records" / f"{name}.json"

    def log(self, name: str) -> Path:
        return self.root / "logs" / f"{name}.log"

    def solution(self, name: str) -> Path:
        return self.root / "solutions" / f"{name}.json"

    def start(self, key: str) -> Path:
        return self.root / "starts" / f"{key}.json"

    def model(self, digest: str, permutation: int = 0) -> Path:
        return (
            self.root
            / "models"
            / (f"{digest}-{permutation}.mps" if permutation else f"{digest}.mps")
        )

    def model_facts(self, recipe: str) -> Path:
        return self.root / "models" / f"{recipe}.json"

    def instance(self, instance: InstanceId) -> Path:
        return self.root / "instances" / instance.file

    def reference(self, digest: str) -> Path:
        return self.root / "references" / f"{digest}.json"

    def manifest(self, name: str) -> Path:
        return self.root / "campaigns" / f"{name}.json"

    def load(self, *, may_be_empty: bool = False) -> "Results":
        if not self.root.is_dir() and not may_be_empty:
            raise InputError(f"{self.root}: no such result folder")
        unreadable: list[str] = []

        def read_all(example: Path, kind: type[T]) -> dict[str, T]:
            found = {}
            for path in sorted(example.parent.glob("*.json"), key=os.fspath):
                try:
                    found[path.stem] = read_stored(path, kind)
                except InputError as error:
                    unreadable.append(str(error))
            return found

        records = read_all(self.record("*"), Record)
        references = read_all(self.reference("*"), Reference)
        manifests = read_all(self.manifest("*"), Manifest)
        if not records and not manifests and not may_be_empty:
            nothing = f"{self.root}: not a result folder: it holds no records"
            raise InputError(unreadable[0] if unreadable else nothing)
        in_order = sorted(manifests.values(), key=lambda manifest: manifest.started)
        changed = {*_on_changed_models(records, in_order), *_on_changed_starts(records, in_order)}
        stale = {name: records.pop(name) for name in sorted(changed)}
        return Results(self, records, references, in_order, unreadable, stale)


def _on_changed_models(records: dict[str, Record], manifests: list[Manifest]) -> list[str]:
    """The runs on a user's formulation that a later campaign has found changed, or broken."""
    latest: dict[tuple[str, str], str | None] = {}
    for manifest in manifests:
        latest |= {file.member: None for file in manifest.left_out if file.member}
        for instance in manifest.instances:
            if instance.formulation:
                latest[instance.name, instance.formulation] = instance.digest
    stale = []
    for name, record in records.items():
        instance = record.run.instance
        if latest.get((instance.name, instance.formulation), instance.digest) != instance.digest:
            stale.append(name)
    return stale


def _on_changed_starts(records: dict[str, Record], manifests: list[Manifest]) -> list[str]:
    """The runs from a solution file that a later campaign has found changed."""

    def place(run: Run) -> tuple[str, str | None, str]:
        return run.instance.name, run.model, run.start

    runs = {name: one.run for name, one in records.items() if one.run.start != NO_START}
    planned = [runs[key] for manifest in manifests for key in manifest.runs if key in runs]
    latest = {place(run): run.start_digest for run in planned}
    return [
        name
        for name, run in runs.items()
        if latest.get(place(run), run.start_digest) != run.start_digest
    ]


@dataclass(frozen=True)
class Results:
    folder: Folder
    records: dict[str, Record]
    references: dict[str, Reference]
    manifests: list[Manifest]
    unreadable: list[str] = field(default_factory=list)
    """A message for each file that could not be read, and so was left out."""
    stale: dict[str, Record] = field(default_factory=dict)
    """The runs on earlier versions of the user's models or starts. They are not in `records`."""

    @property
    def conventions(self) -> Conventions:
        return self.manifests[-1].method if self.manifests else Conventions()

    @property
    def _latest(self) -> list[Manifest]:
        """The latest campaign, which a multirun has in several parts.

        An earlier one may have been given up for it.
        """
        return [
            manifest
            for manifest in self.manifests
            if manifest.started == self.manifests[-1].started
        ]

    @property
    def missing_runs(self) -> int:
        return len(
            {key for manifest in self._latest for key in manifest.runs} - self.records.keys()
        )

    @property
    def race(self) -> RacePlan | None:
        """Of the latest campaign, if that was a race."""
        return next((one.race for one in reversed(self._latest) if one.race), None)

    @property
    def stopped_runs(self) -> set[str]:
        """The keys of the races that left runs out, but for those that a full campaign planned."""
        stopped: set[str] = set()
        in_full: set[str] = set()
        for manifest in self.manifests:
            is_stopped = manifest.race and not self.records.keys() >= set(manifest.runs)
            (stopped if is_stopped else in_full).update(manifest.runs)
        return stopped - in_full

    @property
    def left_out(self) -> list[LeftOut]:
        return list(dict.fromkeys(file for manifest in self._latest for file in manifest.left_out))

    def record_named(self, start: str) -> str:
        """The one record whose name begins so."""
        start = Path(start).stem  # the path of a record or a log will do
        if start in self.records:
            return start
        names = [name for name in self.records if name.startswith(start)]
        if len(names) != 1:
            cause = f"{len(names)} records begin with" if names else "no record is named"
            raise InputError(
                f"{self.folder.root}: {cause} {start!r}; "
                "the column `record` of results.csv has the names"
            )
        return names[0]

    def manifest_of(self, name: str) -> Manifest | None:
        """The latest campaign that planned this record's run."""
        key = self.records[name].run.key
        return next(
            (manifest for manifest in reversed(self.manifests) if key in manifest.runs), None
        )

    def current(self) -> "Results":
        """Without the runs that a later campaign in the folder replaced by changing a setting,
        model or version.
        """
        planned = {key: manifest.started for manifest in self.manifests for key in manifest.runs}
        started = {name: planned.get(name.split("-")[0], "") for name in self.records}
        rivals: dict[tuple[object, ...], list[str]] = defaultdict(list)
        for name, record in self.records.items():
            rivals[_slot(record.run)].append(name)
        kept: dict[str, Record] = {}
        for names in rivals.values():
            latest = max(started[name] for name in names)
            kept |= {name: self.records[name] for name in names if started[name] == latest}
        return replace(self, records=kept)


def _slot(run: Run) -> tuple[object, ...]:
    """What a run shares with one that replaces it."""
    # A model file that has changed under its name replaces its former self.
    instance = run.instance
    place = instance.formulation or instance.origin
    identity = instance.digest if instance.orders else (place, instance.name)
    choices = run.solver.name, run.formulation, run.strategy, run.lp_method, run.start
    return identity, choices, run.seed, run.permutation
