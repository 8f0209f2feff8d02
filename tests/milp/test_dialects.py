"""Files whose meaning depends on who wrote them. Those in written/ come from the writers named."""

import gzip
from pathlib import Path

import highspy
import pytest

from icftosp.errors import InputError
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.rewrite import rewritten
from tests.milp import writers
from tests.support import needs

WRITTEN = Path(__file__).parent / "written"


@pytest.fixture
def solve(tmp_path):
    """Gives the optimum of a file as we read it, and the notes on that reading."""

    def solve(path, **reading):
        original = read_model_file(path, **reading)
        copy = tmp_path / "copy.mps"
        write_mps(rewritten(original), copy)
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0)
        highs.readModel(str(copy))
        highs.run()
        return pytest.approx(highs.getObjectiveValue()), " ".join(original.notes)

    return solve


def without_comments(name, folder):
    lines = (WRITTEN / name).read_text().splitlines(keepends=True)
    path = folder / name
    path.write_text("".join(line for line in lines if line[0] not in "*\\"))
    return path


@pytest.mark.parametrize(
    ("name", "optimum", "note"),
    [
        ("xpress_sc_no_lower.mps", 5, ""),
        ("xpress_semi_section.lp", 8, ""),
        ("gurobi_hyphens.lp", 29, "'mill-east' is taken as one name"),
        ("glpk_constant.mps", 119, "constant is taken as 100"),
        ("glpk_constant.lp", 119, "includes the constant 100"),
        ("glpk_maximise.mps", 0, "set instances.sense=max"),
        ("lp_solve_constant.mps", 11, "constant is taken as 5"),
        ("lp_solve_maximise.mps", 26, ""),
        ("lp_solve_negated.mps", 17, "negated back"),
    ],
)
def test_a_file_that_tells_its_writer_is_read_as_that_writer_means_it(solve, name, optimum, note):
    found, notes = solve(WRITTEN / name)
    assert found == optimum
    assert note in notes
    assert bool(notes) == bool(note)
    assert solve(WRITTEN / name, writer="cplex") == (optimum, notes)


@pytest.mark.parametrize(
    ("name", "writer", "usual", "meant"),
    [
        ("xpress_sc_no_lower.mps", "xpress", 2, 5),
        ("gurobi_hyphens.lp", "gurobi", 33.5, 29),
        ("glpk_constant.mps", "glpk", -81, 119),
    ],
)
def test_a_file_that_does_not_gets_the_usual_reading_and_the_way_to_the_other(
    solve, tmp_path, name, writer, usual, meant
):
    path = without_comments(name, tmp_path)
    found, notes = solve(path)
    assert found == usual
    assert f"set instances.writer={writer}" in notes
    assert solve(path, writer=writer)[0] == meant
    assert solve(path, writer="cplex") == (usual, "")


def test_a_file_without_spaces_between_its_terms_leaves_no_doubt(solve, tmp_path):
    path = tmp_path / "m.lp"
    path.write_text("max\n 2x-y\nst\n x-y <= 3\n x+y <= 5\nend\n")
    assert solve(path) == (7, "")


def test_the_sense_is_the_users_only_where_the_file_has_none(solve):
    assert solve(WRITTEN / "glpk_maximise.mps", sense="max") == (25, "")
    assert solve(WRITTEN / "glpk_maximise.mps", sense="min") == (0, "")
    found, notes = solve(WRITTEN / "xpress_semi_section.lp", sense="max")
    assert found == 8
    assert "minimised in spite of instances.sense=max" in notes


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_a_maximisation_from_python_mip_is_flagged_and_can_be_restored(solve, tmp_path, suffix):
    import mip

    model = mip.Model(solver_name="CBC")
    model.verbose = 0
    desks = model.add_var("desks", var_type="I")
    stools = model.add_var("stools", ub=5, var_type="I")
    model += 5 * desks + 2 * stools <= 13
    model.objective = mip.maximize(9 * desks + 4 * stools)
    path = tmp_path / f"m{suffix}"
    model.optimize()
    model.write(str(path))
    for packed in tmp_path.glob("*.gz"):
        path.write_bytes(gzip.decompress(packed.read_bytes()))
    assert "set instances.sense=max" in solve(path)[1]
    assert solve(path, sense="max")[0] == model.objective_value == 25


@needs("cplex")
def test_a_maximisation_from_cplex_can_be_restored(solve, tmp_path):
    import cplex

    path = tmp_path / "m.mps"
    with cplex.Cplex() as model:
        model.variables.add(obj=[3, -1], lb=[0, 1], ub=[4, 5])
        model.objective.set_sense(model.objective.sense.maximize)
        model.objective.set_offset(5)
        model.write(str(path))
    assert solve(path, sense="max")[0] == 3 * 4 - 1 + 5


@pytest.mark.filterwarnings("ignore:The name .* has illegal characters")
@pytest.mark.parametrize(
    "writer",
    [
        "scip",
        "highs",
        pytest.param("gurobi", marks=needs("gurobipy")),
        pytest.param("cplex", marks=needs("cplex")),
        pytest.param("pulp", marks=needs("pulp")),
    ],
)
def test_names_with_operators_in_them_stay_names(solve, tmp_path, writer):
    model = writers.random_model(1, semi=False, constant=False)
    odd_names = ["a-b", "c+d", "a*b", "a<b", "a=b", "x-1", "y-", "2x", "1_2", ".x", "-z"]
    # HiGHS renames all columns if one has an operator.
    names = ["2x", "1_2", ".x"] if writer == "highs" else odd_names
    for column, name in zip(model.columns, names, strict=False):
        column.name = name
    path = tmp_path / "m.lp"
    own_optimum = getattr(writers, writer)(model, path)
    assert solve(path)[0] == own_optimum


def test_a_column_named_like_a_number_is_refused(tmp_path):
    path = tmp_path / "m.lp"
    path.write_text((WRITTEN / "gurobi_hyphens.lp").read_text().replace("+ yard-west", "+ 7"))
    with pytest.raises(InputError, match="line 6: '7' could be a number or a column"):
        read_model_file(path)
