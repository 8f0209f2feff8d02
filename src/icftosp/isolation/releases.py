"""One release of a solver's package: where it lies on this machine, and whether it is what a
process has loaded.
"""

import platform
import re
import sys
import sysconfig
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from icftosp.errors import InputError
from icftosp.files import cache_folder, digest

# Every supervisor imports this module, and few need `metadata` or `packaging`, so those are
# imported where used.
if TYPE_CHECKING:
    from importlib.metadata import Distribution


def installed_version(package: str) -> str | None:
    from importlib.metadata import distributions

    return next((found.version for found in distributions(name=package)), None)


def _shelf() -> Path:
    parts = sys.implementation.cache_tag, sysconfig.get_platform(), *platform.libc_ver()
    system = "-".join(filter(None, parts))
    return cache_folder() / "packages" / system


@dataclass(frozen=True)
class Release:
    package: str
    version: str | None = None
    """None is whichever is installed."""

    def __str__(self) -> str:
        return f"{self.package}=={self.version}"

    @property
    def folder(self) -> Path | None:
        """Its place in the cache, or None if the installed release serves."""
        if self.version is None:
            return None
        from packaging.utils import canonicalize_name, canonicalize_version

        wanted = canonicalize_version(self.version)
        if wanted == canonicalize_version(installed_version(self.package) or ""):
            return None
        return _shelf() / f"{canonicalize_name(self.package)}-{wanted}"

    def full_version(self) -> str | None:
        """As the package itself writes it: 1.11.0 for 1.11."""
        return self._cached().version if self.folder else installed_version(self.package)

    def dependencies(self) -> tuple[Path, list[str]] | None:
        """A place for what a cached release needs and this environment lacks, and those
        requirements.

        They lie apart from the release, since environments that share the cache lack different
        things.
        """
        from packaging.requirements import Requirement

        unmet = []
        for need in map(Requirement, self._cached().requires or ()):
            if need.marker and not need.marker.evaluate({"extra": ""}):
                continue
            present = installed_version(need.name)
            met = present and need.specifier.contains(present, prereleases=True)
            if need.extras or not met:
                extras = f"[{','.join(sorted(need.extras))}]" if need.extras else ""
                unmet.append(f"{need.name}{extras}{need.specifier}")
        return (_shelf() / f"dependencies-{digest(unmet)}", unmet) if unmet else None

    def import_path(self) -> list[Path]:
        folder = self.folder
        if not folder:
            return []
        dependencies = self.dependencies()
        return [folder, dependencies[0]] if dependencies else [folder]

    def _cached(self) -> "Distribution":
        from importlib.metadata import distributions

        for found in distributions(name=self.package, path=[str(self.folder)]):
            return found
        raise InputError(f"{self.folder} is damaged; delete it")


def check_loaded(folder: Path) -> None:
    """A damaged cache, or a plug-in that edits `sys.path`, would run the installed release under
    another's name.
    """
    files = "\n".join(record.read_text() for record in folder.glob("*.dist-info/RECORD"))
    for module in re.findall(r"(?m)^(\w+)(?:/__init__\.py|\.py|\.[\w.-]*so),", files):
        spec = find_spec(module)
        origin = spec and spec.origin
        if not origin or not Path(origin).is_relative_to(folder):
            raise RuntimeError(
                f"{module} comes from {origin or 'nowhere'}, not {folder}; "
                "delete that if it is damaged"
            )
