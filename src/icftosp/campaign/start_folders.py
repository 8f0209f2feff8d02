"""Finds the solution file that a folder of starts has for a model."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from icftosp.campaign.models import PlannedModel
from icftosp.errors import InputError
from icftosp.milp.solution_file import SUFFIXES, solution_stem
from icftosp.prose import listed
from icftosp.results.record import BEST_START, NO_START

_KEYWORDS = (NO_START, BEST_START)


def start_names(entries: Sequence[str]) -> dict[str, str]:
    """By entry of `start`. A folder goes by its last part, since reports are published."""
    parts = {entry: Path(entry).expanduser().absolute().name for entry in entries}
    uses = Counter([*parts.values(), *_KEYWORDS])
    return {entry: part if uses[part] == 1 else entry for entry, part in parts.items()}


class StartFolders:
    def __init__(self, entries: Sequence[str]) -> None:
        self.names = start_names(entries)
        self._files = {
            name: _solution_files(Path(entry).expanduser())
            for entry, name in self.names.items()
            if entry not in _KEYWORDS
        }

    def file(self, name: str, model: PlannedModel) -> Path | None:
        """FOLDER/FORMULATION/INSTANCE.sol, or else FOLDER/INSTANCE.sol."""
        files = self._files.get(name, {})
        instance = model.instance.id.name
        found = files.get((model.formulation_name, instance)) or files.get(("", instance))
        if found and len(found) > 1:
            rivals = listed(map(str, found))
            raise InputError(f"start: {rivals} could each be the start of {instance}; keep one")
        return found[0] if found else None

    def refuse_unused(self, models: list[PlannedModel]) -> None:
        for name in self._files:
            if models and not any(self.file(name, model) for model in models):
                raise InputError(
                    f"start: the folder {name} has no file for any instance; expected one such as "
                    f"{models[0].instance.id.name}.sol, with the suffix {' or '.join(SUFFIXES)}"
                )


def _solution_files(folder: Path) -> dict[tuple[str, str], list[Path]]:
    """By the formulation, which is empty at the top of the folder, and the instance."""
    if not folder.is_dir():
        raise InputError(f"start: {folder}: expected none, best or a folder of solution files")
    files = defaultdict(list)
    for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
        stem = solution_stem(path.name)
        if stem and path.is_file():
            formulation = "" if path.parent == folder else path.parent.name
            files[formulation, stem].append(path)
    return files
