"""Writes each model once, and remembers its facts so that a resumed campaign need not build it."""

import time
import uuid
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from pathlib import Path

from icftosp import abilities
from icftosp.campaign.loaded import LoadedInstance
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import Campaign
from icftosp.errors import InputError
from icftosp.files import PACKAGE, digest, file_digest
from icftosp.formulations.base import Formulation
from icftosp.formulations.loading import load_formulation, why_not_built
from icftosp.milp.model import Model
from icftosp.milp.model_file import ModelFileError, read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.original import Original
from icftosp.milp.reformulation import REPLACEABLE, NoBigMError, reformulated
from icftosp.milp.rewrite import rewritten
from icftosp.milp.shuffle import shuffled
from icftosp.plugin_configs import PluginConfig
from icftosp.problem.instance import MAX_ORDERS
from icftosp.results.folder import Folder, read_stored
from icftosp.results.record import MPS_FORMULATION, ModelFacts, Reformulation
from icftosp.tolerance import objective_floor

_PACKAGES_THAT_SHAPE_MODELS = ("problem", "milp", "formulations")
_SEED_DIGITS = 8  # hexadecimal ones, since a seed has 32 bits


@dataclass(frozen=True)
class Offer:
    """What one solver gets of a model."""

    reformulation: str | None = None
    """The digest of a file to solve in the model's place."""
    refusal: str | None = None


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

    def for_features(self, declared: Collection[str]) -> Offer:
        """For a solver with these features. Only what it lacks is reformulated."""
        if not self.facts:
            return Offer()
        lacking = {*self.facts.features}.intersection(REPLACEABLE).difference(declared)
        for other in self.facts.reformulations:
            if set(other.replaces) != lacking:
                continue
            if other.refusal:
                cause = abilities.refusal(lacking, declared)
                return Offer(refusal=f"{cause}, and no reformulation is exact: {other.refusal}")
            return Offer(other.digest, abilities.refusal(other.features, declared))
        return Offer(refusal=abilities.refusal(self.facts.features, declared))


@dataclass(frozen=True)
class _Built:
    model: Model
    narrowing: str | None = None
    notes: tuple[str, ...] = ()
    original: Original | None = None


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
            name = instance.id.formulation or MPS_FORMULATION
            models.append(PlannedModel(instance, name, None, _recipe(instance, None)))
            continue
        for name, (config, formulation) in formulations.items():
            if len(instance.content.orders) > campaign.most_orders.get(name, MAX_ORDERS):
                continue
            refusal = why_not_built(formulation, instance.content, campaign.limits.memory_mb)
            ours = config.target.startswith("icftosp.")
            recipe = _recipe(instance, config)
            models.append(PlannedModel(instance, name, formulation, recipe, ours, refusal))
    for model in models:
        if not model.refusal:
            model.facts = _remembered(folder.model_facts(model.recipe))
    return models


def write_models(
    models: list[PlannedModel], folder: Folder, observer: Observer
) -> dict[Path, InputError]:
    """Gives each model its facts. Returns the user's files that could not be read."""
    unbuilt = [model for model in models if _needs_building(model)]
    observer.stage("Writing models", len(unbuilt))
    faults: dict[Path, InputError] = {}
    for model in unbuilt:
        try:
            facts = build(model, folder)
            model.fresh = facts is not model.facts
            model.facts = facts
        except ModelFileError as error:
            faults[error.path] = error
        observer.advance()
    return faults


def provide_files(
    models: list[PlannedModel], permutations: Collection[int], folder: Folder
) -> None:
    """Write each shuffle, and each MPS file that has gone: people delete such large files."""
    distinct = {id(model): model for model in models}
    shuffles = [permutation for permutation in permutations if permutation]
    for planned in distinct.values():
        if not planned.facts:
            continue
        files = _files(planned.facts)
        if not all(_is_intact(folder.model(content)) for content in files):
            _rebuild(planned, folder)
        if not shuffles:
            continue
        built = _formulate(planned)
        for content, replaces in files.items():
            model = _variant(built, replaces)
            for permutation in shuffles:
                path = folder.model(content, permutation)
                write_mps(shuffled(model, _shuffle_seed(planned, permutation)), path)


def build(planned: PlannedModel, folder: Folder) -> ModelFacts:
    """Write the MPS file. Remembered facts stand if the file comes out the same."""
    started = time.perf_counter()
    built = _formulate(planned)
    model = built.model
    draft = _drafted(model, folder)
    seconds = time.perf_counter() - started
    content = _named_by_content(draft, folder)
    reformulations = tuple(_reformulations(built, folder))
    known = planned.facts
    found = (content, built.narrowing, reformulations)
    if known and (known.digest, known.narrowing, known.reformulations) == found:
        return known
    rows, columns = model.matrix.shape
    return ModelFacts(
        digest=content,
        maximize=model.maximize,
        rows=rows,
        columns=columns,
        nonzeros=model.matrix.nnz,
        build_time=planned.instance.id.build_time or seconds,
        narrowing=built.narrowing,
        notes=built.notes,
        features=model.features,
        objective_floor=objective_floor(model.objective[model.lower != model.upper]),
        reformulations=reformulations,
    )


def _drafted(model: Model, folder: Folder) -> Path:
    draft = folder.model(f".{uuid.uuid4().hex}")
    write_mps(model, draft)
    return draft


def _named_by_content(draft: Path, folder: Folder) -> str:
    content = file_digest(draft)
    draft.replace(folder.model(content))
    return content


def _reformulations(built: _Built, folder: Folder) -> Iterator[Reformulation]:
    """One for each choice of what a solver may lack, so that the facts suit any campaign.

    The last one replaces all.
    """
    present = [feature for feature in REPLACEABLE if feature in built.model.features]
    for count in range(1, len(present) + 1):
        for replaces in combinations(present, count):
            try:
                model = _variant(built, replaces)
            except NoBigMError as error:
                yield Reformulation(replaces=replaces, refusal=str(error))
                continue
            content = _named_by_content(_drafted(model, folder), folder)
            yield Reformulation(replaces=replaces, digest=content, features=model.features)


def _variant(built: _Built, replaces: tuple[str, ...]) -> Model:
    if not replaces:
        return built.model
    assert built.original
    return reformulated(built.original, replaces)


def _files(facts: ModelFacts) -> dict[str, tuple[str, ...]]:
    """By the digest of each MPS file, the features that it replaces."""
    others = {other.digest: other.replaces for other in facts.reformulations if other.digest}
    return {facts.digest: (), **others}


def _needs_building(model: PlannedModel) -> bool:
    if model.refusal:
        return False
    # An outside formulation may depend on code that we cannot see, so only its output is trusted.
    return model.facts is None or not model.ours


def _rebuild(planned: PlannedModel, folder: Folder) -> None:
    if build(planned, folder) is not planned.facts:
        folder.model_facts(planned.recipe).unlink(missing_ok=True)
        raise InputError(
            f"{planned.instance.id.name}: the model has changed since it was planned; run again"
        )


def _shuffle_seed(planned: PlannedModel, permutation: int) -> int:
    """Each instance has shuffles of its own, or models of one size would move together."""
    return int(digest([planned.instance.id.digest, permutation])[:_SEED_DIGITS], 16)


def _formulate(planned: PlannedModel) -> _Built:
    content = planned.instance.content
    if isinstance(content, Path):
        original = read_model_file(content, **planned.instance.id.reading)
        return _Built(rewritten(original), notes=original.notes, original=original)
    assert planned.formulation
    try:
        model = planned.formulation.build(content)
        if not model.maximize:
            raise ValueError("the model must maximise profit")
        return _Built(model, narrowing=planned.formulation.narrowing(content))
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
    formulation = [config.target, config.options] if config else None
    return digest([instance.id.digest, instance.id.formulation, formulation, _code_digest()])


@cache
def _code_digest() -> str:
    """Facts are remembered only for as long as the code that reads or builds a model stays."""
    sources: list[Path] = []
    for package in _PACKAGES_THAT_SHAPE_MODELS:
        sources += sorted((PACKAGE / package).rglob("*.py"))
    return digest([file_digest(path) for path in sources])


def _is_intact(mps: Path) -> bool:
    return mps.is_file() and file_digest(mps) == mps.stem
