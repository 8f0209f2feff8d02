import numpy as np
import pandas as pd
import pytest
from scipy import stats

from icftosp.analysis.changes import change


def values(base, new):
    """From arrays with a row for each instance and a column for each repeat."""
    instances = np.repeat(np.arange(len(base)), base.shape[1])
    return pd.DataFrame({"instance": instances, "base": base.ravel(), "new": new.ravel()})


def test_without_repeats_the_interval_is_students():
    base, new = np.random.default_rng(1).normal(size=(2, 15, 1))
    found = change(values(base, new), level=0.01)
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_rel(new.ravel(), base.ravel()).confidence_interval(0.98)
    )


def test_false_rises_keep_to_their_level_when_instances_differ_widely_in_noise():
    rng = np.random.default_rng(2)
    spread = np.geomspace(0.05, 2, 20)[:, None]
    rises = [
        change(values(*(spread * rng.standard_t(3, (2, 20, 3)))), 0.05).direction(0) == 1
        for _ in range(300)
    ]
    assert stats.binomtest(sum(rises), len(rises), 0.05, alternative="greater").pvalue > 0.05
    assert any(rises)


def test_a_change_of_the_detectable_size_is_found_about_nine_times_in_ten():
    rng = np.random.default_rng(3)
    draws = [0.5 * rng.normal(size=(2, 20, 4)) for _ in range(100)]
    size = np.mean([change(values(base, new), 0.01).detectable for base, new in draws[:20]])
    found = [change(values(base, new + size), 0.01).direction(0) == 1 for base, new in draws]
    assert 82 <= sum(found) <= 99


def test_an_instance_whose_repeats_agree_weighs_more():
    # Half the instances rise by 1 with the variance 0, and half by 0 with the variance 0.1, so the
    # weights are 1 / 0.1 and 1 / 0.2.
    base = np.array([[0, 0]] * 20 + [[0, 0.2**0.5]] * 20)
    rises = np.repeat([1, 0], 20)[:, None]
    assert change(values(base, base + rises), 0.05).estimate == pytest.approx(2 / 3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_move_needs_both_its_size_and_its_certainty(sign):
    def direction(*moves):
        new = sign * np.tile(moves, 5)[:, None]
        return change(values(np.zeros_like(new), new), 0.05).direction(margin=0.1)

    assert direction(0.4, 0.6) == sign
    assert direction(0.04, 0.06) == 0
    assert direction(-4.5, 5.5) == 0
