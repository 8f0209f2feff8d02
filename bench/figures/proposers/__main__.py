"""Compares the samplers of `icftosp tune` over several seeds, in replays of its search.

The runs in a replay are not real: they are drawn from a model that is fitted to the real runs in
runs.csv. `--samplers smac` needs SMAC3, which `pip install smac` brings.
"""

import argparse
import math
from importlib.util import find_spec
from pathlib import Path

import pandas as pd
from scipy import stats

from bench.figures.proposers.record import TABLE, record, scip_space
from bench.figures.proposers.replay import fit, replay
from icftosp.tuning.proposals import Sampler
from icftosp.tuning.samplers import sampler_named
from icftosp.tuning.space import Space

_SAMPLERS = "random", "tpe", "gp"
_SCENARIOS = {("small",): 200, ("small", "large"): 600}
"""The sizes, and the seconds of one core for the search."""
_FIRST_SEED = 101


def _sampler(name: str, space: Space, seed: int) -> Sampler:
    if name != "smac":
        return sampler_named(name, space, seed)
    from bench.figures.proposers.smac3 import SmacSampler

    return SmacSampler(space, seed)


def _summary(replays: pd.DataFrame) -> str:
    gains = replays["gain"]
    ends = stats.t.interval(0.95, len(gains) - 1, gains.mean(), gains.sem())
    low, high = map(math.exp, ends)
    return (
        f"gain {math.exp(gains.mean()):.2f} ({low:.2f}–{high:.2f}) over {len(gains)} seeds, "
        f"{replays['settings'].mean():.0f} settings, "
        f"{replays['own_seconds'].mean():.1f} s of its own"
    )


def compare(names: list[str], seeds: int, share: float, table: Path) -> None:
    space = scip_space()
    models = fit(space, table)
    for size, model in models.items():
        print(f"{size}: the model explains {model.explained:.0%} of the variance of unseen runs")
    for sizes, budget in _SCENARIOS.items():
        own = {size: models[size] for size in sizes}
        for name in names:
            replays = [
                replay(own, _sampler(name, space, seed), seed, share * budget)
                for seed in range(_FIRST_SEED, _FIRST_SEED + seeds)
            ]
            print(f"{' and '.join(sizes)}, {name}: {_summary(pd.DataFrame(replays))}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samplers", nargs="+", choices=(*_SAMPLERS, "smac"), default=_SAMPLERS)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--share", type=float, default=1, help="of the usual budgets")
    parser.add_argument("--table", type=Path, default=TABLE)
    parser.add_argument("--record", type=float, metavar="SECONDS", help="first add real runs")
    arguments = parser.parse_args()
    if "smac" in arguments.samplers and not find_spec("smac"):
        parser.error("--samplers smac needs SMAC3: pip install smac")
    if arguments.record:
        record(arguments.record, arguments.table.absolute())
    compare(arguments.samplers, arguments.seeds, arguments.share, arguments.table)


if __name__ == "__main__":
    main()
