"""Measures how often a verdict names a winner among equals, and how often it finds a real one.

The campaigns are simulated. Each has 20 instances and one seed.
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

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
PLANTED_FACTOR = 1.5


@dataclass(frozen=True)
class Design:
    solvers: str
    """A letter for each."""
    formulations: tuple[str, ...] = ("arc",)
    strategies: tuple[str, ...] = ("paper",)
    status: str = "optimal"


DESIGNS = {
    "two solvers": Design("ab"),
    "five solvers": Design("abcde"),
    "three axes": Design("abc", ("arc", "family"), ("paper", "default")),
    "two solvers, open runs": Design("ab", status="time_limit"),
    "three axes, open runs": Design("abc", ("arc", "family"), ("paper", "default"), "time_limit"),
}


def blank_runs(design: Design) -> pd.DataFrame:
    axes = design.solvers, design.formulations, design.strategies
    records = [
        record(f"i{n}", solver, status=design.status, formulation=formulation, strategy=strategy)
        for n, solver, formulation, strategy in itertools.product(range(INSTANCES), *axes)
    ]
    return run_table(Results(Folder(None), {item.run.key: item for item in records}, {}, []))


def simulate(runs: pd.DataFrame, factor: float, rng: np.random.Generator) -> Ranking:
    """Every solver but `a` is worse by the factor."""
    instance, _ = pd.factorize(runs["instance"])
    handicap = np.where(runs["solver"] == "a", 1, factor)

    def draw(typical: float) -> np.ndarray:
        hardness = rng.lognormal(0, 1, INSTANCES)[instance]
        luck = rng.lognormal(0, NOISE, len(runs))
        return typical * handicap * hardness * luck

    distance = pd.Series(draw(0.02))
    simulated = runs.assign(
        charged_time=draw(5),
        primal_gap=distance - distance.groupby(instance).transform("min"),
        primal_integral=draw(2),
        bound_gap=draw(0.1),
    )
    return Ranking(simulated, Conventions())


def names_the_planted_winner(ranking: Ranking) -> bool:
    return any(answer.leader == "a" for answer in Advice.of(ranking).winners.values())


def names_any_winner(ranking: Ranking) -> bool:
    """On any axis, for any choice on another axis, or on the bounds."""
    advice = Advice.of(ranking)
    answers = list(advice.answers)
    for dependence in advice.dependences:
        answers.extend(dependence.answers.values())
    if advice.winners or any(answer.clear for answer in answers):
        return True
    if not ranking.why_quality:
        return False
    rivals = ranking.contrasts(BOUND_GAP)[: len(advice.choices) - 1]
    return bool(rivals) and all(rival.significant for rival in rivals)


def named_winners(design: str, factor: float, campaigns: int) -> int:
    """With a factor of 1 any winner counts; with a larger one, only `a`."""
    runs = blank_runs(DESIGNS[design])
    rng = np.random.default_rng([list(DESIGNS).index(design), round(100 * factor)])
    names_one = names_the_planted_winner if factor > 1 else names_any_winner
    return sum(names_one(simulate(runs, factor, rng)) for _ in range(campaigns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("campaigns", nargs="?", type=int, default=1000, help="of each design")
    count = parser.parse_args().campaigns
    with ProcessPoolExecutor() as processes:
        false = {name: processes.submit(named_winners, name, 1, count) for name in DESIGNS}
        found = {
            name: processes.submit(named_winners, name, PLANTED_FACTOR, count) for name in DESIGNS
        }
        for name in DESIGNS:
            counts = f"{false[name].result()} false winners, {found[name].result()} found"
            print(f"{name}: {counts}, of {count}")


if __name__ == "__main__":
    main()
