"""`python bench/run.py [overrides]` is `icftosp run [overrides]`."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    venv = Path(__file__).resolve().parents[1] / ".venv"
    if not find_spec("icftosp"):  # use the environment that `make` built, even if it is not active
        if not (venv / "bin" / "python").exists() or Path(sys.prefix) == venv:
            sys.exit("icftosp is not installed; run `make install` first")
        os.execv(venv / "bin" / "python", [venv / "bin" / "python", *sys.argv])
    from icftosp.cli.main import console

    sys.exit(console(["run", *sys.argv[1:]]))
