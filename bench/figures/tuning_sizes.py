"""Tunes SCIP for ten minutes on books of 8, 9 and 20 orders, and tries the result on fresh books.

It takes a quarter of an hour on two cores, and keeps its folders under reports/runs/tuning-sizes.
Run nothing else meanwhile.
"""

import argparse
import shutil
import time
from pathlib import Path

import icftosp
from bench import commands
from icftosp.analysis.measures import PRIMAL_GAP
from icftosp.analysis.ranking import Ranking
from icftosp.analysis.significance import contrasts
from icftosp.files import write_atomic
from icftosp.report.wording import effect, interval, p_value
from icftosp.results.record import Conventions

_TRAINING = "instances.orders=[8,9,20]", "instances.count=14"
_FRESH = {
    "small": ("instances.orders=[8,9]", "instances.count=12", "limits.time=60"),
    "large": ("instances.orders=[20,22,24]", "instances.count=4", "limits.time=20"),
}
_TINY = "instances.orders=2", "instances.types=1", "instances.count=2", "workers=1"
_LEAST_SPEED_UP = 5


def tune(out: Path, overrides: list[str]) -> None:
    started = time.monotonic()
    commands.show("tune", "solver=scip", *_TRAINING, "workers=2", *overrides, f"out={out}")
    print(f"The tuning took {time.monotonic() - started:.0f} s from start to finish.", flush=True)


def check(size: str, out: Path, overrides: list[str]) -> str:
    solvers = "--config-dir", out / "configs", "solver=[scip,scip_tuned]", "strategy=default"
    books = *_FRESH[size], "instances.seed=2"
    commands.icftosp("run", *solvers, *books, "workers=2", *overrides, f"out={out / size}")
    runs = icftosp.load_results(out / size)
    ranking = Ranking(runs.assign(contender=runs["solver"]), Conventions())
    scale = ranking.time_scale if size == "small" else PRIMAL_GAP
    values = ranking.values(scale)
    pair = "default", "tuned", values["scip"].to_numpy(), values["scip_tuned"].to_numpy()
    (gain,) = contrasts([pair], scale, ranking.conventions.significance)
    default, tuned = ranking.means(scale)[["scip", "scip_tuned"]]
    is_met = gain.effect >= (_LEAST_SPEED_UP if size == "small" else 0)
    return (
        f"{size}: {scale.name} {default:.3f} by default and {tuned:.3f} tuned on {gain.instances} "
        f"books: {effect(gain)} ({interval(gain)}, p {p_value(gain)}); "
        f"the target is {'met' if is_met else 'MISSED'}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overrides", nargs="*", help="for the tuning, such as tune.seed=2")
    parser.add_argument("--tiny", action="store_true", help=commands.TINY_HELP)
    arguments = parser.parse_args()
    out = commands.results_folder("tuning-sizes", arguments.tiny)
    shutil.rmtree(out, ignore_errors=True)
    sizes = []
    if arguments.tiny:  # a search ends once it has tried every setting, whatever its budget
        write_atomic(out / "space.yaml", "presolving/maxrounds: [0]")
        sizes = [*_TINY, f"tune.space={out / 'space.yaml'}"]
    tune(out, [*sizes, *arguments.overrides])
    for size in _FRESH:
        print(check(size, out, sizes), flush=True)


if __name__ == "__main__":
    main()
