import logging
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import icftosp
from tests.support import FAULTS

QUICK = "solver=highs", "formulation=family", "instances=paper"
pytestmark = pytest.mark.usefixtures("cli")


def test_run_gives_the_table_and_leaves_the_caller_as_it_was(capsys):
    def state():
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        return Path.cwd(), logging.root.level, list(logging.root.handlers), handlers

    before = state()
    runs = icftosp.run(*QUICK, "hydra/job_logging=default", "hydra.job.chdir=true")
    assert (state(), capsys.readouterr().out) == (before, "")
    (folder,) = runs.attrs["folders"]
    assert list(runs["objective"]) == [276]
    assert runs.equals(icftosp.load_results(folder))
    assert Path(folder, "report.html").exists()


def test_run_works_off_the_main_thread_and_for_several_jobs():
    with ThreadPoolExecutor() as threads:
        assert list(threads.submit(icftosp.run, *QUICK, "-m", "seeds=1,2").result()["seed"]) == [
            1,
            2,
        ]


def test_run_raises_where_the_command_would_fail():
    for bad in ("limits.time=-1", "--cfg=job", ["solver=scip"]):
        with pytest.raises(icftosp.InputError):
            icftosp.run(bad)
    with pytest.raises(RuntimeError, match="its report is in out"):
        icftosp.run(
            f"--config-dir={FAULTS}",
            "solver=faulty",
            "solver.faulty.fault=raise",
            *QUICK[1:],
            "strict=true",
            "out=out",
        )
