"""A solver, a formulation and a method from outside the package."""

import subprocess
import time
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import cbcbox
import numpy as np

from icftosp import Instance
from icftosp.plugin import (
    Formulation,
    Method,
    Model,
    ModelBuilder,
    Monitor,
    Outcome,
    Proposal,
    Settings,
    Solver,
    chosen,
)


class CbcProgram(Solver):
    """CBC's command-line program."""

    def version(self) -> str:
        return version("cbcbox")

    def solve(self, mps: Path, settings: Settings, monitor: Monitor) -> Outcome:
        options = {
            "seconds": settings.time,
            "ratioGap": settings.gap,
            "randomCbcSeed": settings.seed,
            "maxNodes": settings.nodes or 2**31 - 1,
            "threads": settings.threads,
            **settings.params,
        }
        flags = []
        for name, value in options.items():
            flags += [f"-{name}", str(value)]
        with TemporaryDirectory() as scratch:
            answer = Path(scratch, "answer.txt")
            with monitor.solving():
                subprocess.run(
                    [cbcbox.cbc_bin_path(), mps, *flags, "-solve", "-solution", answer], check=True
                )
            verdict, *lines = answer.read_text().splitlines()
        if "nfeasible" in verdict:
            return Outcome("infeasible")
        stopped = "time_limit" if "time" in verdict else "node_limit"
        if "no integer solution" in verdict:
            return Outcome(stopped)
        values = {line.split()[1]: float(line.split()[2]) for line in lines}
        status = "optimal" if verdict.startswith("Optimal") else stopped
        return Outcome(status, objective=float(verdict.split()[-1]), values=values)


class Cautious(Formulation):
    """A knapsack in which each order pays the longest setup into its type, so any sequence fits."""

    def build(self, instance: Instance) -> Model:
        times = instance.durations + instance.setups.max(axis=0)[instance.order_types]
        model = ModelBuilder(maximize=True)
        x = model.columns(
            "x", np.arange(len(times)), upper=1, integer=True, objective=instance.profits
        )
        model.rows("capacity", terms=[(times, x)], upper=instance.capacity)
        return model.model()

    def decode(self, instance: Instance, values: Mapping[str, float]) -> list[int]:
        return [order for (order,) in chosen(values, "x")]

    def nonzeros(self, instance: Instance) -> int:
        return len(instance.orders)

    def narrowing(self, instance: Instance) -> str:
        return "it charges every order the longest setup"


class Shuffle(Method):
    """Tries random sequences, takes the orders that fit, and keeps the best. It gives no bound."""

    def version(self) -> str:
        return "1"

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Proposal:
        rng = np.random.default_rng(settings.seed)
        deadline = time.monotonic() + settings.time
        profits = instance.profits
        best: list[int] = []
        tries = 0
        while tries < int(settings.params["tries"]) and time.monotonic() < deadline:
            sequence = those_that_fit(instance, rng.permutation(len(profits)).tolist())
            if profits[sequence].sum() > profits[best].sum():
                best = sequence
                monitor.progress(objective=profits[best].sum())
            tries += 1
        return Proposal(best, iterations=tries)


def those_that_fit(instance: Instance, orders: list[int]) -> list[int]:
    setups = instance.setups
    types = instance.order_types
    durations = instance.durations
    sequence = []
    clock = 0.0
    current = instance.initial_type
    for order in orders:
        end = clock + setups[current, types[order]] + durations[order]
        if end <= instance.capacity:
            sequence.append(order)
            clock = end
            current = types[order]
    return sequence
