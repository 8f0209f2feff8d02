"""Releases of a made-up package, which the real pip installs from a folder of wheels."""

import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import icftosp
from icftosp.analysis.pairing import aligned_tables
from icftosp.campaign.fetching import fetch
from icftosp.errors import InputError
from icftosp.isolation.releases import Release, installed_version
from icftosp.overrides.campaigns import compose
from icftosp.results.folder import Folder
from tests.support import FAULTS, needs

pytestmark = pytest.mark.usefixtures("runs_only")
TOY = ("solver=packaged", "instances=paper", "reference_time=0", "workers=1")
SOUND = "\ndef bound(): return None"


def wheel(folder, name, version, code, *requires):
    path = folder / f"{name}-{version}-py3-none-any.whl"
    info = f"{name}-{version}.dist-info"
    files = {
        f"{name}.py": code,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
        + "".join(f"Requires-Dist: {need}\n" for need in requires),
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*files, f"{info}/RECORD"])
    with zipfile.ZipFile(path, "w") as archive:
        for file, text in files.items():
            archive.writestr(file, text)
    return path


def unpack(folder, version, code):
    """Puts a release where it is wanted without pip, which takes a second to start."""
    folder.mkdir(parents=True)
    shutil.unpack_archive(wheel(folder, "toysolver", version, code), folder, "zip")


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Has 2.0 installed and 1.10 cached.

    The wheels are gone again, so each test shows that the cache is enough.
    """
    home = tmp_path_factory.mktemp("versions")
    unpack(home / "site", "2.0", "ITERATIONS = 20" + SOUND)
    (wheels := home / "wheels").mkdir()
    wheel(wheels, "toyhelper", "1", "ITERATIONS = 110")
    wheel(
        wheels,
        "toysolver",
        "1.10",
        "from toyhelper import *" + SOUND,
        "toyhelper",
        "numpy",
        "absent; extra == 'x'",
    )
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {
            "XDG_CACHE_HOME": home,
            "PIP_NO_INDEX": 1,
            "PIP_FIND_LINKS": wheels,
        }.items():
            patch.setenv(name, str(value))
        patch.syspath_prepend(home / "site")
        with ThreadPoolExecutor() as threads:
            list(threads.map(fetch, [Release("toysolver", "1.10")] * 2))
        shutil.rmtree(wheels)
        yield home


def test_two_installs_at_once_leave_one_copy_of_what_the_environment_lacks(home):
    (shelf,) = home.glob("icftosp/packages/*")
    assert not list(shelf.glob(".partial*"))
    held = [
        [file.name for file in folder.glob("*.dist-info")]
        for folder in Release("toysolver", "1.10").import_path()
    ]
    assert held == [["toysolver-1.10.dist-info"], ["toyhelper-1.dist-info"]]


@pytest.mark.usefixtures("home")
def test_each_release_is_a_contender_through_resume_and_rerun(campaign, cli, monkeypatch):
    monkeypatch.setattr("icftosp.cli.rerun.report_folder", lambda _: False)
    overrides = *TOY, "+solver.packaged.params.x=[1,2]"
    plain = campaign(*overrides)
    runs = campaign(*overrides, "+versions.packaged=[1.10,1.10.0,2]")
    assert "2 of 4 runs were already done" in campaign.last.err
    assert set(runs.query("package_version == '2.0'")["record"]) == set(plain["record"])
    assert sorted(zip(runs["label"], runs["package_version"], runs["iterations"], strict=True)) == [
        ("packaged / installed package / x=1", "2.0", 20),
        ("packaged / installed package / x=2", "2.0", 20),
        ("packaged / toysolver 1.10 / x=1", "1.10", 110),
        ("packaged / toysolver 1.10 / x=2", "1.10", 110),
    ]
    assert aligned_tables([Folder(Path("out")).load()])[0]["contender"].nunique() == 4
    assert cli("rerun", "out", "--out", "all").code == 0
    assert set(icftosp.load_results("all")["record"]) == set(runs["record"])
    for record, iterations in (
        runs.groupby("iterations").head(1)[["record", "iterations"]].to_numpy()
    ):
        assert cli("rerun", "out", "--only", record, "--out", f"only{record}").code == 0
        again = icftosp.load_results(f"only{record}")
        assert (list(again["record"]), list(again["iterations"])) == ([record], [iterations])


@needs("distributed")
@pytest.mark.usefixtures("home")
def test_a_dask_worker_runs_the_release_asked_for(campaign):
    runs = campaign(*TOY, "+versions.packaged=[1.10,2.0]", "executor=dask")
    assert dict(zip(runs["package_version"], runs["iterations"], strict=True)) == {
        "1.10": 110,
        "2.0": 20,
    }


def test_a_milp_solver_passes_its_trial_and_keeps_its_keys(campaign):
    overrides = "formulation=family", "reference_time=0"
    plain = campaign(*overrides)
    named = campaign(*overrides, f"+versions.highs={installed_version('highspy')}")
    assert list(named["record"]) == list(plain["record"])
    assert list(named["package_version"]) == [installed_version("highspy")]


@pytest.mark.usefixtures("home")
@pytest.mark.parametrize(
    ("version", "code", "cause"),
    [
        ("0.1", "ITERATIONS = 1", "has no attribute 'bound'"),
        (
            "0.2",
            "ITERATIONS = 1\ndef bound(): return 0",
            "claimed that 0 cannot be beaten, but the optimum is 13",
        ),
        ("0.3", "lost", "site/toysolver.py, not"),
        ("0.4", None, "No matching distribution found for toysolver==0.4"),
    ],
)
def test_a_release_that_does_not_work_is_refused(cli, tmp_path, version, code, cause):
    folder = Release("toysolver", version).folder
    if code:
        unpack(folder, version, code)
    if code == "lost":
        (folder / "toysolver.py").unlink()
    call = cli("run", "--config-dir", FAULTS, *TOY, f"+versions.packaged={version}", "out=out")
    assert call.code == 2
    assert f"versions.packaged: toysolver {version} cannot run" in call.err
    assert cause in call.err
    assert not list(tmp_path.glob("out/records/*"))
    assert folder.exists() == bool(code)


@pytest.mark.usefixtures("home")
def test_runs_from_before_an_upgrade_do_not_pass_for_the_new_release(
    campaign, cli, tmp_path, monkeypatch
):
    campaign(*TOY)
    unpack(tmp_path / "newer", "3.0", "ITERATIONS = 30" + SOUND)
    monkeypatch.syspath_prepend(tmp_path / "newer")
    call = cli("run", "--config-dir", FAULTS, *TOY, "+versions.packaged=3.0", "out=out")
    assert call.code == 2
    assert "from when toysolver 2.0 was installed" in call.err


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["+versions.highs=[1.0,'--pre']"], r"versions.highs\[1\]: expected one version"),
        (["+versions.highs='1.0+a.whl'"], "expected one version"),
        (["+versions.highs=${method.significance}"], "put the version in quotes"),
        (
            ["solver=scip", "+versions.highs=1.11.0"],
            "versions.highs: no such solver in the campaign",
        ),
        (
            ["solver=exact", "+versions.exact=1"],
            "versions.exact: the solver's config names no package",
        ),
        (["solver.highs._package_=../highspy"], "solver.highs._package_"),
    ],
)
def test_bad_input_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        compose(overrides, "out")
