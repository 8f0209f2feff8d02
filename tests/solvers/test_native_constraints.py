"""The solvers that declare sets and indicators honour them, and bring back no more columns."""

import pytest

from icftosp.campaign.solvers import describe_job
from tests.support import SOLVERS, execute, needs, solver_named

NATIVE = [
    "scip",
    pytest.param("gurobi", marks=needs("gurobipy")),
    pytest.param("cplex", marks=needs("cplex")),
]
# Maximise 3a + b + 2c with each in [0, 1] and a + b + c <= 2.5: 5.5 without a set.
SET = """NAME set
OBJSENSE
    MAX
ROWS
 N worth
 L room
COLUMNS
    a worth 3 room 1
    b worth 1 room 1
    c worth 2 room 1
RHS
    rhs room 2.5
BOUNDS
 UP bound a 1
 UP bound b 1
 UP bound c 1
SOS
 S{kind} s
    a 1
    b 2
    c 3
ENDATA
"""
# Maximise a + 5 on with a in [0, 1e8], where `on` = 1 holds a to 2.
INDICATOR = """NAME indicator
OBJSENSE
    MAX
ROWS
 N worth
 L cap
COLUMNS
    a worth 1 cap 1
    m1 'MARKER' 'INTORG'
    on worth 5
    m2 'MARKER' 'INTEND'
RHS
    rhs cap 2
BOUNDS
 UP bound a 1e8
 UP bound on 1
INDICATORS
 IF cap on {value}
ENDATA
"""


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (SET.format(kind=1), {"a": 1}),
        (SET.format(kind=2), {"a": 1, "b": 1}),
        (INDICATOR.format(value=1), {"a": 1e8}),
        (INDICATOR.format(value=0), {"a": 1e8, "on": 1}),
    ],
    ids=["sos1", "sos2", "if 1", "if 0"],
)
@pytest.mark.parametrize("solver", NATIVE)
def test_the_optimum_keeps_the_constraint(pool, tmp_path, solver, text, values):
    (tmp_path / "model.mps").write_text(text)
    start = dict.fromkeys(["a", "b", "c", "on"], 0.0)
    outcome = execute(pool, solver, tmp_path / "model.mps", start=start).value
    assert (outcome.status, outcome.values) == ("optimal", pytest.approx(values))
    assert outcome.bound == pytest.approx(outcome.objective)
    assert outcome.duals is None
    assert outcome.start_accepted is True


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_other_solver_is_handed_them(pool, solver):
    features = pool.run(describe_job(solver_named(solver).target, {}, {})).value.features
    is_native = solver in ("scip", "gurobi", "cplex")
    assert ("sos" in features, "indicator" in features) == (is_native, is_native)
