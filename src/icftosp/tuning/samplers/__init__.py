"""The ways to propose settings, by their names in `tune.sampler`."""

from icftosp.tuning.proposals import Sampler
from icftosp.tuning.samplers.at_random import RandomSampler
from icftosp.tuning.samplers.gaussian_process import GaussianProcessSampler
from icftosp.tuning.space import Space


def sampler_named(name: str, space: Space, seed: int) -> Sampler:
    if name == "tpe":
        from icftosp.tuning.samplers.tpe import TpeSampler  # Optuna is slow to import

        return TpeSampler(space, seed)
    if name == "random":
        return RandomSampler(space, seed)
    return GaussianProcessSampler(space, seed)
