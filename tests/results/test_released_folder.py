"""A folder that release 0.1.0 wrote, with every kind of run. Never regenerate it.

Host names are blanked, and the effort of Gurobi and CPLEX is set to 1, since their figures are not
ours to publish. Logs and MPS files are left out, as a user may delete them.
"""

import shutil
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd
import pytest

import icftosp
from icftosp.results.folder import Folder
from tests.oracle import ROOT

RELEASED = Path(__file__).parent / "every-run"
SOLVER_PACKAGES = ("mip", "cbcbox", "pyscipopt", "highspy", "gurobipy", "cplex")


def has_the_folders_solvers():
    record = next(iter(Folder(RELEASED / "out").load().records.values()))
    try:
        return all(version(name) == record.machine.versions[name] for name in SOLVER_PACKAGES)
    except PackageNotFoundError:
        return False


def test_it_reads_as_it_did():
    released = pd.read_csv(RELEASED / "released.csv").set_index("record").sort_index()
    runs = icftosp.load_results(RELEASED / "out").set_index("record").sort_index()
    pd.testing.assert_frame_equal(runs[released.columns], released, check_dtype=False)


def test_its_runs_keep_their_keys():
    records = Folder(RELEASED / "out").load().records
    assert [record.run.key for record in records.values()] == list(records)


@pytest.mark.skipif(not has_the_folders_solvers(), reason="a run's key holds its solver's version")
@pytest.mark.usefixtures("runs_only")
def test_its_commands_find_nothing_left_to_do(cli, tmp_path, monkeypatch):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    monkeypatch.syspath_prepend(ROOT / "docs" / "example")
    before = Folder(Path("out")).load()
    for command in {manifest.command for manifest in before.manifests}:
        resumed = cli("run", *command, "out=out")
        assert resumed.code == 0, resumed.err
    assert cli("report", "out").code == 0  # once, since every command would write the same report
    after = Folder(Path("out")).load()
    assert after.records == before.records
    assert {manifest.runs for manifest in after.manifests} == {
        manifest.runs for manifest in before.manifests
    }
