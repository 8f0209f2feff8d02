import pytest

from icftosp.checks.answer import milp_answer
from icftosp.checks.checkers import FileChecker
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.rewrite import rewritten
from icftosp.results.record import Limits
from tests.milp.writers import write_random
from tests.support import LP_SOLVERS, OPEN_SOLVERS, execute, needs

# CP-SAT is left out: a writer must solve these models, whose optima are fractional.
WRITERS = [
    *LP_SOLVERS,
    pytest.param("pyomo", marks=needs("pyomo")),
    pytest.param("pulp", marks=needs("pulp")),
]


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_means_here_what_it_means_to_its_writer(pool, tmp_path, writer, suffix):
    for seed, solver in enumerate(OPEN_SOLVERS):
        file = tmp_path / f"{seed}{suffix}"
        own_optimum = write_random(writer, seed, file)
        copy = tmp_path / "copy.mps"
        write_mps(rewritten(read_model_file(file)), copy)
        limits = Limits(time=60, memory_mb=999)
        answer = milp_answer(execute(pool, solver, copy), FileChecker(copy, file), limits, 1e-5)
        assert answer.status == "optimal", (seed, solver)
        assert answer.firm_objective == pytest.approx(own_optimum), (seed, solver)
