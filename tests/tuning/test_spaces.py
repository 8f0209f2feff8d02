import re
import subprocess

import pytest

from icftosp.campaign.solvers import probe_solvers
from icftosp.overrides.campaigns import compose
from icftosp.tuning.output import write_settings
from icftosp.tuning.space import load_space
from tests.oracle import CASES
from tests.support import LP_SOLVERS, needs


def read_by_cbc(path):
    import cbcbox

    command = [
        cbcbox.cbc_bin_path(),
        CASES / "mps" / "pick.mps",
        *path.read_text().split(),
        "-solve",
    ]
    log = subprocess.run(command, capture_output=True, text=True).stdout
    return re.search(r"strongBranching +5 \S+ 0", log)


def read_by_scip(path):
    import pyscipopt

    model = pyscipopt.Model()
    model.readParams(str(path))
    return model.getParam("branching/pscost/priority") == 1_000_000


def read_by_highs(path):
    import highspy

    highs = highspy.Highs()
    highs.readOptions(str(path))
    return highs.getOptions().mip_pscost_minreliable == 0


def read_by_gurobi(path):
    import gurobipy

    with gurobipy.Env() as environment, gurobipy.Model(env=environment) as model:
        model.read(str(path))
        return model.Params.VarBranch == 0


def read_by_cplex(path):
    import cplex

    with cplex.Cplex() as model:
        model.parameters.read_file(str(path))
        return model.parameters.mip.strategy.variableselect.get() == 4


@pytest.mark.parametrize("name", LP_SOLVERS)
def test_a_space_is_valid_holds_the_papers_strategy_and_gives_a_file_that_its_solver_reads(
    pool, tmp_path, name
):
    campaign = compose([f"solver={name}"], "out")
    (solver,) = probe_solvers(campaign, pool)
    space = load_space(None, solver, pool)
    paper = solver.strategies["paper"].params
    assert space.params(space.nearest(paper)) == paper
    _, native = write_settings(tmp_path, solver.id, campaign.solver[name], paper, pool)
    assert globals()[f"read_by_{name}"](native)


@needs("ortools")
def test_the_space_of_cpsat_is_valid_and_gives_its_own_file(pool, tmp_path):
    campaign = compose(["solver=cpsat"], "out")
    (solver,) = probe_solvers(campaign, pool)
    params = load_space(None, solver, pool).params({"linearization_level": "0"})
    _, native = write_settings(tmp_path, solver.id, campaign.solver["cpsat"], params, pool)
    assert native.read_text() == "linearization_level: 0\n"
