import subprocess
from xml.etree import ElementTree

import pytest

from tests.oracle import CASES, ROOT
from tests.support import flat, record, stored


def suite(change=lambda n: {}, count=8):
    return [
        record(f"i{n}", **{"iterations": 9000 + n, "lp_bound": 150} | change(n))
        for n in range(count)
    ]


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
        (suite(lambda n: {"iterations": 12_000 + 2000 * (n == 3)}), "work"),
        (on_i3(content="edited", objective=90, bound=90), "optimum"),
        (on_i3(content="edited", lp_bound=151), "LP bound"),
        (
            suite(
                lambda n: {
                    "iterations": 12_000 + 900 * (n == 3),
                    "version": "2",
                    "params": {"x": 1},
                }
            ),
            "work",
        ),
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
        on_i3(iterations=170_000),
        suite(lambda n: {"seed": 5, "permutation": 7}),
        suite(lambda n: {"content": f"edited {n}"}),
        [record(f"renamed {n}", content=f"i{n}", iterations=9000) for n in range(8)],
    ],
    ids=[
        "same",
        "more runs",
        "under the threshold",
        "noise",
        "changed but no worse",
        "one unlucky instance",
        "other repeats",
        "edited files",
        "renamed files",
    ],
)
def test_no_alarm(gate, new):
    assert gate(new).code == 0


def test_improvements_are_mentioned(gate):
    result = gate(suite(lambda n: {"iterations": 2000 + n, "lp_bound": 140}))
    assert result.code == 0
    assert all(
        text in flat(result.out) for text in ("Improvements", "iterations × 0.22", "stronger")
    )


def test_many_repeats_of_few_instances_are_too_thin_for_a_verdict(gate, tmp_path):
    def repeats(iterations):
        return [
            record(f"i{n}", permutation=p, iterations=iterations + p)
            for n in range(3)
            for p in range(10)
        ]

    result = gate(repeats(9000), base=repeats(500))
    assert result.code == 0
    assert all(
        text in flat(result.out)
        for text in ("too thin for a verdict", "at most 3 bear on it, and a verdict takes 6")
    )
    assert (
        ElementTree.parse(tmp_path / "new" / "compare.xml").find(
            ".//testcase[@name='work']/skipped"
        )
        is not None
    )


def test_runs_that_stand_still_do_not_hide_the_others(gate):
    assert (
        gate(
            suite(lambda n: {"iterations": 20_000} if n > 1 else {}, count=10), base=suite(count=10)
        ).code
        == 1
    )


def test_a_pass_gives_each_ratio_and_what_could_have_been_caught(gate):
    def repeats(factor):
        return [
            record(f"i{n}", permutation=p, iterations=factor * [1000, 2000][p])
            for n in range(20)
            for p in (0, 1)
        ]

    # Two repeats a factor 2 apart: each instance's difference has the deviation ln 2 / √2 = 0.49,
    # and the mean 0.11. Student's t for 19 degrees is 2.205 at 2% and 1.328 at 10%, and
    # exp(3.533 × 0.1096) = 1.47.
    out = flat(gate(repeats(1), base=repeats(1)).out)
    assert all(
        text in out
        for text in ("20 1.00 1.00–1.00 +47%", "would catch 47% more work", "Passed: no regression")
    )


def test_fewer_repeats_than_the_baseline_are_missing_runs(gate):
    assert gate(suite(), base=suite() + suite(lambda n: {"permutation": 1})).code == 1


def test_many_lost_proofs_fail_though_each_could_be_luck(gate):
    assert (
        gate(suite(lambda n: {"status": "time_limit"}), base=suite(lambda n: {"time": 30})).code
        == 1
    )


def test_a_count_that_has_vanished_fails(gate):
    assert gate(suite(lambda n: {"iterations": None})).code == 1


def test_a_proof_given_up_for_a_gap_fails(gate):
    assert gate(suite(lambda n: {"status": "gap_limit", "bound": 104})).code == 1


def test_a_reused_folder_is_judged_by_its_latest_runs(cli, campaign, runs_only):
    campaign(out="base")
    campaign(out="new")
    campaign("limits.time=1e-5", out="new")
    assert cli("compare", "base", "new").code == 1
    campaign(out="new")
    assert cli("compare", "base", "new").code == 0


def test_a_larger_final_gap_fails(gate):
    def stopped(bound):
        return suite(lambda n: {"status": "node_limit", "bound": bound + n})

    result = gate(stopped(140), base=stopped(120))
    assert (result.code, "final gap" in flat(result.out)) == (1, True)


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


def test_a_saved_baseline_gates_real_runs(cli, campaign, runs_only, tmp_path):
    overrides = "solver=[scip,exact]", "instances=gate"
    host = campaign(*overrides)["host"][0]
    assert cli("baseline", "out", "--out", "base").code == 0
    assert not any(f'"{host}"' in path.read_text() for path in (tmp_path / "base").rglob("*.json"))
    campaign(*overrides, out="same")
    campaign(*overrides, "+solver.scip.params.limits.solutions=1", out="worse")
    assert [cli("compare", "base", new).code for new in ("same", "worse")] == [0, 1]
    assert cli("baseline", "same", "--out", "out").code == 2


def test_a_users_repository(cli, campaign, runs_only, tmp_path):
    def commit(text):
        (tmp_path / "pick.mps").write_text(text)
        for command in (
            "init",
            "add pick.mps",
            "-c user.name=x -c user.email=x@example.com commit -m x",
        ):
            subprocess.run(["git", *command.split()], check=True, capture_output=True)
        head = subprocess.run(["git", "rev-parse", "HEAD"], capture_output=True, text=True)
        return head.stdout[:12]

    model = (CASES / "mps" / "pick.mps").read_text()
    overrides = ("instances=files", "instances.paths=pick.mps")
    head = commit(model)
    assert list(campaign(*overrides)["commit"]) == [head]
    cli("baseline", "out", "--out", "base")
    for edited, code, finding in (
        (model.replace("ONE", "LIMIT"), 0, "Passed"),
        (model.replace("RHS ONE 1", "RHS ONE 1.5"), 1, "weaker: -3 became -4"),
        (model.replace("COST -3", "COST -5"), 1, "its optimum with it: it was -3, and is -5"),
    ):
        commit(edited)
        campaign(*overrides)  # into the same folder, where the latest file counts
        assert cli("compare", "base", "out").code == code
        assert finding in (tmp_path / "out" / "compare.md").read_text()


def test_a_released_baseline_pairs_with_runs_that_have_permutations(cli, campaign):
    campaign("solver=[highs,exact]", "permutations=[0,1]")
    result = cli("compare", ROOT / "tests" / "results" / "format-1", "out")
    assert (result.code, "2 pairs of runs" in flat(result.out)) == (0, True)


def shuffled(change, count=12):
    return [
        record(f"i{n}", permutation=p, **{"time": 3, "iterations": 900 + p} | change(n))
        for n in range(count)
        for p in range(4)
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda n: {"status": "time_limit", "iterations": 500, "cpu": "other"},
        lambda n: {"status": "time_limit"} if n == 3 else {},
        lambda n: {"iterations": 900_000} if n < 5 else {},
    ],
    ids=[
        "every proof lost on another CPU",
        "one proof lost in every shuffle",
        "five instances blow up",
    ],
)
def test_what_no_shuffle_explains_fails(gate, change):
    assert gate(shuffled(change), base=shuffled(lambda n: {})).code == 1


def test_worse_solutions_fail_though_there_is_no_bound(gate):
    def heuristic(profit):
        return suite(lambda n: {"status": "unproved", "objective": profit + n, "bound": None})

    assert gate(heuristic(10), base=heuristic(100)).code == 1


def test_a_contender_that_hardly_searches_is_named_as_unjudged(gate):
    runs = suite() + suite(lambda n: {"solver": "b", "iterations": 2})
    assert "Work was not judged for b:" in flat(gate(runs, base=runs).out)


def test_a_solvers_wrong_answer_fails_though_the_baseline_has_it_too(gate):
    wrong = on_i3(status="invalid", fault="solver")
    assert gate(wrong, base=wrong).code == 1


def test_a_proof_lost_to_a_tighter_limit_is_no_bad_luck(gate):
    assert gate(on_i3(status="time_limit", limit=50), base=on_i3(time=90)).code == 1


def test_contenders_share_the_false_alarms(gate):
    # A clean sweep of six has a chance of 1.6%: under the 2% of one contender, not the 1% of two.
    steady = suite(lambda n: {"solver": "b"}, count=6)
    slower = suite(lambda n: {"iterations": 20_000}, count=6)
    result = gate(steady + slower, base=steady + suite(count=6))
    assert result.code == 0
    assert "a verdict takes 7" in flat(result.out)


def test_a_run_that_stopped_early_is_not_praised_for_its_small_count(gate):
    stopped = suite(lambda n: {"status": "time_limit", "iterations": 100})
    assert "Improvements" not in gate(stopped).out


def test_worse_solutions_of_a_minimisation_are_the_larger_ones(gate):
    def heuristic(cost):
        fields = {"status": "unproved", "bound": None, "maximize": False}
        return suite(lambda n: fields | {"objective": cost + n})

    assert gate(heuristic(200), base=heuristic(100)).code == 1


def test_gaps_at_a_time_limit_are_not_judged_across_cpus_unless_told_to(gate):
    base = suite(lambda n: {"status": "time_limit", "bound": 120 + n})
    new = suite(lambda n: {"status": "time_limit", "bound": 160 + n, "cpu": "other"})
    assert gate(new, base=base).code == 0
    assert gate(new, "--across-cpus", base=base).code == 1


def test_one_lost_repeat_of_two_is_no_lost_proof(gate):
    def with_second_seed(**fields):
        return [*suite(), record("i3", seed=2, iterations=9003, lp_bound=150, **fields)]

    assert gate(with_second_seed(status="time_limit"), base=with_second_seed()).code == 0


def test_an_infeasible_model_that_stays_so_is_no_regression(gate):
    runs = on_i3(status="infeasible")
    assert gate(runs, base=runs).code == 0


def test_an_edited_file_fails_if_only_its_sense_has_changed(gate):
    result = gate(on_i3(content="edited", maximize=False))
    assert result.code == 1
    assert "as a maximum" in flat(result.out)


def test_the_finer_floor_tells_two_tiny_optima_apart(gate):
    base = on_i3(objective=3e-6, bound=3e-6)
    new = on_i3(objective=2e-6, bound=2e-6)
    new[3] = new[3].model_copy(update={"objective_floor": 1e-7})
    assert gate(new, base=base).code == 1
