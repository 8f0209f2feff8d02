"""Models from the seven libraries, through a whole campaign."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import icftosp
from icftosp.campaign.builders import builders
from icftosp.checks.solution import Solution
from icftosp.isolation.build_job import BuildJob
from icftosp.milp.model_file import read_model_file
from tests.support import needs

MODELS = Path(__file__).with_name("models.py")
LIBRARIES = [
    "mip",
    "pyscipopt",
    "highspy",
    *(pytest.param(name, marks=needs(name)) for name in ("pyomo", "pulp", "gurobipy", "docplex")),
]
BEST = max(
    (10 + 3 * take + 2 * lots - (lots - 5) / 2, take, lots)
    for take in (0, 1)
    for lots in range(10)
    if 2 <= 4 * take + 3 * lots <= 11
)


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_model_keeps_its_sense_its_constant_and_its_names(library, campaign, runs_only):
    runs = campaign("instances=python", f"instances.build={MODELS}:with_{library}")
    (run,) = runs.to_dict("records")
    optimum, take, lots = BEST
    assert (run["status"], run["maximize"]) == ("optimal", True)
    assert run["objective"] == pytest.approx(optimum)
    assert run["formulation"] == f"with_{library}"
    solution = icftosp.load_solution("out", run["record"])
    assert solution[["take", "lots", "spare"]].tolist() == pytest.approx([take, lots, lots - 5])


@pytest.mark.parametrize("library", [name for name in LIBRARIES if "pulp" not in str(name)])
def test_what_is_not_linear_is_refused_and_never_dropped(library, pool, tmp_path):
    (builder,) = builders([f"{MODELS}:with_{library}"], {}).values()
    job = BuildJob(60, 4096, builder, {"flaw": "nonlinear"}, tmp_path / "out.model")
    assert "which the harness does not take" in pool.run(job).value.cause
    assert not job.out.exists()


@pytest.mark.parametrize("library", ["pyscipopt", pytest.param("docplex", marks=needs("cplex"))])
def test_a_model_whose_callback_adds_rows_is_refused(library, pool, tmp_path):
    (builder,) = builders([f"{MODELS}:with_{library}"], {}).values()
    job = BuildJob(60, 4096, builder, {"flaw": "callback"}, tmp_path / "out.model")
    assert "which the harness does not take" in pool.run(job).value.cause


@pytest.mark.parametrize("library", [name for name in LIBRARIES if name != "highspy"])
def test_sets_and_indicators_allow_just_what_they_did_in_the_library(library, pool, tmp_path):
    (builder,) = builders([f"{MODELS.with_name('logic_models.py')}:with_{library}"], {}).values()
    job = BuildJob(60, 4096, builder, {}, tmp_path / "out.model")
    pool.run(job)
    original = read_model_file(job.out)
    names = [name.decode().removeprefix("x[").strip("]") for name in original.model.column_names]
    has_indicators = library in ("gurobipy", "pyscipopt", "docplex")
    assert sorted(names) == ["a", "b", "c", "d", "on"][: 4 + has_indicators]
    for a, b, c, d, on in itertools.product(*[(0, 2, 5)] * 4, (0, 1)):
        is_allowed = not (a and c) and not (b and d)
        if has_indicators:
            is_allowed &= a - d >= -1 if on else a + d <= 6
        values = {"a": a, "b": b, "c": c, "d": d, "on": on}
        solution = Solution.of_original(original, np.array([values[name] for name in names], float))
        assert (solution.fault(solution.objective, 1e-6) is None) == is_allowed, values
