import math
from random import Random
from statistics import fmean

import pytest

from icftosp.tuning.proposals import Proposals
from icftosp.tuning.samplers import sampler_named
from icftosp.tuning.space import Space
from icftosp.tuning.state import Trial


def space_of(dimensions):
    return Space({f"p{number}": {"a": {}, "b": {}} for number in range(dimensions)})


def tried(name, space, score, count):
    trials = [Trial(choices={}, score=0)]
    proposals = Proposals(sampler_named(name, space, seed=1), trials)
    while len(trials) < count:
        choices = proposals.next(min(trials, key=lambda trial: trial.score).choices)
        if choices is None:
            break
        trials.append(Trial(choices=choices, score=score(choices)))
        proposals.tell(trials[-1])
    return [trial.choices for trial in trials]


@pytest.mark.parametrize("name", ["gp", "tpe", "random"])
def test_a_sampler_proposes_each_setting_once_and_then_ends(name):
    settings = tried(name, space_of(2), len, count=math.inf)
    assert len(settings) == len(set(map(repr, settings))) == 9


def test_the_gaussian_process_learns_the_options_that_help_from_noisy_scores():
    noise = Random(1)

    def helpful(choices):
        return sum(choices.get(name) == "b" for name in ("p0", "p1", "p2", "p3"))

    settings = tried("gp", space_of(12), lambda one: noise.gauss(-helpful(one) / 2, 0.5), count=80)
    assert fmean(map(helpful, settings[-20:])) > 3  # random proposals have 4/3
