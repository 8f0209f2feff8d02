"""Solution files as the solvers themselves write them."""

import gzip
import subprocess
import sys

import pytest

from icftosp.errors import InputError
from icftosp.milp.solution_file import read_solution_file
from tests.support import needs

MODEL = "Maximize\n3 a + 2 b + c\nSubject To\n2 a + 3 b + c <= 3\nBinaries\na b c\nEnd\n"
BEST = {"a": 1, "b": 0, "c": 1}
HIGHS = "import highspy; m = highspy.Highs(); m.readModel('m.lp'); m.run(); "
WRITERS = {
    "scip": "import pyscipopt; m = pyscipopt.Model(); m.readProblem('m.lp'); m.optimize(); "
    "m.writeBestSol('x.sol')",
    "highs": HIGHS + "m.writeSolution('x.sol', 0)",
    "sparse highs": HIGHS + "m.writeSolution('x.sol', 4)",
    "gurobi": "import gurobipy; m = gurobipy.read('m.lp'); m.optimize(); m.write('x.sol')",
    "cplex": "import cplex; m = cplex.Cplex('m.lp'); m.solve(); m.solution.write('x.sol')",
    "cbc": "import cbcbox, subprocess; "
    "subprocess.run([cbcbox.cbc_bin_path(), 'm.lp', '-solve', '-solu', 'x.sol'])",
}


@pytest.mark.parametrize(
    "writer",
    [
        "scip",
        "highs",
        "sparse highs",
        "cbc",
        pytest.param("gurobi", marks=needs("gurobipy")),
        pytest.param("cplex", marks=needs("cplex")),
    ],
)
def test_a_solvers_own_file_gives_the_whole_solution(writer, tmp_path):
    (tmp_path / "m.lp").write_text(MODEL)
    subprocess.run([sys.executable, "-c", WRITERS[writer]], cwd=tmp_path, check=True)
    file = read_solution_file(tmp_path / "x.sol")
    zeros = dict.fromkeys(BEST, 0) if file.omits_zeros else {}
    assert zeros | file.values == BEST


@pytest.mark.parametrize(
    ("name", "data", "omits_zeros"),
    [
        ("x.sol.gz", gzip.compress(b"=obj= 4\na 1\n", mtime=0), True),
        ("x.mst", b"# MIP start\r\na 1\r\n", False),
        ("x.csv", "name,value\na,1\nb,\n".encode("utf-16"), False),
        ("x.CSV", b"\xef\xbb\xbfa, 1.0\n\n", False),
    ],
)
def test_only_a_heading_makes_zeros_of_what_is_left_out(name, data, omits_zeros, tmp_path):
    (tmp_path / name).write_bytes(data)
    file = read_solution_file(tmp_path / name)
    assert (file.values, file.omits_zeros) == ({"a": 1}, omits_zeros)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("x.sol", "a 1\nb nan", "x.sol: line 2: expected a name and a number, found b nan"),
        ("x.sol", "a 1\n\na 0", "x.sol: line 3: a has another value on line 1"),
        ("x.csv", "name;value\na;1", "x.csv: line 1: expected name,value"),
        ("x.csv", "name,value\n", "x.csv: holds no values"),
        ("x.sol", " \n", "x.sol: the file is empty"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_solution_file(tmp_path / name)
