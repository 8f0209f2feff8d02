"""Makes a suite by calling the user's functions, each in a process of its own."""

import itertools
import json
import linecache
import math
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from icftosp.campaign.builders import Functions, builders
from icftosp.campaign.loaded import LoadedInstance, Suite, loaded_file
from icftosp.campaign.observer import Observer
from icftosp.campaign.settings import PythonSuite
from icftosp.errors import InputError
from icftosp.isolation.build_job import BuildFault, BuildJob
from icftosp.isolation.job import Execution
from icftosp.isolation.sandbox import SandboxPool
from icftosp.milp.stored_model import SUFFIX
from icftosp.resources import total_memory_mb
from icftosp.results.record import LeftOut

_MOST_INSTANCES = 10_000
_MOST_FAULTS_SHOWN = 5


def python_suite(settings: PythonSuite, functions: Functions, observer: Observer | None) -> Suite:
    """Every model is built anew, since only its content can tell whether some code has changed."""
    by_name = builders(settings.build, functions)
    calls = list(itertools.product(_combinations(settings.args).items(), by_name.items()))
    scratch = TemporaryDirectory(prefix="icftosp-")
    instances = []
    left_out = []
    if observer:
        observer.stage("Building models", len(calls))
    with closing(SandboxPool()) as pool:
        for number, ((instance, arguments), (formulation, builder)) in enumerate(calls):
            out = Path(scratch.name, f"{number}{SUFFIX}")
            job = BuildJob(settings.build_time, total_memory_mb(), builder, arguments, out)
            built = _result(pool.run(job), settings.build_time)
            if not isinstance(built, BuildFault):
                instances.append(_instance(out, instance, formulation, built))
            elif built.before_the_call:
                raise InputError(f"instances.build: {_described(built)}")
            else:
                name = f"{formulation}({instance})" if arguments else f"{formulation}()"
                call = LeftOut(file=name, reason=_described(built), refused=True)
                left_out.append(call.updated(member=(instance, formulation)))
            if observer:
                observer.advance()
    if not instances:
        faults = [f"{call.file}: {call.reason}" for call in left_out[:_MOST_FAULTS_SHOWN]]
        raise InputError("\n".join(["instances.build: no model could be built", *faults]))
    return Suite(instances, left_out, scratch)


def _combinations(args: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The arguments of each instance, by its name."""
    choices = {name: list(_choices(name, value)) for name, value in args.items()}
    if math.prod(map(len, choices.values())) > _MOST_INSTANCES:
        raise InputError(
            f"instances.args: its lists make more than the limit of {_MOST_INSTANCES:,} instances"
        )
    combinations = {}
    for picks in itertools.product(*choices.values()):
        # The order in which the arguments were typed must not rename the instances.
        name = ",".join(sorted(text for text, _ in picks)) or "model"
        combinations[name] = {key: value for key, (_, value) in zip(choices, picks, strict=True)}
    return combinations


def _choices(name: str, given: Any) -> Iterator[tuple[str, Any]]:
    """Each value, with its part of the instance's name."""
    values = given if isinstance(given, list) else [given]
    if not values:
        raise InputError(f"instances.args.{name}: the list is empty")
    only_texts = all(isinstance(value, str) for value in values)  # or else 1 and "1" look alike
    for value in values:
        yield f"{name}={value if only_texts else json.dumps(value, ensure_ascii=False)}", value


def _result(execution: Execution, seconds: float) -> float | BuildFault:
    if not execution.failure:
        built: float | BuildFault = execution.value
        return built
    if execution.hung:
        return BuildFault(f"it took longer than instances.build_time={seconds:g} s")
    return BuildFault(execution.message)


def _instance(file: Path, name: str, formulation: str, seconds: float) -> LoadedInstance:
    stored = loaded_file(file, {}).id
    identity = stored.updated(name=name, origin="", formulation=formulation, build_time=seconds)
    return LoadedInstance(identity, file, named=False)


def _described(fault: BuildFault) -> str:
    """With the user's innermost line, and no more of its path than the file's name."""
    if not fault.places:
        return fault.cause
    file, line = fault.places[-1]
    linecache.checkcache(file)
    code = linecache.getline(file, line).strip()
    shown = f" (`{code}`)" if code else ""
    return f"{Path(file).name}, line {line}{shown}: {fault.cause}"
