"""Licences, and the files and variables from which solvers take settings unasked."""

from contextlib import closing

import pytest

from icftosp.campaign.solvers import probe_solvers
from icftosp.errors import InputError
from icftosp.importing import import_target
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.mps_writer import write_mps
from icftosp.overrides.campaigns import compose
from icftosp.plugin_configs import solver_named
from icftosp.solvers.base import Settings
from icftosp.solvers.monitor import Monitor
from tests.solvers.models import knapsack, one_row
from tests.support import SOLVERS, execute, needs, short_search

EXPIRED = "TYPE=NODE\nVERSION=14\nEXPIRATION=2020-01-01\nKEY=MADEUP\n"
NO_CPLEX_CUTS = "CPXPARAM_MIP_Limits_CutPasses -1"
FILES = {
    "gurobi.env": "Cuts 0\nThreadLimit 1\n",
    "scip.set": "separating/maxroundsroot = 0\n",
    "highs.opt": "mip_pscost_minreliable = 0\n",
    "cplex.prm": f"CPLEX Parameter File Version 22.1.0.0\n{NO_CPLEX_CUTS}\n",
    "cbc.txt": "-cuts off\n",
}
VARIABLES = {
    "GRB_MEMLIMIT": "0.0001",
    "ILOG_CPLEX_PARAMETER_FILE": "cplex.prm",
    "ILOG_CPLEX_PARAMETER_STRING": NO_CPLEX_CUTS,
    "COIN_CBC_OPTIONS": "cbc.txt",
    "CBC_CLP_ENVIRONMENT": "-cuts off",
    "CBCBOX_BUILD": "no such build",
    "PMIP_CBC_LIBRARY": "/no/such/library.so",
}


@pytest.fixture
def fresh_pool():
    """Its processes start with the directory and the variables that the test has set by then."""
    with closing(SandboxPool()) as pool:
        yield pool


@pytest.fixture
def mps(tmp_path):
    path = tmp_path / "model.mps"
    write_mps(knapsack(30, 4), path)
    return path


@pytest.fixture
def expired(tmp_path, monkeypatch):
    (tmp_path / "expired.lic").write_text(EXPIRED)
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "expired.lic"))


def search(execution):
    assert not execution.failure, execution.message
    return execution.value.nodes, execution.value.iterations, execution.value.bound


@pytest.mark.parametrize("solver", SOLVERS)
def test_settings_that_lie_around_do_not_act(solver, pool, fresh_pool, mps, tmp_path, monkeypatch):
    plain = search(execute(pool, solver, mps, **short_search(solver, 5)))
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    for name, value in VARIABLES.items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    assert search(execute(fresh_pool, solver, mps, **short_search(solver, 5))) == plain


@needs("gurobipy")
def test_gurobi_keeps_its_threads_and_the_working_directory(fresh_pool, mps, tmp_path, monkeypatch):
    (tmp_path / "gurobi.env").write_text(FILES["gurobi.env"])
    monkeypatch.chdir(tmp_path)
    execution = execute(
        fresh_pool, "gurobi", mps, nodes=1, threads=2, params={"ResultFile": "best.sol"}
    )
    assert "using up to 2 threads" in execution.log
    assert (tmp_path / "best.sol").exists()


@needs("gurobipy")
@pytest.mark.usefixtures("expired")
class TestAnExpiredLicence:
    def test_stops_a_campaign_that_names_the_solver(self, cli, tmp_path):
        call = cli("run", "solver=[highs,gurobi]", "instances=paper", "out=out")
        assert call.code == 2
        assert "License expired 2020-01-01" in call.err
        assert not list(tmp_path.glob("out/records/*"))

    def test_leaves_the_default_list_a_solver_that_refuses(self, fresh_pool):
        def probed(**solvers):
            campaign = compose([], "out").model_copy(update={"solver": solvers})
            return probe_solvers(campaign, fresh_pool)

        plugin = solver_named("gurobi").model_copy(update={"params": {"cuts": 0}})
        gurobi, highs = probed(gurobi=plugin, highs=solver_named("highs"))
        assert "License expired 2020-01-01" in gurobi.refusal
        assert (gurobi.id.params, highs.refusal) == ({"Cuts": 0}, None)
        with pytest.raises(InputError, match=r"no solver can run.*License expired"):
            probed(gurobi=plugin)

    def test_shows_in_the_list_of_solvers(self, cli, monkeypatch):
        monkeypatch.setenv("COLUMNS", "200")
        listing = " ".join(cli("solvers").out.split())
        assert "the Gurobi licence does not work: License expired 2020-01-01" in listing
        assert "(development snapshot)" in listing

    def test_skips_a_run(self, fresh_pool, mps):
        execution = execute(fresh_pool, "gurobi", mps)
        assert execution.failure == "skipped"
        assert "License expired 2020-01-01" in execution.message


@pytest.mark.parametrize(
    ("solver", "module", "holder", "use"),
    [
        pytest.param(
            "gurobi", "gurobipy", "Env", lambda env: env.getParam("Cuts"), marks=needs("gurobipy")
        ),
        pytest.param(
            "cplex", "cplex", "Cplex", lambda model: model.get_dettime(), marks=needs("cplex")
        ),
    ],
)
def test_the_licence_is_given_back_also_after_an_error(
    solver, module, holder, use, tmp_path, monkeypatch
):
    library = __import__(module)
    made = []

    class Watched(getattr(library, holder)):
        def __init__(self, **options):
            super().__init__(**options)
            made.append(self)

    monkeypatch.setattr(library, holder, Watched)
    adapter = import_target(solver_named(solver).target)()
    monitor = Monitor(lambda *_: None)
    mps = tmp_path / "model.mps"
    write_mps(one_row(1, upper=3), mps)
    adapter.try_licence()
    adapter.size_limit()
    assert adapter.solve(mps, Settings(60), monitor).objective == 3
    with pytest.raises(Exception, match=r"Unable to open|Could not open"):
        adapter.solve(tmp_path / "missing.mps", Settings(60), monitor)
    assert len(made) == 4
    with getattr(library, holder)() as held:
        use(held)
    for released in made:
        with pytest.raises(Exception, match=r"Unknown parameter|illegal method invocation"):
            use(released)


@needs("gurobipy")
def test_a_campaign_says_that_the_licence_has_expired_and_ranks_the_rest(expired, campaign):
    runs = campaign("solver=installed").set_index("solver")
    assert (runs["status"]["gurobi"], runs["status"]["highs"]) == ("skipped", "optimal")
    assert "gurobi is skipped: the Gurobi licence does not work" in campaign.last.err
