"""The target for what Dask adds to a run."""

from collections.abc import Iterator

from bench.commands import column, timed_campaign
from bench.targets import Target


def dask_overhead(tiny: bool) -> Iterator[Target]:
    """The cluster's start counts too."""
    count = 1 if tiny else 200
    books = "instances.orders=4", "instances.types=2", f"instances.count={count}"
    added = {}
    for executor in ("local", "dask"):
        overrides = "solver=highs", "formulation=family", *books, f"executor={executor}"
        runs, done = timed_campaign(*overrides)
        added[executor] = (done.seconds - sum(column(runs, "time"))) / len(runs)
    what = f"{count} tiny runs: all but the solve calls, on Dask over locally"
    yield Target(what, "< 2 ×", added["dask"] / added["local"])
