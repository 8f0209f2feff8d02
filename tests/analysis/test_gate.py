from xml.etree import ElementTree

import pytest

from tests.support import record, stored


def suite(change=lambda n: {}, count=8):
    return [record(f"i{n}", **{"iterations": 9000 + n, "lp_bound": 150} | change(n)) for n in range(count)]


def on_i3(**fields):
    return suite(lambda n: fields if n == 3 else {})


@pytest.fixture
def gate(cli):
    def gate(new, *options, base=None):
        stored("base", base or suite())
        stored("new", new)
        return cli("compare", "base", "new", *options)

    return gate


@pytest.mark.parametrize(
    ("new", "check"),
    [
        (on_i3(objective=90, bound=90), "answers"),
        (on_i3(objective=110, bound=110), "answers"),
        (on_i3(status="infeasible"), "answers"),
        (on_i3(status="invalid"), "answers"),
        (on_i3(status="error"), "answers"),
        (on_i3(status="skipped"), "answers"),
        (on_i3(status="time_limit"), "solved"),
        (on_i3(lp_bound=151), "LP bound"),
        (on_i3(iterations=40_000), "work"),
        (suite(lambda n: {"iterations": 12_000 + 100 * n, "version": "2", "params": {"x": 1}}), "work"),
        (suite()[:3] + suite()[4:], "missing runs"),
    ],
)
def test_a_regression_fails_and_names_the_instance(gate, tmp_path, new, check):
    assert gate(new).code == 1
    assert "i3" in (tmp_path / "new" / "compare.md").read_text()
    failed = ElementTree.parse(tmp_path / "new" / "compare.xml").findall(".//testcase[failure]")
    assert [case.get("name") for case in failed] == [check]


@pytest.mark.parametrize(
    "new",
    [
        suite(),
        suite(count=9),
        suite(lambda n: {"iterations": 9500, "time": 50}),
        suite(lambda n: {"iterations": [20_000, 6_000][n % 2]}),
        suite(lambda n: {"version": "2", "digest": "ab", "rows": 7, "cpu": "other"}),
    ],
    ids=["same", "more runs", "under the threshold", "noise", "changed but no worse"],
)
def test_no_alarm(gate, new):
    assert gate(new).code == 0


def test_improvements_are_mentioned(gate):
    result = gate(suite(lambda n: {"iterations": 2000 + n, "lp_bound": 140}))
    assert result.code == 0
    assert all(text in result.out for text in ("Improvements", "iterations × 0.23", "stronger"))


def test_a_lone_deterministic_run_can_regress(gate):
    assert gate([record(nodes=900)], "--measure", "nodes", base=[record(nodes=500)]).code == 1


def test_one_run_that_stands_still_does_not_hide_the_others(gate):
    new = suite(lambda n: {"iterations": 20_000 if n else 8999}, count=5)
    assert gate(new, base=suite(count=5)).code == 1


def test_a_count_that_has_vanished_fails(gate):
    assert gate(suite(lambda n: {"iterations": None})).code == 1


def test_a_proof_given_up_for_a_gap_fails(gate):
    assert "final gap" in gate(suite(lambda n: {"status": "gap_limit", "bound": 104})).out


def test_a_reused_folder_is_judged_by_its_latest_runs(cli, campaign):
    campaign(out="base")
    campaign(out="new")
    campaign("limits.time=1e-5", out="new")
    assert cli("compare", "base", "new").code == 1
    campaign(out="new")
    assert cli("compare", "base", "new").code == 0


def test_a_larger_final_gap_fails(gate):
    def stopped(bound):
        return suite(lambda n: {"status": "node_limit", "bound": bound + n})

    assert "final gap" in gate(stopped(140), base=stopped(120)).out


def test_the_lp_bound_of_a_minimisation_weakens_downwards(gate):
    base = [record(maximize=False, lp_bound=90)]
    assert gate([record(maximize=False, lp_bound=95)], base=base).code == 0
    assert gate([record(maximize=False, lp_bound=85)], base=base).code == 1


def test_a_timeout_of_a_run_that_was_near_the_limit_is_noise(gate):
    assert gate(on_i3(status="time_limit"), base=on_i3(time=90)).code == 0


def test_sizes_gate_only_on_request(gate):
    assert gate(on_i3(rows=6), "--same-sizes").code == 1


def test_times_are_not_judged_across_cpus_unless_told_to(gate):
    slow = suite(lambda n: {"time": 3 + n, "cpu": "other"})
    refusal = gate(slow, "--measure", "time")
    assert refusal.code == 2
    assert "different CPUs" in refusal.err
    assert gate(slow, "--measure", "time", "--across-cpus").code == 1


@pytest.mark.parametrize(
    ("base", "new", "options"),
    [
        (suite(), [record("other")], []),
        ([record(status="skipped")], [record(status="skipped")], []),
        ([record(status="error")], [record(status="error")], []),
        (suite(), suite(), ["--measure", "work"]),
    ],
)
def test_a_gate_that_measured_nothing_never_passes(gate, base, new, options):
    assert gate(new, *options, base=base).code == 2


def test_a_baseline_that_cannot_be_read_whole_exits_2(gate, cli, tmp_path):
    gate(suite())
    assert cli("compare", "nowhere", "new").code == 2
    next((tmp_path / "base" / "records").iterdir()).write_text("{")
    assert "damaged" in cli("compare", "base", "new").err


def test_a_saved_baseline_gates_real_runs(cli, campaign, tmp_path):
    overrides = "solver=[scip,exact]", "instances=gate"
    host = campaign(*overrides)["host"][0]
    assert cli("baseline", "out", "--out", "base").code == 0
    assert not any(f'"{host}"' in path.read_text() for path in (tmp_path / "base").rglob("*.json"))
    campaign(*overrides, out="same")
    campaign(*overrides, "+solver.scip.params.limits.solutions=1", out="worse")
    assert [cli("compare", "base", new).code for new in ("same", "worse")] == [0, 1]
    assert cli("baseline", "same", "--out", "out").code == 2
