"""Multiplying an objective by a power of ten changes no gap and no verdict of the gate."""

import json
from random import Random

import pandas as pd
import pytest

from icftosp.analysis.gate import Rules, compare
from icftosp.analysis.table import run_table
from icftosp.report.wording import amount
from tests.support import record, stored

POWERS = [-9, -6, 7]
FIGURES = ["gap", "primal_gap", "bound_gap", "true_gap", "primal_integral", "primal_dual_integral"]


def run(instance, unit, objective, bound, lp_bound=150, **fields):
    objective *= unit
    bound *= unit
    status = "optimal" if bound - objective < 1e-3 * unit else "node_limit"
    return record(
        instance,
        status=status,
        objective=objective,
        bound=bound,
        lp_bound=lp_bound * unit,
        trajectory=[(0.5, objective / 2, 2 * bound), (1, objective, bound)],
        **fields,
    ).updated(objective_floor=unit)


@pytest.mark.parametrize("power", POWERS)
def test_gaps_do_not_depend_on_the_unit(tmp_path, power):
    def table(unit):
        rng = Random(1)
        runs = [run("noise around 0", unit, 0, 1e-7)]
        for n in range(6):
            runs.append(run(f"i{n}", unit, 100, 100))
            runs.append(run(f"i{n}", unit, rng.randint(1, 99), rng.randint(101, 150), solver="b"))
        return run_table(stored(tmp_path / str(unit), runs))

    scaled = table(10.0**power)
    pd.testing.assert_frame_equal(scaled[FIGURES], table(1)[FIGURES])
    assert list(scaled["gap"] > 0) == list(scaled["solver"] == "b")


@pytest.mark.parametrize("power", [0, *POWERS])
@pytest.mark.parametrize(
    ("base", "new", "checks"),
    [
        ((100, 100), (90, 90), {"answers"}),
        ((100, 100), (100, 100, 151), {"LP bound"}),
        ((100, 120), (100, 140), {"final gap"}),
        ((100, 120), (80, 120), {"final gap", "solution"}),
        ((0, 0, 0), (1e-7, 1e-7, 1e-7), set()),
    ],
)
def test_the_gate_does_not_depend_on_the_unit(tmp_path, power, base, new, checks):
    def folder(name, values):
        return stored(tmp_path / name, [run(f"i{n}", 10.0**power, *values) for n in range(8)])

    result = compare(folder("base", base), folder("new", new), Rules())
    assert {finding.check for finding in result.of_kind("regression")} == checks


def test_a_tiny_objective_is_printed_with_its_digits(cli, tmp_path):
    stored("out", [run("i", 1e-9, 3.12, 3.12, lp_bound=4)])
    cli("report", "out")
    assert "| 4e-09 | 22.0% |" in (tmp_path / "out" / "report.md").read_text()
    page = (tmp_path / "out" / "report.html").read_text()
    (row,) = json.loads(page.split('id="data">')[1].split("</script>")[0])["runs"]
    assert 3.12e-9 in row
    assert amount(3.12e-9) == "3.12e-09"
