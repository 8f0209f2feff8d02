"""Models from the seven libraries, through a whole campaign."""

from pathlib import Path

import pytest

import icftosp
from icftosp.campaign.builders import builders
from icftosp.isolation.build_job import BuildJob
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
