"""`python bench/run.py [overrides]` is `icftosp run [overrides]`."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path


def restart_in_the_venv() -> None:
    """Uses the environment that `make` built, although it is not active."""
    venv = Path(__file__).resolve().parents[1] / ".venv"
    python = venv / "bin" / "python"
    if not python.exists() or Path(sys.prefix) == venv:
        sys.exit("icftosp is not installed; run `make install` first")
    os.execv(python, [python, *sys.argv])


if __name__ == "__main__":
    if not find_spec("icftosp"):
        restart_in_the_venv()
    from icftosp.cli.main import console

    sys.exit(console(["run", *sys.argv[1:]]))
