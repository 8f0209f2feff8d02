"""Writes each model once, and remembers its facts so that a resumed campaign need not build it again."""

import time
import uuid
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from icftosp.campaign.settings import Campaign
from icftosp.campaign.suite import Source
from icftosp.errors import InputError
from icftosp.files import PACKAGE, digest, file_digest
from icftosp.formulations.base import Formulation
from icftosp.formulations.loading import load_formulation, too_large
from icftosp.milp.model import Model
from icftosp.milp.model_file import read_model_file
from icftosp.milp.mps_writer import write_mps
from icftosp.milp.rewrite import rewritten
from icftosp.plugin_configs import PluginConfig
from icftosp.results.folder import Folder, read_stored
from icftosp.results.record import MPS_FORMULATION, ModelFacts


@dataclass
class Problem:
    """One instance under one formulation."""

    source: Source
    name: str
    formulation: Formulation | None
    recipe: str
    """A hash of all that goes into the model, as far as that is known."""
    ours: bool = True
    refusal: str | None = None
    facts: ModelFacts | None = None
    fresh: bool = False
    """Whether the facts are new, and so still lack the LP bound."""


def list_problems(campaign: Campaign, sources: list[Source], folder: Folder) -> list[Problem]:
    """Each with the facts that the folder remembers, if any. Nothing is built."""
    formulations = {
        name: (plugin, load_formulation(name, plugin.target, plugin.options))
        for name, plugin in campaign.formulation.items()
    }
    problems = []
    for source in sources:
        if isinstance(source.content, Path):
            problems.append(Problem(source, MPS_FORMULATION, None, _recipe(source, None)))
            continue
        for name, (plugin, formulation) in formulations.items():
            refusal = too_large(formulation, source.content, campaign.limits.memory_mb)
            ours = plugin.target.startswith("icftosp.")
            problems.append(Problem(source, name, formulation, _recipe(source, plugin), ours, refusal))
    for problem in problems:
        if not problem.refusal:
            problem.facts = _remembered(folder.model_facts(problem.recipe))
    return problems


def _remembered(path: Path) -> ModelFacts | None:
    try:
        return read_stored(path, ModelFacts)
    except InputError:
        return None


def _recipe(source: Source, plugin: PluginConfig | None) -> str:
    return digest([source.id.digest, plugin and [plugin.target, plugin.options], _code_digest()])


@cache
def _code_digest() -> str:
    parts = ("problem", "milp", "formulations")
    return digest([file_digest(path) for part in parts for path in sorted((PACKAGE / part).glob("*.py"))])


def is_intact(mps: Path) -> bool:
    return mps.is_file() and file_digest(mps) == mps.stem


def build(problem: Problem, folder: Folder) -> ModelFacts:
    """Write the MPS file. Remembered facts stand if the file comes out the same."""
    started = time.perf_counter()
    model, narrowing = _formulate(problem)
    draft = folder.model(f".{uuid.uuid4().hex}")
    write_mps(model, draft)
    seconds, content = time.perf_counter() - started, file_digest(draft)
    draft.replace(folder.model(content))
    if problem.facts and (problem.facts.digest, problem.facts.narrowing) == (content, narrowing):
        return problem.facts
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


def _formulate(problem: Problem) -> tuple[Model, str | None]:
    content = problem.source.content
    if isinstance(content, Path):
        return rewritten(read_model_file(content)), None
    assert problem.formulation
    try:
        model = problem.formulation.build(content)
        if not model.maximize:
            raise ValueError("the model must maximise profit")
        return model, problem.formulation.narrowing(content)
    except Exception as error:
        raise InputError(f"formulation.{problem.name} failed on {content.name}: {error!r}") from error
