import psutil
import pytest

from icftosp.isolation.log_pipe import LOG_END_BYTES
from icftosp.isolation.sandbox import SandboxPool
from icftosp.results.folder import Folder
from tests.support import FAULTS, all_gone, wait_until


@pytest.fixture
def faulty(campaign):
    """The faulty solver's one run. A sound solver runs beside it, and must come to no harm."""

    def run(fault, *overrides):
        runs = campaign(
            "solver=[faulty,highs]", f"solver.faulty.fault={fault}", "workers=1", *overrides
        )
        bad, good = runs.itertuples()
        assert (good.status, good.objective) == ("optimal", 276)
        return bad

    return run


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("segfault", "error", "killed by SIGSEGV"),
        ("exit", "error", "exited with code 0"),
        ("raise", "error", "ZeroDivisionError"),
        ("hang", "time_limit", "ignored its time limit"),
        ("hog", "memory_limit", "memory limit of 300 MB"),
        ("hog_helper", "memory_limit", "memory limit of 300 MB"),
    ],
)
def test_a_run_that_dies_costs_one_run_and_keeps_its_progress(
    faulty, tmp_path, fault, status, message
):
    run = faulty(fault, "limits.memory_mb=300", f"limits.time={1 if fault == 'hang' else 30}")
    assert (run.status, run.objective, run.bound, run.verified, run.gap) == (
        status,
        5,
        9000,
        False,
        1,
    )
    assert message in run.message
    folder = Folder(tmp_path / "out")
    assert "last words" in folder.log(run.record).read_text()
    assert folder.load().records[run.record].usage.trajectory[0][1:] == (5, 9000)
    helpers = [
        one
        for one in psutil.process_iter(["cmdline"])
        if str(tmp_path) in " ".join(one.info["cmdline"] or ())
    ]
    wait_until(lambda: all_gone(helpers), seconds=5)


@pytest.mark.usefixtures("runs_only")
def test_the_death_of_a_supervisor_costs_one_run(faulty):
    assert faulty("kill_supervisor").status == "error"


@pytest.mark.usefixtures("runs_only")
def test_a_flooded_log_keeps_its_ends(faulty, tmp_path):
    run = faulty("flood")
    log = Folder(tmp_path / "out").log(run.record).read_text()
    assert run.status == "optimal"
    assert len(log) < 2.1 * LOG_END_BYTES
    assert "Solving report" in log


@pytest.mark.parametrize(
    ("lie", "fault", "message"),
    [
        ("inflate", "solver", "worth 276, not the claimed 286"),
        ("all_ones", "solver", "row "),
        ("no_solution", "solver", "no solution came"),
        ("open_gap", "solver", "leaves a gap"),
        ("give_up", "solver", "a bound of 0, but a checked solution has 276"),
        ("infeasible", "solver", "claims infeasible, but a checked solution has 276"),
    ],
)
@pytest.mark.usefixtures("runs_only")
def test_a_lie_is_caught_and_earns_no_time(faulty, lie, fault, message):
    run = faulty(lie)
    assert (run.status, run.fault, run.verified, run.charged_time) == (
        "invalid",
        fault,
        False,
        run.time_limit,
    )
    assert message in run.message


def test_an_answer_that_is_no_outcome_is_an_error(faulty):
    run = faulty("nonsense")
    assert run.status == "error"
    assert "splendid" in run.message


def test_the_reference_catches_a_lone_liar_and_strict_fails_on_it(cli):
    overrides = (
        "--config-dir",
        FAULTS,
        "solver=faulty",
        "solver.faulty.fault=give_up",
        "formulation=family",
    )
    caught = cli("run", *overrides, "strict=true")
    assert caught.code == 1
    assert "is known to be possible" in caught.out
    assert cli("run", *overrides, "strict=true", "reference_time=0").code == 0


@pytest.mark.usefixtures("runs_only")
def test_a_runs_peak_memory_is_its_own(campaign, monkeypatch):
    monkeypatch.setattr(
        "icftosp.campaign.workspace.SandboxPool", SandboxPool
    )  # one that starts after the ballast
    ballast = b"x" * (400 << 20)
    assert campaign()["memory_mb"][0] < 150 < len(ballast) >> 20
