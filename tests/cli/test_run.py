import csv
import shutil
import subprocess
import sys
from dataclasses import astuple

import pytest

import icftosp
from tests.oracle import PAPER, ROOT
from tests.support import FAULTS, needs, start

PROMISED = (
    "instance formulation solver strategy seed status objective bound gap time nodes iterations "
    "verified"
)


def test_the_main_job_from_any_directory(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "bench" / "run.py", "solver=scip"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    (out,) = (tmp_path / "reports" / "runs").iterdir()
    runs = list(csv.DictReader((out / "results.csv").open()))
    assert list(runs[0])[:13] == PROMISED.split()
    assert {
        (r["solver"], r["formulation"], r["strategy"], r["status"], r["verified"]) for r in runs
    } == {("scip", "paper", "paper", "optimal", "True")}
    (summary,) = csv.DictReader((out / "summary.csv").open())
    assert (summary["solver"], summary["runs"], summary["solved"]) == ("scip", "4", "4")
    assert float(summary["sgm_time"]) > 0 < float(summary["sgm_nodes"])
    assert "[4/4]" in done.stderr
    assert all(
        text in done.stdout for text in ("Mean gap", "strategy=default", f"{out.name}/report.md")
    )
    assert "branching/pscost/priority=1000000" in (out / "report.md").read_text()
    assert [path.name for path in tmp_path.iterdir()] == ["reports"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("solvr=scip", "solvr"),
        ("solver=scp", "choose from"),
        ("solver=[cbc,scp]", "solver/scp"),
        ("solver=cbc,scip", "Ambiguous value"),
        ("limits.tme=5", "limits.tme"),
        ("+limits.tme=5", "limits.tme: no such key"),
        ("limits.time=-5", "limits.time: Input should be greater than 0"),
        ("limits.time=soon", "limits.time"),
        ("limits.nodes=-1", "limits.nodes"),
        ("seeds=[0]", "seeds[0]"),
        ("seeds=[]", "seeds"),
        ("solver=[]", "solver"),
        ("workers=0", "workers"),
        ("what", "cannot parse 'what'"),
        ("instances.orders=[0]", "instances.orders[0]"),
        ("instances.lot_size=[9,2]", "lot_size must be"),
        ("instances=files", "give either instances.paths=PATH"),
        ("instances=files instances.paths=[nothing.json]", "nothing.json: no such file"),
        ("solver=absent", "pip install no-such-package"),
        (
            "solver=scip +solver.scip.params.limits.tim=5",
            "limits/tim=5: SCIP has no such parameter",
        ),
        ("solver=scip solver.scip.params.a=5", "needs a leading +"),
        ("solver=scip +solver.scip.params.limits.time=5", "the same for every solver"),
        ("solver=cbc +solver.cbc.params.sec=5", "seconds is the same for every solver"),
        ("solver=cbc +solver.cbc.params.maxSavedSolutions=5", "would have no effect"),
        ("solver=highs +solver.highs.params.mip_pscost_minreliable=5", "set by strategy=paper"),
        ("solver=highs instances.orders=[5000]", "the model is too large"),
        ("-m solver=highs out=a,b limits.time=-1,1", "limits.time"),
    ],
)
def test_bad_configuration_exits_2_with_the_cause_before_anything_runs(
    cli, tmp_path, overrides, message
):
    refusal = cli("run", "--config-dir", FAULTS, *overrides.split())
    assert refusal.code == 2
    assert message in refusal.err
    assert len(refusal.err.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def test_a_model_too_large_is_skipped_where_others_can_run(campaign):
    large = "instances=random", "instances.orders=5000", "instances.count=1"
    runs = campaign(*large, "formulation=[paper,family]", "limits.time=0.1", "reference_time=0")
    assert list(runs["status"] == "skipped") == [False, True]


def test_a_setting_that_a_solver_lacks_is_reported(campaign):
    assert list(campaign("solver=[highs,scip]", "threads=2")["lacks"]) == ["", "threads"]
    assert "SCIP lacks the setting threads" in campaign.last.out


def test_odd_paths_and_files_of_one_stem(cli, campaign, tmp_path):
    for folder, formulation in (("甲 (1)", "arc"), ("b", "family")):
        cli("export", PAPER, "--formulation", formulation, "--out", f"{folder}/same.mps")
    shutil.copy(PAPER, tmp_path / "b")
    runs = campaign("instances=files", "instances.paths=[甲 (1)/*.mps,b]", out="結果 ${x}, 'y'=2")
    assert sorted(runs["instance"]) == ["paper", "same (b)", "same (甲 (1))"]
    assert list(runs["objective"]) == pytest.approx([276] * 3)
    assert set(runs["contender"]) == {"highs"}


@pytest.mark.usefixtures("runs_only")
def test_a_wrong_known_optimum_makes_the_run_invalid(cli, campaign, tmp_path):
    cli("export", PAPER, "--formulation", "family", "--out", "m.mps")
    for known, status in ((270, "invalid"), (280, "invalid"), (276, "optimal")):
        (tmp_path / "m.solu").write_text(f"=unkn= other\n=opt= m {known}\n")
        assert (
            campaign("instances=files", "instances.paths=m.mps", "instances.solu=m.solu")["status"][
                0
            ]
            == status
        )


@pytest.mark.parametrize(
    "launcher",
    [
        "basic",
        pytest.param("joblib", marks=needs("hydra_plugins.hydra_joblib_launcher")),
        pytest.param("submitit_local", marks=needs("hydra_plugins.hydra_submitit_launcher")),
    ],
)
def test_a_multirun_ends_with_one_report_over_all_jobs(cli, tmp_path, launcher):
    tiny = "formulation=arc", "instances.orders=[3,4]", "reference_time=0"
    overrides = "-m", "solver=cbc,scip", *tiny, f"hydra/launcher={launcher}"
    if launcher == "joblib":  # its workers would stay for as long as this process does
        process = start(*overrides, cwd=tmp_path)
        out, errors = process.communicate(timeout=120)
        code = process.returncode
    else:
        code, out, errors = astuple(cli("run", *overrides))
    assert code == 0, errors
    (folder,) = (tmp_path / "reports" / "runs").iterdir()
    assert icftosp.load_results(folder)["solver"].value_counts().to_dict() == {"cbc": 4, "scip": 4}
    assert out.count("report.html") == 1
    assert len((folder / "summary.csv").read_text().splitlines()) == 3


def test_the_documented_plugins_work_with_no_edit_to_the_package(cli, monkeypatch):
    monkeypatch.syspath_prepend(example := ROOT / "docs" / "example")
    overrides = (
        "solver=[cbc_program,highs]",
        "formulation=[cautious,family]",
        "instances=paper",
        "out=out",
        "strict=true",
    )
    assert cli("run", "--config-dir", example / "configs", *overrides).code == 0
    runs = icftosp.load_results("out")
    assert set(runs["status"]) == {"optimal"}
    # By hand: four orders fit, each after 22 or 25 minutes, and the best four earn 32 + 28 + 27 +
    # 27.
    assert set(zip(runs["formulation"], runs["objective"], strict=True)) == {
        ("cautious", 114),
        ("family", 276),
    }
    assert "cbc_program" in cli("solvers", "--config-dir", example / "configs").out


@pytest.mark.parametrize("group", ["experiment", "instances", "strategy"])
def test_every_shipped_config_composes(cli, group):
    for path in (ROOT / "configs" / group).glob("*.yaml"):
        if path.stem not in ("files", "python"):  # these need the user's own models
            assert (
                " to do" in cli("run", f"{group}={path.stem}", "solver=exact", "dry_run=true").out
            ), path


def test_solvers_lists_versions_and_how_to_install(cli):
    listing = cli("solvers", "--config-dir", FAULTS).out
    assert all(name in listing for name in ("cbc", "scip", "highs", "gurobi", "cplex", "exact"))
    assert "pip install no-such-package" in listing


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "icftosp", "run", "--help"],
        capture_output=True,
        text=True,
    )
    assert "solver=scip" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "hydra", "pydantic", "pandas"))
