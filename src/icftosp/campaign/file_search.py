"""Finds the files that `instances.paths` names: files, folders, globs and MIPLIB's .test lists."""

import glob
from dataclasses import dataclass
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.milp.model_file import PACKINGS, model_suffix

KINDS = ".json, .mps or .lp (a model may be packed as .gz, .bz2 or .xz)"
_PREFERRED_SUFFIXES = (".mps", ".mps.gz")
_MAX_LIST_MB = 16


@dataclass(frozen=True)
class Found:
    path: Path
    named: bool
    """Whether the user gave this very file, and not a folder, a glob or a list that holds it."""
    passed_over: str | None = None
    """Why it is taken for no instance."""


def instance_suffix(path: Path) -> str | None:
    return ".json" if path.suffix.lower() == ".json" else model_suffix(path.name)


def find_files(pattern: str, place: str = "instances.paths") -> list[Found]:
    path = Path(pattern).expanduser()
    if not path.is_file():
        found = _matching(path, pattern, place)
    elif path.suffix.lower() == ".test":
        found = _listed(path)
    else:
        found = [Found(path, named=True)]
    if all(file.passed_over for file in found):
        raise InputError(f"{place}: {pattern}: holds no instance; expected {KINDS}")
    return found


def _matching(path: Path, pattern: str, place: str) -> list[Found]:
    """The members of a folder, or what a glob matches, with the members of each folder in that."""
    folder_or_glob = glob.escape(str(path)) if path.is_dir() else str(path)
    matches = [Path(match) for match in glob.glob(folder_or_glob, recursive=True)]  # noqa: PTH207
    if not matches:
        raise InputError(f"{place}: {pattern}: no such file")
    folders = {match for match in matches if match.is_dir()}
    members = set(matches)
    for folder in folders:
        members.update(folder.iterdir())
    return [
        Found(member, named=False, passed_over=_why_no_instance(member, members))
        for member in sorted(members - folders)
    ]


def _why_no_instance(path: Path, neighbours: set[Path]) -> str | None:
    if path.is_dir():
        return "a folder; end the path in /** to take folders too"
    suffix = instance_suffix(path)
    if suffix is None:
        return "not named like an instance file"
    if suffix == ".json" or suffix in _PREFERRED_SUFFIXES:
        return None
    # One model in two formats must not count as two instances.
    stem = path.name[: -len(suffix)]
    for ending in _PREFERRED_SUFFIXES:
        twin = path.with_name(stem + ending)
        if twin in neighbours:
            return f"taken for a copy of {twin.name}; give it by name to run it too"
    return None


def _listed(test_list: Path) -> list[Found]:
    text = read_limited(test_list, _MAX_LIST_MB).decode("utf-8-sig", "replace")
    lines = [line.strip() for line in text.splitlines()]
    entries = [Path(line) for line in lines if line and not line.startswith("#")]
    return [Found(_located(entry, test_list.parent), named=False) for entry in entries]


def _located(entry: Path, home: Path) -> Path:
    """From the list's folder, the one above it (as in SCIP's check/), or the working directory."""
    places = [home / entry, home.absolute().parent / entry, entry, home / entry.name]
    candidates = list(places)
    # The list names packed files, and people unpack them or pack them anew.
    for place in places:
        unpacked = place.with_suffix("") if place.suffix in PACKINGS else place
        candidates += [Path(f"{unpacked}{packing}") for packing in ("", *PACKINGS)]
    return next((candidate for candidate in candidates if candidate.is_file()), places[0])
