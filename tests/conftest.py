import gc
import os
import sys
from collections import defaultdict
from dataclasses import dataclass

import pytest
from hypothesis import settings

import icftosp
from icftosp.cli.main import main
from icftosp.isolation.sandbox import SandboxPool
from tests.support import FAULTS

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    # Hydra's copies set off collection after collection, and each full one would walk every
    # imported module.
    gc.freeze()
    gc.set_threshold(50_000)


@dataclass
class Call:
    code: int
    out: str
    err: str


class KeptPool(SandboxPool):
    """Outlives its campaign, so that the next test need not start an interpreter for each solver
    again.
    """

    def close(self):
        idle = {sandbox for sandboxes in self._idle.values() for sandbox in sandboxes}
        for busy in self._all - idle:
            busy.close()


@pytest.fixture(scope="session")
def kept_pool():
    """Gives the pool for the current environment and import path, which a supervisor takes in at
    its start.
    """
    pools = defaultdict(KeptPool)

    def pool():
        variables = {
            name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"
        }
        return pools[frozenset(variables.items()), tuple(sys.path)]

    yield pool
    for kept in pools.values():
        SandboxPool.close(kept)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch, kept_pool):
    """Runs a command in this process, in an empty directory."""
    monkeypatch.chdir(tmp_path)
    for module in ("campaign.workspace", "cli.solvers"):
        monkeypatch.setattr(f"icftosp.{module}.SandboxPool", kept_pool)

    def call(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Call(code, *capsys.readouterr())

    return call


@pytest.fixture
def runs_only(monkeypatch):
    """For tests that read only the runs: Hydra's launcher and the report take half of a small
    campaign's time.
    """
    monkeypatch.setattr(
        "icftosp.cli.run.Jobs.launch", lambda jobs, task: list(map(task, jobs.campaigns))
    )
    monkeypatch.setattr("icftosp.cli.run.report_folder", lambda *_, **__: False)


@pytest.fixture
def campaign(cli):
    """Runs a campaign, by default one quick run, and gives its table."""

    def run(*overrides, out="out"):
        keys = {override.split("=")[0] for override in overrides}
        defaults = {"solver": "highs", "formulation": "family", "instances": "paper"}
        rest = [f"{key}={value}" for key, value in defaults.items() if key not in keys]
        run.last = cli("run", "--config-dir", FAULTS, *rest, *overrides, f"out={out}")
        assert run.last.code == 0, run.last.err
        return icftosp.load_results(out)

    return run


@pytest.fixture(scope="session")
def pool(kept_pool):
    return kept_pool()
