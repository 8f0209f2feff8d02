"""The formulations under dates, required orders and several testers."""

import hashlib

import pytest

from bench.published import ROUNDING, cesaret, chao
from icftosp.formulations.loading import load_formulation
from icftosp.milp.mps_writer import write_mps
from icftosp.plugin_configs import PluginConfig, plugins
from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import write_instance
from tests.oracle import (
    RULES,
    brute_force,
    make_instance,
    needs_data,
    odd_shop,
    rescaled,
    with_downtime,
)
from tests.support import SOLVERS, checked_answer, formulation_named

CASES = {
    "arc": {},
    "time_indexed": {"whole": True},
    "family": {"rules": ("required", "testers", "eligibility")},
    "paper": {
        "rules": [rule for rule in RULES if rule != "testers"],
        "triangle": True,
        "max_orders": 5,
    },
}
EVERY_RULE = Shape(
    testers=2, eligible_share=0.7, required_share=0.1, date_tightness=0.5, lot_size=(1, 2)
)


@pytest.mark.parametrize("tighten", [True, False])
@pytest.mark.parametrize("name", CASES)
def test_each_equals_brute_force_under_any_mixture_of_rules(pool, name, tighten):
    formulation = load_formulation(
        name, plugins("formulation", PluginConfig)[name].target, {"tighten": tighten}
    )
    statuses = []
    for seed in range(100) if tighten else range(100, 125):
        instance = odd_shop(seed, **CASES[name])
        if reason := formulation.why_declined(instance):
            assert "no duration and no setup" in reason
            continue
        answer = checked_answer(pool, "highs", formulation, instance)
        best = brute_force(instance)
        expected = "infeasible" if best is None else "optimal"
        assert answer.status == expected, (seed, answer.message)
        assert answer.objective == pytest.approx(best), seed
        statuses.append(answer.status)
    assert set(statuses) == {"optimal", "infeasible"}


def test_time_indexed_equals_brute_force_with_downtime_in_any_unit(pool):
    formulation = formulation_named("time_indexed")
    solved = 0
    for seed in range(50):
        original = with_downtime(odd_shop(seed, whole=True, max_orders=5), seed, whole=True)
        power = (0, 0, -5, 6)[seed % 4]
        instance = rescaled(original, power)
        if reason := formulation.why_declined(instance):
            assert "no duration and no setup" in reason
            continue
        answer = checked_answer(pool, "highs", formulation, instance)
        assert answer.status in ("optimal", "infeasible"), (seed, answer.message)
        assert answer.objective == pytest.approx(brute_force(original)), seed
        solved += 1
    assert solved > 30


def down_for(instance, *downtime):
    testers = [tester.model_copy(update={"downtime": downtime}) for tester in instance.floor]
    return instance.model_copy(update={"testers": tuple(testers)})


@pytest.mark.parametrize("name", ["arc", "family", "paper", "paper_literal"])
def test_the_other_formulations_decline_downtime(name):
    instance = down_for(generate(5, 2), (3, 9))
    assert formulation_named(name).why_declined(instance) == "it does not handle downtime"


def test_time_indexed_declines_downtime_between_minutes_and_a_huge_model():
    why_declined = formulation_named("time_indexed").why_declined
    assert "the downtimes hold 9.5" in why_declined(down_for(generate(5, 2), (3, 9.5)))
    assert "at most 50,000,000" in why_declined(down_for(generate(300, 20), (3, 9)))


@pytest.mark.parametrize("name", ["arc", "time_indexed"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_agrees_with_brute_force_on_a_floor(pool, solver, name):
    instance = generate(7, 3, 2, shape=EVERY_RULE)
    answer = checked_answer(pool, solver, name, instance)
    # Where it must round continuous columns, CP-SAT proves nothing.
    on_a_grid = solver == "cpsat" and name == "arc"
    assert answer.status == ("unproved" if on_a_grid else "optimal")
    assert answer.objective == pytest.approx(brute_force(instance))


# From release 0.1.0.
@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("paper", "52e30ce01ac5"),
        ("paper_literal", "e67e32de926d"),
        ("arc", "1ba1add257a6"),
        ("family", "88cefc8838a2"),
    ],
)
def test_a_format_1_instance_keeps_its_mps_file(tmp_path, name, digest):
    write_mps(
        formulation_named(name).build(generate(9, 4, 3, 2, Shape(structure="arbitrary"))),
        tmp_path / "x.mps",
    )
    assert hashlib.sha256((tmp_path / "x.mps").read_bytes()).hexdigest()[:12] == digest


# From release e77c958.
@pytest.mark.parametrize(
    ("name", "testers", "digest"),
    [("paper", 1, "37423760a4fa"), ("arc", 2, "3b3e55a6613a"), ("time_indexed", 2, "0222363ecd4c")],
)
def test_a_dated_instance_keeps_its_mps_file(tmp_path, name, testers, digest):
    shape = EVERY_RULE.model_copy(update={"testers": testers, "structure": "arbitrary"})
    write_mps(formulation_named(name).build(generate(9, 4, shape=shape)), tmp_path / "x.mps")
    assert hashlib.sha256((tmp_path / "x.mps").read_bytes()).hexdigest()[:12] == digest


@pytest.mark.parametrize(
    ("name", "instance", "reason"),
    [
        (
            "family",
            generate(4, 2, shape=Shape(date_tightness=0.5)),
            "release dates, late costs, deadlines",
        ),
        ("paper", generate(4, 2, shape=Shape(testers=2)), "several testers"),
        ("paper_literal", generate(4, 2, shape=Shape(required_share=1)), "required orders"),
        (
            "time_indexed",
            make_instance([[0]], [(0, 1.5, 1)], 9),
            "whole minutes, and the durations hold 1.5",
        ),
    ],
)
def test_what_a_formulation_lacks_it_declines(cli, tmp_path, name, instance, reason):
    write_instance(instance, tmp_path / "x.json")
    export = cli("export", "x.json", "--formulation", name, "--out", "x.mps")
    run = cli(
        "run", "solver=highs", f"formulation={name}", "instances=files", "instances.paths=x.json"
    )
    for refusal in (export, run):
        assert refusal.code == 2
        assert reason in refusal.err


@pytest.mark.parametrize(
    ("name", "shape"),
    [("arc", EVERY_RULE), ("time_indexed", EVERY_RULE), ("family", Shape(testers=3))],
)
def test_the_size_is_known_within_reason_before_building(name, shape):
    formulation = formulation_named(name)
    instance = generate(60, 6, shape=shape)
    assert 0.9 < formulation.nonzeros(instance) / formulation.build(instance).matrix.nnz < 12


@needs_data
@pytest.mark.parametrize("name", ["arc", "time_indexed", "paper"])
def test_tight_instances_of_cesaret_reach_their_published_optima(pool, name):
    for known in cesaret(10)[-2:]:
        answer = checked_answer(pool, "highs", name, known.instance())
        assert (answer.status, answer.objective) == (
            "optimal",
            pytest.approx(known.value, abs=ROUNDING),
        )


@needs_data
@pytest.mark.usefixtures("runs_only")
def test_nothing_contradicts_a_published_team_orienteering_optimum(campaign, tmp_path):
    known = chao()[0]
    write_instance(known.instance(), tmp_path / "x.json")
    overrides = (
        "instances=files",
        "instances.paths=x.json",
        "formulation=arc",
        "limits.time=1",
        "reference_time=0",
    )
    (run,) = campaign(*overrides).itertuples()
    assert run.status == "time_limit"
    assert not run.objective > known.value
    assert not run.bound < known.value
    assert known.value <= run.lp_bound
