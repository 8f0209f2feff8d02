"""Thinning, and what a killed run keeps."""

import os
import signal

from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.milp.mps_writer import write_mps
from icftosp.solvers.base import Settings
from icftosp.solvers.cbc import Cbc
from icftosp.solvers.monitor import Monitor
from tests.solvers.models import knapsack


def points_of(reports):
    events = []
    monitor = Monitor(lambda kind, content: events.append((kind, content)))
    with monitor.solving():
        for objective, bound in reports:
            monitor.progress(objective, bound)
    return [content for kind, content in events if kind == "point"]


def test_a_burst_of_incumbents_is_kept_whole():
    points = points_of((number, None) for number in range(2000))
    assert [objective for _, objective, _ in points] == list(range(2000))


def test_bounds_are_thinned_and_the_last_goes_with_the_next_point():
    points = points_of([*((None, -number) for number in range(50_000)), (-60_000, None)])
    assert len(points) < 500
    assert points[-1][1:] == (-60_000, -49_999)


class KilledAfterThePump(Cbc):
    """Dies just as CBC's callback would report the first incumbent."""

    def solve(self, mps, settings, monitor):
        def die(objective, _bound):
            if objective is not None:
                os.kill(os.getpid(), signal.SIGKILL)

        monitor.progress = die
        return super().solve(mps, settings, monitor)


def test_a_killed_cbc_keeps_the_incumbents_of_its_log(pool, tmp_path):
    mps = tmp_path / "model.mps"
    write_mps(knapsack(60, 8), mps)
    execution = pool.run(
        SolveJob(60, 4096, f"{__name__}.KilledAfterThePump", {}, mps, Settings(60))
    )
    assert "SIGKILL" in execution.message
    logged = [
        float(line.split()[-2]) for line in execution.log.splitlines() if line.startswith(" ★  ")
    ]
    assert [point[1] for point in execution.trajectory] == logged != []
