"""Finds the instance files that `instances.paths` names: files, folders, globs and MIPLIB's .test lists."""

import glob
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from icftosp.errors import InputError
from icftosp.files import read_limited
from icftosp.milp.model_file import PACKINGS, model_suffix

KINDS = ".json, .mps or .lp (a model may be packed as .gz, .bz2 or .xz)"


@dataclass(frozen=True)
class Found:
    path: Path
    named: bool
    """Whether the user gave this very file, and not a folder, a glob or a list that holds it."""
    passed_over: str | None = None
    """Why it is taken for no instance."""


def instance_suffix(path: Path) -> str | None:
    return ".json" if path.suffix.lower() == ".json" else model_suffix(path.name)


def find_files(pattern: str) -> list[Found]:
    path = Path(pattern).expanduser()
    if path.is_file():
        found = list(_listed(path)) if path.suffix.lower() == ".test" else [Found(path, named=True)]
    else:
        matches = [path] if path.is_dir() else list(map(Path, glob.glob(str(path), recursive=True)))  # noqa: PTH207
        if not matches:
            raise InputError(f"instances.paths: {pattern}: no such file")
        members = {
            member
            for match in matches
            for member in (match.iterdir() if match.is_dir() else [match])
        }
        found = [
            Found(member, False, _why_no_instance(member, members))
            for member in sorted(members - _folders(matches))
        ]
    if all(file.passed_over for file in found):
        raise InputError(f"instances.paths: {pattern}: holds no instance; expected {KINDS}")
    return found


def _folders(paths: list[Path]) -> set[Path]:
    return {path for path in paths if path.is_dir()}


def _why_no_instance(path: Path, neighbours: set[Path]) -> str | None:
    if path.is_dir():
        return "a folder; end the path in /** to take folders too"
    suffix = instance_suffix(path)
    if suffix is None:
        return "not named like an instance file"
    if suffix not in (
        ".json",
        ".mps",
        ".mps.gz",
    ):  # one model in two formats must not count as two instances
        for twin in (
            path.with_name(path.name[: -len(suffix)] + ending) for ending in (".mps", ".mps.gz")
        ):
            if twin in neighbours:
                return f"taken for a copy of {twin.name}; give it by name to run it too"
    return None


def _listed(test_list: Path) -> Iterator[Found]:
    """A name counts from the list's folder, the one above it (as in SCIP's check/), or the working directory."""
    for line in read_limited(test_list, 16).decode("utf-8-sig", "replace").splitlines():
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        entry, home = Path(line.strip()), test_list.parent
        places = [home / entry, home.absolute().parent / entry, entry, home / entry.name]
        # The list names packed files, and people unpack them or pack them anew.
        bare = [place.with_suffix("") if place.suffix in PACKINGS else place for place in places]
        places += [Path(f"{place}{packing}") for place in bare for packing in ("", *PACKINGS)]
        yield Found(next((place for place in places if place.is_file()), places[0]), named=False)
