"""Finds the LP bound of each new model, and then lets the folder remember the model's facts."""

from icftosp.campaign.executor import Executor, run_all
from icftosp.campaign.models import PlannedModel
from icftosp.campaign.observer import Observer
from icftosp.isolation.plugin_jobs import SolveJob
from icftosp.results.folder import Folder, write_stored
from icftosp.solvers.base import Settings
from icftosp.solvers.facts import HIGHS

_SECONDS = 10.0
_SETTINGS = Settings(time=_SECONDS, params={"solve_relaxation": True})


def add_lp_bounds(
    models: list[PlannedModel],
    memory_mb: int,
    folder: Folder,
    executor: Executor,
    observer: Observer,
) -> None:
    fresh = {
        str(number): (model, model.facts)
        for number, model in enumerate(models)
        if model.fresh and model.facts
    }
    jobs = {
        key: SolveJob(_SECONDS, memory_mb, HIGHS, {}, folder.model(facts.digest), _SETTINGS)
        for key, (_, facts) in fresh.items()
    }
    for done in run_all("LP bounds", jobs, executor, observer):
        (model, facts), outcome = fresh[done.key], done.execution.value
        model.facts = facts.updated(
            lp_bound=outcome.objective if outcome and outcome.status == "optimal" else None
        )
        write_stored(folder.model_facts(model.recipe), model.facts)
