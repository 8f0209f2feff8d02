"""A solver's own parameter file becomes the native parameters of a contender."""

import subprocess
import sys

import pytest

from icftosp.campaign.solvers import describe_job
from icftosp.solvers.highs import Highs
from icftosp.tuning.parameter_job import ParameterFileJob
from tests.support import SOLVERS, flat, needs, solver_named

PARAMS = {
    "cbc": {"cutsOnOff": "off", "strongBranching": 3, "primalTolerance": 1e-8},
    "scip": {"lp/presolving": False, "lp/pricing": "d", "separating/minefficacy": 0.25},
    "highs": {"presolve": "off", "mip_detect_symmetry": False, "mip_heuristic_effort": 0.25},
    "gurobi": {"MIPFocus": 1, "Heuristics": 0.25},
    "cplex": {"emphasis.mip": 1, "mip.limits.cutsfactor": 2.5, "preprocessing.presolve": 0},
    "cpsat": {"search_branching": "LP_SEARCH", "subsolvers": "core no_lp", "use_lns": False},
}
# Each reads the file `sys.argv[1]` and writes all that it has to `sys.argv[2]`.
OWN_COPIERS = {
    "scip": "import pyscipopt as s; m = s.Model(); m.readParams(A); m.writeParams(B, True, False)",
    "highs": "import highspy as s; m = s.Highs(); m.readOptions(A); m.writeOptions(B)",
    "gurobi": "import gurobipy as s; m = s.Model(); m.read(A); m.write(B)",
    "cplex": "import cplex; m = cplex.Cplex(); p = m.parameters; p.read_file(A); p.write_file(B)",
    "cpsat": "from ortools.sat.python import cp_model_helper as s; p = s.SatParameters(); "
    "p.merge_text_format(open(A).read()); open(B, 'w').write(str(p))",
}


def describe(pool, solver, path):
    options = {"parameter_file": str(path)}
    return pool.run(describe_job(solver_named(solver).target, options, {})).value


def written(pool, solver, folder):
    target = solver_named(solver).target
    return pool.run(ParameterFileJob(60, 4096, target, {}, PARAMS[solver], folder / "ours")).value


@pytest.mark.parametrize("solver", SOLVERS)
def test_what_we_write_reads_back_here_and_through_the_solver(pool, tmp_path, solver):
    ours = written(pool, solver, tmp_path)
    assert describe(pool, solver, ours).files[0].params == PARAMS[solver]
    if solver == "cbc":
        return
    theirs = ours.with_stem("theirs")
    script = f"import sys; A, B = sys.argv[1:]; {OWN_COPIERS[solver]}"
    subprocess.run([sys.executable, "-c", script, ours, theirs], check=True, capture_output=True)
    assert describe(pool, solver, theirs).files[0].params == PARAMS[solver]


def test_cbcs_program_takes_our_file_as_its_arguments(pool, tmp_path):
    import cbcbox

    arguments = written(pool, "cbc", tmp_path).read_text().split()
    command = [cbcbox.cbc_bin_path(), *arguments, "-strongBranching??", "-quit"]
    reply = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert "current 3" in reply.stdout.replace(":", "")


def case(solver, *rest):
    module = {"gurobi": "gurobipy", "cplex": "cplex", "cpsat": "ortools"}.get(solver)
    return pytest.param(solver, *rest, marks=needs(module) if module else ())


@pytest.mark.parametrize(
    ("solver", "line", "cause"),
    [
        case("cbc", "-nonsense 1", "no such parameter"),
        case("cbc", "-cuts sometimes", "does not take this value"),
        case("cbc", "cuts = off", "expected `-name value`"),
        case("scip", "non/sense = 1", "no such parameter"),
        case("scip", "separating/maxrounds = 1.5", "whole number"),
        case("scip", "separating/maxrounds = -7", "separating/maxrounds=-7"),
        case("scip", "lp/presolving = maybe", "TRUE or FALSE"),
        case("scip", "emphasis: feasibility", "set diffsave"),
        case("highs", "nonsense = 1", "no such option"),
        case("highs", "presolve = sometimes", "does not take this value"),
        case("highs", "mip_heuristic_effort = much", "mip_heuristic_effort"),
        case("highs", "MIPFocus 1", "expected `name = value`"),
        case("gurobi", "Nonsense 1", "no such parameter"),
        case("gurobi", "MIPFocus 7", "maximum is 3"),
        case("gurobi", "Heuristics nan", "expected a number"),
        case("cplex", "CPXPARAM_Nonsense 1", "1028"),
        case("cplex", "CPXPARAM_Emphasis_MIP 77", "1015"),
        case("cplex", "CPXPARAM_Emphasis_MIP high", "Emphasis"),
        case("cplex", "CPXPARAM_Emphasis_MIP 1.5", "Emphasis"),
        case("cpsat", "nonsense: 1", "nonsense"),
        case("cpsat", "use_lns: 7", "use_lns"),
        case("cpsat", "mip_var_scaling: 2", "not used"),
        case("cpsat", "subsolver_params { name: 'a' }", "nested"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(pool, tmp_path, solver, line, cause):
    path = tmp_path / "my file.txt"
    path.write_text(f"# A remark\r\n\r\n{line}\r\n", encoding="utf-8-sig")
    fault = describe(pool, solver, path).file_fault
    assert fault.startswith(f"{path}, line 3: ")
    assert cause in fault


@pytest.mark.parametrize(
    ("solver", "text", "params"),
    [
        case("scip", "lp/pricing = d fix # why\nlp/pricing = l", {}),
        case("highs", "presolve = 'off'\nparallel=choose", {"presolve": "off"}),
        case("gurobi", "mip_focus 2 # why\nCutoff 1e+100\nCuts -1", {"MIPFocus": 2}),
        case("cplex", "CPX_PARAM_MIPEMPHASIS 2", {"emphasis.mip": 2}),
        case("cplex", "CPXPARAM_Emphasis_MIP 2\nCPXPARAM_Emphasis_MIP 0", {}),
        case("cbc", "-cuts off -strong 3", {"cutsOnOff": "off", "strongBranching": 3}),
    ],
)
def test_each_format_is_read_as_its_solver_reads_it(pool, tmp_path, solver, text, params):
    (tmp_path / "file").write_text(text)
    assert describe(pool, solver, tmp_path / "file").files[0].params == params


def test_files_are_contenders_with_the_keys_of_their_parameters(campaign, runs_only, tmp_path):
    (tmp_path / "a.txt").write_text("presolve = off\n")
    (tmp_path / "b.txt").write_text("threads = 0\n")
    (tmp_path / "same.txt").write_text("presolve=off\n")
    runs = campaign("+solver.highs.parameter_file=[a.txt,b.txt,same.txt]")
    assert list(runs.status) == ["optimal"] * 2
    assert len(campaign("+solver.highs.params.presolve=off")) == 2
    assert len(campaign()) == 2


@pytest.mark.parametrize(
    ("text", "overrides", "message"),
    [
        ("time_limit = 5", [], "a.txt, line 1: time_limit is the same for every solver"),
        ("presolve = off", ["+solver.highs.params.presolve=on"], "is off here, but on in params"),
        ("solver = ipm", ["lp_method=dual"], "line 1: solver is set by lp_method=dual"),
        ("", ["lp_method=dual", "+solver.highs.params.solver=ipm"], "params: solver is set by"),
        ("", ["solver=[highs,exact]", "+solver.exact.parameter_file=a.txt"], "no parameter files"),
        (None, [], "a.txt: cannot be read"),
    ],
)
def test_a_clash_is_refused_before_any_run(cli, tmp_path, text, overrides, message):
    if text is not None:
        (tmp_path / "a.txt").write_text(text)
    solver = [] if any(each.startswith("solver=") for each in overrides) else ["solver=highs"]
    call = cli("run", *solver, "+solver.highs.parameter_file=a.txt", *overrides, "out=out")
    assert call.code != 0
    assert message in flat(call.err)
    assert not list(tmp_path.glob("out/runs/*"))


class OwnKey(Highs):
    def __init__(self, parameter_file):
        self._files = parameter_file

    def version(self):
        return "+".join(self._files)


def test_a_constructor_that_takes_the_key_gets_it(pool):
    job = describe_job(f"{__name__}.OwnKey", {"parameter_file": ["no", "files"]}, {})
    description = pool.run(job).value
    assert (description.version, description.files) == ("no+files", None)
