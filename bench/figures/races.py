"""Measures what `stop=decided` saves, and how often it names a winner among equals.

It resamples real runs, and simulated ones. The real ones are HiGHS on three shuffles each of 120
small order books; they are recorded first, in about three minutes, unless the folder has them.
"""

import argparse
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import icftosp
from icftosp.analysis.measures import Scale, shifted_geometric_mean
from icftosp.analysis.race import Race, judge_race
from icftosp.analysis.significance import contrasts
from icftosp.analysis.table import COLUMNS
from icftosp.arrays import Floats
from icftosp.results.record import Conventions, RacePlan

INSTANCES = 120
LIMIT = 120
NOISE = 0.3
"""The deviation of a simulated run's logarithm from its instance's."""
CONVENTIONS = Conventions(measure="time")
RECORDING = "solver=highs strategy=default permutations=[1,2,3] workers=1".split()
Draw = Callable[[np.random.Generator], Floats]
"""Gives seconds, with a row for each instance and a column for each contender."""


@dataclass(frozen=True)
class Design:
    name: str
    draw: Draw
    has_winner: bool = False
    """If so, it is the first contender."""
    tries_ordinary: bool = False


def recorded_times(folder: Path, *, tiny: bool) -> Floats:
    """A row for each instance and a column for each shuffle."""
    orders = "instances.orders=4" if tiny else "instances.orders=[5,6,7]"
    count = f"instances.count={2 if tiny else INSTANCES // 3}"
    runs = icftosp.run(*RECORDING, orders, count, f"limits.time={LIMIT}", f"out={folder}")
    latest = (
        runs.sort_values("finished").groupby(["instance", "permutation"])["charged_time"].last()
    )
    return latest.unstack().to_numpy()


def resampled(times: Floats, factors: list[float], rng: np.random.Generator) -> Floats:
    """Each contender gets another shuffle of each instance drawn, slowed by its factor."""
    drawn = times[rng.integers(len(times), size=INSTANCES)]
    return rng.permuted(drawn, axis=1)[:, : len(factors)] * factors


def simulated(factors: list[float], rng: np.random.Generator) -> Floats:
    hardness = rng.lognormal(math.log(10), 1, (INSTANCES, 1))
    return hardness * rng.lognormal(0, NOISE, (INSTANCES, len(factors))) * factors


def skewed(usual: float, share: float, rng: np.random.Generator) -> Floats:
    """The first takes `usual` seconds, but on a share of the instances it runs out of time.

    The second always takes the first's shifted geometric mean, so that the two are equals.
    """
    shift = CONVENTIONS.time_shift
    mean = (usual + shift) ** (1 - share) * (LIMIT + shift) ** share - shift
    first = np.where(rng.random(INSTANCES) < share, LIMIT, usual)
    return np.column_stack([first, np.full(INSTANCES, mean)])


def designs(times: Floats) -> Iterator[Design]:
    yield Design("real, twice as fast", partial(resampled, times, [1, 2]), has_winner=True)
    yield Design("real, two equals", partial(resampled, times, [1, 1]), tries_ordinary=True)
    yield Design(
        "real, twice as fast as two", partial(resampled, times, [1, 2, 2]), has_winner=True
    )
    yield Design("real, three equals", partial(resampled, times, [1, 1, 1]))
    # Now the shift hardly matters, and some runs reach the limit.
    longer = 100 * times
    yield Design("real x 100, twice as fast", partial(resampled, longer, [1, 2]), has_winner=True)
    yield Design("real x 100, two equals", partial(resampled, longer, [1, 1]))
    yield Design("simulated, twice as fast", partial(simulated, [1, 2]), has_winner=True)
    yield Design("simulated, two equals", partial(simulated, [1, 1]), tries_ordinary=True)
    for usual, share in (5, 0.1), (0.1, 0.1), (0.1, 0.02):
        name = f"skewed equals, {usual} s but {share:.0%} time-outs"
        yield Design(name, partial(skewed, usual, share))


def race_on(times: Floats) -> Race:
    """Judges the times as the campaign and the report do."""
    keys = np.arange(times.size).astype(str).reshape(times.shape)
    plan = RacePlan(heats=[[[key] for key in heat] for heat in keys.tolist()])
    seconds = times.ravel()
    runs = pd.DataFrame(
        {"record": keys.ravel(), "charged_time": seconds, "solved": seconds < LIMIT}
    )
    runs = runs.assign(status="optimal", formulation="paper", native_limits="", time_limit=LIMIT)
    return judge_race(plan, runs.reindex(columns=COLUMNS), CONVENTIONS)


def share_of_runs(race: Race) -> float:
    made = race.heats * len(race.running) + sum(drop.heats for drop in race.drops)
    return made / race.sheet.planned.sum()


def ordinary_test_names_a_winner(times: Floats) -> bool:
    """The test of a report with `stop=all`, read after each instance."""
    scale = Scale("time", "charged_time", CONVENTIONS.time_shift)
    values = scale.values(times)
    for count in range(2, len(values) + 1):
        best, *others = sorted(values[:count].T, key=np.mean)
        pairs = [("other", "best", other, best) for other in others]
        tests = (contrasts([pair], scale, CONVENTIONS.significance)[0] for pair in pairs)
        if all(test.significant for test in tests):
            return True
    return False


def measure(design: Design, count: int) -> str:
    rng = np.random.default_rng(list(design.name.encode()))
    tables = [np.minimum(design.draw(rng), LIMIT) for _ in range(count)]
    races = list(map(race_on, tables))
    winners = [race.leaders[0] for race in races if race.ending == "winner"]
    shares = list(map(share_of_runs, races))
    runs = f"{np.mean(shares):.1%} of the runs"
    if design.has_winner:
        found = winners.count(0)
        within = sum(share <= 1 / 3 for share in shares)
        return f"{found} found, {len(winners) - found} wrong; {runs}, at most a third in {within}"
    ties = sum(race.ending == "tie" for race in races)
    text = f"{len(winners)} false winners, {ties} ties; {runs}"
    if design.tries_ordinary:
        text += f"; the ordinary test names {sum(map(ordinary_test_names_a_winner, tables))}"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("races", nargs="?", type=int, default=1000, help="of each design")
    parser.add_argument("--folder", type=Path, default=Path("reports/runs/races"))
    parser.add_argument("--tiny", action="store_true", help="record only two instances")
    arguments = parser.parse_args()
    times = recorded_times(arguments.folder, tiny=arguments.tiny)
    mean = shifted_geometric_mean(times, CONVENTIONS.time_shift)
    noise = math.sqrt(np.log(times).var(axis=1, ddof=1).mean())
    print(f"Real runs: {mean:.2f} s on average; their logarithms scatter by {noise:.2f}.")
    print(f"Of {arguments.races} races on {INSTANCES} instances each:")
    for design in designs(times):
        print(f"{design.name}: {measure(design, arguments.races)}", flush=True)


if __name__ == "__main__":
    main()
