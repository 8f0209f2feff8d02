"""Fills the cache of releases with pip."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from icftosp.campaign.observer import Observer
from icftosp.errors import InputError
from icftosp.isolation.releases import Release

_PIP = (
    sys.executable,
    "-P",
    "-m",
    "pip",
    "install",
    "--no-input",
    "--no-user",
    "--disable-pip-version-check",
)


def fetch(release: Release, observer: Observer | None = None) -> None:
    """The installed dependencies serve wherever they will do, so that only the solver differs
    between contenders.
    """
    if folder := release.folder:
        _install(folder, [str(release)], ["--no-deps"], observer)
        if dependencies := release.dependencies():
            _install(*dependencies, [], observer)


def _install(
    folder: Path, requirements: list[str], flags: list[str], observer: Observer | None
) -> None:
    """The folder appears whole or not at all. Of two installs at once, the first to end is kept."""
    if folder.is_dir():
        return
    if observer:
        observer.stage(f"Installing {', '.join(requirements)} into the cache", len(requirements))
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".partial-", dir=folder.parent) as scratch:
            target = Path(scratch, "target")
            command = [
                *_PIP,
                "--only-binary=:all:",
                f"--target={target}",
                *flags,
                "--",
                *requirements,
            ]
            pip = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
            )
            if pip.returncode:
                cause = " ".join(pip.stderr.strip().splitlines()[-3:])
                raise InputError(
                    f"pip cannot install a wheel of {', '.join(requirements)}: {cause}"
                )
            target.rename(folder)
    except OSError as error:
        if not folder.is_dir():
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
