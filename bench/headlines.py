"""Measures on simulated campaigns how often a verdict names a winner among equals, and finds a real one.

`python -m bench.headlines [CAMPAIGNS]`. Each campaign has 20 instances and one seed.
"""

import itertools
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from icftosp.analysis.axes import Advice
from icftosp.analysis.measures import BOUND_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.table import run_table
from icftosp.results.folder import Folder, Results
from icftosp.results.record import Conventions
from tests.support import record

INSTANCES = 20
NOISE = 0.3
"""The deviation of a run's logarithm from its instance's."""
# Solvers, formulations, strategies, and whether the runs stay open.
DESIGNS = {
    "two solvers": ("ab", ["arc"], ["paper"], False),
    "five solvers": ("abcde", ["arc"], ["paper"], False),
    "three axes": ("abc", ["arc", "family"], ["paper", "default"], False),
    "two solvers, open runs": ("ab", ["arc"], ["paper"], True),
    "three axes, open runs": ("abc", ["arc", "family"], ["paper", "default"], True),
}


def blank_runs(design: str) -> pd.DataFrame:
    *axes, stay_open = DESIGNS[design]
    status = "time_limit" if stay_open else "optimal"
    records = [
        record(f"i{n}", solver, status=status, formulation=formulation, strategy=strategy)
        for n, solver, formulation, strategy in itertools.product(range(INSTANCES), *axes)
    ]
    return run_table(Results(Folder(None), {item.run.key: item for item in records}, {}, []))


def named_winners(design: str, factor: float, campaigns: int) -> int:
    """Every solver but `a` is worse by the factor. Among equals any winner counts; else only `a`, as headline."""
    runs, rng = (
        blank_runs(design),
        np.random.default_rng([list(DESIGNS).index(design), round(100 * factor)]),
    )
    instance, handicap = (
        pd.factorize(runs["instance"])[0],
        np.where(runs["solver"] == "a", 1, factor),
    )

    def draw(typical: float) -> np.ndarray:
        return (
            typical
            * handicap
            * rng.lognormal(0, 1, INSTANCES)[instance]
            * rng.lognormal(0, NOISE, len(runs))
        )

    named = 0
    for _ in range(campaigns):
        distance = pd.Series(draw(0.02))
        figures = {
            "charged_time": draw(5),
            "primal_gap": distance - distance.groupby(instance).transform("min"),
            "primal_integral": draw(2),
            "bound_gap": draw(0.1),
        }
        ranking = Ranking(runs.assign(**figures), Conventions())
        advice = Advice.of(ranking)
        if factor > 1:
            named += any(answer.leader == "a" for answer in advice.winners.values())
        else:
            turning = [
                answer
                for dependence in advice.dependences
                for answer in dependence.answers.values()
            ]
            bounds = (
                ranking.contrasts(BOUND_GAP)[: len(advice.choices) - 1]
                if ranking.why_quality
                else []
            )
            tightest = bool(bounds) and all(rival.significant for rival in bounds)
            named += (
                tightest
                or bool(advice.winners)
                or any(answer.clear for answer in (*advice.answers, *turning))
            )
    return named


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    with ProcessPoolExecutor() as processes:
        jobs = {
            key: processes.submit(named_winners, *key, count)
            for key in itertools.product(DESIGNS, (1, 1.5))
        }
        for name in DESIGNS:
            print(
                f"{name}: {jobs[name, 1].result()} false winners, {jobs[name, 1.5].result()} found, of {count}"
            )
