import logging
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import icftosp
from icftosp.overrides.campaigns import compose_jobs
from tests.oracle import ROOT
from tests.support import FAULTS

QUICK = "solver=exact", "instances=paper", "reference_time=0"
SWEEP = "hydra: {%s sweeper: {params: {limits.time: '5,6'}}}"
CONFIGS = {
    "experiment/sweep.yaml": "# @package _global_\n" + SWEEP % "mode: MULTIRUN,",
    "experiment/params.yaml": "# @package _global_\n" + SWEEP % "",
    "mine.yaml": "defaults: [config, _self_]\nlimits: {time: 7}",
    "partial.yaml": "threads: 2",
    "loop/config.yaml": "defaults: [config, _self_]",
}


@pytest.fixture(autouse=True)
def configs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in CONFIGS.items():
        path = Path("my", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def campaigns(line):
    return compose_jobs([*QUICK, *shlex.split(line)], "default").campaigns


def written():
    return {path.name for path in Path().iterdir()} - {"my"}


@pytest.mark.parametrize(
    ("line", "times"),
    [
        ("-cd my experiment=params -m", [5, 6]),
        ("-cd my experiment=params hydra.mode=MULTIRUN", [5, 6]),
        ("-cd my experiment=params --run", [120]),
        ("-cd my experiment=sweep hydra.mode=RUN", [120]),
        ("-cd my experiment=sweep limits.time=1,2,3", [1, 2, 3]),
        ("++hydra.mode=MULTIRUN \"+hydra.sweeper.params={limits.time:'1,2'}\"", [1, 2]),
        ("--config-name mine threads=1 --config-dir my --config-dir my/loop", [7]),
        ("--config-path=my -cn=mine.yaml", [7]),
    ],
)
def test_the_jobs_are_those_that_hydra_composes(line, times):
    assert [campaign.limits.time for campaign in campaigns(line)] == times


@pytest.mark.parametrize(
    ("line", "folders"),
    [
        ("hydra.run.dir=.", ["default"]),
        ("hydra.run.dir=x out=y", ["y"]),
        ("'hydra.run.dir=甲 (1)/${limits.time}'", ["甲 (1)/120"]),
        ("-m threads=1,2 hydra.run.dir=x", ["x", "x"]),
        ("-m hydra.run.dir=x hydra.sweep.dir=y", ["y"]),
        ("out=a,b", ["a,b"]),
        ("-m out=甲,b", ["甲,b"]),
        ("-m ++out=a,b", ["a", "b"]),
    ],
)
def test_where_the_results_go(line, folders):
    assert [str(campaign.out) for campaign in campaigns(line)] == folders


def test_composing_changes_nothing_and_gives_all_jobs_one_moment():
    def state():
        return (
            Path.cwd(),
            logging.root.level,
            list(logging.root.handlers),
            signal.getsignal(signal.SIGINT),
            written(),
        )

    before = state()
    first, second = campaigns(
        "-m threads=1,2 ++out=${now:%f} hydra.job.chdir=true hydra/job_logging=default"
    )
    assert first.out == second.out
    assert state() == before


def test_an_experiment_file_runs_all_its_jobs_into_one_report(cli):
    command = (
        "run",
        *QUICK,
        "-cd",
        "my",
        "experiment=sweep",
        "hydra.sweep.dir=x",
        "hydra.job.chdir=true",
    )
    assert cli(*command, "dry_run=true").out.count("1 to do") == 2
    assert not written()
    done = cli(*command)
    assert done.code == 0
    assert done.out.count("report.html") == 1
    assert written() == {"x"}
    assert sorted(icftosp.load_results("x")["time_limit"]) == [5, 6]


def test_each_job_has_its_own_out_and_strict_and_gets_env_set(cli):
    faulty = (
        "-cd",
        FAULTS,
        "solver=faulty",
        "formulation=family",
        "+hydra.job.env_set.FAULTY_FAULT=raise",
    )
    done = cli("run", *faulty, *QUICK[1:], "-m", "strict=false,true", "++out=is${strict}")
    assert done.code == 1
    assert sorted(Path().glob("*/report.md")) == [
        Path("isFalse/report.md"),
        Path("isTrue/report.md"),
    ]


def test_the_resume_command_names_the_folder_for_all_jobs(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("icftosp.cli.run.run_campaign", interrupt)
    stopped = cli("run", *QUICK, "-cd", "my", "experiment=sweep", "hydra.sweep.dir=a, b/${now:%f}")
    assert stopped.code == 130
    (folder,) = Path("a, b").iterdir()
    resumed = compose_jobs(
        shlex.split(stopped.out.removeprefix("To resume: icftosp run")), "default"
    )
    assert [campaign.out for campaign in resumed.campaigns] == [folder, folder]


def test_generate_writes_every_job_unless_two_clash(cli):
    sweep = "generate", "-m", "instances.orders=6", "instances.count=1", "out=books"
    assert "two jobs give different instances" in cli(*sweep, "instances.lot_size=[1,2],[8,9]").err
    assert not written()
    assert cli(*sweep, "instances.seed=1,2").code == 0
    assert len(list(Path("books").iterdir())) == 2


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("threads=3 --info all", "Installed Hydra Plugins"),
        ("--info threads=3", "threads: 3"),
        ("solver=scip -i defaults-tree threads=3", "solver: scip"),
        ("threads=3 --hydra-help", "--config-name"),
        ("--cfg=hydra --resolve", "/multirun"),
    ],
)
def test_flags_that_print(cli, line, text):
    handlers = list(logging.root.handlers)
    shown = cli("run", *line.split())
    assert shown.code == 0
    assert written() == set()
    assert logging.root.handlers == handlers
    assert text in shown.out


def test_cfg_shows_the_first_job_of_a_multirun(cli):
    shown = cli("run", "-m", "limits.time=5,6", "-c", "job", "-p", "limits")
    assert yaml.safe_load(shown.out)["time"] == 5
    assert "first of 2 jobs" in shown.err


@pytest.mark.parametrize(
    ("line", "way"),
    [
        ("--config-name bench", "experiment=NAME"),
        ("-cd my -cn partial", "defaults: [config, _self_]"),
        ("-cp my/loop", "a name other than config.yaml"),
        ("-cp nowhere", "starts at the working directory"),
        ("--package limits", "add --cfg job"),
        ("--cfg job -p nothing", "--cfg job alone"),
        ("--run -m", "not both"),
        ("--nonsense", "--hydra-help"),
        ("--experimental-rerun config.pickle", "icftosp rerun FOLDER"),
        ("-sc install=fish", "install=bash"),
        ("threads=1,2", "add -m"),
        ("-m threads=range(1,1)", "no job"),
        ("-m threads=1,0", "threads"),
        ("-m hydra.sweeper._target_=other.Sweeper", "only the basic sweeper"),
        ("hydra.job.env_copy=[NO_SUCH_VARIABLE]", "no variable 'NO_SUCH_VARIABLE'"),
    ],
)
def test_a_refusal_gives_the_way_that_works(cli, line, way):
    refusal = cli("run", *line.split())
    assert refusal.code == 2
    assert written() == set()
    assert way in refusal.err


@pytest.mark.parametrize(
    ("line", "choices"),
    [
        ("icftosp ge", ["generate "]),
        ("icftosp run -m solver=cbc,scip limits.t", ["limits.time="]),
        ("icftosp run --config-dir my experiment=sw", ["experiment=sweep"]),
        ("icftosp report ", []),
        ("icftosp run 'solver=[", []),
    ],
)
def test_completion_choices(cli, monkeypatch, line, choices):
    monkeypatch.setenv("COMP_LINE", line)
    answer = cli("-sc", "query=bash")
    assert answer.code == 0
    assert answer.out.splitlines() == choices


@pytest.mark.parametrize(
    "program", [["icftosp", "run"], ["python", str(ROOT / "bench" / "run.py")]]
)
def test_bash_completes_what_follows_the_equals_sign(program):
    script = """
        eval "$("$@" -sc install=bash)"
        complete -p "$1"
        COMP_WORDS=("$@" solver = sc) COMP_CWORD=4 COMP_LINE="$1 ${2##*/} solver=sc"
        COMP_POINT=${#COMP_LINE}
        _icftosp_complete "$1" sc =
        echo "${COMPREPLY[@]}"
    """
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    done = subprocess.run(
        ["bash", "-c", script, "bash", *program], env=environment, capture_output=True, text=True
    )
    assert done.stdout.endswith(f"-F _icftosp_complete {program[0]}\nscip\n"), done.stderr
