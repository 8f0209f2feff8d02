"""A copy of the project at some revision, and how to start commands in it."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import ROOT
from icftosp.errors import InputError

_TURNS_PLUGINS = "bench.before_after.turns", "bench.turns"
"""Where a revision may keep turns.py."""
TINY_GATE = (
    "solver=highs",
    "formulation=family",
    "instances=random",
    "instances.orders=4",
    "instances.count=1",
)
"""Overrides that cut `experiment=gate` down to a moment."""


@dataclass(frozen=True)
class Tree:
    name: str
    path: Path
    python: str = sys.executable

    @property
    def turns_plugin(self) -> str | None:
        for module in _TURNS_PLUGINS:
            if self.path.joinpath(*module.split(".")).with_suffix(".py").exists():
                return module
        return None

    def start(
        self, arguments: list[str], log: Path, turns_fd: int | None = None
    ) -> subprocess.Popen:
        """Starts `python -m ARGUMENTS` on this tree's code."""
        environment = os.environ | {"PYTHONPATH": str(self.path / "src"), "TURNS_FD": str(turns_fd)}
        # Or a tree that has compiled files already would start quicker.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a") as file:
            return subprocess.Popen(
                [self.python, "-m", *arguments],
                cwd=self.path,
                env=environment,
                stdout=file,
                stderr=file,
                pass_fds=[turns_fd] if turns_fd else [],
            )


def has_the_pins_of(tree: Path, other: Path) -> bool:
    """Whether the one tree's environment serves the other. Further packages do no harm."""
    return _pins(tree) >= _pins(other)


def _pins(tree: Path) -> set[str]:
    lines = (tree / "constraints.txt").read_text().splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def check_out(revision: str, path: Path) -> Tree:
    command = ["git", "archive", "--end-of-options", revision]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise InputError(f"BASE={revision}: {archive.stderr.decode().strip()}")
    path.mkdir()
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=path, check=True)
    tree = Tree("base", path)
    if not tree.turns_plugin:
        raise InputError(f"BASE={revision}: has no benchmarks to compare with")
    if has_the_pins_of(ROOT, path):
        return tree
    print("The pinned versions differ, so the base gets its own environment.", file=sys.stderr)
    if subprocess.run(["make", "dev", f"PYTHON={sys.executable}"], cwd=path).returncode:
        raise InputError(f"BASE={revision}: cannot be installed")
    return Tree("base", path, str(path / ".venv" / "bin" / "python"))
