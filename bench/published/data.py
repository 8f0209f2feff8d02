"""Where the public data sets are, and their known answers."""

import csv
import os
from pathlib import Path

from bench import ROOT

SHARED = ROOT.parent / "shared" / "data"
DOWNLOADED = ROOT / "data"
INCLUDED = Path(__file__).with_name("included")
"""What each set needs beside its downloads: the known answers, and the paper's own tables."""


def find_data() -> Path:
    if chosen := os.environ.get("ICFTOSP_DATA"):
        return Path(chosen).absolute()
    return SHARED if SHARED.is_dir() else DOWNLOADED


DATA = find_data()


def missing_sets(*names: str) -> list[str]:
    """Those of these sets, by default of all, that are not at hand."""
    wanted = names or sorted(folder.name for folder in INCLUDED.iterdir())
    return [name for name in wanted if not (DATA / name).is_dir()]


def published(folder: str, file: str = "optima.csv") -> list[dict[str, str]]:
    """The rows of a file of answers, or none where the set is absent."""
    path = DATA / folder / file
    if not path.exists():
        return []
    return list(csv.DictReader(path.read_text().splitlines()))


def require(*names: str) -> None:
    """Ends the script if one of these sets is absent."""
    if missing := missing_sets(*names):
        raise SystemExit(f"{DATA} lacks the data of {' and '.join(missing)}: run `make data`")
