import numpy as np
import pytest

from icftosp.problem.generator import Shape, generate
from icftosp.problem.instance_file import read_instance
from tests.oracle import ROOT


def breaks_triangle(instance):
    setups = instance.setups
    return bool((setups[:, None, :] > setups[:, :, None] + setups[None, :, :]).any())


@pytest.mark.parametrize(
    "instance",
    [
        generate(6, 3, index=2),
        generate(6, 4, shape=Shape(structure="arbitrary")),
        generate(7, 4, shape=Shape(structure="paper", initial="running")),
    ],
)
def test_a_seed_gives_the_instance_that_it_gave_on_the_machine_that_stored_it(instance):
    assert instance == read_instance(ROOT / "instances" / "gate" / f"{instance.name}.json")


def test_a_longer_suite_leaves_the_earlier_instances_alone(cli, tmp_path):
    cli("generate", "instances.orders=[8]", "instances.count=1", "out=short")
    cli("generate", "instances.orders=[5,8]", "instances.count=3", "out=long")
    (first,) = (tmp_path / "short").iterdir()
    assert first.read_text() == (tmp_path / "long" / first.name).read_text()
    assert len({read_instance(path).orders for path in (tmp_path / "long").iterdir()}) == 6


def test_generate_does_not_overwrite_a_different_instance(cli):
    assert cli("generate").code == 0
    refusal = cli("generate", "instances.capacity_share=0.9")
    assert refusal.code == 2
    assert "holds a different instance" in refusal.err


@pytest.mark.parametrize("weight", [0.05, 1, 4])
def test_physical_setups_obey_the_triangle_inequality(weight):
    assert not any(
        breaks_triangle(generate(20, 12, seed, shape=Shape(setup_weight=weight)))
        for seed in range(30)
    )


def test_physical_setups_are_asymmetric_and_arbitrary_ones_reward_detours():
    physical = generate(20, 12).setups
    assert (physical != physical.T).any()
    assert breaks_triangle(generate(20, 12, shape=Shape(structure="arbitrary")))


@pytest.mark.parametrize("structure", ["physical", "paper", "arbitrary"])
def test_the_setup_weight_is_the_mean_changeover_over_the_mean_test_time(structure):
    instance = generate(200, 10, shape=Shape(setup_weight=3, structure=structure))
    changeovers = instance.setups[~np.eye(11, dtype=bool)]
    assert changeovers.mean() / instance.durations.mean() == pytest.approx(3, rel=0.03)


def test_the_other_controls_act():
    def made(**controls):
        return generate(400, 4, shape=Shape(**controls))

    def correlation(instance):
        return np.corrcoef(
            [(order.unit_time, order.unit_profit) for order in instance.orders], rowvar=False
        )[0, 1]

    assert made(capacity_share=0.8).capacity == pytest.approx(
        4 * made(capacity_share=0.2).capacity, abs=3
    )
    assert (
        abs(correlation(made(profit_correlation=0)))
        < 0.2
        < 0.9
        < correlation(made(profit_correlation=1))
    )
    assert {order.lot_size for order in made(lot_size=(2, 4)).orders} == {2, 3, 4}
    assert made(initial="running").initial in {order.type for order in made().orders}
    assert len({order.type for order in generate(7, 7).orders}) == 7


def test_shifts_keep_the_working_time_and_maintenance_takes_from_it():
    plain = generate(40, 4, shape=Shape(testers=2))
    shifts = generate(40, 4, shape=Shape(testers=2, shift_share=0.5, days=4))
    assert (shifts.orders, shifts.setup) == (plain.orders, plain.setup)
    for tester in shifts.floor:
        assert len(tester.downtime) == 4
        down = sum(end - start for start, end in tester.downtime)
        assert tester.capacity - down == pytest.approx(plain.capacity, abs=3)
    serviced = generate(40, 4, shape=Shape(testers=2, maintenance_share=0.1))
    ((first,), (second,)) = (tester.downtime for tester in serviced.floor)
    assert first != second
    assert first[1] - first[0] == second[1] - second[0] == round(0.1 * plain.capacity)
    assert len({plain.name, shifts.name, serviced.name}) == 3


@pytest.mark.usefixtures("runs_only")
def test_a_campaign_compares_contenders_on_shifts(campaign):
    suite = (
        "instances=random",
        "instances.orders=[6]",
        "instances.count=1",
        "instances.lot_size=[1,2]",
    )
    runs = campaign(
        "solver=[highs,exact]",
        "formulation=[arc,time_indexed]",
        "instances.shift_share=0.6",
        *suite,
    )
    assert sorted(runs["status"]) == ["optimal", "optimal", "skipped"]
    assert runs["objective"].nunique() == 1
