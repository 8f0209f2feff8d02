"""A pytest plugin that runs one benchmark at a time on request, so that two trees can take turns.

A shared machine changes speed from second to second. Two whole pytest runs would meet different
speeds; two turns a tenth of a second apart meet nearly the same.
"""

import os
from multiprocessing.connection import Connection

import pytest

_SECONDS = pytest.StashKey[float]()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield  # raises if the benchmark's assertion fails, which leaves it without a time
    item.stash[_SECONDS] = item.funcargs["benchmark"].stats.stats.min
    return result


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session):
    """Send the benchmarks' names; then answer each name with its least time, or None."""
    items = {item.name: item for item in session.items}
    with Connection(int(os.environ["TURNS_FD"])) as caller:
        caller.send(list(items))
        while name := caller.recv():
            item = items[name]
            item.stash[_SECONDS] = None
            # With a neighbour said to follow, the module's fixtures stay up.
            neighbour = next((other for other in session.items if other is not item), None)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=neighbour)
            caller.send(item.stash[_SECONDS])
    return True
