"""Records real runs of SCIP under random settings, by CPU time, so a busy machine will do."""

import csv
import itertools
import json
import time
from contextlib import closing
from pathlib import Path
from random import Random

import pyscipopt

from bench import commands
from icftosp.analysis.measures import gap
from icftosp.campaign.solvers import probe_solvers
from icftosp.isolation.sandbox import SandboxPool
from icftosp.overrides.campaigns import compose
from icftosp.solvers.base import Params
from icftosp.tuning.space import DEFAULT, Choices, Space, load_space, without_defaults

TABLE = Path(__file__).with_name("runs.csv")
LIMIT = 3.0
_COLUMNS = "choices", "orders", "instance", "seed", "solved", "seconds", "primal_gap", "bound_gap"
_ORDERS = "8", "9", "20"
_BY_CPU_TIME = {"timing/clocktype": 1, "timing/statistictiming": False, "limits/time": LIMIT}
_CHANGED_SHARES = 0.0, 0.15, 0.3, 0.5, 0.5, 0.7, 0.7, 1.0, 1.0, 1.0
"""Of the dimensions that are drawn, so that the table also covers settings near the default."""


def scip_space() -> Space:
    with closing(SandboxPool()) as pool:
        (solver,) = probe_solvers(compose(["solver=scip"], "out"), pool)
        return load_space(None, solver, pool)


def record(seconds: float, table: Path) -> None:
    """Adds to the table for so many seconds of CPU."""
    space = scip_space()
    rng = Random()
    is_new = not table.exists()
    with commands.in_scratch_folder(), table.open("a", buffering=1) as file:
        books = commands.campaign(
            "solver=scip",
            f"instances.orders=[{','.join(_ORDERS)}]",
            "instances.count=4",
            "instances.seed=7",
            "limits.time=0.01",
            out="books",
        )
        writer = csv.writer(file, lineterminator="\n")
        if is_new:
            writer.writerow(_COLUMNS)
        until = time.process_time() + seconds
        for orders in itertools.cycle(_ORDERS):
            if time.process_time() > until:
                return
            book = rng.choice(commands.where(books, orders=orders))
            choices = _drawn(space, rng)
            seed = rng.randrange(1, 1000)
            figures = _solved(book, space.params(choices), seed)
            writer.writerow([json.dumps(choices), orders, book["instance"], seed, *figures])


def _drawn(space: Space, rng: Random) -> Choices:
    share = rng.choice(_CHANGED_SHARES)
    choices = {}
    for dimension, options in space.dimensions.items():
        if rng.random() < share:
            choices[dimension] = rng.choice([DEFAULT, *options])
    return without_defaults(choices)


def _solved(book: dict[str, str], params: Params, seed: int) -> tuple[int, str, str, str]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(f"books/models/{book['model_digest']}.mps")
    model.setParams({**params, **_BY_CPU_TIME, "randomization/randomseedshift": seed})
    started = time.process_time()
    model.optimize()
    seconds = time.process_time() - started
    best = float(book["best_known"])
    primal_gap = gap(model.getObjVal() if model.getNSols() else None, best)
    bound_gap = gap(best, model.getDualbound())
    solved = int(model.getStatus() == "optimal")
    return solved, f"{seconds:.3f}", f"{primal_gap:.3f}", f"{bound_gap:.3f}"
