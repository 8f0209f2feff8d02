"""Writes each model once, and remembers its facts so that a resumed campaign need not build it again."""

import time
import uuid
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.campaign.suite import LoadedInstance
from icftosp.errors import InputError
from icftosp.files import PACKAGE, digest, file_digest
from icftosp.formulations.base import Formulation
from icftosp.formulations.loading import load_formulation, why_not_built
from icftosp.milp.model import Model
from icftosp.milp.model_file import ModelFileError, read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.rewrite import rewritten
from icftosp.milp.shuffle import shuffled
from icftosp.plugin_configs import PluginConfig
from icftosp.problem.instance import MAX_ORDERS
from icftosp.results.folder import Folder, read_stored
from icftosp.results.record import MPS_FORMULATION, ModelFacts


@dataclass
class PlannedModel:
    """One instance under one formulation, or a user's model file."""

    instance: LoadedInstance
    formulation_name: str
    formulation: Formulation | None
    recipe: str
    """A hash of all that goes into the model, as far as that is known."""
    ours: bool = True
    refusal: str | None = None
    facts: ModelFacts | None = None
    fresh: bool = False
    """Whether the facts are new, and so still lack the LP bound."""


def list_models(
    campaign: Campaign, instances: list[LoadedInstance], folder: Folder
) -> list[PlannedModel]:
    """Each with the facts that the folder remembers, if any. Nothing is built."""
    formulations = {
        name: (config, load_formulation(name, config.target, config.options))
        for name, config in campaign.formulation.items()
    }
    models = []
    for instance in instances:
        if isinstance(instance.content, Path):
            models.append(PlannedModel(instance, MPS_FORMULATION, None, _recipe(instance, None)))
            continue
        for name, (config, formulation) in formulations.items():
            if len(instance.content.orders) > campaign.most_orders.get(name, MAX_ORDERS):
                continue
            refusal = why_not_built(formulation, instance.content, campaign.limits.memory_mb)
            ours = config.target.startswith("icftosp.")
            models.append(
                PlannedModel(instance, name, formulation, _recipe(instance, config), ours, refusal)
            )
    for model in models:
        if not model.refusal:
            model.facts = _remembered(folder.model_facts(model.recipe))
    return models


def write_models(
    models: list[PlannedModel], folder: Folder, observer: Observer
) -> dict[Path, InputError]:
    """Gives each model its facts. Returns the user's files that could not be read."""
    # An outside formulation may depend on code that we cannot see, so only its output can be trusted.
    unbuilt = [model for model in models if not model.refusal and not (model.facts and model.ours)]
    observer.stage("Writing models", len(unbuilt))
    faults: dict[Path, InputError] = {}
    for model in unbuilt:
        try:
            facts = build(model, folder)
            model.facts, model.fresh = facts, facts is not model.facts
        except ModelFileError as error:
            faults[error.path] = error
        observer.advance()
    return faults


def provide_files(
    models: list[PlannedModel], permutations: Collection[int], folder: Folder
) -> None:
    """Write each shuffle, and each MPS file that has gone: they are large, so people delete them."""
    for planned in {id(model): model for model in models}.values():
        facts = planned.facts
        if not facts:
            continue
        if not _is_intact(folder.model(facts.digest)) and build(planned, folder) is not facts:
            folder.model_facts(planned.recipe).unlink(missing_ok=True)
            raise InputError(
                f"{planned.instance.id.name}: the model has changed since it was planned; run again"
            )
        if any(permutations):
            model, _ = _formulate(planned)
            for permutation in filter(None, permutations):
                # Each instance has shuffles of its own, or models of one size would move together.
                seed = int(digest([planned.instance.id.digest, permutation])[:8], 16)
                write_mps(shuffled(model, seed), folder.model(facts.digest, permutation))


def build(planned: PlannedModel, folder: Folder) -> ModelFacts:
    """Write the MPS file. Remembered facts stand if the file comes out the same."""
    started = time.perf_counter()
    model, narrowing = _formulate(planned)
    draft = folder.model(f".{uuid.uuid4().hex}")
    write_mps(model, draft)
    seconds, content = time.perf_counter() - started, file_digest(draft)
    draft.replace(folder.model(content))
    if planned.facts and (planned.facts.digest, planned.facts.narrowing) == (content, narrowing):
        return planned.facts
    rows, columns = model.matrix.shape
    return ModelFacts(
        digest=content,
        maximize=model.maximize,
        rows=rows,
        columns=columns,
        nonzeros=model.matrix.nnz,
        build_time=seconds,
        narrowing=narrowing,
    )


def _formulate(planned: PlannedModel) -> tuple[Model, str | None]:
    content = planned.instance.content
    if isinstance(content, Path):
        return rewritten(read_model_file(content)), None
    assert planned.formulation
    try:
        model = planned.formulation.build(content)
        if not model.maximize:
            raise ValueError("the model must maximise profit")
        return model, planned.formulation.narrowing(content)
    except Exception as error:
        raise InputError(
            f"formulation.{planned.formulation_name} failed on {content.name}: {error!r}"
        ) from error


def _remembered(path: Path) -> ModelFacts | None:
    try:
        return read_stored(path, ModelFacts)
    except InputError:
        return None


def _recipe(instance: LoadedInstance, config: PluginConfig | None) -> str:
    return digest([instance.id.digest, config and [config.target, config.options], _code_digest()])


@cache
def _code_digest() -> str:
    parts = ("problem", "milp", "formulations")
    return digest(
        [file_digest(path) for part in parts for path in sorted((PACKAGE / part).glob("*.py"))]
    )


def _is_intact(mps: Path) -> bool:
    return mps.is_file() and file_digest(mps) == mps.stem
