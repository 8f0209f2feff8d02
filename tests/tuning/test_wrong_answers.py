"""Correctness comes before speed. The solver here is slower when it is careful."""

import json
import shutil
from pathlib import Path

import pytest
import yaml

from tests.support import FAULTS, flat

RELEASED = Path(__file__).with_name("format-1")
SACKS = ("instances=files", "instances.paths=sacks")
BOOKS = ("formulation=arc", "instances.orders=3", "instances.types=2", "instances.count=4")


@pytest.fixture
def tune(cli, tmp_path):
    shutil.copytree(RELEASED / "sacks", tmp_path / "sacks")

    def tune(space, *overrides):
        """The command, its report, and the parameters that it wrote."""
        (tmp_path / "space.yaml").write_text(space)
        settings = ("solver=hasty", "tune.space=space.yaml", "workers=1", "out=out")
        done = cli("tune", "--config-dir", FAULTS, *settings, *overrides)
        out = tmp_path / "out"
        assert done.code != 2, done.err
        config = yaml.safe_load((out / "configs" / "solver" / "hasty_tuned.yaml").read_text())
        return done, (out / "tuning.md").read_text(), config["hasty_tuned"]["params"]

    return tune


def test_a_default_that_only_a_slower_setting_refutes_gives_way_to_it(tune):
    done, report, params = tune("careful: [true]\nidle: [true]", *SACKS)
    assert params == {"careful": True}
    assert "hasty's default gave wrong answers on 4 instances" in flat(done.out)
    assert "| training | 1 | it claims a bound of 0, but a checked solution has" in report
    assert "| careful | true | wrong answers or errors |" in report


def test_a_default_that_is_wrong_only_on_the_held_out_instances_gives_way_too(tune):
    # Tuning takes seeds from 1, and its test takes them from 2001.
    overrides = (*BOOKS, "solver.hasty.wrong_from_seed=2000")
    _, report, params = tune("careful: [1500, true]", *overrides)
    assert params == {"careful": True}
    assert "| held out | 2001 |" in report
    assert "| training |" not in report


def test_a_best_setting_that_proves_wrong_under_fresh_seeds_is_out(tune):
    done, report, params = tune("careful: [500]", *BOOKS, "strict=true")
    assert (done.code, params) == (1, {})
    assert "No setting can be recommended: hasty's default gave wrong answers" in report
    assert "| careful: 500 | invalid on" in report


def test_a_released_tuning_that_kept_a_wrong_default_resumes_and_drops_it(tune, tmp_path):
    shutil.copytree(RELEASED / "out", tmp_path / "out")
    before = json.loads((tmp_path / "out" / "tuning.json").read_text())
    done, _, params = tune("careful: [true]", *SACKS)
    after = json.loads((tmp_path / "out" / "tuning.json").read_text())
    assert "Running the default" not in done.err + done.out
    assert after["trials"][0]["records"] == before["trials"][0]["records"]
    assert after["spent"] > before["spent"]
    assert params == {"careful": True}
