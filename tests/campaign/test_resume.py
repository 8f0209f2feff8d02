import json
import resource
import shutil

import pytest

import icftosp
from tests.oracle import PAPER
from tests.support import lines, start

TINY = "instances=random", "instances.orders=[4]"


@pytest.fixture
def solves(campaign, tmp_path):
    """Runs a campaign, and counts the solves that it really made."""

    def run(*overrides, **options):
        before = len(lines(tally := tmp_path / "tally"))
        run.table = campaign(
            "solver=faulty",
            f"solver.faulty.tally={tally}",
            *TINY,
            "reference_time=0",
            *overrides,
            **options,
        )
        return len(lines(tally)) - before

    return run


@pytest.mark.usefixtures("runs_only")
def test_only_what_is_missing_is_run(solves):
    assert solves("seeds=[1,2]", "formulation=[arc,family]") == 8
    assert solves("seeds=[2,1,1]", "formulation=[family,arc]", "workers=1") == 0
    assert solves("seeds=[1,2,3]") == 2
    assert solves("instances.count=3") == 1
    assert len(solves.table) == 11


@pytest.mark.parametrize(
    ("change", "label"),
    [
        ("limits.time=7", "7 s"),
        ("+solver.faulty.params.presolve=off", 'presolve="off"'),
        ("threads=2", "threads=2"),
    ],
)
def test_a_changed_setting_is_a_new_run_and_a_new_contender(solves, change, label):
    assert (solves(), solves(change)) == (2, 2)
    assert solves.table["contender"].nunique() == 2
    assert label in set(solves.table["contender"])


@pytest.mark.usefixtures("runs_only")
def test_a_changed_version_or_instance_is_a_new_run(solves, monkeypatch):
    assert solves() == 2
    monkeypatch.setenv("FAULTY_VERSION", "2")
    assert solves() == 2
    assert solves("instances.capacity_share=0.7") == 2
    assert solves.table["instance"].nunique() == 4


def test_a_changed_model_is_a_new_run_even_if_no_config_shows_it(solves, monkeypatch):
    assert (solves("formulation=adjustable"), solves("formulation=adjustable")) == (2, 0)
    monkeypatch.setenv("PROFIT_SCALE", "2")
    assert solves("formulation=adjustable") == 2
    assert set(zip(solves.table["contender"], solves.table["fault"].fillna(""), strict=True)) == {
        ("revision 1", ""),
        ("revision 2", "formulation"),
    }


@pytest.mark.usefixtures("runs_only")
def test_errors_are_tried_again_only_on_request(solves, monkeypatch):
    monkeypatch.setenv("FAULTY_FAULT", "raise")
    assert solves() == 2
    monkeypatch.delenv("FAULTY_FAULT")
    assert (solves(), solves("retry_errors=true"), solves("retry_errors=true")) == (0, 2, 0)
    assert set(solves.table["status"]) == {"optimal"}


@pytest.mark.usefixtures("runs_only")
def test_a_deleted_or_altered_model_file_is_written_again(solves, tmp_path):
    solves()
    first, second = (tmp_path / "out" / "models").glob("*.mps")
    first.unlink()
    second.write_text("junk")
    assert solves("seeds=[2]") == 2
    assert set(solves.table["status"]) == {"optimal"}


def test_a_damaged_record_is_redone_and_a_newer_one_is_left_alone(solves, campaign, tmp_path):
    solves("seeds=[1,2]")
    damaged, newer, *sound = (tmp_path / "out" / "records").iterdir()
    damaged.write_text(damaged.read_text()[:50])
    newer.write_text(json.dumps({"format": 2}))
    kept = [path.read_text() for path in (newer, *sound)]
    with pytest.warns(UserWarning, match="format 2 is newer"):
        assert solves("seeds=[1,2]") == 1
    assert f"{damaged.name}: damaged" in campaign.last.err
    assert f"{newer.name}: format 2 is newer" in campaign.last.out
    assert [path.read_text() for path in (newer, *sound)] == kept


@pytest.mark.usefixtures("runs_only")
def test_a_dry_run_counts_and_writes_nothing(cli, campaign, tmp_path):
    overrides = "solver=highs", "formulation=family", *TINY, "limits.time=90", "workers=1"
    assert (
        "6 runs, 0 done, 6 to do. At worst 0:09:00"
        in cli("run", *overrides, "seeds=[1,2,3]", "dry_run=true").out
    )
    assert not list(tmp_path.iterdir())
    campaign(*overrides)
    assert (
        "6 runs, 2 done, 4 to do"
        in cli("run", *overrides, "seeds=[1,2,3]", "dry_run=true", "out=out").out
    )


@pytest.mark.usefixtures("runs_only")
def test_a_folder_alone_is_enough_to_run_its_campaigns_again(cli, campaign, tmp_path):
    (inputs := tmp_path / "inputs").mkdir()
    shutil.copy(PAPER, inputs)
    cli("export", PAPER, "--formulation", "family", "--out", inputs / "mine.mps")
    campaign("instances=files", "instances.paths=[inputs]")
    first = campaign(*TINY, "solver=scip")
    shutil.rmtree(inputs)
    shutil.move("out", "moved")
    assert cli("rerun", "moved", "--out", "again").code == 0
    again = icftosp.load_results("again")
    same = ["record", "instance", "objective", "nodes"]
    assert len(again) == 4
    assert again[same].equals(first[same])


def test_an_unwritable_folder_is_said_plainly(cli, tmp_path):
    (tmp_path / "file").touch()
    refusal = cli("run", "solver=highs", "out=file/results")
    assert refusal.code == 2
    assert "file/results: cannot be written" in refusal.err


@pytest.mark.usefixtures("runs_only")
def test_a_write_that_fails_midway_harms_no_record(campaign, tmp_path):
    """A limit on file size makes writes fail part-way, as a full disk does, and needs no root."""
    before = campaign(*TINY)
    full = start(
        "solver=highs", "formulation=family", *TINY, "seeds=[1,2]", "out=out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1200, 1200)),
    )  # fmt: skip
    errors = full.communicate()[1]
    assert full.returncode == 2
    assert "cannot be written: File too large" in errors
    assert "Traceback" not in errors
    assert icftosp.load_results("out").equals(before)
    assert not list((tmp_path / "out").rglob("*.partial"))
    assert len(campaign(*TINY, "seeds=[1,2]")) == 4
