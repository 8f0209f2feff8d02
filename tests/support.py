"""Helpers for running real solvers and real processes, and for writing result folders by hand."""

import os
import shutil
import subprocess
import sys
import time
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from icftosp import plugin_configs
from icftosp.checks.answer import milp_answer
from icftosp.checks.checkers import BookChecker
from icftosp.files import digest
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.milp.mps_writer import write_mps
from icftosp.results.folder import Folder, write_stored
from icftosp.results.record import (
    Answer,
    InstanceId,
    Limits,
    Machine,
    ModelFacts,
    Record,
    Run,
    SolverId,
    Usage,
)
from icftosp.solvers.base import Settings
from tests.oracle import ROOT

solver_named, formulation_named = map(
    cache, (plugin_configs.solver_named, plugin_configs.formulation_named)
)
FAULTS = ROOT / "tests" / "faults" / "configs"
OPEN_SOLVERS = ["cbc", "scip", "highs"]
os.environ.pop("COLUMNS", None)  # or output would wrap as the terminal of whoever runs the tests
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}


def needs(module):
    """CI installs every extra, so there a missing one must fail."""
    return pytest.mark.skipif(
        not find_spec(module) and not os.environ.get("CI"), reason=f"needs {module}"
    )


def needs_program(program):
    missing = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(missing, reason=f"needs {program}")


PROGRAMS = [
    pytest.param("glpk", marks=needs_program("glpsol")),
    pytest.param("lp_solve", marks=needs_program("lp_solve")),
]
LP_SOLVERS = [
    *OPEN_SOLVERS,
    pytest.param("gurobi", marks=needs("gurobipy")),
    pytest.param("cplex", marks=needs("cplex")),
]
SOLVERS = [*LP_SOLVERS, pytest.param("cpsat", marks=needs("ortools"))]


def short_search(solver, nodes, params=None):
    """Settings that stop a search early and repeatably.

    CP-SAT has no node limit, so it counts conflicts. The programs have none, and search to the end.
    """
    if solver in ("glpk", "lp_solve"):
        return {"params": params or {}}
    if solver == "cpsat":
        return {"params": {"max_number_of_conflicts": 10 * nodes, **(params or {})}}
    return {"nodes": nodes, "params": params or {}}


def execute(pool, solver, mps, **settings):
    settings = Settings(**{"time": 60.0} | settings)
    config = solver_named(solver)
    return pool.run(SolveJob(settings.time, 4096, config.target, config.options, mps, settings))


def checked_answer(pool, solver, formulation, instance):
    modeller = formulation_named(formulation) if isinstance(formulation, str) else formulation
    with TemporaryDirectory() as scratch:
        write_mps(modeller.build(instance), mps := Path(scratch, "model.mps"))
        execution = execute(pool, solver, mps)
        return milp_answer(
            execution, BookChecker(mps, instance, modeller), Limits(time=60, memory_mb=4096), 1e-5
        )


def start(*overrides, **options):
    """A campaign in a process of its own."""
    command = [
        sys.executable,
        "-m",
        "icftosp",
        "run",
        "--config-dir",
        str(FAULTS),
        *map(str, overrides),
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, **{"env": ENVIRONMENT, "text": True} | pipes | options)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


def all_gone(processes):
    def gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(gone, processes))


def flat(text):
    """Terminal output without its line breaks and padding."""
    return " ".join(text.split())


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


def record(
    instance="i1",
    solver="a",
    time=1.0,
    status="optimal",
    *,
    seed=1,
    cpu="cpu",
    trajectory=(),
    **fields,
):
    """A stored run with just the figures that a worked example needs."""

    def part(kind, **defaults):
        return kind(
            **defaults | {key: fields.pop(key) for key in list(fields) if key in kind.model_fields}
        )

    found = status not in ("skipped", "error", "infeasible")
    formulation = fields.pop("formulation", "family")
    model = part(
        ModelFacts,
        digest=digest([instance, formulation]),
        maximize=True,
        rows=5,
        columns=5,
        nonzeros=9,
        build_time=0.01,
    )
    run = Run(
        instance=InstanceId(
            name=instance,
            digest=digest(fields.pop("content", instance)),
            orders=fields.pop("orders", 10),
            types=2,
        ),
        formulation=formulation,
        model=model.digest,
        solver=part(SolverId, name=solver, version="1", target=solver),
        strategy=fields.pop("strategy", "paper"),
        seed=seed,
        permutation=fields.pop("permutation", 0),
        limits=Limits(
            time=fields.pop("limit", 100), nodes=fields.pop("node_limit", None), memory_mb=1000
        ),
        tolerance=1e-5,
    )
    values = (
        {"objective": 100, "bound": 100 if status == "optimal" else 125, "verified": True}
        if found
        else {}
    )
    finished = fields.pop("finished", "2026-01-01T00:00:00")
    commit = fields.pop("commit", None)
    answer = part(Answer, status=status, nodes=0, iterations=0, **values)
    assert not fields
    machine = Machine(
        host="secret-host", cpu=cpu, cores=2, system="Linux", versions={}, commit=None
    )
    usage = Usage(time=None if status == "skipped" else time, trajectory=trajectory)
    return Record(
        run=run,
        model=model,
        answer=answer,
        usage=usage,
        machine=machine,
        campaign="c",
        finished=finished,
        commit=commit,
    )


def stored(path, records):
    folder = Folder(Path(path))
    for item in records:
        write_stored(folder.record(item.run.key), item)
    return folder.load()
