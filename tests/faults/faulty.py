"""HiGHS with faults that no real solver shows on demand."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from icftosp.solvers.base import Outcome
from icftosp.solvers.highs import Highs


class Faulty(Highs):
    def __init__(self, fault="none", tally=None, delay=0):
        self.fault = fault
        self.tally = tally
        self.delay = delay

    def version(self):
        return os.environ.get("FAULTY_VERSION", "1")

    def solve(self, mps, settings, monitor):
        if self.tally:
            with Path(self.tally).open("a") as file:
                file.write(f"{os.getpid()} {mps.stem} {settings.seed}\n")
        time.sleep(self.delay)
        fault = os.environ.get("FAULTY_FAULT", self.fault)
        if fault in FATAL:
            with monitor.solving():
                print("last words")
                monitor.progress(objective=5, bound=9000)
                FATAL[fault](mps)
        if fault == "flood":
            for _ in range(300):
                sys.stdout.write("x" * 100_000)
        return LIES.get(fault, lambda outcome: outcome)(super().solve(mps, settings, monitor))


def _hog(_):
    _kept = b"x" * (350 << 20)
    time.sleep(60)


def _helper(mps, megabytes):
    """The file's name among its arguments lets a test find the process."""
    subprocess.run(
        [sys.executable, "-c", f"import time; x = b'x' * ({megabytes} << 20); time.sleep(60)", mps]
    )


def _hang(mps):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    _helper(mps, 0)


def _kill_supervisor(_):
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(60)


FATAL = {
    "segfault": lambda _: ctypes.string_at(0),
    "exit": lambda _: os._exit(0),
    "raise": lambda _: 1 / 0,
    "hang": _hang,
    "hog": _hog,
    "hog_helper": lambda mps: _helper(mps, 350),
    "kill_supervisor": _kill_supervisor,
}
LIES = {
    "inflate": lambda outcome: replace(
        outcome, objective=outcome.objective + 10, bound=outcome.objective + 10
    ),
    "all_ones": lambda outcome: replace(outcome, values=dict.fromkeys(outcome.values, 1.0)),
    "give_up": lambda outcome: Outcome("optimal", objective=0, bound=0, values={}),
    "infeasible": lambda outcome: Outcome("infeasible"),
    "unbounded": lambda outcome: Outcome("unbounded"),
    "no_solution": lambda outcome: replace(outcome, values=None),
    "open_gap": lambda outcome: replace(outcome, bound=2 * outcome.objective),
    "nonsense": lambda outcome: replace(outcome, status="splendid"),
}
