"""SMAC3's random forest as a sampler of the tuner, by ask and tell."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ConfigSpace import Configuration, ConfigurationSpace
from smac import AlgorithmConfigurationFacade, Scenario
from smac.runhistory import TrialInfo, TrialValue

from icftosp.tuning.proposals import MOST_REPEATS, IsNew
from icftosp.tuning.space import DEFAULT, Choices, Space
from icftosp.tuning.state import Trial


class SmacSampler:
    def __init__(self, space: Space, seed: int) -> None:
        self._space = ConfigurationSpace(space.options, seed=seed)
        self._folder = TemporaryDirectory()
        scenario = Scenario(
            self._space,
            deterministic=True,  # the tuner's races repeat the runs
            n_trials=10**6,
            seed=seed,
            output_directory=Path(self._folder.name),
        )
        self._smac = AlgorithmConfigurationFacade(
            scenario, lambda config, seed: 0.0, overwrite=True, logging_level=False
        )

    def propose(self, best: Choices, is_new: IsNew) -> Choices | None:
        asked = (dict(self._smac.ask().config) for _ in range(MOST_REPEATS))
        as_text = ({name: str(option) for name, option in one.items()} for one in asked)
        return next(filter(is_new, as_text), None)

    def tell(self, trial: Trial) -> None:
        config = Configuration(self._space, dict.fromkeys(self._space, DEFAULT) | trial.choices)
        self._smac.tell(TrialInfo(config, seed=0), TrialValue(trial.score), save=False)
